"""A plan: its batches in tanks, its runs and washes on lines, and the overtime that it buys."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from sitlsp.model import cells
from sitlsp.model.faults import InputError
from sitlsp.model.grouping import grouped
from sitlsp.model.schema import FORMAT, PLAN_TABLES

HOURS_TOLERANCE = 1e-5
AMOUNT_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Batch:
    batch: str
    tank: str
    syrup: str
    litres: float
    start: float
    ready: float
    dumped_litres: float = 0


@dataclass(frozen=True)
class Run:
    line: str
    product: str
    units: float
    start: float
    end: float
    batch: str
    changeover_start: float | None = None  # None: the changeover is as late as it can be
    pinned: bool = False

    def units_by(self, hour: float) -> float:
        """Units bottled by that hour."""
        if hour >= self.end - HOURS_TOLERANCE:
            return self.units
        if hour <= self.start + HOURS_TOLERANCE:
            return 0.0
        return self.units * (hour - self.start) / (self.end - self.start)


class RunsByTime:
    """Finds the runs in some hours without a pass over all. They may overlap, and keep their order."""

    def __init__(self, runs: list[Run]) -> None:
        self._runs = runs
        self._last_end = list(accumulate((run.end for run in runs), max))
        self._first_start = list(accumulate((run.start for run in reversed(runs)), min))[::-1]

    def between(self, start: float, end: float) -> list[Run]:
        near = self._runs[bisect_right(self._last_end, start) : bisect_left(self._first_start, end)]
        return [run for run in near if run.start < end and run.end > start]


@dataclass(frozen=True)
class Wash:
    line: str
    start: float
    end: float


@dataclass(frozen=True, order=True)
class Overtime:
    """A shift on offer, whole, though it may reach outside the horizon."""

    resource: str
    start: float
    end: float


@dataclass(frozen=True)
class Plan:
    """Says nothing of its own validity or cost: `check` does."""

    batches: tuple[Batch, ...] = ()
    runs: tuple[Run, ...] = ()
    washes: tuple[Wash, ...] = ()
    overtime: tuple[Overtime, ...] = ()

    @classmethod
    def from_dict(cls, data: Any) -> "Plan":
        """Reads its four tables, and ignores the rest; raises `InputError` on bad ones."""
        if not isinstance(data, Mapping):
            raise InputError("a plan is an object with the tables batches and runs")
        findings = cells.Findings(cells.format_faults(data))
        tables = {name: cells.clean_table(data, table, findings) for name, table in PLAN_TABLES.items()}
        if findings.faults:
            raise InputError(findings.faults)
        return cls(
            tuple(Batch(**row) for row in tables["batches"]),
            tuple(Run(**row) for row in tables["runs"]),
            tuple(Wash(**row) for row in tables["washes"]),
            tuple(Overtime(**row) for row in tables["overtime"]),
        )

    def to_dict(self) -> dict[str, Any]:
        others = {"washes": self.washes, "overtime": self.overtime}
        return {
            "format": FORMAT,
            "batches": [dict(vars(batch)) for batch in self.batches],
            "runs": [_run_row(run) for run in self.runs],
            **{name: [dict(vars(row)) for row in rows] for name, rows in others.items() if rows},
        }

    def runs_by_line(self) -> defaultdict[str, list[Run]]:
        """Each line's runs in order of time."""
        in_order = sorted(self.runs, key=lambda run: run.start + run.end)
        return grouped((run.line, run) for run in in_order)

    def washes_by_line(self) -> defaultdict[str, list[Wash]]:
        """Each line's washes in order of time."""
        in_order = sorted(self.washes, key=lambda wash: (wash.start, wash.end))
        return grouped((wash.line, wash) for wash in in_order)

    def runs_by_batch(self) -> defaultdict[str, list[Run]]:
        return grouped((run.batch, run) for run in self.runs)

    def batches_by_tank(self) -> defaultdict[str, list[Batch]]:
        """Each tank's batches in order of time. Where it has an opening batch, that is the first."""
        in_order = sorted(self.batches, key=lambda batch: batch.ready)
        return grouped((batch.tank, batch) for batch in in_order)


def _run_row(run: Run) -> dict[str, Any]:
    """Without the cells that say nothing."""
    return {name: cell for name, cell in vars(run).items() if cell is not None and cell is not False}
