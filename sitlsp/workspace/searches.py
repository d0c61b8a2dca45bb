"""A search as a background task, whose plan is saved as soon as it ends."""

import threading
from functools import cache
from typing import Any

from sitlsp.analysis import words
from sitlsp.methods.result import Progress
from sitlsp.methods.solve import is_prepared, prepare, solve
from sitlsp.model.instance import Instance
from sitlsp.workspace.store import SavedPlan, Store
from sitlsp.workspace.tasks import Cancelled, Task


@cache
def prepare_in_background() -> threading.Thread:
    """Compiles the kernels, or loads them from the cache, once for the process."""
    thread = threading.Thread(target=prepare, name="sitlsp-prepare", daemon=True)
    thread.start()
    return thread


def wait_for_kernels(task: Task) -> None:
    """For a task's work to call before it solves, so that Stop answers while the kernels compile."""
    compiling = prepare_in_background()
    while compiling.is_alive() and not is_prepared() and not task.stop.is_set():
        compiling.join(0.05)
    if task.stop.is_set():
        raise Cancelled


class SearchTask(Task[SavedPlan]):
    """`options` go to `solve`. Unless they name `workers`, hybrid takes the cores that are free."""

    def __init__(self, store: Store, instance: Instance, method: str, seconds: float, **options: Any) -> None:
        workers = options.pop("workers", None if method == "hybrid" else 1)
        settings = options.get("settings")
        super().__init__(
            words.method_name(method, settings and settings.form), self._search, most_cores=workers
        )
        self.instance, self.method, self.seconds = instance, method, seconds
        self.history: list[Progress] = []
        self._store, self._options = store, options

    def _search(self, _: Task) -> SavedPlan:
        wait_for_kernels(self)
        result = solve(
            self.instance,
            self.method,
            seconds=self.seconds,
            workers=self.cores,
            on_progress=self._note,
            stop=self.stop,
            **self._options,
        )
        saved = SavedPlan.of(self.instance, result)
        with self.saving():
            self._store.save_plan(saved)
        return saved

    def _note(self, progress: Progress) -> None:
        self.history.append(progress)
        self.report(progress.seconds / self.seconds, f"{progress.seconds:,.0f} of {self.seconds:,g} s")
