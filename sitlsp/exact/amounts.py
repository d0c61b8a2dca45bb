"""The cheapest amounts and times for a plan's order of work.

One linear program is exact while every run stays in its shifts. Between rounds of it, runs get empty
offshoots in the later or the earlier shifts that they can reach, so work can flow across any boundary.
"""

from collections.abc import Callable, Iterator
from itertools import cycle, islice
from typing import NamedTuple

from sitlsp.exact.amounts_stock import Needs, add_stock, open_needs, safety_beats_delivery
from sitlsp.exact.draft import NOISE, Draft, Load, Piece
from sitlsp.exact.draft_moves import Offshoot, grafted, offshoots_after, offshoots_before
from sitlsp.exact.draft_opening import open_plan
from sitlsp.exact.draft_program import DraftProgram, batch_prices, unit_price
from sitlsp.exact.draft_solving import Clock, Solved, is_no_dearer, solve_draft, total_cost
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan

MOST_ROUNDS = 60
MOST_GAMBLES = 4
LEAST_SAVING = 1e-7  # as a share of the cost

Direction = Callable[[Draft], list[Offshoot]]


def best_amounts(
    instance: Instance, plan: Plan, *, keep_until: float = 0, seconds: float | None = None
) -> Plan:
    """A valid plan, no dearer than the given valid one, with its order of runs and batches.

    What the plan did before `keep_until` stays as it is. After `seconds`, the best so far is returned.
    """
    clock, total = Clock(seconds), total_cost(instance, plan)
    descent = _Descent(open_plan(instance, plan, keep_until), total, clock)
    descent.settle()
    while descent.gamble():
        descent.settle()
    if descent.solved is None:
        return plan
    better = descent.solved.draft.to_plan()
    return better if is_no_dearer(instance, better, total) else plan


class _Appraisal(NamedTuple):
    offshoot: Offshoot
    toll: float  # the holding cost of syrup that even an empty offshoot would keep over a period's end
    hope: float  # about the most that it could save


class _CostProgram(DraftProgram):
    def __init__(self, draft: Draft, needs: Needs, lean: bool) -> None:
        super().__init__(draft)
        self.charge(self.prices)
        self.stock_rows = add_stock(self, needs, lean)
        self.size = len(self.units)


class _Descent:
    def __init__(self, draft: Draft, total: float, clock: Clock) -> None:
        self.draft, self.cost, self.clock = draft, total, clock
        self.needs = open_needs(draft)
        self.takes_sides = any(map(safety_beats_delivery, draft.instance.products.values()))
        self.solved: Solved[_CostProgram] | None = None
        self.rounds_left, self.gambles_left = MOST_ROUNDS, MOST_GAMBLES
        self.has_gambles = False

    def settle(self) -> None:
        """Lets work flow later and earlier in turn, at no fixed cost, until neither saves anything."""
        in_vain, directions = 0, cycle((offshoots_after, offshoots_before))
        while in_vain < 2 and self.rounds_left > 0 and self.clock.seconds_left:
            direction = next(directions)
            offshoots = self._appraised(direction)
            free = [offshoot for offshoot, toll, _ in offshoots if not toll]
            self.has_gambles |= any(0 < toll < hope for _, toll, hope in offshoots)
            lean = direction is offshoots_before
            saved = (free or self._is_loose()) and self._try(grafted(self.draft, free), lean)
            in_vain = 0 if saved else in_vain + 1

    def gamble(self) -> bool:
        """Tries a few changes to which batches are held over a period's end; True once one pays."""
        for trial in islice(self._gambles(), self.gambles_left if self.rounds_left > 0 else 0):
            if self._try(trial, lean=False, must_save=True):
                return True
            self.gambles_left -= 1
        return False

    def _gambles(self) -> Iterator[Draft]:
        draws = self.draft.draws()
        if held := [load for load, pieces in draws.items() if _held_cost(pieces) > 0 and not load.is_kept]:
            offshoots = offshoots_after(self.draft)
            held.sort(key=lambda load: -_held_cost(draws[load]))
            yield from filter(None, (_put_off(self.draft, load, offshoots) for load in held))
        for direction in (offshoots_before, offshoots_after) if self.has_gambles else ():
            for offshoot, toll, hope in sorted(self._appraised(direction), key=lambda it: it.toll - it.hope):
                if 0 < toll < hope:
                    yield grafted(self.draft, [offshoot])

    def _is_loose(self) -> bool:
        """Whether the draft as it stands has a different program from the one last solved."""
        return self.solved is None or self.takes_sides or self.solved.program.size != len(self.draft.pieces())

    def _try(self, trial: Draft, lean: bool, must_save: bool = False) -> bool:
        self.rounds_left -= 1
        solved = solve_draft(trial, lambda draft: _CostProgram(draft, self.needs, lean), self.clock)
        if solved is None:
            return False
        cost = _cost(solved)
        saving = (self.cost - cost) / max(1.0, abs(cost))
        if self.solved is None or saving > (LEAST_SAVING if must_save else -1e-14):
            self.draft, self.cost, self.solved = solved.draft, cost, solved
        return saving > LEAST_SAVING

    def _appraised(self, direction: Direction) -> list[_Appraisal]:
        """The offshoots that the last program's dual prices do not rule out."""
        offshoots, draws, appraisals = direction(self.draft), self.draft.draws(), []
        for offshoot in offshoots:
            piece, load = offshoot.piece, offshoot.piece.load
            periods = [other.shift.period for other in draws[load]] if load.holding_cost else [0]
            first = load.ready_period if load.is_kept else min(periods)
            gain = self._unit_gain(offshoot, min(first, piece.shift.period))
            if gain > NOISE:
                held = self.draft.dumped[load] * max(0, piece.shift.period - max(periods))
                if piece.shift.period < first:
                    held += self.draft.litres(load, draws[load]) * (first - piece.shift.period)
                units = max(offshoot.room_hours * piece.rate.units_per_hour, offshoot.parent.units)
                appraisals.append(_Appraisal(offshoot, held * load.holding_cost, gain * units))
        return appraisals

    def _unit_gain(self, offshoot: Offshoot, ready_period: int) -> float:
        """The most that one unit of an offshoot can save: its reduced cost, were time free."""
        if self.solved is None:
            return 1.0
        piece, program, duals = offshoot.piece, self.solved.program, self.solved.duals
        worth = duals[program.stock_rows[piece.rate.product] + piece.shift.period]
        worth += duals[program.litre_rows[piece.load]] * piece.product.litres_per_unit
        if offshoot.parent in program.campaign_rows:
            worth += duals[program.campaign_rows[offshoot.parent]]
        return worth - unit_price(self.draft, piece, ready_period)


def _held_cost(pieces: list[Piece]) -> float:
    """What it costs to hold a batch over the end of the first period that draws from it."""
    first = min(piece.shift.period for piece in pieces)
    later = (piece.units * piece.product.litres_per_unit for piece in pieces if piece.shift.period > first)
    return pieces[0].load.holding_cost * sum(later)


def _put_off(draft: Draft, load: Load, offshoots: list[Offshoot]) -> Draft | None:
    """The draft with a batch's first period taken from it, where each of those runs can go on later."""
    trial = grafted(draft, [offshoot for offshoot in offshoots if offshoot.piece.load is load])
    pieces = trial.draws()[load]
    first = min(piece.shift.period for piece in pieces)
    for piece in pieces:
        if piece.shift.period == first:
            line = trial.lines[piece.rate.line]
            place = line.index(piece)
            if place + 1 == len(line) or not piece.is_like(line[place + 1]):
                return None
            del line[place]
    return trial


def _cost(solved: Solved[_CostProgram]) -> float:
    """The total, but for what the kept runs cost. The objective may count syrup since dropped."""
    draft, draws = solved.draft, solved.draft.draws()
    cost = solved.objective - sum(
        price * solved.values[variable] for variable, price in solved.program.prices
    )
    cost += sum(draft.changeover(before, piece).cost for before, piece, _ in draft.neighbours())
    for _, load, preparation in draft.preparations():
        first, dump_price, remainder_price = batch_prices(draft, load, draws[load])
        cost += preparation.cost + draft.dumped[load] * dump_price + draft.left[load] * remainder_price
        cost += sum(piece.units * unit_price(draft, piece, first) for piece in draws[load])
    return cost
