"""When each line, tank and crew works: for certain in its shifts, and possibly in the overtime on offer."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any, NamedTuple

from sitlsp.model.grouping import grouped
from sitlsp.model.plan import HOURS_TOLERANCE, Overtime
from sitlsp.model.shifts import closed_hours, whole_shifts
from sitlsp.model.windows import Window, merge_windows, outside

Stops = dict[str, list[Window]]  # by line, tank and crew


class Offer(NamedTuple):
    shift: Overtime
    cost: float


class Calendar:
    def __init__(
        self, data: Mapping[str, Any], resources: Iterable[str], start: datetime | None, horizon: float
    ) -> None:
        self._horizon = horizon
        self.shifts: dict[str, list[dict[str, Any]]] = {name: [] for name in resources}
        for row in data.get("shifts", ()):
            self.shifts[row["resource"]].append(row)
        self._closed = {
            name: closed_hours(rows, start, horizon) if rows and start else []
            for name, rows in self.shifts.items()
        }
        downtime = data.get("downtime", ())
        self._stated = grouped((row["resource"], (row["start"], row["end"])) for row in downtime)
        offers = (
            Offer(Overtime(row["resource"], *window), row["cost"])
            for row in data.get("overtime", ())
            for window in (whole_shifts(row, start, horizon) if start else ())
        )
        self.offers = tuple(sorted(offers, key=lambda offer: (offer.shift.start, offer.cost)))

    def stops(self, bought: Iterable[Overtime]) -> tuple[Stops, Stops]:
        """The closed hours, and those with the downtime, once that overtime is worked."""
        extra = grouped((shift.resource, (shift.start, shift.end)) for shift in bought)
        closed = {name: self.closed_with(name, extra[name]) for name in self._closed}
        return closed, {name: merge_windows([*closed[name], *self._stated[name]]) for name in closed}

    def closed_with(self, resource: str, extra: list[Window]) -> list[Window]:
        closed = self._closed[resource]
        if not extra:
            return closed
        return outside(merge_windows([*outside(closed, 0.0, self._horizon), *extra]), 0.0, self._horizon)

    def offers_for(self, bought: Iterable[Overtime]) -> list[Offer | None]:
        """For each shift, the cheapest offer of it that is still open. None where there is none."""
        by_hour = grouped(((offer.shift.resource, offer.shift.start // 1), offer) for offer in self.offers)
        found = []
        for shift in bought:
            near = (
                by_hour[shift.resource, (shift.start + slip) // 1]
                for slip in (-HOURS_TOLERANCE, HOURS_TOLERANCE)
            )
            same = (offer for offers in near for offer in offers if _is_same(offer.shift, shift))
            found.append(taken := next(same, None))
            if taken:
                by_hour[shift.resource, taken.shift.start // 1].remove(taken)
        return found


def _is_same(one: Overtime, other: Overtime) -> bool:
    return max(abs(one.start - other.start), abs(one.end - other.end)) <= HOURS_TOLERANCE
