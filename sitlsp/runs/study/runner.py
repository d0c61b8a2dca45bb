"""Runs what is left of a study, and saves each run as it ends."""

import threading
import time
from collections.abc import Callable, Generator
from contextlib import closing
from typing import NamedTuple, Protocol

from sitlsp.analysis import words
from sitlsp.analysis.study.records import RunRecord, Task
from sitlsp.files.json_files import format_json
from sitlsp.runs.study.design import Study
from sitlsp.runs.study.store import StudyStore
from sitlsp.runs.study.work import Order


class Workers(Protocol):
    @property
    def count(self) -> int: ...

    def run(self, orders: list[Order]) -> Generator[list[RunRecord], None, None]: ...


class StudyProgress(NamedTuple):
    ended: int
    failed: int
    planned: int
    seconds_left: float

    def __str__(self) -> str:
        failures = f" ({self.failed:,} failed)" if self.failed else ""
        return (
            f"{self.ended:,} of {self.planned:,} runs{failures}, about {time_needed(self.seconds_left)} left"
        )


def time_needed(seconds: float) -> str:
    return f"{max(1, seconds):.0f} s" if seconds < 90 else words.duration(seconds / 3600)


def tasks_left(study: Study, store: StudyStore) -> list[Task]:
    """Those with no saved result. A run that failed is tried again."""
    done = store.succeeded(study.id)
    return [task for task in study.tasks() if task not in done]


def run_study(
    study: Study,
    store: StudyStore,
    workers: Workers,
    stop: threading.Event,
    on_progress: Callable[[StudyProgress], None],
) -> None:
    """On `stop`, the runs under way are dropped: cut short, they would not be fair to their methods."""
    store.add_study(study)
    outline, tasks = study.outline, tasks_left(study, store)
    plants = {name: format_json(instance.to_dict()) for name, instance in study.instances.items()}
    orders = [Order(task, plants[task.instance], outline.seconds, outline.evaluations) for task in tasks]
    count = max(1, workers.count)
    left, failed = len(tasks), 0
    first: tuple[float, int] | None = None  # the pace is measured from the first result, after any compiling
    seconds_left = study.expected_seconds(tasks, count)
    with closing(workers.run(orders)) as running:
        for records in running:
            if records:
                store.add_runs(study.id, records)
                left -= len(records)
                failed += sum(record.error is not None for record in records)
                first = first or (time.monotonic(), left)
                if (since := first[1] - left) >= 2 * count:
                    seconds_left = (time.monotonic() - first[0]) * left / since
            on_progress(StudyProgress(outline.run_count - left, failed, outline.run_count, seconds_left))
            if stop.is_set():
                return
