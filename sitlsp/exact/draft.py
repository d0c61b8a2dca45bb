"""A plan opened up for change: its runs cut into pieces, each inside one period and between two breaks.

While every piece stays in its shift, all the rules and costs are linear in amounts and times.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

from sitlsp.model.fills import Fill, fills_by_tank
from sitlsp.model.instance import Change, Instance, Product, Rate
from sitlsp.model.plan import HOURS_TOLERANCE, Batch, Plan, Run

NOISE = 1e-7  # hours, units or litres that are only the solver's rounding


class Shift(NamedTuple):
    """Hours of one period in which a line works without a break."""

    start: float
    end: float
    period: int
    down_before: float  # the line's downtime up to here; an hour less this counts only working time


@dataclass(frozen=True, eq=False)
class Load:
    """What stays fixed about a batch."""

    batch: Batch
    is_opening: bool
    is_kept: bool  # its litres and its preparation cannot change
    opens: float  # the tank is up from this hour...
    closes: float  # ...to this one
    shelf_life: float
    holding_cost: float
    ready_period: int  # the first period whose end finds it in the tank, where it is kept
    kept_litres: float  # drawn by the runs that are kept
    kept_until: float  # when the last of those ends


@dataclass(slots=True, eq=False)
class Piece:
    rate: Rate
    product: Product
    load: Load
    shift: Shift
    start: float
    units: float
    least_units: float = 0.0

    @property
    def hours(self) -> float:
        return self.units / self.rate.units_per_hour

    @property
    def end(self) -> float:
        return self.start + self.units / self.rate.units_per_hour

    def copy(self) -> "Piece":
        return Piece(self.rate, self.product, self.load, self.shift, self.start, self.units, self.least_units)

    def is_continued_by(self, other: "Piece") -> bool:
        """Whether the two are one run."""
        return other.load is self.load and other.rate is self.rate and other.start - self.end < NOISE


@dataclass(frozen=True)
class Outset:
    """A line as the kept runs leave it."""

    product: str | None
    free_at: float  # in working time, as is `changeover_began`
    changeover_to: str | None  # a changeover that is under way may go on, but no other may start in the past
    changeover_began: float
    owed_units: float  # what the running campaign lacks of its minimum


@dataclass
class Draft:
    instance: Instance
    keep_until: float
    kept_runs: list[Run]
    shifts: dict[str, list[Shift]]
    outsets: dict[str, Outset]
    lines: dict[str, list[Piece]]
    tanks: dict[str, list[Load]]
    dumped: dict[Load, float]
    left: dict[Load, float]

    def copy(self, lines: dict[str, list[Piece]] | None = None) -> "Draft":
        """A draft that can be changed without changing this one; with other pieces, where they are given."""
        lines = {line: [piece.copy() for piece in pieces] for line, pieces in (lines or self.lines).items()}
        tanks = {tank: list(loads) for tank, loads in self.tanks.items()}
        return replace(self, lines=lines, tanks=tanks, dumped=dict(self.dumped), left=dict(self.left))

    def pieces(self) -> list[Piece]:
        return [piece for pieces in self.lines.values() for piece in pieces]

    def draws(self) -> defaultdict[Load, list[Piece]]:
        """Each batch's pieces, line by line and on each line in order."""
        draws = defaultdict(list)
        for piece in self.pieces():
            draws[piece.load].append(piece)
        return draws

    def preparations(self) -> Iterator[tuple[Load | None, Load, Change]]:
        """Every batch, with the one before it in the tank and its preparation."""
        for loads in self.tanks.values():
            for before, load in zip([None, *loads], loads, strict=False):
                yield before, load, self.preparation(before, load)

    def preparation(self, before: Load | None, load: Load) -> Change:
        if load.is_opening:
            return Change(0, 0)
        tank = load.batch.tank
        syrup = before.batch.syrup if before else self.instance.tanks[tank].last_syrup
        return self.instance.tank_change(tank, syrup, load.batch.syrup)

    def changeover(self, before: Piece | None, piece: Piece) -> Change:
        line = piece.rate.line
        product = before.rate.product if before else self.outsets[line].product
        return self.instance.line_change(line, product, piece.rate.product)

    def pause(self, before: Piece, piece: Piece) -> float:
        """The least hours between two pieces that follow each other on a line."""
        return self.changeover(before, piece).hours + piece.shift.down_before - before.shift.down_before

    def line_is_set_at(self, before: Piece | None, piece: Piece) -> float:
        """The earliest start that the line allows a piece, leaving aside the start of its shift."""
        if before:
            return before.end + self.pause(before, piece)
        outset = self.outsets[piece.rate.line]
        free_at = outset.changeover_began if piece.rate.product == outset.changeover_to else outset.free_at
        return free_at + self.changeover(None, piece).hours + piece.shift.down_before

    def litres(self, load: Load, pieces: list[Piece]) -> float:
        drawn = sum(piece.units * piece.product.litres_per_unit for piece in pieces)
        return load.kept_litres + drawn + self.dumped[load] + self.left[load]

    def runs(self) -> Iterator[list[Piece]]:
        """The pieces, gathered into the runs that they make."""
        for pieces in self.lines.values():
            first = 0
            for index, piece in enumerate(pieces, 1):
                if index == len(pieces) or not piece.is_continued_by(pieces[index]):
                    yield pieces[first:index]
                    first = index

    def to_plan(self) -> Plan:
        """Batches are prepared as late as they can be."""
        draws, batches, runs = self.draws(), [], list(self.kept_runs)
        for _, load, preparation in self.preparations():
            batch = load.batch
            litres, start, ready = batch.litres, batch.start, batch.ready
            if not load.is_kept:
                litres, ready = self.litres(load, draws[load]), min(piece.start for piece in draws[load])
                start = max(load.opens, ready - preparation.hours)
            batches.append(
                Batch(batch.batch, batch.tank, batch.syrup, litres, start, ready, self.dumped[load])
            )
        for pieces in self.runs():
            first, units = pieces[0], sum(piece.units for piece in pieces)
            end = min(pieces[-1].end, pieces[-1].shift.end)
            runs.append(
                Run(first.rate.line, first.rate.product, units, first.start, end, first.load.batch.batch)
            )
        return Plan(tuple(batches), tuple(runs))


def open_plan(instance: Instance, plan: Plan, keep_until: float) -> Draft:
    """The draft of a valid plan. Nothing that the plan did before `keep_until` is open to change."""
    kept_runs = [run for run in plan.runs if _is_past(run, keep_until)]
    draft = Draft(instance, keep_until, kept_runs, {}, {}, {}, {}, {}, {})
    ends = [period.end for period in instance.periods]
    loads = {}
    for tank, fills in fills_by_tank(instance, plan).items():
        draft.tanks[tank] = [_load(instance, fill, keep_until, ends) for fill in fills]
        for load, fill in zip(draft.tanks[tank], fills, strict=True):
            loads[load.batch.batch] = load
            draft.dumped[load] = fill.batch.dumped_litres
            draft.left[load] = fill.left_litres if fill.keeps_remainder else 0.0
    for line, runs in plan.runs_by_line().items():
        if coming := [run for run in runs if not _is_past(run, keep_until)]:
            shifts = draft.shifts[line] = _shifts(instance, line, keep_until)
            draft.outsets[line] = _outset(instance, runs[: -len(coming)], coming[0], keep_until)
            draft.lines[line] = [
                piece for run in coming for piece in _cut(instance, run, loads[run.batch], shifts)
            ]
    return draft


def _is_past(run: Run, keep_until: float) -> bool:
    return keep_until > 0 and run.start + run.end < 2 * keep_until


def was_started(batch: Batch, keep_until: float) -> bool:
    return batch.start < keep_until - NOISE


def _load(instance: Instance, fill: Fill, keep_until: float, period_ends: list[float]) -> Load:
    batch, syrup = fill.batch, instance.syrups[fill.batch.syrup]
    in_use_at = 0.0 if fill.is_opening else (batch.start + fill.last_draw) / 2
    windows = instance.downtime[batch.tank]
    passed = bisect_right(windows, in_use_at, key=lambda window: window[1])
    age = instance.tanks[batch.tank].opening_age_hours if fill.is_opening else 0
    kept = [pair for pair in zip(fill.runs, fill.run_litres, strict=True) if _is_past(pair[0], keep_until)]
    return Load(
        batch,
        fill.is_opening,
        is_kept=fill.is_opening or was_started(batch, keep_until),
        opens=max(keep_until, windows[passed - 1][1] if passed else 0.0),
        closes=windows[passed][0] if passed < len(windows) else inf,
        shelf_life=syrup.shelf_life_hours - age,
        holding_cost=syrup.holding_cost,
        ready_period=bisect_right(period_ends, batch.ready + HOURS_TOLERANCE),
        kept_litres=sum(litres for _, litres in kept),
        kept_until=max((run.end for run, _ in kept), default=0.0),
    )


def _shifts(instance: Instance, line: str, keep_until: float) -> list[Shift]:
    shifts, down_before = [], 0.0
    windows = iter(instance.downtime[line])
    down, back = next(windows, (inf, inf))
    hour = 0.0
    for index, period in enumerate(instance.periods):
        while hour < period.end:
            if hour >= down:
                hour, down_before = back, down_before + back - down
                down, back = next(windows, (inf, inf))
                continue
            end = min(down, period.end)
            if end > keep_until:
                shifts.append(Shift(max(hour, keep_until), end, index, down_before))
            hour = end
    return shifts or [Shift(instance.horizon, instance.horizon, len(instance.periods) - 1, down_before)]


def _outset(instance: Instance, kept: list[Run], coming: Run, keep_until: float) -> Outset:
    line = coming.line
    last_product = instance.lines[line].last_product
    product = kept[-1].product if kept else last_product
    owed_units = 0.0
    if any(run.product != last_product for run in kept):
        owed_units = instance.rates[line, kept[-1].product].min_units
        for run in reversed(kept):
            if run.product != product:
                break
            owed_units -= run.units
    now = keep_until - instance.hours_down(line, 0, keep_until)
    set_at = coming.start - instance.hours_down(line, 0, coming.start)
    began = set_at - instance.line_change(line, product, coming.product).hours
    return Outset(product, now, coming.product, max(0.0, min(now, began)), owed_units)


def _cut(instance: Instance, run: Run, load: Load, shifts: list[Shift]) -> Iterator[Piece]:
    rate, product = instance.rates[run.line, run.product], instance.products[run.product]
    inside = min(run.start + HOURS_TOLERANCE, (run.start + run.end) / 2)
    index = min(bisect_right(shifts, inside, key=lambda shift: shift.end), len(shifts) - 1)
    start, made = run.start, 0.0
    while made < run.units:
        shift = shifts[index]
        by_end = run.units if index == len(shifts) - 1 else run.units_by(shift.end)
        yield Piece(rate, product, load, shift, max(start, shift.start), by_end - made)
        start, made, index = shift.end, by_end, index + 1
