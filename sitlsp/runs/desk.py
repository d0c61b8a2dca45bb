"""What one person has in front of them: a plant, its plan, and their searches."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from sitlsp import bundled
from sitlsp.model.instance import Instance
from sitlsp.runs.database import StoreError
from sitlsp.runs.jobs import QUEUE
from sitlsp.runs.searches import SearchJob
from sitlsp.runs.store import SolvedRun, Store

_MOST_RUNS_IN_MEMORY = 40


@cache
def demo_run() -> SolvedRun:
    return SolvedRun("The demo's own plan", bundled.load(bundled.DEMO), bundled.demo_result(), "demo")


@dataclass
class Desk:
    """`run` is always a run of exactly `plant`, so change the two only through the methods."""

    store: Store = field(default_factory=Store)
    plant: Instance = field(default_factory=lambda: demo_run().instance)
    run: SolvedRun | None = field(default_factory=demo_run)
    search: SearchJob | None = None  # the latest from the Solve page
    comparison: tuple[SearchJob, ...] = ()  # the latest from the Compare page
    kept: dict[str, Any] = field(default_factory=dict)  # what other pages keep through a reload
    unsaved: dict[str, str] = field(default_factory=dict)  # why the store refused a run, by the run's id
    _runs: dict[str, SolvedRun] = field(default_factory=dict)
    _pending: tuple[SearchJob, ...] = ()

    def copy(self) -> "Desk":
        return replace(self, kept=dict(self.kept), unsaved=dict(self.unsaved), _runs=dict(self._runs))

    def open_plant(self, instance: Instance) -> None:
        """With the cheapest plan known for it, if there is one."""
        if instance == self.plant:
            return
        self.plant, self.run = instance, None
        known = self.runs_of_plant()
        for run_id in sorted(known, key=lambda run_id: known[run_id][1]):
            with suppress(StoreError):
                self.open_run(self.load_run(run_id))
                break

    def open_run(self, run: SolvedRun) -> None:
        self.plant, self.run = run.instance, run
        self._remember(run)

    def load_run(self, run_id: str) -> SolvedRun:
        """Raises `StoreError` if it must come from the store and cannot."""
        if run_id == demo_run().id:
            return demo_run()
        if run_id not in self._runs:
            self._remember(self.store.run(run_id))
        return self._runs[run_id]

    def runs_of_plant(self) -> dict[str, tuple[str, float]]:
        """The name and total of each of the plant's runs, saved or not, by id."""
        at_hand = [*reversed(self._runs.values()), demo_run()]
        known = {}
        with suppress(StoreError):
            known = {e.id: (e.name, e.total or 0.0) for e in self.store.entries("runs", self.plant)}
        for run in at_hand:
            if run.instance == self.plant:
                known.setdefault(run.id, (run.name, run.result.total))
        return known

    def rename_run(self, run_id: str, name: str) -> None:
        self.store.rename("runs", run_id, name)
        if run_id in self._runs:
            self._runs[run_id] = replace(self._runs[run_id], name=name.strip())
            if self.run and self.run.id == run_id:
                self.run = self._runs[run_id]

    def delete_run(self, run_id: str) -> None:
        self.store.delete("runs", run_id)
        self._runs.pop(run_id, None)
        self.comparison = tuple(job for job in self.comparison if not _gave(job, run_id))
        if self.search and _gave(self.search, run_id):
            self.search = None
        if self.run and self.run.id == run_id:
            self.run = None

    def save_again(self) -> None:
        """Tries once more to save the runs that the store refused. Raises `StoreError` if it still does."""
        for run_id in list(self.unsaved):
            self.store.save_run(self._runs[run_id])
            del self.unsaved[run_id]

    def start_search(self, method: str, seconds: float, **options: Any) -> None:
        self.search = self._submit(method, seconds, **options)

    def start_comparison(self, methods: list[str], seconds: float, seed: int) -> None:
        """Each method gets the same time on one core."""
        self.comparison = tuple(self._submit(method, seconds, seed=seed, workers=1) for method in methods)

    @property
    def pending(self) -> tuple[SearchJob, ...]:
        """The searches that `collect` has not taken in yet."""
        return self._pending

    def collect(self) -> None:
        """Takes in the searches that ended. Solve's plan is opened, and Compare's only if it is cheaper."""
        ended = [job for job in self._pending if not job.is_active]
        self._pending = tuple(job for job in self._pending if job not in ended)
        for job in ended:
            if (run := job.outcome) is None:
                continue
            if job.save_error:
                self.unsaved[run.id] = job.save_error
            self._remember(run)
            is_wanted = job is self.search or self.run is None or run.result.total < self.run.result.total
            if is_wanted and run.instance == self.plant:
                self.run = run

    def _submit(self, method: str, seconds: float, **options: Any) -> SearchJob:
        job = SearchJob(self.store, self.plant, method, seconds, **options)
        self._pending += (job,)
        QUEUE.submit(job)
        return job

    def _remember(self, run: SolvedRun) -> None:
        self._runs[run.id] = run
        in_use = {run.id, self.run and self.run.id, *self.unsaved}
        for run_id in [run_id for run_id in self._runs if run_id not in in_use][:-_MOST_RUNS_IN_MEMORY]:
            del self._runs[run_id]


def _gave(job: SearchJob, run_id: str) -> bool:
    return job.outcome is not None and job.outcome.id == run_id
