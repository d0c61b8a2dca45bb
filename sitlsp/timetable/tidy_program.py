"""The tidiest amounts and times for a timetable, at the same output in every period and no more cost."""

from itertools import pairwise

from sitlsp.linear.program import Terms
from sitlsp.timetable.pieces import NOISE, Load, Piece, Timetable
from sitlsp.timetable.program import TimetableProgram
from sitlsp.timetable.tidy_figures import SLIVER_HOURS, is_sliver

# What each blemish weighs, in hours of standing syrup.
WEIGHTS = {"gap_hours": 5.0, "gaps": 5.0, "standing_hours": 1.0, "runs": 5.0, "slivers": 30.0}
FINISH_WEIGHT = 8.0  # an hour by which a line finishes a period's work later
# These only break ties: an hour that a line idles amid a period's work, and an hour's later start.
IDLE_WEIGHT, LATENESS_WEIGHT = 0.02, 0.001


class TidyProgram(TimetableProgram):
    """With `thinning` it empties what runs it can, the shortest first. Without, it lengthens slivers."""

    def __init__(self, timetable: Timetable, thinning: bool = False) -> None:
        super().__init__(timetable)
        self._keep_cost()
        for pieces in timetable.lines.values():
            self._charge_line(pieces)
        for load in self.ready:
            self._charge_standing(load)
        for run in timetable.runs():
            self._charge_run(run, thinning)

    def _hours(self, pieces: list[Piece], weight: float = 1.0) -> Terms:
        return [(self.units[piece], weight / piece.rate.units_per_hour) for piece in pieces]

    def _keep_cost(self) -> None:
        """With each product's output in each period fixed, only the differences in unit prices matter."""
        price, extras, allowed = dict(self.prices), [], 0.0
        for pieces in self.by_product_and_period().values():
            self.equal([(self.units[piece], 1.0) for piece in pieces], sum(piece.units for piece in pieces))
            cheapest = min(price[self.units[piece]] for piece in pieces)
            for piece in pieces:
                if extra := price[self.units[piece]] - cheapest:
                    extras.append((self.units[piece], extra))
                    allowed += extra * piece.units
        for litres, variables in ((self.timetable.dumped, self.dumped), (self.timetable.left, self.left)):
            for load, variable in variables.items():
                self.highs[variable] = litres[load]
                extras.append((variable, price[variable]))
                allowed += price[variable] * litres[load]
        self.at_most(extras, allowed)

    def _charge_line(self, pieces: list[Piece]) -> None:
        self.charge([(self.start[piece], LATENESS_WEIGHT) for piece in pieces])
        for last in {piece.span.period: piece for piece in pieces}.values():
            self.charge(self.end(last), FINISH_WEIGHT)
        for before, piece in pairwise(pieces):
            between = [(self.start[piece], 1.0), *self.end(before, -1.0)]
            if before.rate is piece.rate:
                gap_hours = before.idle_hours_until(piece)
                if gap_hours < NOISE:
                    self.at_most(between, self.timetable.pause(before, piece))
                else:  # the shorter a gap, the nearer the prize for closing it
                    self.charge(between, WEIGHTS["gap_hours"] + WEIGHTS["gaps"] / max(gap_hours, 0.1))
            elif before.span.period == piece.span.period:
                self.charge(between, IDLE_WEIGHT)

    def _charge_standing(self, load: Load) -> None:
        """Time in the tank less the hours of its runs, which is exact unless lines draw at once."""
        empty = self.variable(low=self.timetable.instance.horizon if self.timetable.left[load] else 0.0)
        for piece in self.last_draws(load):
            self.at_least([(empty, 1.0), *self.end(piece, -1.0)], 0)
        in_tank = [(empty, 1.0), (self.ready[load], -1.0)]
        standing = [*in_tank, *self._hours(self.draws[load], -1.0)]
        if len(self.last_draws(load)) == 1:
            self.charge(standing, WEIGHTS["standing_hours"])
        else:
            self.charge(in_tank, WEIGHTS["standing_hours"] / 2)
            self.at_most([*standing, (self.variable(WEIGHTS["standing_hours"] / 2), -1.0)], 0)

    def _charge_run(self, run: list[Piece], thinning: bool) -> None:
        hours = sum(piece.hours for piece in run)
        if thinning:
            prize = WEIGHTS["runs"] + WEIGHTS["slivers"] * is_sliver(hours)
            self.charge(self._hours(run), 4 * prize / max(hours, 0.01))
        elif is_sliver(hours):
            lacking = self.variable(WEIGHTS["slivers"] / SLIVER_HOURS)
            self.at_least([*self._hours(run), (lacking, 1.0)], SLIVER_HOURS)
        else:
            self.at_least(self._hours(run), min(hours, SLIVER_HOURS))
