"""What-ifs as background tasks. Each scenario is saved with its plan as soon as it is answered."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from sitlsp.methods.result import Result
from sitlsp.scenarios import comparison, sweep
from sitlsp.scenarios.changes import PlantChange
from sitlsp.scenarios.comparison import Comparison, Unanswered
from sitlsp.scenarios.effort import Effort
from sitlsp.scenarios.entrants import Side
from sitlsp.scenarios.obstacles import Blocked
from sitlsp.scenarios.steady import steady_result
from sitlsp.scenarios.sweep import Sweep
from sitlsp.scenarios.variants import to_json
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.searches import wait_for_kernels
from sitlsp.workspace.store import LONGEST_NAME, SavedPlan, Scenario, Store
from sitlsp.workspace.tasks import Cancelled, Task

Answer = TypeVar("Answer")


def _answered(task: Task, evaluations: int, search: Callable[[Effort], Answer]) -> Answer:
    def report(fraction: float, spent: int) -> None:
        task.report(fraction, f"{spent:,} plans tried")

    wait_for_kernels(task)
    try:
        return search(Effort(evaluations, cores=task.cores, stop=task.stop, on_progress=report))
    except Unanswered:
        raise Cancelled from None


class ComparisonTask(Task[Comparison | Blocked]):
    """With `saves`, a scenario replaces the plant's saved one of the same name. It goes on from `earlier`."""

    def __init__(
        self,
        store: Store,
        base: SavedPlan,
        scenarios: Mapping[str, Sequence[PlantChange]],
        evaluations: int,
        saves: bool,
        earlier: Comparison | None = None,
    ) -> None:
        super().__init__("The what-if", self._compare)
        self.base, self.scenarios, self.evaluations = base, scenarios, evaluations
        self.saved_plans: list[SavedPlan] = []  # one for each side, the base first
        self.steady: SavedPlan | None = None  # of a re-plan
        self.save_error: str | None = None
        self._store, self._saves, self._earlier = store, saves, earlier

    def longer(self) -> "ComparisonTask":
        """Searches on from this one's answer, with twice the work."""
        assert isinstance(self.outcome, Comparison)
        base, evaluations = self.saved_plans[0], 2 * self.evaluations
        return ComparisonTask(self._store, base, self.scenarios, evaluations, False, self.outcome)

    def _search(self, effort: Effort) -> Comparison:
        if self._earlier:
            found = comparison.search_on(self._earlier, effort)
        else:
            found = comparison.compare(self.base.instance, self.base.result, self.scenarios, effort)
        if result := steady_result(found, effort):
            side = found.scenarios[0]
            self.steady = SavedPlan(f"Re-planned steadily: {side.name}"[:LONGEST_NAME], side.plant, result)
        return found

    def _compare(self, _: Task) -> Comparison | Blocked:
        try:
            found = _answered(self, self.evaluations, self._search)
        except Blocked as blocked:
            return blocked
        self.saved_plans = [self._base_plan(found.base.result), *map(_scenario_plan, found.scenarios)]
        try:
            self._save(found)
        except StoreError as error:
            self.save_error = str(error)
        return found

    def _base_plan(self, result: Result) -> SavedPlan:
        if result.plan is self.base.result.plan:
            return replace(self.base, result=result)
        return SavedPlan("Improved by a what-if", self.base.instance, result)

    def _save(self, found: Comparison) -> None:
        plant = self.base.instance
        if self._saves:
            ids = {entry.name: entry.id for entry in self._store.entries("scenarios", plant)}
            for side in found.scenarios:
                scenario = Scenario(side.name, plant, to_json(side.changes))
                self._store.save_scenario(replace(scenario, id=ids.get(side.name, scenario.id)))
        for saved in filter(None, (*self.saved_plans, self.steady)):
            if saved.id != self.base.id:
                self._store.save_plan(saved)


def _scenario_plan(side: Side) -> SavedPlan:
    return SavedPlan(f"What if: {side.name}"[:LONGEST_NAME], side.plant, side.result)


class SweepTask(Task[Sweep]):
    def __init__(self, search: Callable[[Effort], Sweep], evaluations: int) -> None:
        super().__init__("The sweep", lambda task: _answered(task, evaluations, search))
        self.evaluations = evaluations

    def longer(self) -> "SweepTask":
        """Searches on from this one's answer, with twice the work."""
        assert self.outcome
        return SweepTask(partial(sweep.search_on, self.outcome), 2 * self.evaluations)
