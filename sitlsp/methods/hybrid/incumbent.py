"""The best checked plan of a hybrid search, which its workers share."""

import threading
from math import inf

from sitlsp.bound.standing import Bounds
from sitlsp.methods.watch import Watch
from sitlsp.model.checker import Verdict, check
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan


class Incumbent:
    def __init__(self, instance: Instance, watch: Watch) -> None:
        self.plan: Plan | None = None
        self.total = inf
        self._instance = instance
        self._watch = watch
        self._bounds = Bounds()
        self._lock = threading.Lock()

    def offer(self, plan: Plan) -> Verdict:
        """Keeps the plan if it is valid and cheaper. Rounding is no gain, so a given start stays put."""
        verdict = check(self._instance, plan)
        with self._lock:
            if verdict.valid and verdict.cost.total < self.total - 1e-7 - 1e-12 * verdict.cost.total:
                self.plan, self.total = plan, verdict.cost.total
                self._bounds.add_total(self.total)
                self._publish_bound()
                self._watch.note(self.total, verdict.unmet_units)
        return verdict

    def raise_bound(self, bound: float | None) -> None:
        with self._lock:
            self._bounds.add_bound(bound)
            self._publish_bound()

    def _publish_bound(self) -> None:
        """A plan that is proven optimal ends the search."""
        self._watch.lower_bound = self._bounds.best
        if self._bounds.is_closed:
            self._watch.finish()
