"""The lines' and tanks' hours: what demand asks of them, and how a plan spends them."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

import altair as alt

from sitlsp.analysis import words
from sitlsp.analysis.figures import hours_by_resource
from sitlsp.charts import style
from sitlsp.charts.levels import period_axis, units_axis
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan

if TYPE_CHECKING:  # it imports SciPy, which the first screen can do without
    from sitlsp.analysis.load import LineLoad

_USES = {
    "working": ("Working", style.ACCENT),
    "changing": ("Changing over", style.CHANGE),
    "washing": ("Being washed", style.WASH),
    "waiting": ("Syrup waiting", style.PALE_ACCENT),
    "idle": ("Idle", "#f0f3f6"),
    "down": ("Down", "#aeb7c2"),
    "closed": ("Closed", "#d8dde4"),
}


def hours_chart(
    instance: Instance,
    plan: Plan,
    *,
    only: Collection[str] = (),
    bottleneck: Collection[str] = (),
    width: int | None = None,
) -> alt.LayerChart:
    """Each line's, tank's and crew's hours by use, with its utilisation. `only` picks some of them."""
    spent = hours_by_resource(instance, plan)
    groups = (instance.lines, instance.tanks, instance.crews)
    names = [
        name for group in groups for name in sorted(group, key=words.natural_key) if name in (only or spent)
    ]
    rows = [
        {"title": name, "What": use, "order": order, "hours": hours, "Hours": words.duration(hours)}
        for name in names
        for order, (part, (use, _)) in enumerate(_USES.items())
        if (hours := getattr(spent[name], part)) > 0
    ]
    colours = {use: colour for use, colour in _USES.values() if any(row["What"] == use for row in rows)}
    notes = [
        {"title": name, "hours": instance.horizon, "note": f"{spent[name].utilisation:.0%} busy" + mark}
        for name in names
        for mark in [": bottleneck" * (name in bottleneck)]
    ]
    return style.finished(_stacked_hours(rows, colours, notes), 21 * len(names), width)


def load_chart(loads: Sequence["LineLoad"], *, width: int | None = None) -> alt.LayerChart:
    """Each line's bottling hours for all demand, against the hours that it has."""
    colours = {"Only this line can": style.ACCENT, "Shared with others": style.PALE_ACCENT}
    colours |= {"Free": "#e9edf1", "Does not fit": style.ALARM}
    rows, notes = [], []
    for load in loads:
        fitting = min(load.hours, load.available_hours)
        own = min(load.own_hours, fitting)
        parts = own, fitting - own, load.available_hours - fitting, (load.hours - fitting) * load.overloaded
        rows += [
            {"title": load.line, "What": use, "order": order, "hours": hours, "Hours": words.duration(hours)}
            for order, (use, hours) in enumerate(zip(colours, parts, strict=True))
        ]
        note = f"{words.duration(load.hours).removesuffix(' h')} of {words.duration(load.available_hours)}"
        notes.append({"title": load.line, "hours": sum(parts), "note": note})
    if not any(load.overloaded for load in loads):
        del colours["Does not fit"]
    rows = [row for row in rows if row["What"] in colours]
    return style.finished(_stacked_hours(rows, colours, notes), 40 * len(loads), width)


def demand_chart(instance: Instance, *, width: int | None = None) -> alt.Chart:
    """The litres of syrup that each period's demand takes."""
    colours = style.syrup_colours(instance)
    litres: defaultdict[tuple[int, str], float] = defaultdict(float)
    for name, product in instance.products.items():
        syrup = product.syrup if product.syrup in colours else style.OTHER_SYRUPS
        for index, units in enumerate(instance.demand[name]):
            litres[index, syrup] += units * product.litres_per_unit
    if len(colours) < len(instance.syrups):
        colours.setdefault(style.OTHER_SYRUPS, style.MUTED)
    rows = [
        {"Period": period.name, "title": syrup, "order": order, "units": litres[index, syrup]}
        | {"Litres": words.amount(litres[index, syrup])}
        for index, period in enumerate(instance.periods)
        for order, syrup in enumerate(colours)
    ]
    bars = style.plot(rows).mark_bar(stroke="white", strokeWidth=0.5)
    bars = bars.encode(
        period_axis(),
        units_axis("Litres of syrup"),
        color=style.colour_by("title", colours, orient="right"),
        order="order:Q",
        tooltip=style.tooltip("title", "Period", "Litres"),
    )
    return style.finished(bars, 260, width)


def _stacked_hours(rows: list[dict], colours: dict[str, str], notes: list[dict]) -> alt.LayerChart:
    x = alt.X("hours:Q", title="Hours", scale=alt.Scale(nice=False), axis=alt.Axis(tickCount=6, grid=False))
    y = alt.Y("title:N", sort=None, title=None, scale=alt.Scale(paddingInner=0.25))
    colour = style.colour_by("What", colours, columns=style.legend_columns(110))
    bars = style.plot(rows).mark_bar().encode(x, y, colour, order="order:Q")
    labels = style.plot(notes).mark_text(align="left", dx=6).encode(x, y, text="note:N")
    return alt.LayerChart(layer=[bars.encode(tooltip=style.tooltip("title", "What", "Hours")), labels])
