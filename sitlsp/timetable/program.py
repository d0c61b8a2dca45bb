"""A timetable's rules as a linear program, with no objective yet. Only the order of work is fixed."""

from collections import defaultdict
from itertools import groupby
from math import inf

from sitlsp.linear.program import Program, Terms
from sitlsp.timetable.pieces import NOISE, Load, Piece, Timetable


class TimetableProgram(Program):
    def __init__(self, timetable: Timetable) -> None:
        super().__init__()
        self.timetable, self.draws = timetable, timetable.draws()
        self.start: dict[Piece, int] = {}
        self.units: dict[Piece, int] = {}
        self.ready: dict[Load, int] = {}
        self.dumped: dict[Load, int] = {}
        self.left: dict[Load, int] = {}
        self.litre_rows: dict[Load, int] = {}
        self.campaign_rows: dict[Piece, int] = {}
        self.prices: Terms = []  # every cost of bottling, mixing, holding syrup and dumping it
        for line, pieces in timetable.lines.items():
            self._add_line(pieces)
            self._add_campaigns(line, pieces)
        for before, load, preparation in timetable.preparations():
            if self.draws[load] or (load.is_opening and not timetable.keep_until):
                self._add_litres(load)
            if self.draws[load]:
                self._add_batch_times(before, load, preparation.hours)

    def end(self, piece: Piece, sign: float = 1.0) -> Terms:
        return [(self.start[piece], sign), (self.units[piece], sign / piece.rate.units_per_hour)]

    def by_product_and_period(self) -> defaultdict[tuple[str, int], list[Piece]]:
        groups = defaultdict(list)
        for piece in self.units:
            groups[piece.rate.product, piece.span.period].append(piece)
        return groups

    def last_draws(self, load: Load) -> list[Piece]:
        """Each line's last piece from a batch."""
        return list({piece.rate.line: piece for piece in self.draws[load]}.values())

    def first_draws(self, load: Load) -> list[Piece]:
        return list({piece.rate.line: piece for piece in reversed(self.draws[load])}.values())

    def write_back(self, values: list[float]) -> None:
        """Gives the timetable the amounts and times of a solution."""
        for piece, start in self.start.items():
            piece.start = max(values[start], piece.span.start)
            piece.units = max(values[self.units[piece]], piece.least_units)
        for litres, variables in ((self.timetable.dumped, self.dumped), (self.timetable.left, self.left)):
            for load, variable in variables.items():
                litres[load] = values[variable] if values[variable] > NOISE else 0.0

    def _add_line(self, pieces: list[Piece]) -> None:
        before = None
        for piece, after in zip(pieces, [*pieces[1:], None], strict=False):
            span = piece.span
            earliest = span.start if before else max(span.start, self.timetable.line_is_set_at(None, piece))
            start = self.start[piece] = self.variable(low=earliest)
            self.units[piece] = self.variable(low=piece.least_units)
            if before:
                self.at_least([(start, 1.0), *self.end(before, -1.0)], self.timetable.pause(before, piece))
            if after is None or after.span is not span:
                self.at_most(self.end(piece), span.end)
            before = piece

    def _add_campaigns(self, line: str, pieces: list[Piece]) -> None:
        kept = self.timetable.kept_states[line]
        for position, (product, group) in enumerate(groupby(pieces, lambda piece: piece.rate.product)):
            campaign = list(group)
            goes_on = position == 0 and product == kept.product
            least_units = kept.owed_units if goes_on else campaign[0].rate.min_units
            if least_units > 0:
                self.campaign_rows.update(dict.fromkeys(campaign, self.rows))
                self.at_least([(self.units[piece], 1.0) for piece in campaign], least_units)

    def _add_litres(self, load: Load) -> None:
        instance, batch, pieces = self.timetable.instance, load.batch, self.draws[load]
        first, dump_price, remainder_price = batch_prices(self.timetable, load, pieces)
        litres = [(self.units[piece], piece.product.litres_per_unit) for piece in pieces]
        self.prices += [(self.units[piece], unit_price(self.timetable, piece, first)) for piece in pieces]
        if instance.syrups[batch.syrup].dump_cost is not None or load.is_opening:
            self.dumped[load] = self.variable()
            litres.append((self.dumped[load], 1.0))
            self.prices.append((self.dumped[load], dump_price))
        if load is self.timetable.tanks[batch.tank][-1] and load.closes >= instance.horizon:
            self.left[load] = self.variable()
            litres.append((self.left[load], 1.0))
            self.prices.append((self.left[load], remainder_price))
        self.litre_rows[load] = self.rows
        if load.is_kept:
            self.equal(litres, batch.litres - load.kept_litres)
        else:
            self.between(instance.tanks[batch.tank].min_litres, litres, instance.tanks[batch.tank].max_litres)

    def _add_batch_times(self, before: Load | None, load: Load, preparation_hours: float) -> None:
        if load.is_kept:
            ready = self.variable(low=load.batch.ready, high=load.batch.ready)
        else:
            ready = self.variable(low=load.opens + preparation_hours)
            for piece in self.last_draws(before) if before else ():
                self.at_least([(ready, 1.0), *self.end(piece, -1.0)], preparation_hours)
        self.ready[load] = ready
        for piece in self.first_draws(load):
            self.at_least([(self.start[piece], 1.0), (ready, -1.0)], 0)
        for piece in self.last_draws(load):
            if load.closes < piece.span.end:
                self.at_most(self.end(piece), load.closes)
            if load.shelf_life < inf:
                self.at_most([*self.end(piece), (ready, -1.0)], load.shelf_life)


def _litre_price(timetable: Timetable, load: Load, period_ends: int) -> float:
    """What a litre costs to mix, and to hold over that many ends of periods."""
    mixing = 0.0 if load.is_opening else timetable.instance.litre_costs[load.batch.tank, load.batch.syrup]
    return mixing + load.holding_cost * period_ends


def unit_price(timetable: Timetable, piece: Piece, ready_period: int) -> float:
    """What a unit of a piece costs, with its syrup."""
    per_litre = _litre_price(timetable, piece.load, piece.span.period - ready_period)
    return piece.rate.unit_cost + piece.product.litres_per_unit * per_litre


def batch_prices(timetable: Timetable, load: Load, pieces: list[Piece]) -> tuple[int, float, float]:
    """The period in which a batch is ready, and what a litre costs that is dumped, or left to the end.

    A batch is ready for its first draw and no sooner, which is never dearer.
    """
    periods = [piece.span.period for piece in pieces]
    first = load.ready_period if load.is_kept else min(periods)
    dump_cost = timetable.instance.syrups[load.batch.syrup].dump_cost or 0
    dump_price = _litre_price(timetable, load, max(periods, default=first) - first) + dump_cost
    return first, dump_price, _litre_price(timetable, load, len(timetable.instance.periods) - first)
