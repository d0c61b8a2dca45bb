"""Runs orders on the workers of a Dask scheduler. Dask is an optional dependency."""

from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from sitlsp.model.faults import InputError
from sitlsp.studies.local import POLL_SECONDS
from sitlsp.studies.records import TrialRecord
from sitlsp.studies.work import TrialOrder, fulfil

CONNECT_SECONDS = 10.0
_ORDERS_PER_THREAD = 2  # one running and one at hand; few enough that a stopped study leaves little behind


@contextmanager
def connect(address: str) -> Iterator["ClusterWorkers"]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs the cluster extra; in the sitlsp folder, run: pip install ".[cluster]"'
        ) from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except Exception as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield ClusterWorkers(client)


class ClusterWorkers:
    """Dask gives the run of a worker that dies to another worker."""

    def __init__(self, client: Any) -> None:
        self._client = client

    @property
    def count(self) -> int:
        try:
            return sum(self._client.nthreads().values())
        except Exception as error:
            raise _scheduler_lost() from error

    def run(self, orders: list[TrialOrder]) -> Generator[list[TrialRecord], None, None]:
        """Yields the runs that have ended, several times a second. Workers may come and go meanwhile."""
        from distributed import wait

        waiting = orders[::-1]
        sent: dict[Any, TrialOrder] = {}
        while waiting or sent:
            room = _ORDERS_PER_THREAD * max(1, self.count)
            while waiting and len(sent) < room:
                order = waiting.pop()
                sent[self._client.submit(fulfil, order, pure=False)] = order
            with suppress(TimeoutError, CancelledError):
                wait(list(sent), POLL_SECONDS, "FIRST_COMPLETED")
            yield [_outcome(future, sent.pop(future)) for future in list(sent) if future.done()]


def _outcome(future: Any, order: TrialOrder) -> TrialRecord:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        return TrialRecord(*order.trial, error="each worker that took this run died")
    except (CancelledError, OSError):
        raise _scheduler_lost() from None
    except Exception as error:
        raise InputError(
            "the cluster cannot run the study; its scheduler and workers each need this version of sitlsp "
            f"({type(error).__name__}: {str(error).strip()[:200]})"
        ) from None


def _scheduler_lost() -> InputError:
    return InputError(
        "the connection to the scheduler was lost; the same command goes on from the saved runs"
    )
