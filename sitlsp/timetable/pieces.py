"""A plan opened up for change: its runs cut into pieces, each inside one period and between two breaks.

While every piece stays in its span, all the rules and costs are linear in amounts and times.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

from sitlsp.model.instance import Change, Instance, Product, Rate
from sitlsp.model.openings import with_opening_ready
from sitlsp.model.plan import Batch, Plan, Run

NOISE = 1e-7  # hours, units or litres that are only the solver's rounding


class Span(NamedTuple):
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
    span: Span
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
        return Piece(self.rate, self.product, self.load, self.span, self.start, self.units, self.least_units)

    def moved(self, span: Span, start: float, units: float) -> "Piece":
        return Piece(self.rate, self.product, self.load, span, start, units)

    def is_like(self, other: "Piece") -> bool:
        """Whether the two have the same line, product and batch."""
        return other.load is self.load and other.rate is self.rate

    def idle_hours_until(self, other: "Piece") -> float:
        return other.start - self.end - (other.span.down_before - self.span.down_before)

    def is_continued_by(self, other: "Piece") -> bool:
        """Whether the two are one run."""
        return self.is_like(other) and other.start - self.end < NOISE


@dataclass(frozen=True)
class KeptState:
    """A line as the kept runs leave it."""

    product: str | None
    free_at: float  # in working time, as is `changeover_began`
    changeover_to: str | None  # a changeover that is under way may go on, but no other may start in the past
    changeover_began: float
    owed_units: float  # what the running campaign lacks of its minimum


@dataclass
class Timetable:
    instance: Instance
    keep_until: float
    kept_runs: list[Run]
    spans: dict[str, list[Span]]
    kept_states: dict[str, KeptState]
    lines: dict[str, list[Piece]]
    tanks: dict[str, list[Load]]
    dumped: dict[Load, float]
    left: dict[Load, float]

    def copy(self, lines: dict[str, list[Piece]] | None = None) -> "Timetable":
        """A copy that can be changed without changing this one; with other pieces, where they are given."""
        lines = {line: [piece.copy() for piece in pieces] for line, pieces in (lines or self.lines).items()}
        tanks = {tank: list(loads) for tank, loads in self.tanks.items()}
        return replace(self, lines=lines, tanks=tanks, dumped=dict(self.dumped), left=dict(self.left))

    def pieces(self) -> list[Piece]:
        return [piece for pieces in self.lines.values() for piece in pieces]

    def neighbours(self) -> Iterator[tuple[Piece | None, Piece, Piece | None]]:
        """Every piece, between the one before it on its line and the one after."""
        for pieces in self.lines.values():
            yield from zip([None, *pieces], pieces, [*pieces[1:], None], strict=False)

    def campaign_pairs(self) -> list[tuple[Piece, Piece]]:
        """The pieces that follow each other on a line with the same product."""
        return [(piece, after) for _, piece, after in self.neighbours() if after and after.rate is piece.rate]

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

    def detour_cost(self, tank: str, before: Load | None, load: Load, after: Load | None) -> float:
        """What a batch between two others adds to the cost of a tank's preparations."""
        change, own = self.instance.tank_change, load.batch.syrup
        last = before.batch.syrup if before else self.instance.tanks[tank].last_syrup
        cost = change(tank, last, own).cost
        if after:
            cost += change(tank, own, after.batch.syrup).cost - change(tank, last, after.batch.syrup).cost
        return cost

    def changeover(self, before: Piece | None, piece: Piece) -> Change:
        line = piece.rate.line
        product = before.rate.product if before else self.kept_states[line].product
        return self.instance.line_change(line, product, piece.rate.product)

    def pause(self, before: Piece, piece: Piece) -> float:
        """The least hours between two pieces that follow each other on a line."""
        return self.changeover(before, piece).hours + piece.span.down_before - before.span.down_before

    def line_is_set_at(self, before: Piece | None, piece: Piece) -> float:
        """The earliest start that the line allows a piece, leaving aside the start of its span."""
        if before:
            return before.end + self.pause(before, piece)
        kept = self.kept_states[piece.rate.line]
        free_at = kept.changeover_began if piece.rate.product == kept.changeover_to else kept.free_at
        return free_at + self.changeover(None, piece).hours + piece.span.down_before

    def line_is_needed_at(self, piece: Piece, after: Piece | None) -> float:
        """The latest end that the line allows a piece, leaving aside the end of its span."""
        return after.start - self.pause(piece, after) if after else inf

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
            end = min(pieces[-1].end, pieces[-1].span.end)
            runs.append(
                Run(first.rate.line, first.rate.product, units, first.start, end, first.load.batch.batch)
            )
        return with_opening_ready(self.instance, Plan(tuple(batches), tuple(runs)))
