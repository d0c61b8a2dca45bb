"""A weekly shift pattern, as rows of the `shifts` table."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import time

from sitlsp.editor.draft import Draft, start_of
from sitlsp.model.faults import InputError
from sitlsp.model.shifts import days_text


@dataclass(frozen=True)
class ShiftPattern:
    """Work begins at `opens` on each of `days` (0 is Monday), and lasts until it is next `closes`."""

    days: Collection[int]
    opens: time
    closes: time

    def row(self, resource: str) -> dict[str, str]:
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
