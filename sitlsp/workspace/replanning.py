"""Planning on from a given plan, as a background task: around its pins, or steadily."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from sitlsp.analysis import words
from sitlsp.methods.result import Progress, with_bound
from sitlsp.methods.solve import solve
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.timetable.pin_clashes import Clash
from sitlsp.workspace.searches import wait_for_kernels
from sitlsp.workspace.store import SavedPlan, Store
from sitlsp.workspace.tasks import Task


class Start(NamedTuple):
    """A plan to go on from, in the hours of `instance`. It need not be valid there."""

    instance: Instance
    plan: Plan
    source: SavedPlan  # which it is, or is the rest of

    @classmethod
    def of(cls, saved: SavedPlan) -> "Start":
        return cls(saved.instance, saved.result.plan, saved)

    def unpinned(self, clashes: tuple[Clash, ...]) -> "Start":
        pins = {pin for clash in clashes for pin in clash.pins}
        runs = tuple(replace(run, pinned=False) if run in pins else run for run in self.plan.runs)
        return self._replace(plan=replace(self.plan, runs=runs))


@dataclass(eq=False)
class ReplanTask(Task[SavedPlan]):
    """A steady search is followed by a free one of the same length, whose plan is `free`.

    Steadiness counts up to the hour `firm`, which the steady plan keeps in its notes.
    """

    store: Store
    instance: Instance
    start: Start
    seconds: float
    steady: bool
    keep_until: float
    firm: float | None
    free: SavedPlan | None = None

    def __post_init__(self) -> None:
        super().__init__("Re-planning" if self.steady else "Optimising", self._replan)

    def _replan(self, _: Task) -> SavedPlan:
        wait_for_kernels(self)
        has_pins = any(run.pinned for run in self.start.plan.runs)
        day = f"From {words.day(self.instance, self.keep_until)}"
        name = f"{day}, steady" if self.steady else "Optimised" + " around the pins" * has_pins
        saved = self._search(name, self.start.plan, self.steady, 0)
        if self.steady and not self.stop.is_set():
            self.free = free = self._search(f"{day}, free", saved.result.plan, False, 1)
            saved = replace(saved, result=with_bound(saved.result, free.result.lower_bound))
        with self.saving():
            for each in self.worth_keeping(saved):
                self.store.save_plan(each)
        return saved

    def worth_keeping(self, saved: SavedPlan) -> list[SavedPlan]:
        """The outcome, after the free plan if that is cheaper."""
        is_cheaper = self.free is not None and self.free.result.total < saved.result.total - 0.005
        return [self.free, saved] if self.free and is_cheaper else [saved]

    def _search(self, name: str, start: Plan, steady: bool, done: int) -> SavedPlan:
        def note(progress: Progress) -> None:
            doing = "keeping close to the old plan" if steady else "looking for the cheapest plan"
            self.report((done + progress.seconds / self.seconds) / (1 + self.steady), doing)

        result = solve(
            self.instance,
            seconds=self.seconds,
            workers=self.cores,
            start=start,
            keep_until=self.keep_until,
            steady=steady,
            firm=self.firm if steady else None,
            prove=not steady,
            on_progress=note,
            stop=self.stop,
        )
        if steady:
            result.search.notes["firm"] = self.firm
        source = self.start.source
        bounds = [result.lower_bound, source.result.lower_bound if source.instance == self.instance else None]
        bound = max((each for each in bounds if each is not None), default=None)
        return SavedPlan(name, self.instance, with_bound(result, bound))
