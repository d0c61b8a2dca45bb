"""Background work that can be watched and stopped. Jobs past the number of cores wait their turn."""

import concurrent.futures.thread  # noqa: F401  (imported first, so that its exit hook runs after ours)
import logging
import threading
from collections.abc import Callable
from typing import Any, Generic, Literal, TypeVar

from sitlsp.methods.solve import available_cores
from sitlsp.model.faults import InputError

Outcome = TypeVar("Outcome")
State = Literal["waiting", "running", "done", "cancelled", "failed"]


class Cancelled(Exception):
    """Work raises this when it is stopped before it has anything to return."""


class Job(Generic[Outcome]):
    """`work` gets its job: it watches `stop`, may use `cores`, and tells how far it is with `report`."""

    def __init__(self, title: str, work: Callable[[Any], Outcome]) -> None:
        self.title, self._work = title, work
        self.state: State = "waiting"
        self.stop = threading.Event()
        self.cores = 1  # how many no other job was using when this one began
        self.fraction, self.note = 0.0, ""
        self.outcome: Outcome | None = None
        self.error: str | None = None
        self._ended = threading.Event()

    @property
    def is_active(self) -> bool:
        return not self._ended.is_set()

    def report(self, fraction: float, note: str = "") -> None:
        self.fraction, self.note = min(1.0, max(0.0, fraction)), note

    def wait(self, seconds: float | None = None) -> bool:
        """Whether the job ended within that time."""
        return self._ended.wait(seconds)

    def _run(self) -> State:
        try:
            self.outcome = self._work(self)
        except Cancelled:
            return "cancelled"
        except InputError as error:
            self.error = str(error)
        except Exception as error:
            logging.getLogger(__name__).exception("%s failed", self.title)
            self.error = f"an unexpected {type(error).__name__}: {error}"
        return "done" if self.error is None else "failed"

    def _end(self, state: State) -> None:
        self.state = state
        self._ended.set()


class JobQueue:
    """First come, first served, with as many jobs running as there are cores."""

    def __init__(self, cores: int) -> None:
        self.cores = cores
        self._waiting: list[Job] = []
        self._running: list[Job] = []
        self._lock = threading.RLock()

    def submit(self, job: Job) -> None:
        with self._lock:
            self._waiting.append(job)
            self._start_next()

    def stop(self, *jobs: Job) -> None:
        """A waiting job is cancelled. A running one is asked to end with what it has."""
        with self._lock:
            for job in jobs:
                job.stop.set()
                if job in self._waiting:
                    self._waiting.remove(job)
                    job._end("cancelled")

    def stop_all(self) -> None:
        self.stop(*self.active())

    def active(self) -> list[Job]:
        """The running jobs, then the waiting ones in their order."""
        with self._lock:
            return self._running + self._waiting

    def place(self, job: Job) -> int | None:
        """1 for the job that starts next. None unless it waits."""
        with self._lock:
            return self._waiting.index(job) + 1 if job in self._waiting else None

    def _start_next(self) -> None:
        while self._waiting and len(self._running) < self.cores:
            job = self._waiting.pop(0)
            job.state, job.cores = "running", self.cores - len(self._running)
            self._running.append(job)
            threading.Thread(target=self._run, args=[job], name="sitlsp-job", daemon=False).start()

    def _run(self, job: Job) -> None:
        state = job._run()
        with self._lock:
            self._running.remove(job)
            job._end(state)
            self._start_next()


QUEUE = JobQueue(available_cores())
# On Ctrl-C, searches end with their best plans. `atexit` would come too late: after threads are joined.
threading._register_atexit(QUEUE.stop_all)  # type: ignore[attr-defined]
