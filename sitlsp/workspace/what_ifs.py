"""What-ifs as background tasks. Each scenario is saved with its plan as soon as it is answered."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance
from sitlsp.scenarios.changes import PlantChange
from sitlsp.scenarios.contest import Comparison, Effort, Side, compare
from sitlsp.scenarios.obstacles import Blocked
from sitlsp.scenarios.sweep import Factor, Sweep, sweep
from sitlsp.scenarios.variants import to_json
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.searches import wait_for_kernels
from sitlsp.workspace.store import LONGEST_NAME, SavedPlan, Scenario, Store
from sitlsp.workspace.tasks import Task


def _effort(task: Task, seconds: float) -> Effort:
    wait_for_kernels(task)
    return Effort(seconds, cores=task.cores, stop=task.stop, on_progress=task.report)


class ComparisonTask(Task[Comparison | Blocked]):
    """With `saves`, a scenario replaces the plant's saved one of the same name."""

    def __init__(
        self,
        store: Store,
        base: SavedPlan,
        scenarios: Mapping[str, Sequence[PlantChange]],
        seconds: float,
        saves: bool,
    ) -> None:
        super().__init__("The what-if", self._compare)
        self.base, self.scenarios, self.seconds = base, scenarios, seconds
        self.saved_plans: list[SavedPlan] = []  # one for each side, the base first
        self.save_error: str | None = None
        self._store, self._saves = store, saves

    def _compare(self, _: Task) -> Comparison | Blocked:
        try:
            found = compare(self.base.instance, self.base.result, self.scenarios, _effort(self, self.seconds))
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
        for saved in self.saved_plans:
            if saved.id != self.base.id:
                self._store.save_plan(saved)


def _scenario_plan(side: Side) -> SavedPlan:
    return SavedPlan(f"What if: {side.name}"[:LONGEST_NAME], side.plant, side.result)


class SweepTask(Task[Sweep]):
    def __init__(
        self, plant: Instance, given: Result, factor: Factor, percents: list[float], seconds: float
    ) -> None:
        super().__init__(
            "The sweep", lambda task: sweep(plant, given, factor, percents, _effort(task, seconds))
        )
