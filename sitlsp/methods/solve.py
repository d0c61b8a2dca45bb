"""The one door to every method. Numba and HiGHS are imported only once a search needs them."""

import math
import numbers
import threading
from collections.abc import Callable

from sitlsp import failures
from sitlsp.methods.preparing import available_cores, is_prepared, prepare
from sitlsp.methods.result import Progress, Result, with_failures
from sitlsp.methods.settings import Settings
from sitlsp.methods.watch import Watch
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan

__all__ = ["DEFAULT_SECONDS", "METHODS", "available_cores", "is_prepared", "prepare", "solve"]

METHODS = ("hybrid", "ts", "sa", "ga", "mip")
DEFAULT_SECONDS = 10.0
MOST_WORKERS = 256


def solve(
    instance: Instance,
    method: str = METHODS[0],
    *,
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    settings: Settings | None = None,
    start: Plan | None = None,
    keep_until: float = 0,
    steady: bool = False,
    firm: float | None = None,
    prove: bool = True,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Searches for a plan until the first limit is reached or `stop` is set, and returns the best, checked.

    With neither `seconds` nor `evaluations`, it searches for 10 seconds. `workers` defaults to all cores
    for hybrid and to one otherwise; mip always has one, and counts nodes as evaluations. `settings` are
    for ts, sa and ga. Only hybrid can begin from the plan `start`, and keep what that plan does before
    the hour `keep_until`. It keeps that plan's pinned runs, and with `steady` changes the rest as little as
    it can, up to the hour `firm` if given.
    Without `prove`, it spends no time on its lower bound. `on_progress` is called from the caller's
    thread. Raises `InputError` on bad arguments, or a plant too large for mip.
    """
    _check_arguments(method, seconds, evaluations, seed, workers)
    _check_start(instance, method, start, keep_until, steady, firm)
    if seconds is None and evaluations is None:
        seconds = DEFAULT_SECONDS
    if method != "mip":
        prepare()
    evaluations = evaluations and int(evaluations)
    workers = int(workers or (available_cores() if method == "hybrid" else 1))
    with failures.collected() as sentences:
        if method == "mip":
            from sitlsp.methods.mip.search import solve_mip

            result = solve_mip(instance, seconds, evaluations, int(seed), on_progress, stop)
        elif method == "hybrid":
            from sitlsp.methods.hybrid.problem import problem_of
            from sitlsp.methods.hybrid.search import solve_hybrid

            watch = Watch(seconds, evaluations, workers, stop)
            problem = problem_of(
                instance,
                start,
                float(keep_until),
                steady,
                firm=math.inf if firm is None else max(firm, keep_until),
            )
            result = solve_hybrid(problem, int(seed), start, prove, watch, on_progress)
        else:
            from sitlsp.methods.thesis import solve_thesis

            watch = Watch(seconds, evaluations, workers, stop)
            result = solve_thesis(instance, method, int(seed), settings or Settings(), watch, on_progress)
    return with_failures(result, sentences)


def _check_arguments(
    method: str, seconds: float | None, evaluations: int | None, seed: int, workers: int | None
) -> None:
    if method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, not {method!r}")
    if seconds is not None and not (isinstance(seconds, numbers.Real) and 0 < seconds < math.inf):
        raise InputError(f"seconds must be a number above 0, not {seconds!r}")
    if evaluations is not None and not (isinstance(evaluations, numbers.Integral) and evaluations > 0):
        raise InputError(f"evaluations must be a whole number above 0, not {evaluations!r}")
    if workers is not None and workers not in range(1, MOST_WORKERS + 1):
        raise InputError(f"workers must be a whole number from 1 to {MOST_WORKERS}, not {workers!r}")
    if not isinstance(seed, numbers.Integral):
        raise InputError(f"the seed must be a whole number, not {seed!r}")


def _check_start(
    instance: Instance, method: str, start: Plan | None, keep_until: float, steady: bool, firm: float | None
) -> None:
    if start is not None and method != "hybrid":
        raise InputError(f"only hybrid can start from a given plan, not {method}")
    if not (isinstance(keep_until, numbers.Real) and 0 <= keep_until <= instance.horizon):
        raise InputError(f"keep_until must be an hour from 0 to {instance.horizon:g}, not {keep_until!r}")
    if (keep_until or steady) and start is None:
        raise InputError(f"{'steady' if steady else 'keep_until'} needs a plan to start from")
    if firm is not None and not (steady and isinstance(firm, numbers.Real) and firm >= 0):
        raise InputError(f"firm must be an hour, 0 or more, and needs steady; it is {firm!r}")
