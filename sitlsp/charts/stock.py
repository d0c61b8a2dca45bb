"""Stock: every product's days of cover, one product's sawtooth, and the warehouse's fill."""

from collections.abc import Mapping
from math import inf
from typing import Any

import altair as alt

from sitlsp.analysis import words
from sitlsp.analysis.levels import stock_levels
from sitlsp.charts import style
from sitlsp.charts.lanes import Lanes
from sitlsp.model.cover import Cover, Standing, weeks
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.service import Claim, claims
from sitlsp.model.stock import count_ledger, stored_by_period

PICK = "product"  # the selection of `cover_chart`, and its field
_STANDINGS = {
    Standing.SHORT: style.ALARM,
    Standing.FAR_UNDER: "#f0a23a",
    Standing.UNDER: "#fbe3ae",
    Standing.EXCESS: "#b5bdf0",
    Standing.EMPTY: style.CLOSED,
    Standing.WITHIN: "#dcefe6",
}
_STOCK, _RUN, _SAFETY, _EXCESS = "In stock", "Being bottled", "Safety level", "Excess above"
_ORDER, _SHORT, _LIMIT, _END = "Order", Standing.SHORT.value, "The warehouse's size", "At a period's end"
_COLOURS = {_STOCK: style.ACCENT, _RUN: "#cfe6ea", _SAFETY: style.AMBER, _EXCESS: "#6a74d0"}
_COLOURS |= {_ORDER: style.INK, _SHORT: style.ALARM, _LIMIT: style.ALARM, _END: style.INK}
_NAMES_PX = 22  # kept free for the weeks' names
Row = dict[str, Any]


def cover_chart(
    instance: Instance, covers: Mapping[str, list[Cover]], chosen: str = "", *, width: int | None = None
) -> alt.LayerChart:
    """A row for each product of `covers`. Without a `width`, a click selects the product as `PICK`."""
    labels, columns = words.labels(instance), weeks(instance)
    rows = [
        {PICK: name, "title": labels[name], "Week": week.name, "Stock": cover.standing.value}
        | {"days": _days(cover), "ink": style.ink_on(_STANDINGS[cover.standing])}
        | {"When": words.moment(instance, cover.counted.at.hour), "Then": _cover_in_words(instance, cover)}
        for name, own in covers.items()
        for week, cover in zip(columns, own, strict=True)
    ]
    shown = {row["Stock"] for row in rows}
    colours: dict[str, str] = {
        standing.value: colour for standing, colour in _STANDINGS.items() if standing.value in shown
    }
    names = alt.Axis(orient="top", labelAngle=0, labelOverlap="greedy", labelColor=style.INK)
    y = style.names_down().axis(labelLimit=300 if width else 480)
    grid = style.plot(rows).encode(
        alt.X("Week:N", sort=None, title=None, axis=names),
        y,
        tooltip=style.tooltip("title", "Week", "Stock", "When", "Then"),
    )
    cells = grid.mark_rect(stroke="white", cursor="pointer").encode(
        style.colour_by("Stock", colours, columns=style.legend_columns(170))
    )
    fitting = alt.ExprRef("bandwidth('x') > 6 * length(datum.days) ? datum.days : ''")
    layers = [
        cells if width else cells.add_params(alt.selection_point(PICK, fields=[PICK], toggle=False)),
        grid.mark_text(text=fitting, color=alt.ExprRef("datum.ink"), cursor="pointer"),
    ]
    if chosen in covers:
        frame = style.plot([{"title": labels[chosen]}]).mark_rect(filled=False, stroke=style.INK)
        layers.append(frame.encode(y))
    return style.finished(alt.LayerChart(layer=layers), (17 if width else 22) * len(covers), width)


def _days(cover: Cover) -> str:
    if cover.standing is Standing.SHORT:
        return "Short" if cover.counted.unmet else "Owed"
    # Just under a level of 2 days must not read as 2.0.
    days = cover.days // 0.1 / 10 if cover.standing is Standing.UNDER and cover.days < inf else cover.days
    return "–" if days == inf else "99+" if days > 99 else f"{days:.1f}" if days < 9.95 else f"{days:.0f}"


def _cover_in_words(instance: Instance, cover: Cover) -> str:
    each = cover.counted
    if short := max(each.unmet, each.owed):
        return f"{words.units(instance, short)} {'unmet' if each.unmet else 'owed'}"
    lasts = "with no more demand" if cover.days == inf else f"enough for {cover.days:,.1f} days"
    level = f"; the safety level is {words.count(each.at.safety_level)}" * bool(each.at.safety_level)
    return f"{words.units(instance, each.stock)}, {lasts}{level}"


def sawtooth_chart(
    instance: Instance, plan: Plan, product: str, *, width: int | None = None
) -> alt.LayerChart:
    """One product's stock through time, with its runs, its orders, its levels and its shortages."""
    drawing, corners = _Drawing(instance, width), stock_levels(instance, plan, [product])
    runs = [
        drawing.row(_RUN, run.start, run.units)
        | {"x2": drawing.lanes.at(run.end), "title": f"Bottled on {run.line}"}
        | {"When": words.time_span(instance, run.start, run.end)}
        for run in plan.runs
        if run.product == product
    ]
    drawing.add(runs, "rect", x2=alt.X2("x2"), y=alt.value(0), y2=alt.value("height"))
    drawing.add_stock(corners)
    counts, highest = instance.counts[product], max(units for _, units in corners)
    if any(count.safety_level for count in counts):
        drawing.add_level([drawing.row(_SAFETY, count.hour, count.safety_level) for count in counts])
    if any(count.excess_level < 1.5 * highest for count in counts):  # a far one would flatten the rest
        drawing.add_level([drawing.row(_EXCESS, count.hour, count.excess_level) for count in counts])
    own = [claim for claim in claims(instance, plan) if claim.product == product]
    marks = [_claim_row(drawing, claim) for claim in own if claim.order or claim.missed]
    drawing.add(marks, "point", {"filled": True, "opacity": 0.9, "size": 70, "shape": "diamond"})
    return drawing.finished(250)


def _claim_row(drawing: "_Drawing", claim: Claim) -> Row:
    """As high as the order is large, or as what is missed."""
    instance, order = drawing.lanes.instance, claim.order
    title = " ".join(filter(None, ["Order", order.order, order.customer])) if order else "Forecast"
    row = drawing.row(_SHORT if claim.missed else _ORDER, max(0.0, claim.due), claim.missed or claim.units)
    missed = words.missed(instance, claim.late, claim.unmet)
    return row | {"title": title, "Amount": words.units(instance, claim.units) + (missed and f": {missed}")}


def warehouse_chart(instance: Instance, plan: Plan, *, width: int | None = None) -> alt.LayerChart:
    """All stock through the horizon, against the warehouse's size where it has one."""
    drawing = _Drawing(instance, width)
    if (room := instance.warehouse_units) < inf:
        drawing.add_level([drawing.row(_LIMIT, hour, room) for hour in (0, instance.horizon)])
    by_period = stored_by_period(instance, count_ledger(instance, plan))
    week_ends = {week.end for week in weeks(instance)}
    stored = {period.end: units for period, units in by_period.items() if period.end in week_ends}
    if words.waits_for_period_ends(instance):  # a week's output does not really pile up until its last hour
        drawing.add_stock(
            [(0, sum(each.opening_stock for each in instance.products.values())), *stored.items()]
        )
    else:
        drawing.add_stock(stock_levels(instance, plan, instance.products))
    ends = [drawing.row(_END, hour, units) for hour, units in stored.items()]
    drawing.add(ends, "point", {"filled": True, "opacity": 1, "size": 40})
    return drawing.finished(130 if width else 200)


class _Drawing:
    """Layers of units over the horizon's time axis, with a key to those that have any rows."""

    def __init__(self, instance: Instance, width: int | None) -> None:
        self.lanes, self._width = Lanes(instance, (0, instance.horizon), {}), width
        self._layers: list[alt.Chart] = []
        self._shown: set[str] = set()

    def row(self, what: str, hour: float, units: float) -> Row:
        instance = self.lanes.instance
        said = {"title": what, "When": words.moment(instance, hour), "Amount": words.units(instance, units)}
        return {"what": what, "x": self.lanes.at(hour), "units": units} | said

    def add(self, rows: list[Row], mark: str, looks: Row | None = None, **channels: Any) -> None:
        if not rows:
            return
        self._shown |= {row["what"] for row in rows}
        title = words.unit_name(self.lanes.instance).capitalize()
        axis = alt.Axis(format=",~f", tickCount=4, minExtent=self.lanes.margin - 18)
        usual: Row = {
            "x": self.lanes.ruled_x(self._width, grid=False),
            "y": alt.Y("units:Q", title=title, axis=axis, scale=alt.Scale(rangeMax=_NAMES_PX)),
        }
        if "title" in rows[0]:
            usual["tooltip"] = style.tooltip("title", "When", "Amount")
        self._layers.append(
            getattr(style.plot(rows), f"mark_{mark}")(**looks or {}).encode(**usual | channels)
        )

    def add_stock(self, corners: list[tuple[float, float]]) -> None:
        rows = [{"what": _STOCK, "x": self.lanes.at(hour), "units": units} for hour, units in corners]
        self.add(rows, "line", {"order": False, "strokeWidth": 1.6})

    def add_level(self, rows: list[Row]) -> None:
        """From hour 0, so that a lone count has a line too."""
        self.add(
            [rows[0] | {"x": self.lanes.at(0)}, *rows], "line", {"strokeDash": [6, 4], "strokeWidth": 1.6}
        )

    def finished(self, height: int) -> alt.LayerChart:
        colours = {what: colour for what, colour in _COLOURS.items() if what in self._shown}
        key = style.colour_by("what", colours, orient="bottom", symbolStrokeWidth=0, symbolOpacity=1)
        layers = [layer.encode(key) for layer in self._layers] + self.lanes.period_ends(
            weeks(self.lanes.instance)
        )
        return style.finished(alt.LayerChart(layer=layers), height, self._width)
