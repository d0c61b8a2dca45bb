"""The one door to every method. Numba and HiGHS are imported only once a search needs them."""

import math
import numbers
import os
import threading
from collections.abc import Callable

from sitlsp.methods.result import Progress, Result
from sitlsp.methods.settings import Settings
from sitlsp.methods.watch import Watch
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan

METHODS = ("ts", "sa", "ga", "mip")
DEFAULT_SECONDS = 10.0
MOST_WORKERS = 256

_ONE_RUN = {
    "periods": [{"period": "W1", "hours": 8}],
    "syrups": [{"syrup": "S"}],
    "products": [{"product": "P", "syrup": "S", "litres_per_unit": 1}],
    "lines": [{"line": "L"}],
    "tanks": [{"tank": "T", "max_litres": 1}],
    "rates": [{"line": "L", "product": "P", "units_per_hour": 1}],
    "demand": [{"product": "P", "period": "W1", "units": 1}],
}
_preparing = threading.Lock()
_prepared = threading.Event()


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
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Searches for a plan until the first limit is reached or `stop` is set, and returns the best, checked.

    With neither `seconds` nor `evaluations`, it searches for 10 seconds. `workers` defaults to all cores
    for hybrid and to one otherwise. `settings` are for ts, sa and ga. Only hybrid can begin from the
    plan `start`, and keep what that plan does before the hour `keep_until`. `on_progress` is called
    from the caller's thread. Raises `InputError` on bad arguments, or where a plant is too large for mip.
    """
    _check_arguments(method, seconds, evaluations, seed, workers)
    if start is not None or keep_until:
        raise InputError(f"only hybrid can start from a given plan, not {method}")
    if seconds is None and evaluations is None:
        seconds = DEFAULT_SECONDS
    if method == "mip":
        from sitlsp.methods.mip import solve_mip

        return solve_mip(instance, seconds, evaluations and int(evaluations), int(seed), on_progress, stop)
    prepare()
    from sitlsp.methods.thesis import solve_thesis

    watch = Watch(seconds, evaluations and int(evaluations), int(workers or 1), stop)
    return solve_thesis(instance, method, int(seed), settings or Settings(), watch, on_progress)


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


def prepare() -> None:
    """Compiles the kernels, or loads them from the cache. Any thread may call it, any number of times."""
    with _preparing:
        if not _prepared.is_set():
            from sitlsp.methods.thesis import solve_thesis

            solve_thesis(Instance(_ONE_RUN), "ts", 1, Settings(), Watch(None, 1, 1, None), None)
            _prepared.set()


def is_prepared() -> bool:
    return _prepared.is_set()


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
