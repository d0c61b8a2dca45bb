"""The lines', tanks' and crews' timelines, on one time axis."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import altair as alt

from sitlsp.analysis import words
from sitlsp.analysis.activities import STOPS, Activity, activities, campaign_stretches, crew_activities
from sitlsp.charts import style
from sitlsp.charts.captions import Captions
from sitlsp.charts.lanes import Lanes, pixels
from sitlsp.model.crews import crews_in_use
from sitlsp.model.dispatch import call_ins
from sitlsp.model.fills import fills_by_tank
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, Plan
from sitlsp.model.windows import Window

Row = dict[str, Any]
_LETTER_PX = 5.7
_LABEL_PX = 12  # a thinner bar has no label
_MOST_BARS_TO_PAN = 2500  # beyond this, only the window's bars go to the browser
_FADED, _FADED_INK = 0.2, "#8a95a1"
_TOOLTIP = style.tooltip("title", "What", "When", "Syrup")
# Ctrl is also what a trackpad's pinch sends. The bare wheel is left to scroll the page.
_ZOOM_EVENT = "wheel![event.ctrlKey || event.metaKey || event.altKey]"


def timeline_chart(
    instance: Instance,
    plan: Plan,
    window: Window | None = None,
    *,
    find: tuple[str, str] | None = None,
    marks: Iterable[Activity] = (),
    colours: Mapping[str, str] | None = None,
    tanks: bool = True,
    folded: Sequence[Window] = (),
    firm: float | None = None,
    width: int | None = None,
) -> alt.LayerChart:
    """`window` is the hours in view, by default all. With a `width` the chart is for print, and is still.

    `find` is ("syrup", name) or ("product", name), and fades everything else. `marks` get a frame.
    Give two variants of one plant the same `colours`, from `style.syrup_colours`. Crews show with the
    `tanks`. `folded` are stretches to draw narrow, from `folding.folds`. A fence stands at the hour `firm`.
    """
    line_px, tank_px = (46, 32) if len(instance.lines) + len(instance.tanks) <= 10 else (34, 22)
    groups = {"Lines": (list(instance.lines), line_px), "Tanks": (list(instance.tanks), tank_px)}
    found = [each for each in activities(instance, plan) if tanks or each.resource in instance.lines]
    if not tanks:
        del groups["Tanks"]
    elif crews := crews_in_use(instance):
        groups["Crews"] = (crews, tank_px - 4)
        found += crew_activities(instance, plan)
    lanes = Lanes(instance, window or (0, instance.horizon), groups, folded)
    if width or len(found) > _MOST_BARS_TO_PAN:
        found = [each for each in found if each.end > lanes.window[0] and each.start < lanes.window[1]]
    drawing = _Drawing(lanes, plan, colours or style.syrup_colours(instance), find, is_still=bool(width))
    frames = [lanes.box(m.resource, m.start, m.end) for m in marks if tanks or m.resource in instance.lines]
    dumps = drawing.dumps() if tanks else []
    overtime = drawing.overtime({each for names, _ in groups.values() for each in names})
    ground, names = lanes.background(width)
    if not width:
        ground = ground.add_params(
            alt.selection_interval("zoom", bind="scales", encodings=["x"], zoom=_ZOOM_EVENT)
        )
    signs = _signs(found, tanks, bool(dumps), bool(overtime), bool(frames))
    layers = [ground, names, *overtime[:1], *drawing.bars(found), *overtime[1:], *dumps]
    layers += (*lanes.period_ends(), *drawing.keys(signs))
    if firm is not None and firm < instance.horizon:
        layers += _fence(lanes, firm)
    if frames:
        layers.append(lanes.boxes(frames, filled=False, stroke=style.INK, strokeWidth=2, cornerRadius=2))
    chart = alt.LayerChart(layer=layers).resolve_scale(color="independent", shape="independent")
    return style.finished(chart, lanes.height, width)


def _fence(lanes: Lanes, hour: float) -> list[alt.Chart]:
    fence = style.plot([{"x": lanes.at(hour)}]).encode(x=lanes.x())
    look: Row = {"color": style.ACCENT, "clip": True}
    text: Row = look | {"y": 10, "fontWeight": 600}
    return [
        fence.mark_rule(strokeWidth=5, **look),
        fence.mark_text(
            text=f"Steady until {words.moment(lanes.instance, hour)}", align="right", dx=-90, **text
        ),
        fence.mark_text(text="Planned freely", align="left", dx=8, **text),
    ]


def _signs(
    found: list[Activity], tanks: bool, dumps: bool, overtime: bool, moves: bool
) -> dict[str, tuple[str, str]]:
    """The key to what is drawn: each meaning's colour and shape."""
    kinds, block = {each.kind for each in found}, "M-1.5,-1h3v2h-3z"
    frame = block + "M-1.2,-.7v1.4h2.4v-1.4z"
    change = "Changeover, or preparing a batch" if tanks else "Changeover"
    signs = {
        "Bottling, or feeding a line" if tanks else "Bottling": (True, "#6f8196", block),
        "Syrup waiting in the tank": ("waiting" in kinds, style.tint("#6f8196"), "M-1.5,-.55h3v1.1h-3z"),
        change: (True, style.CHANGE, "M-.5,-.7h1v1.4h-1z"),
        "Wash": ("wash" in kinds, style.WASH, block),
        "Closed": ("closed" in kinds, style.CLOSED, block),
        "Down": ("down" in kinds, style.DOWN, block),
        "Overtime": (overtime, style.OVERTIME, frame),
        "Syrup dumped": (dumps, style.ALARM, "triangle-down"),
        "Moved": (moves, style.INK, frame),
    }
    return {meaning: (colour, shape) for meaning, (shown, colour, shape) in signs.items() if shown}


class _Drawing:
    """Turns a plan's activities into the timeline's layers."""

    def __init__(
        self,
        lanes: Lanes,
        plan: Plan,
        colours: Mapping[str, str],
        find: tuple[str, str] | None,
        is_still: bool,
    ) -> None:
        self._lanes, self._instance, self._plan = lanes, lanes.instance, plan
        self._colours, self._find, self._is_still = colours, find, is_still
        self._captions = Captions(lanes.instance, plan)
        self._seats = {
            name: min(crew.at_once, len(self._instance.lines) + len(self._instance.tanks))
            for name, crew in self._instance.crews.items()
        }
        self._runs_of, self._runs_on = plan.runs_by_batch(), plan.runs_by_line()

    def bars(self, found: list[Activity]) -> list[alt.Chart]:
        """Campaigns lie under their runs. A run is clear until its batch is picked, and has the tooltip."""
        if not found:
            return []
        drawn = [each for each in found if each.kind != "bottling"] + campaign_stretches(found)
        rows = [self._bar(each) | self._label(each) for each in drawn]
        # A label stays clear if its bar is found, and holds the picked batch where there is one.
        picked = (
            "false" if self._is_still else "(length(data('pick_store')) && data('pick_store')[0].values[0])"
        )
        is_clear = f"datum.found && (!{picked} || indexof(datum.batches, '|' + {picked} + '|') >= 0)"
        opacity = f"datum.found && (!{picked} || !datum.batches) ? 1 : {_FADED}"
        solid = self._lanes.boxes(
            rows, stroke="white", strokeWidth=0.6, cornerRadius=2, opacity=alt.ExprRef(opacity)
        )
        runs = [] if self._is_still else [self._runs(found)]
        labels = self._labels([row for row in rows if row["label"]], is_clear)
        return [solid.encode(fill=pixels(alt.Fill, "fill")), *runs, *labels]

    def _runs(self, found: list[Activity]) -> alt.Chart:
        pick = alt.selection_point("pick", fields=["batch"], toggle=False)
        shown = alt.when(pick, empty=False).then(alt.value(alt.ExprRef("datum.batch ? 1 : 0")))
        rows = [
            self._bar(each) | self._captions.tooltip(each) | {"batch": each.batch or ""} for each in found
        ]
        runs = self._lanes.boxes(rows, cursor="pointer", stroke=style.INK).add_params(pick)
        return runs.encode(
            fill=pixels(alt.Fill, "fill"), opacity=shown.otherwise(alt.value(0)), tooltip=_TOOLTIP
        )

    def overtime(self, shown: set[str]) -> list[alt.Chart]:
        """A ground to lie under the bars, and a frame to lie over them."""
        rows = [
            self._lanes.box(shift.resource, shift.start, shift.end)
            | {"title": f"Overtime for {shift.resource}", "Cost": words.money(self._instance, cost)}
            | {"When": words.time_span(self._instance, shift.start, shift.end)}
            for shift, cost in call_ins(self._instance, self._plan)
            if shift.resource in shown
        ]
        looks = (
            {"color": style.tint(style.OVERTIME)},
            {"filled": False, "stroke": style.OVERTIME, "strokeWidth": 3},
        )
        tooltip = style.tooltip("title", "When", "Cost")
        return [self._lanes.boxes(rows, **look).encode(tooltip=tooltip) for look in looks if rows]

    def dumps(self) -> list[alt.Chart]:
        rows = [
            self._lanes.box(tank, fill.last_draw, fill.last_draw)
            | {"title": f"{words.amount(fill.batch.dumped_litres)} litres of {fill.batch.syrup} dumped"}
            | {"When": words.moment(self._instance, fill.last_draw)}
            for tank, fills in fills_by_tank(self._instance, self._plan).items()
            for fill in fills
            if fill.batch.dumped_litres > AMOUNT_TOLERANCE
        ]
        if not rows:
            return []
        points = style.plot(rows).mark_point(
            shape="triangle-down",
            size=70,
            fill=style.ALARM,
            stroke="white",
            opacity=1,
            xOffset=0,
            yOffset=2,
            clip=True,
        )
        return [
            points.encode(x=self._lanes.x(), y=pixels(alt.Y, "y"), tooltip=style.tooltip("title", "When"))
        ]

    def keys(self, signs: dict[str, tuple[str, str]]) -> list[alt.Chart]:
        """Two legends, on marks that are never seen."""
        syrups = dict(self._colours)
        if len(syrups) < len(self._instance.syrups):
            syrups.setdefault(style.OTHER_SYRUPS, style.MUTED)
        unseen = style.plot([{"key": ""}]).transform_filter("false").mark_point(filled=True, opacity=1)
        entry_px = 34 + 6 * min(22, max(map(len, syrups)))
        shapes = alt.Scale(domain=list(signs), range=[shape for _, shape in signs.values()])
        sign_colours = {meaning: colour for meaning, (colour, _) in signs.items()}
        below = {
            "orient": "bottom",
            "labelOffset": 8,
            "symbolStrokeWidth": 0,
            "columns": style.legend_columns(165),
        }
        return [
            unseen.encode(
                color=style.colour_by("key", syrups, columns=style.legend_columns(entry_px), labelLimit=132)
            ),
            unseen.encode(style.colour_by("key", sign_colours, **below), alt.Shape("key:N", scale=shapes)),
        ]

    def _labels(self, rows: list[Row], is_clear: str) -> list[alt.Chart]:
        """The name on one line where it fits the bar's part in view, else on two, else cut short."""
        if not rows:
            return []
        left, right = "max(scale('x', datum.x), 0)", "min(scale('x', datum.x2), width)"
        room = f"({right} - {left} - 4)"
        whole = f"{room} >= {_LETTER_PX} * length(datum.label)"
        cut = f"(!datum.is_whole && {room} >= 36)"
        halved = f"{room} >= {_LETTER_PX} * max(length(datum.first), length(datum.second))"
        broken = f"datum.second && ({cut} || {halved})"
        text = f"!({whole}) && {broken} ? [datum.first, datum.second] : {whole} || {cut} ? datum.label : ''"
        labels = style.plot(rows).mark_text(
            x=alt.ExprRef(f"clamp(({left} + {right}) / 2, 0, width)"),
            dy=alt.ExprRef(f"!({whole}) && {broken} ? -6 : 0.5"),
            text=alt.ExprRef(text),
            limit=alt.ExprRef(f"max(1, {room} + 2)"),
            color=alt.ExprRef(f"{is_clear} ? datum.ink : '{_FADED_INK}'"),
            fontSize=11.5,
            lineHeight=13,
            clip=True,
        )
        return [labels.encode(y=pixels(alt.Y, "middle"))]

    def _bar(self, activity: Activity) -> Row:
        return self._box(activity) | {
            "fill": self._fill(activity),
            "found": self._is_found(activity),
            "batches": self._batches_in(activity),
        }

    def _box(self, activity: Activity) -> Row:
        where = activity.resource, activity.start, activity.end
        if activity.served:
            return self._lanes.seat(*where, activity.seat, self._seats[activity.resource])
        return self._lanes.box(*where, 0.55 if activity.kind in ("changeover", "preparing", "waiting") else 1)

    def _fill(self, activity: Activity) -> str:
        colour = self._colours.get(activity.syrup or "", style.MUTED)
        fills = {"bottling": colour, "operating": colour, "feeding": colour, "waiting": style.tint(colour)}
        fills |= {"wash": style.WASH, "down": style.DOWN, "closed": style.CLOSED}
        return fills.get(activity.kind, style.CHANGE)

    def _batches_in(self, activity: Activity) -> str:
        """Between bars, as in "|B1|B2|". Downtime has none at all, and never fades."""
        if activity.kind in STOPS:
            return ""
        if activity.kind != "bottling" or activity.batch:
            return f"|{activity.batch or ''}|"
        runs = self._runs_on[activity.resource]
        inside = [run.batch for run in runs if activity.start <= (run.start + run.end) / 2 <= activity.end]
        return f"|{'|'.join(inside)}|"

    def _is_found(self, activity: Activity) -> bool:
        if self._find is None or activity.kind in STOPS:
            return True
        kind, name = self._find
        if kind == "syrup":
            return activity.syrup == name
        if activity.product is None:
            return any(run.product == name for run in self._runs_of[activity.batch or ""])
        return activity.product == name

    def _label(self, activity: Activity) -> Row:
        first, second = self._captions.label(activity)
        box = self._box(activity)
        has_room = box["y2"] - box["y"] >= _LABEL_PX
        return {
            "label": f"{first} {second}".strip() * has_room,
            "first": first,
            "second": second,
            "is_whole": activity.kind not in ("bottling", "feeding"),
            "ink": style.SOFT_INK if activity.kind in STOPS else style.ink_on(self._fill(activity)),
            "middle": (box["y"] + box["y2"]) / 2,
        }
