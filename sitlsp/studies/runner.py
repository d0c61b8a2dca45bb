"""Runs what is left of a study, and saves each run as it ends."""

import threading
import time
from collections.abc import Callable, Generator
from contextlib import closing
from typing import NamedTuple, Protocol

from sitlsp.analysis import words
from sitlsp.files.containers.json_files import format_json
from sitlsp.studies.design import Study
from sitlsp.studies.records import Trial, TrialRecord
from sitlsp.studies.store import StudyStore
from sitlsp.studies.work import TrialOrder


class Workers(Protocol):
    @property
    def count(self) -> int: ...

    def run(self, orders: list[TrialOrder]) -> Generator[list[TrialRecord], None, None]: ...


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


def trials_left(study: Study, store: StudyStore) -> list[Trial]:
    """Those with no saved result. A run that failed is tried again."""
    done = store.succeeded(study.id)
    return [trial for trial in study.trials() if trial not in done]


def run_study(
    study: Study,
    store: StudyStore,
    workers: Workers,
    stop: threading.Event,
    on_progress: Callable[[StudyProgress], None],
) -> None:
    """On `stop`, the runs under way are dropped: cut short, they would not be fair to their methods."""
    store.add_study(study)
    outline, trials = study.outline, trials_left(study, store)
    plants = {name: format_json(instance.to_dict()) for name, instance in study.instances.items()}
    orders = [
        TrialOrder(trial, plants[trial.instance], outline.seconds, outline.evaluations) for trial in trials
    ]
    count = max(1, workers.count)
    left, failed = len(trials), 0
    first: tuple[float, int] | None = None  # the pace is measured from the first result, after any compiling
    seconds_left = study.expected_seconds(trials, count)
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
