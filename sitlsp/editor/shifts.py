"""A weekly shift pattern, as rows of the table `shifts` or `overtime`."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import time
from typing import Any

from sitlsp.editor.draft import Draft, names_in
from sitlsp.files.cells.calendar import start_of
from sitlsp.model.cells import Row
from sitlsp.model.faults import InputError
from sitlsp.model.shifts import days_text


@dataclass(frozen=True)
class ShiftPattern:
    """Work begins at `opens` on each of `days` (0 is Monday), and lasts until it is next `closes`."""

    days: Collection[int]
    opens: time
    closes: time

    def row(self, resource: str) -> Row:
        times = {"from": f"{self.opens:%H:%M}", "to": f"{self.closes:%H:%M}"}
        return {"resource": resource, "days": days_text(self.days), **times}


def with_shifts(draft: Draft, resources: Collection[str], pattern: ShiftPattern, keeps_old: bool) -> Draft:
    """The draft with those lines, tanks and crews on the pattern. Raises `InputError` where it cannot be."""
    if start_of(draft) is None:
        raise InputError("shifts go by the clock, so give the plant a start in the settings first")
    if not resources or not pattern.days:
        raise InputError("choose at least one day, and one line, tank or crew")
    kept = [row for row in draft.get("shifts", ()) if keeps_old or row.get("resource") not in resources]
    return draft | {"shifts": kept + [row for row in map(pattern.row, resources) if row not in kept]}


def with_overtime(
    draft: Draft, lines: Collection[str], pattern: ShiftPattern, cost: float, helper_cost: float
) -> Draft:
    """Offers the shifts to those lines, or to all, and to each crew and tank without which they would idle.

    What has no shifts works at all hours already. Raises `InputError` where nothing can be offered.
    """
    in_shifts = set(names_in(draft, "shifts"))
    if always := [line for line in lines if line not in in_shifts]:
        raise InputError(f"{always[0]} has no shifts, so it can work at all hours already")
    lines = lines or [line for line in names_in(draft, "lines") if line in in_shifts]
    if not lines or not pattern.days:
        raise InputError("choose at least one day, and a line that has weekly shifts")
    helpers = (name for name in _helpers(draft, lines) if name in in_shifts)
    costs = dict.fromkeys(lines, cost) | dict.fromkeys(helpers, helper_cost)
    offers = [pattern.row(name) | {"cost": price} for name, price in costs.items()]
    return draft | {
        "overtime": [row for row in draft.get("overtime", ()) if not _is_among(row, offers)] + offers
    }


def _helpers(draft: Draft, lines: Collection[str]) -> list[Any]:
    """The lines' crews and operators, the tanks that feed them, and those tanks' crews."""
    piped = {row.get("tank") for row in draft.get("pipes", ()) if row.get("line") in lines}
    tanks = [row for row in draft["tanks"] if row.get("tank") in piped or not draft.get("pipes")]
    own = [row for row in draft["lines"] if row.get("line") in lines]
    return [row.get(column) for row in (*own, *tanks) for column in ("operators", "crew", "tank")]


def _is_among(row: Row, offers: list[Row]) -> bool:
    """Whether a new offer takes its place, at whatever cost."""
    return any(row | {"cost": offer["cost"]} == offer for offer in offers)
