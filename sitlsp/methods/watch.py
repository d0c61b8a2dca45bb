"""What the workers of one search share: its limits, its clock, and the best cost so far."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import contextmanager
from math import inf
from typing import TypeVar

from sitlsp import failures
from sitlsp.methods.result import Progress, without_false_bound

Outcome = TypeVar("Outcome")
_SLICE_SECONDS = 0.03
_REPORT_SECONDS = 0.2


class Watch:
    def __init__(
        self, seconds: float | None, evaluations: int | None, workers: int, stop: threading.Event | None
    ) -> None:
        self.seconds_limit, self.evaluation_limit = seconds, evaluations
        self.workers = workers if evaluations is None else min(workers, evaluations)
        self.lower_bound: float | None = None
        self.short_price = 0.0  # by how much a plan that meets demand may be dearer, and still be the better
        self._stop, self._is_finished = stop or threading.Event(), False
        self._began = time.perf_counter()  # on Windows, `monotonic` ticks only every 16 ms
        self._evaluations = [0] * self.workers
        self._history: list[Progress] = []
        self._best_score = inf
        self._working_seconds = self._processor_seconds = 0.0  # of the workers together
        self._lock = threading.Lock()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def evaluations(self) -> int:
        return sum(self._evaluations)

    @property
    def is_stopped(self) -> bool:
        return self._stop.is_set()

    @property
    def is_ended(self) -> bool:
        """Stopped or finished before its limits."""
        return self._is_finished or self.is_stopped

    @property
    def processor_share(self) -> float:
        """How much of a core each worker got while it wanted one. Known once they have ended."""
        return min(1.0, self._processor_seconds / self._working_seconds) if self._working_seconds > 0 else 1.0

    @contextmanager
    def timed(self, *, waits: bool = False) -> Iterator[None]:
        """Counts this thread's work toward `processor_share`, or takes out its wait for a child process."""
        began, processor = time.perf_counter(), time.thread_time()
        yield
        sign = -1 if waits else 1
        with self._lock:
            self._working_seconds += sign * (time.perf_counter() - began)
            self._processor_seconds += sign * (time.thread_time() - processor)

    def finish(self) -> None:
        """Ends the search before its limits."""
        self._is_finished = True

    def evaluations_left(self, worker: int) -> float:
        """Each worker has a fixed share of the budget, so that its result does not depend on the others."""
        if self.evaluation_limit is None:
            return inf
        share, extra = divmod(self.evaluation_limit, self.workers)
        return share + (worker < extra) - self._evaluations[worker]

    def is_over(self, worker: int) -> bool:
        out_of_time = self.seconds_limit is not None and self.seconds >= self.seconds_limit
        return out_of_time or self.is_ended or self.evaluations_left(worker) <= 0

    def count(self, worker: int, evaluations: int) -> None:
        self._evaluations[worker] += evaluations

    def note(self, total: float, unmet_units: float) -> None:
        """Takes the cost of a valid plan."""
        with self._lock:
            if (score := total + self.short_price * (unmet_units > 0)) < self._best_score:
                self._best_score = score
                self._history.append(self._now(total, unmet_units))

    def history(self, total: float, unmet_units: float) -> tuple[Progress, ...]:
        """The improvements, closed with the final plan's figures."""
        return (*self._history, self._now(total, unmet_units))

    def _now(self, total: float, unmet_units: float) -> Progress:
        point = Progress(self.seconds, self.evaluations, total, unmet_units, self.lower_bound)
        return without_false_bound(point, total)

    def run(
        self, tasks: Sequence[Callable[[], Outcome]], on_progress: Callable[[Progress], None] | None
    ) -> list[Outcome]:
        """Runs each task on a thread of its own, and reports progress from this one."""
        with ThreadPoolExecutor(len(tasks), "sitlsp-search") as pool:
            try:
                futures = [pool.submit(failures.carried(self.timed()(task))) for task in tasks]
                while True:
                    done, running = wait(futures, _REPORT_SECONDS, FIRST_EXCEPTION)
                    if on_progress and self._history:
                        on_progress(self._now(self._history[-1].total, self._history[-1].unmet_units))
                    if not running or any(future.exception() for future in done):
                        break
            finally:
                self.finish()
        return [future.result() for future in futures]


class Slicer:
    """Sizes the slices of a kernel's work so that each takes a few hundredths of a second."""

    def __init__(self) -> None:
        self._size = 1

    def run(self, advance: Callable[[int], object], most: float) -> None:
        size, began = int(max(1, min(self._size, most))), time.perf_counter()
        advance(size)
        taken = max(time.perf_counter() - began, 1e-6)
        self._size = max(1, int(min(4 * self._size, size * _SLICE_SECONDS / taken)))
