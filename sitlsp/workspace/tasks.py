"""Background work that can be watched and stopped. A task waits its turn until a core is free."""

import concurrent.futures.thread  # noqa: F401  (imported first, so that its exit hook runs after ours)
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import ceil
from typing import Any, Generic, Literal, TypeVar

from sitlsp import failures
from sitlsp.methods.solve import available_cores
from sitlsp.model.faults import InputError
from sitlsp.timetable.pin_clashes import Clash, PinError
from sitlsp.workspace.database import StoreError

Outcome = TypeVar("Outcome")
State = Literal["waiting", "running", "done", "cancelled", "failed"]


class Cancelled(Exception):
    """Work raises this when it is stopped before it has anything to return."""


class Task(Generic[Outcome]):
    """`work` gets its task: it watches `stop`, may use `cores`, and tells how far it is with `report`.

    `most_cores` is how many it can use, or None for any number.
    """

    def __init__(self, title: str, work: Callable[[Any], Outcome], most_cores: int | None = None) -> None:
        self.title, self._work = title, work
        self.most_cores = most_cores
        self.state: State = "waiting"
        self.stop = threading.Event()
        self.cores = 1  # granted when it begins, and its own until it ends
        self.fraction, self.note = 0.0, ""
        self.outcome: Outcome | None = None
        self.error: str | None = None
        self.clashes: tuple[Clash, ...] = ()  # the pins that it failed on
        self.failures: list[str] = []  # what went wrong inside the work, though it went on
        self.save_error: str | None = None
        self._ended = threading.Event()

    @property
    def is_active(self) -> bool:
        return not self._ended.is_set()

    def report(self, fraction: float, note: str = "") -> None:
        self.fraction, self.note = min(1.0, max(0.0, fraction)), note

    @contextmanager
    def saving(self) -> Iterator[None]:
        """The outcome stands even if the store refuses it."""
        try:
            yield
        except StoreError as error:
            self.save_error = str(error)

    def wait(self, seconds: float | None = None) -> bool:
        """Whether the task ended within that time."""
        return self._ended.wait(seconds)

    def _run(self) -> State:
        try:
            with failures.collected() as self.failures:
                self.outcome = self._work(self)
        except Cancelled:
            return "cancelled"
        except InputError as error:
            self.error = str(error)
            self.clashes = error.clashes if isinstance(error, PinError) else ()
        except Exception as error:
            failures.report(f"{self.title} crashed.", traceback.format_exc())
            self.error = f"an unexpected {type(error).__name__}: {error}"
        return "done" if self.error is None else "failed"

    def _end(self, state: State) -> None:
        self.state = state
        self._ended.set()


class TaskQueue:
    """First come, first served, and no core is granted twice."""

    def __init__(self, cores: int) -> None:
        self.cores = cores
        self._waiting: list[Task] = []
        self._running: list[Task] = []
        self._lock = threading.RLock()

    def submit(self, task: Task) -> None:
        with self._lock:
            self._waiting.append(task)
            self._start_next()

    def stop(self, *tasks: Task) -> None:
        """A waiting task is cancelled. A running one is asked to end with what it has."""
        with self._lock:
            for task in tasks:
                task.stop.set()
                if task in self._waiting:
                    self._waiting.remove(task)
                    task._end("cancelled")

    def stop_all(self) -> None:
        self.stop(*self.active())

    def active(self) -> list[Task]:
        """The running tasks, then the waiting ones in their order."""
        with self._lock:
            return self._running + self._waiting

    def place(self, task: Task) -> int | None:
        """1 for the task that starts next. None unless it waits."""
        with self._lock:
            return self._waiting.index(task) + 1 if task in self._waiting else None

    def _start_next(self) -> None:
        """The free cores are shared evenly among those that wait."""
        while self._waiting and (free := self.cores - sum(task.cores for task in self._running)):
            share = ceil(free / len(self._waiting))
            task = self._waiting.pop(0)
            task.cores = min(share, task.most_cores or share)
            task.state = "running"
            self._running.append(task)
            threading.Thread(target=self._run, args=[task], name="sitlsp-task", daemon=False).start()

    def _run(self, task: Task) -> None:
        state = task._run()
        with self._lock:
            self._running.remove(task)
            task._end(state)
            self._start_next()


QUEUE = TaskQueue(available_cores())
# On Ctrl-C, searches end with their best plans. `atexit` would come too late: after threads are joined.
threading._register_atexit(QUEUE.stop_all)  # type: ignore[attr-defined]
