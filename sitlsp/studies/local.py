"""Runs orders on this machine. Each worker is a process, so that no run slows or crashes another."""

import time
from collections.abc import Generator
from contextlib import suppress
from math import inf
from queue import Empty, SimpleQueue

from sitlsp.child import Child
from sitlsp.model.faults import InputError
from sitlsp.studies.records import TrialRecord
from sitlsp.studies.work import TrialOrder

POLL_SECONDS = 0.1
_WORK = "sitlsp.studies.work:serve"
_IF_CRASHED = "A worker process of the study crashed, so its run counts as failed."
Replies = SimpleQueue[tuple["_Worker", TrialRecord | None]]


class _Worker:
    def __init__(self, replies: Replies) -> None:
        self.order: TrialOrder | None = None
        self.child = Child(_WORK, (), lambda record: replies.put((self, record)), inf, _IF_CRASHED)


class LocalWorkers:
    def __init__(self, count: int) -> None:
        self.count = count

    def run(self, orders: list[TrialOrder]) -> Generator[list[TrialRecord], None, None]:
        """Yields the runs that have ended, several times a second. Closing it ends the workers."""
        replies, waiting = Replies(), orders[::-1]
        workers = [_Worker(replies) for _ in orders[: self.count]]
        ended: list[TrialRecord] = []
        yielded_at = time.monotonic()
        try:
            while workers:
                # Found before the replies are read, so that all that these have sent is among them.
                dead = [worker for worker in workers if worker.child.wait(0)]
                for worker, record in _drained(replies):
                    ended += [record] if record else []
                    worker.order = waiting.pop() if waiting else None
                    if worker.order:
                        worker.child.request(worker.order)
                    else:
                        worker.child.end()
                        workers.remove(worker)
                # Saving each of many short runs alone would keep the database locked against its readers.
                if dead or not workers or time.monotonic() - yielded_at >= POLL_SECONDS:
                    yield ended
                    ended, yielded_at = [], time.monotonic()
                for worker in set(dead).intersection(workers):
                    workers.remove(worker)
                    yield [_lost_run(worker)]
                    workers += [_Worker(replies)] if waiting else []
        finally:
            for worker in workers:
                worker.child.end()


def _drained(replies: Replies) -> list[tuple[_Worker, TrialRecord | None]]:
    taken = []
    with suppress(Empty):
        taken.append(replies.get(timeout=POLL_SECONDS))
        while True:
            taken.append(replies.get_nowait())
    return taken


def _lost_run(worker: _Worker) -> TrialRecord:
    if worker.order is None:
        raise InputError(
            "a worker process ended while it was starting; try fewer workers, if memory is short"
        )
    return TrialRecord(*worker.order.trial, error="its worker process crashed or was ended")
