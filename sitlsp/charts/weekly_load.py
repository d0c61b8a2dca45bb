"""The load chart: a lane for each line and crew, with a bar for each week."""

from collections.abc import Iterator
from typing import Any

import altair as alt

from sitlsp.analysis import words
from sitlsp.analysis.bottleneck import Bottleneck
from sitlsp.analysis.weekly_load import Load, weekly_loads
from sitlsp.charts import style
from sitlsp.charts.lanes import Lanes, pixels
from sitlsp.model.cover import weeks
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan

_COLOURS = {
    "Bottling": style.ACCENT,
    "Changeovers and batches": style.CHANGE,
    "Washes": style.WASH,
    "Normal hours left": "#d8dde4",
    "Overtime worked": style.OVERTIME,
    "Overtime left": style.tint(style.OVERTIME),
}
_LABEL_PX = 13


def weekly_load_chart(
    instance: Instance, plan: Plan, neck: Bottleneck, most: int, *, width: int | None = None
) -> alt.LayerChart:
    """The `most` fullest lines and crews. Tanks show only where they are the bottleneck."""
    loads = weekly_loads(instance, plan)
    marked = neck.resources if neck.is_limiting or neck.weeks else ()
    names = [name for name in loads if name not in instance.tanks or name in marked]
    shown = sorted(
        names, key=lambda name: (name in marked, max(load.share for load in loads[name])), reverse=True
    )[:most]
    kinds: dict[str, Any] = {"Lines": instance.lines, "Tanks": instance.tanks, "Crews": instance.crews}
    groups = {
        heading: (own, 44 if width else 64)
        for heading, all_own in kinds.items()
        if (own := [name for name in shown if name in all_own])
    }
    lanes = Lanes(instance, (0, instance.horizon), groups)
    rows = [row for name in shown for row in _bars(lanes, name, loads[name], name in marked)]
    layers = lanes.background(width, has_axis=False)
    if rows:
        colours = {use: colour for use, colour in _COLOURS.items() if any(row["use"] == use for row in rows)}
        key = style.colour_by("use", colours, columns=style.legend_columns(110))
        layers.append(lanes.boxes(rows).encode(key, tooltip=style.tooltip("title", "What", "Busy")))
        fits = "scale('x', datum.x2) - scale('x', datum.x) > 5 * length(datum.share)"
        shares = style.plot([row for row in rows if row["share"]]).mark_text(
            x=alt.ExprRef("(scale('x', datum.x) + scale('x', datum.x2)) / 2"),
            text=alt.ExprRef(f"{fits} ? datum.share : ''"),
            color=alt.ExprRef(f"datum.is_marked ? '{style.ALARM}' : '{style.SOFT_INK}'"),
            fontWeight=alt.ExprRef("datum.is_marked ? 700 : 400"),
            fontSize=11,
            dy=-6,
        )
        layers.append(shares.encode(y=pixels(alt.Y, "y")))
    layers += lanes.period_ends(weeks(instance), centred=True)[1:]
    chart = alt.LayerChart(layer=layers)
    if len(shown) < len(names):
        note = f"Only the {len(shown)} fullest of {len(names)} are shown."
        chart.title = alt.Title(note, orient="bottom", anchor="end", fontSize=12, fontWeight="normal")
    return style.finished(chart, lanes.height, width)


def _bars(lanes: Lanes, name: str, loads: list[Load], is_marked: bool) -> Iterator[dict[str, Any]]:
    """Each week's parts from the bottom up. The top one carries the share."""
    tallest = max(load.normal + load.bought for load in loads)
    for load in loads:
        week, used = load.week, (load.working, load.changing, load.washing)
        gap = 0.1 * (week.end - week.start)
        box = lanes.box(name, week.start + gap, week.end - gap)
        hours = (*used, load.normal - sum(used), load.overtime, load.bought - load.overtime)
        parts = [(use, part) for use, part in zip(_COLOURS, hours, strict=True) if part > 1e-3]
        busy = f"{words.duration(load.busy)}, against {words.duration(load.normal)} of normal hours"
        bottom = box["y2"]
        for use, part in parts:
            top = bottom - part / tallest * (box["y2"] - box["y"] - _LABEL_PX)
            yield (
                box
                | {"y": top, "y2": bottom, "use": use, "is_marked": is_marked and load.is_tight}
                | {"share": f"{load.share:.0%}" * (use == parts[-1][0]), "title": f"{name} in {week.name}"}
                | {"What": f"{use}: {words.duration(part)}", "Busy": busy}
            )
            bottom = top
