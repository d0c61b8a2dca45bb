"""One run, as a worker does it. All that it needs is in its order, so it shares no file with the study."""

import json
import math
import traceback
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from sitlsp import failures
from sitlsp.child import Send, next_request
from sitlsp.methods.result import Progress, Result
from sitlsp.methods.solve import prepare, solve
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.studies.records import Trial, TrialRecord
from sitlsp.studies.variants import parse_variant
from sitlsp.studies.versions import code_version

_CURVE_STEP = math.log(1.15)


class TrialOrder(NamedTuple):
    trial: Trial
    plant_json: bytes
    seconds: float | None
    evaluations: int | None


def fulfil(order: TrialOrder) -> TrialRecord:
    """The version is the worker's, which on a cluster need not be the study's own."""
    version = code_version()
    return replace(_attempt(order), version=version)


def _attempt(order: TrialOrder) -> TrialRecord:
    """A run that fails gives a record too."""
    try:
        method, settings = parse_variant(order.trial.variant)
        result = solve(
            _plant(order.plant_json),
            method,
            seconds=order.seconds,
            evaluations=order.evaluations,
            seed=order.trial.seed,
            workers=1,
            settings=settings,
        )
    except InputError as error:
        return TrialRecord(*order.trial, error=str(error))
    except Exception as error:
        failures.report("A run of the study crashed, and counts as failed.", traceback.format_exc())
        return TrialRecord(*order.trial, error=f"an unexpected {type(error).__name__}: {error}")
    return _record(order.trial, result)


def serve(send: Send) -> None:
    """A worker process: sends None once it is ready, and then a record for each order."""
    code_version()  # before the files can be upgraded under it
    prepare()
    send(None)
    while True:
        send(fulfil(next_request()))


@lru_cache(maxsize=64)
def _plant(plant_json: bytes) -> Instance:
    return Instance(json.loads(plant_json))


def _record(trial: Trial, result: Result) -> TrialRecord:
    search = result.search
    history = [
        *search.history,
        Progress(search.seconds, search.evaluations, result.total, result.unmet_units),
    ]
    moves = tuple(
        (f"{move.move}, {move.form}", move.evaluations, move.improvements, round(move.seconds, 5))
        for move in search.moves
    )
    figures = result.total, result.unmet_units, result.lower_bound, search.evaluations, search.seconds
    return TrialRecord(
        trial.instance, trial.variant, trial.seed, *figures, curve=_thinned(history), moves=moves
    )


def _thinned(history: Sequence[Progress]) -> tuple[tuple[float, float], ...]:
    """Of the points within 15% of each other in time, only the last."""
    latest = {math.log(max(point.seconds, 1e-4)) // _CURVE_STEP: point for point in history}
    return tuple((round(point.seconds, 4), round(point.total, 4)) for point in latest.values())
