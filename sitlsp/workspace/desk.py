"""What one person has in front of them: a plant, its plan, and their searches."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from sitlsp import bundled
from sitlsp.methods.solve import DEFAULT_SECONDS
from sitlsp.model.instance import Instance
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.searches import SearchTask
from sitlsp.workspace.store import SavedPlan, Store
from sitlsp.workspace.tasks import QUEUE

_MOST_PLANS_IN_MEMORY = 40
_LONGEST_SEARCH_ON_SECONDS = 600.0


@cache
def demo_plan(name: str = bundled.SHIFTS_DEMO) -> SavedPlan:
    return SavedPlan("The demo's own plan", bundled.load(name), bundled.demo_result(name), name)


@dataclass
class Desk:
    """`saved_plan` is always a plan for exactly `plant`, so change the two only through the methods."""

    store: Store = field(default_factory=Store)
    plant: Instance = field(default_factory=lambda: demo_plan().instance)
    saved_plan: SavedPlan | None = field(default_factory=demo_plan)
    search: SearchTask | None = None  # the latest from the Solve page
    comparison: tuple[SearchTask, ...] = ()  # the latest from the Compare page
    kept: dict[str, Any] = field(default_factory=dict)  # what other pages keep through a reload
    unsaved: dict[str, str] = field(default_factory=dict)  # why the store refused a plan, by its id
    _plans: dict[str, SavedPlan] = field(default_factory=dict)
    _pending: tuple[SearchTask, ...] = ()

    def copy(self) -> "Desk":
        return replace(self, kept=dict(self.kept), unsaved=dict(self.unsaved), _plans=dict(self._plans))

    def open_plant(self, instance: Instance) -> None:
        """With the cheapest plan known for it, if there is one."""
        if instance == self.plant:
            return
        self.plant, self.saved_plan = instance, None
        known = self.plans_of_plant()
        for plan_id in sorted(known, key=lambda plan_id: known[plan_id][1]):
            with suppress(StoreError):
                self.open_plan(self.load_plan(plan_id))
                break

    def open_plan(self, saved: SavedPlan) -> None:
        self.plant, self.saved_plan = saved.instance, saved
        self._remember(saved)

    def load_plan(self, plan_id: str) -> SavedPlan:
        """Raises `StoreError` if it must come from the store and cannot."""
        if plan_id in bundled.DEMOS:
            return demo_plan(plan_id)
        if plan_id not in self._plans:
            self._remember(self.store.saved_plan(plan_id))
        return self._plans[plan_id]

    def plans_of_plant(self) -> dict[str, tuple[str, float]]:
        """The name and total of each of the plant's plans, saved or not, by id."""
        at_hand = [*reversed(self._plans.values()), *map(demo_plan, bundled.DEMOS)]
        known = {}
        with suppress(StoreError):
            known = {e.id: (e.name, e.total or 0.0) for e in self.store.entries("plans", self.plant)}
        for saved in at_hand:
            if saved.instance == self.plant:
                known.setdefault(saved.id, (saved.name, saved.result.total))
        return known

    def rename_plan(self, plan_id: str, name: str) -> None:
        self.store.rename("plans", plan_id, name)
        if plan_id in self._plans:
            self._plans[plan_id] = replace(self._plans[plan_id], name=name.strip())
            if self.saved_plan and self.saved_plan.id == plan_id:
                self.saved_plan = self._plans[plan_id]

    def delete_plan(self, plan_id: str) -> None:
        self.store.delete("plans", plan_id)
        self._plans.pop(plan_id, None)
        self.comparison = tuple(task for task in self.comparison if not _gave(task, plan_id))
        if self.search and _gave(self.search, plan_id):
            self.search = None
        if self.saved_plan and self.saved_plan.id == plan_id:
            self.saved_plan = None

    def save_again(self) -> None:
        """Tries once more to save the plans that the store refused. Raises `StoreError` if it still does."""
        for plan_id in list(self.unsaved):
            self.store.save_plan(self._plans[plan_id])
            del self.unsaved[plan_id]

    def start_search(self, method: str, seconds: float, **options: Any) -> None:
        self.search = self._submit(method, seconds, **options)

    def search_on(self, saved: SavedPlan) -> None:
        """From that plan, for twice as long as it took, with the next seed. It stops a running search."""
        if self.search:
            QUEUE.stop(self.search)
        self.open_plan(saved)
        search = saved.result.search
        seconds = min(_LONGEST_SEARCH_ON_SECONDS, max(DEFAULT_SECONDS, round(2 * search.seconds, -1)))
        self.start_search("hybrid", seconds, seed=search.seed + 1, start=saved.result.plan)

    def start_comparison(self, methods: list[str], seconds: float, seed: int) -> None:
        """Each method gets the same time on one core."""
        self.comparison = tuple(self._submit(method, seconds, seed=seed, workers=1) for method in methods)

    @property
    def pending(self) -> tuple[SearchTask, ...]:
        """The searches that `collect` has not taken in yet."""
        return self._pending

    def collect(self) -> None:
        """Takes in the searches that ended. Solve's plan is opened, and Compare's only if it is cheaper."""
        ended = [task for task in self._pending if not task.is_active]
        self._pending = tuple(task for task in self._pending if task not in ended)
        for task in ended:
            if (saved := task.outcome) is None:
                continue
            if task.save_error:
                self.unsaved[saved.id] = task.save_error
            self._remember(saved)
            is_wanted = (
                task is self.search
                or self.saved_plan is None
                or saved.result.total < self.saved_plan.result.total
            )
            if is_wanted and saved.instance == self.plant:
                self.saved_plan = saved

    def _submit(self, method: str, seconds: float, **options: Any) -> SearchTask:
        task = SearchTask(self.store, self.plant, method, seconds, **options)
        self._pending += (task,)
        QUEUE.submit(task)
        return task

    def _remember(self, saved: SavedPlan) -> None:
        self._plans[saved.id] = saved
        in_use = {saved.id, self.saved_plan and self.saved_plan.id, *self.unsaved}
        for plan_id in [plan_id for plan_id in self._plans if plan_id not in in_use][:-_MOST_PLANS_IN_MEMORY]:
            del self._plans[plan_id]


def _gave(task: SearchTask, plan_id: str) -> bool:
    return task.outcome is not None and task.outcome.id == plan_id
