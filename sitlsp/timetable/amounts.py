"""The cheapest amounts and times for a plan's order of work.

One linear program is exact while every run stays in its spans. Between rounds of it, runs get empty
extensions in the later or the earlier spans that they can reach, so work can flow across any boundary.
"""

from collections.abc import Callable, Iterator
from itertools import cycle, islice
from typing import NamedTuple

from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.timetable.amounts_stock import Needs, add_stock, open_needs, safety_beats_delivery
from sitlsp.timetable.moves import Extension, extended, extensions_after, extensions_before
from sitlsp.timetable.opening import open_plan
from sitlsp.timetable.pieces import NOISE, Load, Piece, Timetable
from sitlsp.timetable.program import TimetableProgram, batch_prices, unit_price
from sitlsp.timetable.solving import Clock, Solved, is_linear, is_no_dearer, solve_timetable, total_cost

MOST_ROUNDS = 60
MOST_TRIALS = 4
LEAST_SAVING = 1e-7  # as a share of the cost

Direction = Callable[[Timetable], list[Extension]]


def best_amounts(
    instance: Instance, plan: Plan, *, keep_until: float = 0, seconds: float | None = None
) -> Plan:
    """A valid plan, no dearer than the given valid one, with its order of runs and batches.

    What the plan did before `keep_until` stays as it is. After `seconds`, the best so far is returned.
    """
    if not is_linear(instance, plan):
        return plan
    clock, total = Clock(seconds), total_cost(instance, plan)
    descent = _Descent(open_plan(instance, plan, keep_until), total, clock)
    descent.settle()
    while descent.try_one():
        descent.settle()
    if descent.solved is None:
        return plan
    better = descent.solved.timetable.to_plan()
    return better if is_no_dearer(instance, better, total, "the program for the amounts") else plan


class _Appraisal(NamedTuple):
    extension: Extension
    holding: float  # the holding cost of syrup that even an empty extension would keep over a period's end
    most_gain: float  # about the most that it could save


class _CostProgram(TimetableProgram):
    def __init__(self, timetable: Timetable, needs: Needs, lean: bool) -> None:
        super().__init__(timetable)
        self.charge(self.prices)
        self.stock_rows = add_stock(self, needs, lean)
        self.size = len(self.units)


class _Descent:
    def __init__(self, timetable: Timetable, total: float, clock: Clock) -> None:
        self.timetable, self.cost, self.clock = timetable, total, clock
        self.needs = open_needs(timetable)
        self.takes_sides = any(map(safety_beats_delivery, timetable.instance.products.values()))
        self.solved: Solved[_CostProgram] | None = None
        self.rounds_left, self.trials_left = MOST_ROUNDS, MOST_TRIALS
        self.has_trials = False

    def settle(self) -> None:
        """Lets work flow later and earlier in turn, at no fixed cost, until neither saves anything."""
        in_vain, directions = 0, cycle((extensions_after, extensions_before))
        while in_vain < 2 and self.rounds_left > 0 and self.clock.seconds_left:
            direction = next(directions)
            extensions = self._appraised(direction)
            free = [extension for extension, holding, _ in extensions if not holding]
            self.has_trials |= any(0 < holding < most_gain for _, holding, most_gain in extensions)
            lean = direction is extensions_before
            saved = (free or self._is_loose()) and self._try(extended(self.timetable, free), lean)
            in_vain = 0 if saved else in_vain + 1

    def try_one(self) -> bool:
        """Tries a few changes to which batches are held over a period's end; True once one pays."""
        for trial in islice(self._trials(), self.trials_left if self.rounds_left > 0 else 0):
            if self._try(trial, lean=False, must_save=True):
                return True
            self.trials_left -= 1
        return False

    def _trials(self) -> Iterator[Timetable]:
        draws = self.timetable.draws()
        if held := [load for load, pieces in draws.items() if _held_cost(pieces) > 0 and not load.is_kept]:
            extensions = extensions_after(self.timetable)
            held.sort(key=lambda load: -_held_cost(draws[load]))
            yield from filter(None, (_put_off(self.timetable, load, extensions) for load in held))
        for direction in (extensions_before, extensions_after) if self.has_trials else ():
            for extension, holding, most_gain in sorted(
                self._appraised(direction), key=lambda it: it.holding - it.most_gain
            ):
                if 0 < holding < most_gain:
                    yield extended(self.timetable, [extension])

    def _is_loose(self) -> bool:
        """Whether the timetable as it stands has a different program from the one last solved."""
        return (
            self.solved is None
            or self.takes_sides
            or self.solved.program.size != len(self.timetable.pieces())
        )

    def _try(self, trial: Timetable, lean: bool, must_save: bool = False) -> bool:
        self.rounds_left -= 1
        solved = solve_timetable(
            trial, lambda timetable: _CostProgram(timetable, self.needs, lean), self.clock
        )
        if solved is None:
            return False
        cost = _cost(solved)
        saving = (self.cost - cost) / max(1.0, abs(cost))
        if self.solved is None or saving > (LEAST_SAVING if must_save else -1e-14):
            self.timetable, self.cost, self.solved = solved.timetable, cost, solved
        return saving > LEAST_SAVING

    def _appraised(self, direction: Direction) -> list[_Appraisal]:
        """The extensions that the last program's dual prices do not rule out."""
        extensions, draws, appraisals = direction(self.timetable), self.timetable.draws(), []
        for extension in extensions:
            piece, load = extension.piece, extension.piece.load
            periods = [other.span.period for other in draws[load]] if load.holding_cost else [0]
            first = load.ready_period if load.is_kept else min(periods)
            gain = self._unit_gain(extension, min(first, piece.span.period))
            if gain > NOISE:
                held = self.timetable.dumped[load] * max(0, piece.span.period - max(periods))
                if piece.span.period < first:
                    held += self.timetable.litres(load, draws[load]) * (first - piece.span.period)
                units = max(extension.room_hours * piece.rate.units_per_hour, extension.parent.units)
                appraisals.append(_Appraisal(extension, held * load.holding_cost, gain * units))
        return appraisals

    def _unit_gain(self, extension: Extension, ready_period: int) -> float:
        """The most that one unit of an extension can save: its reduced cost, were time free."""
        if self.solved is None:
            return 1.0
        piece, program, duals = extension.piece, self.solved.program, self.solved.duals
        worth = duals[program.stock_rows[piece.rate.product] + piece.span.period]
        worth += duals[program.litre_rows[piece.load]] * piece.product.litres_per_unit
        if extension.parent in program.campaign_rows:
            worth += duals[program.campaign_rows[extension.parent]]
        return worth - unit_price(self.timetable, piece, ready_period)


def _held_cost(pieces: list[Piece]) -> float:
    """What it costs to hold a batch over the end of the first period that draws from it."""
    first = min(piece.span.period for piece in pieces)
    later = (piece.units * piece.product.litres_per_unit for piece in pieces if piece.span.period > first)
    return pieces[0].load.holding_cost * sum(later)


def _put_off(timetable: Timetable, load: Load, extensions: list[Extension]) -> Timetable | None:
    """The timetable with a batch's first period taken from it, where each of those runs can go on later."""
    trial = extended(timetable, [extension for extension in extensions if extension.piece.load is load])
    pieces = trial.draws()[load]
    first = min(piece.span.period for piece in pieces)
    for piece in pieces:
        if piece.span.period == first:
            line = trial.lines[piece.rate.line]
            place = line.index(piece)
            if place + 1 == len(line) or not piece.is_like(line[place + 1]):
                return None
            del line[place]
    return trial


def _cost(solved: Solved[_CostProgram]) -> float:
    """The total, but for what the kept runs cost. The objective may count syrup since dropped."""
    timetable, draws = solved.timetable, solved.timetable.draws()
    cost = solved.objective - sum(
        price * solved.values[variable] for variable, price in solved.program.prices
    )
    cost += sum(timetable.changeover(before, piece).cost for before, piece, _ in timetable.neighbours())
    for _, load, preparation in timetable.preparations():
        first, dump_price, remainder_price = batch_prices(timetable, load, draws[load])
        cost += (
            preparation.cost + timetable.dumped[load] * dump_price + timetable.left[load] * remainder_price
        )
        cost += sum(piece.units * unit_price(timetable, piece, first) for piece in draws[load])
    return cost
