"""What one person has in front of them: a plant, its plan, and their searches."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import chain
from typing import Any

from sitlsp import bundled
from sitlsp.analysis import words
from sitlsp.methods.settings import Settings
from sitlsp.methods.solve import DEFAULT_SECONDS
from sitlsp.model.instance import Instance
from sitlsp.planner.changes import hours_between, share_hours
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.issues import Issue
from sitlsp.workspace.replanning import ReplanTask, Start
from sitlsp.workspace.searches import SearchTask
from sitlsp.workspace.store import OWN_ID, SavedPlan, Store
from sitlsp.workspace.tasks import QUEUE, Task

_MOST_PLANS_IN_MEMORY = 40
_LONGEST_SEARCH_ON_SECONDS = 600.0


@cache
def demo_plan(name: str = bundled.FIRST_DEMO) -> SavedPlan:
    return SavedPlan("The demo's own plan", bundled.load(name), bundled.demo_result(name), name)


@dataclass
class Desk:
    """`saved_plan` is always a plan for exactly `plant`, so change the two only through the methods."""

    store: Store = field(default_factory=Store)
    plant: Instance = field(default_factory=lambda: demo_plan().instance)
    saved_plan: SavedPlan | None = field(default_factory=demo_plan)
    search: SearchTask | None = None  # the latest from the Solve page
    comparison: tuple[SearchTask, ...] = ()  # the latest from the Compare page
    replanning: ReplanTask | None = None  # the latest from the Schedule or the Next week page
    kept: dict[str, Any] = field(default_factory=dict)  # what other pages keep through a reload
    unsaved: dict[str, str] = field(default_factory=dict)  # why the store refused a plan, by its id
    corrections: dict[str, Any] = field(default_factory=dict)  # of Next week; never changed in place
    notices: tuple[str, ...] = ()  # what happened unasked, until a page has said so
    pending: tuple[Task[SavedPlan], ...] = ()  # the searches that `collect` has not taken in yet
    _plans: dict[str, SavedPlan] = field(default_factory=dict)
    _start: Start | None = None  # the plan that was open before the plant changed
    _overtaken: tuple[Task, ...] = ()  # those that began before the open plan was chosen or edited

    @classmethod
    def resumed(cls) -> "Desk":
        """With the plan that was issued last, or else the demo."""
        desk = cls()
        for issue in [each for each in desk.issues() if not each.is_superseded][:1]:
            with suppress(StoreError):
                desk.open_plan(desk.load_plan(issue.plan_id))
        return desk

    def copy(self) -> "Desk":
        return replace(self, kept=dict(self.kept), unsaved=dict(self.unsaved), _plans=dict(self._plans))

    def open_plant(self, instance: Instance) -> None:
        """With its plan that was issued last, or else the cheapest known for it, if there is one."""
        if instance == self.plant:
            return
        if self.saved_plan:
            self._start = Start.of(self.saved_plan)
        self.plant, self.saved_plan = instance, None
        known = self.plans_of_plant()
        issued = next((each.plan_id for each in self.issues() if each.plan_id in known), None)
        for plan_id in sorted(known, key=lambda plan_id: (plan_id != issued, known[plan_id][1])):
            with suppress(StoreError):
                self.saved_plan = self.load_plan(plan_id)
                self.plant = self.saved_plan.instance
                break

    def open_plan(self, saved: SavedPlan) -> None:
        """No search that runs now will take its place."""
        self._overtaken = self.pending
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

    def keep(self, saved: SavedPlan) -> None:
        """Saves a plan, or notes why the store refused it."""
        self._remember(saved)
        try:
            self.store.save_plan(saved)
        except StoreError as error:
            self.unsaved[saved.id] = str(error)

    def issues(self) -> list[Issue]:
        """The latest first. None while the store cannot be read."""
        with suppress(StoreError):
            return self.store.issues()
        return []

    def issued(self) -> Issue | None:
        """The mark on the plan that the plant works by, which may be for another of its versions."""
        own = (each for each in self.issues() if each.plant_name == self.plant.name)
        return next((each for each in own if not each.is_superseded), None)

    def issued_id(self) -> str | None:
        """Only of a plan for exactly this plant."""
        issue = self.issued()
        return issue.plan_id if issue and issue.fingerprint == self.plant.fingerprint else None

    def standing(self, saved: SavedPlan) -> str:
        """What tells one printout from another: issued with its date and number, superseded, or a draft."""
        return next((str(each) for each in self.issues() if each.plan_id == saved.id), words.DRAFT)

    def was_issued(self, plan_id: str) -> bool:
        return any(plan_id == each.plan_id for each in self.issues())

    def earlier_plan(self) -> SavedPlan | None:
        """What the open plan's changes are listed against: the plan last issued for these hours.

        That may be of an earlier version of the plant. With none, it is the plan that was planned on from.
        """
        ids = [each.plan_id for each in self.issues() if each.plant_name == self.plant.name]
        if self.saved_plan and self.saved_plan.id in ids:
            del ids[: ids.index(self.saved_plan.id)]
        ids += [self.replanning.start.source.id] if self.replanning else []
        others = (plan_id for plan_id in ids if not self.saved_plan or plan_id != self.saved_plan.id)
        return next((each for each in self._loaded(others) if share_hours(each.instance, self.plant)), None)

    def own_plan(self) -> SavedPlan | None:
        """The latest of the plant's own schedules."""
        return next(self._loaded(each for each in self.plans_of_plant() if each.startswith(OWN_ID)), None)

    def start(self) -> Start | None:
        """A plan to go on from, where this plant is a changed version of that plan's."""
        issued = (each.plan_id for each in self.issues() if each.plant_name == self.plant.name)
        starts = chain([self._start] if self._start else [], map(Start.of, self._loaded(issued)))
        return next((each for each in starts if _is_version(each.instance, self.plant)), None)

    def start_replanning(
        self, start: Start, seconds: float, steady: bool, keep_until: float = 0, firm: float | None = None
    ) -> None:
        if self.replanning:
            QUEUE.stop(self.replanning)
        others = [task for task in self.pending if task is not self.replanning]
        self.replanning = ReplanTask(self.store, self.plant, start, seconds, steady, keep_until, firm)
        self._start = start
        self.pending = (self.replanning, *others)
        QUEUE.submit(self.replanning)

    @property
    def is_replanning(self) -> bool:
        """Until `collect` has taken in the open plant's re-planning."""
        task = self.replanning
        return task is not None and task in self.pending and task.instance == self.plant

    def delete_plan(self, plan_id: str, *, for_good: bool = True) -> None:
        """Unless it is for good, Undo may save it again."""
        self.store.delete("plans", plan_id, for_good=for_good)
        self._forget(plan_id)

    def refresh(self) -> None:
        """Follows what any browser has deleted or renamed in the store."""
        with suppress(StoreError):
            deleted = self.store.deleted_plans()
            entries = {entry.id: entry for entry in self.store.entries("plans")}
            if self.saved_plan and self.saved_plan.id in deleted:
                self.notices += (f"The plan “{self.saved_plan.name}” has been deleted.",)
            for plan_id in deleted:
                self._forget(plan_id)
            for saved in [*self._plans.values(), *filter(None, [self.saved_plan])]:
                entry = entries.get(saved.id)
                if entry and (entry.name, entry.fingerprint) != (saved.name, saved.instance.fingerprint):
                    self._follow(self.store.saved_plan(saved.id))

    def _follow(self, saved: SavedPlan) -> None:
        self._plans[saved.id] = saved
        if self.saved_plan and self.saved_plan.id == saved.id:
            self.plant, self.saved_plan = saved.instance, saved
        if self._start and self._start.source.id == saved.id:
            self._start = self._start._replace(source=saved)

    def _forget(self, plan_id: str) -> None:
        self._plans.pop(plan_id, None)
        self.unsaved.pop(plan_id, None)
        self.comparison = tuple(task for task in self.comparison if not _gave(task, plan_id))
        if self.search and _gave(self.search, plan_id):
            self.search = None
        if self._start and self._start.source.id == plan_id:
            self._start = None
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

    def start_comparison(self, methods: list[tuple[str, Settings | None]], seconds: float, seed: int) -> None:
        """Each method gets the same time on one core."""
        self.comparison = tuple(
            self._submit(method, seconds, seed=seed, workers=1, settings=settings)
            for method, settings in methods
        )

    def collect(self) -> None:
        """Takes in the searches that ended. A re-plan and Solve's plan are opened, and Compare's if cheaper.

        Only a re-plan takes the place of an issued plan, and none that of one chosen or edited meanwhile.
        """
        ended = [task for task in self.pending if not task.is_active]
        self.pending = tuple(task for task in self.pending if task not in ended)
        for task in ended:
            if (saved := task.outcome) is None:
                continue
            for each in task.worth_keeping(saved) if isinstance(task, ReplanTask) else [saved]:
                self._remember(each, task.save_error)
            is_cheaper = self.saved_plan is None or saved.result.total < self.saved_plan.result.total
            is_issued = self.saved_plan is not None and self.saved_plan.id == self.issued_id()
            if task is self.replanning or ((task is self.search or is_cheaper) and not is_issued):
                self._open_outcome(task, saved)

    def _open_outcome(self, task: Task, saved: SavedPlan) -> None:
        if saved.instance != self.plant:
            return
        if self.saved_plan and task in self._overtaken:
            self.notices += (
                f"A search has ended with the plan “{saved.name}”. It is in the list of plans on Schedule. "
                "The plan that you chose or edited meanwhile stays open.",
            )
        else:
            self.saved_plan = saved

    def _loaded(self, plan_ids: Iterable[str]) -> Iterator[SavedPlan]:
        """Those that can be read."""
        for plan_id in plan_ids:
            with suppress(StoreError):
                yield self.load_plan(plan_id)

    def _submit(self, method: str, seconds: float, **options: Any) -> SearchTask:
        task = SearchTask(self.store, self.plant, method, seconds, **options)
        self.pending += (task,)
        QUEUE.submit(task)
        return task

    def _remember(self, saved: SavedPlan, save_error: str | None = None) -> None:
        self._plans[saved.id] = saved
        if save_error:
            self.unsaved[saved.id] = save_error
        in_use = {saved.id, self.saved_plan and self.saved_plan.id, *self.unsaved}
        for plan_id in [plan_id for plan_id in self._plans if plan_id not in in_use][:-_MOST_PLANS_IN_MEMORY]:
            del self._plans[plan_id]


def _is_version(earlier: Instance, plant: Instance) -> bool:
    return share_hours(earlier, plant) and not hours_between(earlier, plant)


def _gave(task: SearchTask, plan_id: str) -> bool:
    return task.outcome is not None and task.outcome.id == plan_id
