"""The best checked plan of a hybrid search, which its workers share."""

import threading
from math import inf

from sitlsp.methods.watch import Watch
from sitlsp.model.checker import Verdict, check
from sitlsp.model.costs import is_proven
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan


class Incumbent:
    def __init__(self, instance: Instance, watch: Watch) -> None:
        self.plan: Plan | None = None
        self.total = inf
        self._instance, self._watch, self._lock = instance, watch, threading.Lock()

    def offer(self, plan: Plan) -> Verdict:
        """Keeps the plan if it is valid and cheaper. Rounding is no gain, so a given start stays put."""
        verdict = check(self._instance, plan)
        with self._lock:
            if verdict.valid and verdict.cost.total < self.total - 1e-7 - 1e-12 * verdict.cost.total:
                self.plan, self.total = plan, verdict.cost.total
                self._watch.note(self.total, verdict.unmet_units)
        self.end_if_proven()
        return verdict

    def raise_bound(self, bound: float) -> None:
        self._watch.lower_bound = bound
        self.end_if_proven()

    def end_if_proven(self) -> None:
        if self._watch.lower_bound is not None and is_proven(self.total, self._watch.lower_bound):
            self._watch.finish()
