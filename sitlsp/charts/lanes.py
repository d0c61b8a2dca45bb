"""The frame of a timeline: a lane for each line, tank or crew, under one time axis."""

import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

import altair as alt

from sitlsp.analysis import words
from sitlsp.charts import style
from sitlsp.charts.folding import FoldedAxis
from sitlsp.model.instance import Instance, Period
from sitlsp.model.windows import Window

_HOUR_MS, _DAY_MS = 3_600_000, 86_400_000
_EPOCH = datetime(1970, 1, 1)
_HEADING_PX = 22


def pixels(channel: Any, field: str) -> Any:
    """A channel whose values are already pixels or colours."""
    return channel(f"{field}:{'N' if channel is alt.Fill else 'Q'}", scale=None)


class Lanes:
    """Times go to the chart as plain milliseconds on a UTC scale, so no browser's time zone moves them."""

    def __init__(
        self,
        instance: Instance,
        window: Window,
        groups: Mapping[str, tuple[Iterable[str], int]],
        folded: Sequence[Window] = (),
    ) -> None:
        """`groups` gives each heading its resources and their lane's height in pixels."""
        self.instance, self.window = instance, window
        self._axis_hours = FoldedAxis(instance, folded)
        self._zero_ms = 1000 * ((instance.start or _EPOCH) - _EPOCH).total_seconds()
        self._headings: dict[str, float] = {}
        self._lanes: dict[str, tuple[float, float]] = {}
        # The same margin on all of a plant's charts keeps their times under each other.
        resources = [*instance.lines, *instance.tanks, *instance.crews]
        self.margin = min(160, 12 + 6.8 * max(6, *map(len, resources)))
        self.height: float = 0
        for heading, (names, lane_px) in groups.items():
            self._headings[heading] = self.height + _HEADING_PX / 2
            self.height += _HEADING_PX
            for name in words.in_order(names):
                self._lanes[name] = (self.height, lane_px)
                self.height += lane_px

    def at(self, hour: float) -> float:
        return self._ms(self._axis_hours.place(hour))

    def _ms(self, place: float) -> float:
        return self._zero_ms + place * _HOUR_MS

    def box(self, resource: str, start: float, end: float, thickness: float = 1) -> dict[str, float]:
        """The columns that `boxes` draws: a stretch of a lane, as thick as a share of the usual bar."""
        top, lane_px = self._lanes[resource]
        middle, half = top + lane_px / 2, thickness * (lane_px - 4) / 2
        return {"x": self.at(start), "x2": self.at(end), "y": middle - half, "y2": middle + half}

    def seat(self, resource: str, start: float, end: float, seat: int, seats: int) -> dict[str, float]:
        """A box in one of the equal strips into which a lane is divided."""
        box = self.box(resource, start, end)
        strip_px = (box["y2"] - box["y"]) / seats
        return box | {"y": box["y"] + seat * strip_px, "y2": box["y"] + (seat + 1) * strip_px}

    def boxes(self, rows: list[dict[str, Any]], **mark: Any) -> alt.Chart:
        place = {"x": self.x(), "x2": alt.X2("x2"), "y": pixels(alt.Y, "y"), "y2": alt.Y2("y2")}
        return style.plot(rows).mark_rect(clip=True, **mark).encode(**place)

    def x(self) -> alt.X:
        return alt.X("x:T", title=None)

    def ruled_x(self, width: int | None, *, grid: bool = True) -> alt.X:
        """With the window as its scale, and the time axis."""
        # As an expression, since a bare number in a time scale's domain could be read as a year.
        scale = alt.Scale(type="utc", domain=alt.ExprRef(str([self.at(hour) for hour in self.window])))
        axis = self._folded_axis() if self._axis_hours.folded else self._plain_axis(width)
        axis.grid = grid
        return self.x().scale(scale).axis(axis)

    def background(self, width: int | None, *, has_axis: bool = True) -> list[alt.Chart]:
        """The lanes with their names, and the time axis. Its first layer takes the zoom."""
        lanes = [{"name": name, **self.box(name, 0, self.instance.horizon)} for name in self._lanes]
        x = self.ruled_x(width)
        ground = self.boxes(lanes, color=style.PAPER).encode(x=x if has_axis else x.axis(None))
        names = [{"name": name, "y": top + px / 2, "weight": 400} for name, (top, px) in self._lanes.items()]
        names += [{"name": heading, "y": y, "weight": 700} for heading, y in self._headings.items()]
        labels = style.plot(names).mark_text(
            align="left",
            x=-self.margin,
            fontSize=13,
            limit=self.margin - 2,
            fontWeight=alt.ExprRef("datum.weight"),
            clip=False,
        )
        return [ground, labels.encode(y=pixels(alt.Y, "y"), text="name:N")]

    def period_ends(self, periods: Sequence[Period] = (), *, centred: bool = False) -> list[alt.Chart]:
        """Their rules, and their names. By default they are the plant's own."""
        periods = periods or self.instance.periods
        rows = [{"x": self.at(p.end), "from": self.at(p.start), "name": p.name} for p in periods]
        ends = style.plot(rows).encode(x=self.x())
        room = "min(scale('x', datum.x), width) - max(scale('x', datum.from), 0)"
        fitting = alt.ExprRef(f"{room} > 6 * length(datum.name) + 6 ? datum.name : ''")
        names = ends.mark_text(
            text=fitting, align="right", dx=-5, y=_HEADING_PX / 2, color=style.SOFT_INK, clip=True
        )
        if centred:
            names = names.transform_calculate(x="(datum.x + datum.from) / 2").mark_text(
                text=fitting, y=_HEADING_PX / 2
            )
        return [ends.mark_rule(color=style.SOFT_INK, strokeDash=[4, 3], clip=True), names]

    def _plain_axis(self, width: int | None) -> alt.Axis:
        midnight = f"time(datum.value) % {_DAY_MS} == 0"
        clock = "utcFormat(datum.value, '%H:%M')"
        if self.instance.start:
            first = f"datum.index == 0 ? utcFormat(datum.value, '%a %H:%M') : {clock}"
            label = f"{midnight} ? utcFormat(datum.value, '%a %-d %b') : {first}"
        elif self.instance.horizon > words.SHORT_HORIZON_HOURS:
            label = f"{midnight} ? 'Day ' + (time(datum.value) / {_DAY_MS} + 1) : {clock}"
        else:
            label = f"format(time(datum.value) / {_HOUR_MS}, '.2~f') + ' h'"
        ticks = width // 110 if width else alt.ExprRef("ceil(width / 110)")
        return _axis(label, midnight, tickCount=ticks, labelOverlap="greedy", labelSeparation=10)

    def _folded_axis(self) -> alt.Axis:
        """Its ticks are listed, since time is not even along it. Each shows once the zoom gives it room."""
        ticks = {round(self._ms(tick.place)): tick for tick in self._axis_hours.ticks(self.window)}
        position = f"indexof({list(ticks)}, time(datum.value))"
        px_per_hour = f"{_HOUR_MS} * width / (time(domain('x')[1]) - time(domain('x')[0]))"
        has_room = (
            f"{px_per_hour} >= {[round(tick.least_px_per_hour, 3) for tick in ticks.values()]}[{position}]"
        )
        hours_to_edge = f"(time(domain('x')[1]) - time(datum.value)) / {_HOUR_MS}"
        has_room += f" && {hours_to_edge} * {px_per_hour} > 36"
        label = f"{has_room} ? {json.dumps([tick.label for tick in ticks.values()])}[{position}] : ''"
        is_day = f"{[int(tick.is_day) for tick in ticks.values()]}[{position}]"
        shown = alt.ExprRef(f"{has_room} ? 1 : 0")
        values = alt.ExprRef(str(list(ticks)))
        return _axis(
            label,
            is_day,
            values=values,
            tickCount=len(ticks),
            labelOverlap=False,
            tickOpacity=shown,
            gridOpacity=shown,
        )


def _axis(label: str, is_day: str, **ticks: Any) -> alt.Axis:
    """`label` and `is_day` are expressions of a tick."""
    return alt.Axis(
        orient="top",
        labelExpr=label,
        labelAlign="left",
        labelOffset=3,
        labelFlush=False,
        labelBound=True,
        labelPadding=-9,
        labelColor=alt.ExprRef(f"{is_day} ? '{style.INK}' : '{style.SOFT_INK}'"),
        labelFontWeight=alt.ExprRef(f"{is_day} ? 600 : 400"),
        ticks=True,
        tickSize=12,
        tickColor=style.RULE,
        **ticks,
    )
