"""What the backward and the forward rounds of one worker have in common."""

import random
from collections.abc import Sequence

from sitlsp import failures
from sitlsp.methods.hybrid.incumbent import Incumbent
from sitlsp.methods.hybrid.pacing import Pacer
from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.problem import Problem
from sitlsp.methods.watch import Watch
from sitlsp.model.plan import Plan
from sitlsp.search.dice import new_dice
from sitlsp.search.lots.setup import Lot, LotAnnealer
from sitlsp.timetable.amounts import best_amounts


class Rounds:
    """One worker's budget, dice and lots, and the way from a round's plan to the incumbent."""

    def __init__(self, problem: Problem, watch: Watch, incumbent: Incumbent, seed: int, worker: int) -> None:
        self.problem = problem
        self.watch = watch
        self.incumbent = incumbent
        self.pacer = Pacer(watch, worker, problem.closing_seconds)
        self.dice = new_dice(seed, worker)
        self.random = random.Random(int(self.dice[0]))
        self._lots = LotAnnealer(problem.plant, self.dice, problem.lost_hours())
        self._has_tried = False

    def warming(self, wanted: float) -> float:
        """A factor on the heat of a small plant that stays short, as higher penalties alone would freeze it.

        Penalties stop at the shortage cost. Where that is low, more heat would only spoil the plan.
        """
        scales = self.problem.scales
        if not (self._has_tried and scales.is_small and self.incumbent.is_short):
            return 1.0
        shortage_cost = float(self.problem.plant.products["shortage_cost"].min())
        return max(1.0, min(wanted, shortage_cost / (PARAMS.warming_room * scales.penalties[0])))

    def between(self, bounds: tuple[float, float]) -> float:
        """Drawn evenly on a log scale."""
        low, high = bounds
        return float(low * (high / low) ** self.random.random())

    def anneal_lots(self, lots: Sequence[Lot], share: float, heat: float) -> list[Lot]:
        scales = self.problem.scales
        self._lots.begin(lots, scales.temperatures(heat), scales.penalties)
        self.pacer.run(self._lots.advance, scales.lot_steps, share)
        return self._lots.best_lots()

    def note(self, total: float, unmet_units: float) -> None:
        """Shows a kernel's best plan as progress."""
        if self.problem.kernels_know_total:
            self.watch.note(total, unmet_units)

    @property
    def finds_amounts(self) -> bool:
        """The program for the amounts knows neither pins, an issued plan nor stand-in prices."""
        return self.problem.is_free and not self.problem.has_stand_in_prices and not self.watch.is_ended

    def with_best_amounts(self, plan: Plan, round_seconds: float) -> Plan:
        seconds = self.pacer.amounts_seconds(round_seconds)
        return best_amounts(
            self.problem.instance, plan, keep_until=self.problem.start_state.hour, seconds=seconds
        )

    def close(self, plan: Plan, began: float, share: float) -> tuple[float, Plan] | None:
        """Offers a round's plan, and then that with its best amounts. Returns the better, with its total."""
        self._has_tried |= share > 0
        verdict = self.incumbent.offer(plan)
        if not failures.is_valid(verdict, "the search"):
            return None
        if share > (0 if self.problem.scales.is_small else PARAMS.amounts_share) and self.finds_amounts:
            better = self.with_best_amounts(plan, self.watch.seconds - began)
            if better is not plan:
                return self.incumbent.offer(better).cost.total, better
        return verdict.cost.total, plan
