"""Gets the kernels ready. Those not in the cache compile in child processes, side by side.

That is quicker on several cores, and keeps the compiler from slowing the pages of a running app.
"""

import os
import threading
from collections.abc import Callable
from typing import Any

from sitlsp.child import Child
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan

_PACKAGES = ("forward", "thesis", "lots")  # of sitlsp.search, the slowest to compile first
_MOST_COMPILE_SECONDS = 900
_POLL_SECONDS = 0.1
_IF_CRASHED = "A process that compiles the search crashed, so the first search starts later."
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
_must_compile = threading.Event()


def prepare() -> None:
    """Compiles the kernels, or loads them from the cache. Any thread may call it, any number of times."""
    with _preparing:
        if _prepared.is_set():
            return
        from sitlsp.search.jit import awaits_caching, is_cached

        if not all(map(is_cached, _PACKAGES)):
            _must_compile.set()
        _compile_in_children(list(filter(awaits_caching, _PACKAGES)))
        for package in _PACKAGES:
            use_kernels(print, package)
        import sitlsp.methods.hybrid.search  # noqa: F401 - HiGHS's import is no part of a search's time

        _prepared.set()


def is_prepared() -> bool:
    return _prepared.is_set()


def is_compiling() -> bool:
    """Loading from the cache takes only seconds, and is not compiling."""
    return _must_compile.is_set() and not is_prepared()


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _compile_in_children(packages: list[str]) -> None:
    """If a child fails, the parent compiles those kernels when it uses them."""
    work = f"{__name__}:{use_kernels.__name__}"
    running: list[Child] = []
    while packages or running:
        while packages and len(running) < available_cores():
            running.append(Child(work, (packages.pop(0),), print, _MOST_COMPILE_SECONDS, _IF_CRASHED))
        running[0].wait(_POLL_SECONDS)  # on Windows, Ctrl-C does not end a wait
        running = [child for child in running if not child.wait(0)]


def use_kernels(_send: Callable[[Any], None], package: str) -> None:
    """Calls a package's entry point once, on the smallest of plants."""
    from sitlsp.methods.hybrid.last_step import fit_to_floor_rules
    from sitlsp.methods.settings import Settings
    from sitlsp.methods.thesis import new_engine
    from sitlsp.search.dice import new_dice
    from sitlsp.search.lots.annealer import LotAnnealer, first_lots
    from sitlsp.search.plant import build_plant
    from sitlsp.search.start_state import start_state_of

    instance = Instance(_ONE_RUN)
    plant, ones = build_plant(instance, start_state_of(instance)), (1.0, 1.0)
    if package == "thesis":
        new_engine(plant, "ts", 1, 0, Settings()).advance(1)
    elif package == "forward":
        fit_to_floor_rules(instance, Plan(), 1)
    else:
        LotAnnealer(plant, new_dice(1, 0)).begin(first_lots(plant), ones, ones)
