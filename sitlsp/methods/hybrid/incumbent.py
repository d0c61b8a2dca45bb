"""The best checked plan of a hybrid search, which its workers share."""

import threading
from math import inf

from sitlsp.bound.standing import Bounds
from sitlsp.methods.hybrid.problem import Problem
from sitlsp.methods.watch import Watch
from sitlsp.model.checker import Verdict, check
from sitlsp.model.plan import Plan
from sitlsp.model.preference import preference
from sitlsp.timetable.pins import missed_pins


class Incumbent:
    def __init__(self, problem: Problem, watch: Watch) -> None:
        self.plan: Plan | None = None
        self.total = inf
        self.is_short = True  # whether it leaves demand unmet
        self.gains = 0  # how often a plan has replaced the one before
        self._score = (
            inf  # the least so far, with the prices of being short, and of straying from an issued plan
        )
        self._problem = problem
        self._watch = watch
        self._bounds = Bounds()
        self._lock = threading.Lock()

    @property
    def is_proven(self) -> bool:
        return self._bounds.is_closed

    def offer(self, plan: Plan) -> Verdict:
        """Keeps a valid plan that holds the pins if it is cheaper, or costs the same and is preferred."""
        instance = self._problem.instance
        verdict = check(instance, plan)
        if not verdict.valid or missed_pins(plan, self._problem.pins):
            return verdict
        score = verdict.cost.total + self._problem.change_price(plan)
        score += self._problem.scales.short_price * (verdict.unmet_units > 0)
        rounding = 1e-7 + 1e-12 * score
        with self._lock:
            is_tie = abs(score - self._score) <= rounding and self.plan is not None and plan != self.plan
            if score < self._score - rounding or (is_tie and self._prefers(plan)):
                self.plan, self.total = plan, verdict.cost.total
                self.is_short = verdict.unmet_units > 0
                self.gains += 1
                self._score = min(score, self._score)
                self._bounds.add_total(self.total)
                self._publish_bound()
                self._watch.note(self.total, verdict.unmet_units)
        return verdict

    def raise_bound(self, bound: float | None) -> None:
        with self._lock:
            self._bounds.add_bound(bound)
            self._publish_bound()

    def _prefers(self, plan: Plan) -> bool:
        instance = self._problem.instance
        return self.plan is None or preference(instance, plan) < preference(instance, self.plan)

    def _publish_bound(self) -> None:
        """A plan that is proven optimal ends the search, unless more than its price counts."""
        self._watch.lower_bound = self._bounds.best
        if self._bounds.is_closed and not self._problem.has_stand_in_prices and self._problem.issued is None:
            self._watch.finish()
