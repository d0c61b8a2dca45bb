"""What-ifs as background tasks. Each scenario is saved with its plan as soon as it is answered."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TypeVar

from sitlsp.model.faults import InputError
from sitlsp.scenarios import comparison, sweep
from sitlsp.scenarios.changes import PlantChange
from sitlsp.scenarios.comparison import Comparison, Unanswered
from sitlsp.scenarios.effort import Effort
from sitlsp.scenarios.obstacles import Blocked
from sitlsp.scenarios.steady import steady_result
from sitlsp.scenarios.sweep import Sweep
from sitlsp.scenarios.variants import from_json, to_json
from sitlsp.workspace.searches import wait_for_kernels
from sitlsp.workspace.store import LONGEST_NAME, SavedPlan, Scenario, Store
from sitlsp.workspace.tasks import Cancelled, Task
from sitlsp.workspace.what_if_plans import WhatIfPlans

Answer = TypeVar("Answer")
_BETTER_BASE = "Improved by a what-if"


def _answered(task: Task, evaluations: int, plans: WhatIfPlans, search: Callable[[Effort], Answer]) -> Answer:
    def report(fraction: float, spent: int) -> None:
        task.report(fraction, f"{spent:,} plans tried")

    wait_for_kernels(task)
    try:
        return search(
            Effort(
                evaluations,
                cores=task.cores,
                stop=task.stop,
                on_progress=report,
                earlier_results=plans.earlier_results,
            )
        )
    except Unanswered:
        raise Cancelled from None


def has_changes(scenario: Scenario, changes: Sequence[PlantChange]) -> bool:
    try:
        return from_json(scenario.changes) == tuple(changes)
    except InputError:  # of a kind that this version does not know
        return False


class ComparisonTask(Task[Comparison | Blocked]):
    """With `saves`, its scenarios are saved beside the others. It goes on from `earlier`."""

    def __init__(
        self,
        store: Store,
        base: SavedPlan,
        scenarios: Mapping[str, Sequence[PlantChange]],
        evaluations: int,
        saves: bool,
        earlier: "ComparisonTask | None" = None,
    ) -> None:
        super().__init__("The what-if", self._compare)
        self.base, self.scenarios, self.evaluations = base, scenarios, evaluations
        self.saved_plans: list[SavedPlan] = []  # one for each side, the base first
        self.steady: SavedPlan | None = None  # of a re-plan
        self._store, self._saves = store, saves
        self._earlier = earlier.outcome if earlier else None
        self._plans: WhatIfPlans = earlier._plans if earlier else WhatIfPlans(store, base)

    def longer(self) -> "ComparisonTask":
        """Searches on from this one's answer, with twice the work."""
        return ComparisonTask(self._store, self.base, self.scenarios, 2 * self.evaluations, False, self)

    def _search(self, effort: Effort) -> Comparison:
        if isinstance(self._earlier, Comparison):
            found = comparison.search_on(self._earlier, effort)
        else:
            found = comparison.compare(self.base.instance, self.base.result, self.scenarios, effort)
        if result := steady_result(found, effort):
            side = found.scenarios[0]
            self.steady = SavedPlan(f"Re-planned steadily: {side.name}"[:LONGEST_NAME], side.plant, result)
        return found

    def _compare(self, _: Task) -> Comparison | Blocked:
        try:
            found = _answered(self, self.evaluations, self._plans, self._search)
        except Blocked as blocked:
            return blocked
        self.saved_plans = [self._plans.named(_BETTER_BASE, found.base)]
        self.saved_plans += [self._plans.named(f"What if: {side.name}", side) for side in found.scenarios]
        with self.saving():
            self._save(found)
        return found

    def _save(self, found: Comparison) -> None:
        plant = self.base.instance
        if self._saves:
            known = self._store.scenarios(plant)
            for side in found.scenarios:
                same = (each for each in known if each.name == side.name and has_changes(each, side.changes))
                self._store.save_scenario(next(same, Scenario(side.name, plant, to_json(side.changes))))
        for saved in filter(None, (*self.saved_plans, self.steady)):
            self._plans.save(saved)


class SweepTask(Task[Sweep]):
    """Only a better plan for the base is saved, so that the next question has it too."""

    def __init__(self, plans: WhatIfPlans, search: Callable[[Effort], Sweep], evaluations: int) -> None:
        super().__init__("The sweep", self._sweep)
        self.evaluations = evaluations
        self._plans, self._search = plans, search

    def longer(self) -> "SweepTask":
        """Searches on from this one's answer, with twice the work."""
        assert self.outcome
        return SweepTask(self._plans, partial(sweep.search_on, self.outcome), 2 * self.evaluations)

    def _sweep(self, _: Task) -> Sweep:
        swept = _answered(self, self.evaluations, self._plans, self._search)
        with self.saving():
            self._plans.save(self._plans.named(_BETTER_BASE, swept.base))
        return swept
