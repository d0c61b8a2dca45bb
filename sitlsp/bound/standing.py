"""Which lower bounds still stand. One that a valid plan undercuts is false, and is never rounded to fit."""

import threading
from math import inf

from sitlsp import failures
from sitlsp.model.costs import is_proven
from sitlsp.model.plan import HOURS_TOLERANCE


def is_undercut(bound: float, total: float) -> bool:
    """Whether a plan costs less than the bound, by more than rounding.

    Bounds take times as exact, while a run that ends a moment after a count is still in time for it.
    """
    return not is_proven(bound, total + HOURS_TOLERANCE * abs(total))


def standing(bound: float | None, total: float) -> float | None:
    """The bound, at most the valid plan's `total`. A false one is reported, and gives None."""
    if bound is None:
        return None
    if is_undercut(bound, total):
        failures.report(
            "A lower bound turned out to be false and was dropped, so less is proven about this plan.",
            f"The bound was {bound!r}, and a valid plan costs {total!r}.",
        )
        return None
    return min(bound, total)


class Bounds:
    """The bounds and the valid plans' totals of one plant, in any order and from any thread."""

    def __init__(self) -> None:
        self._bounds: list[float] = []  # rising
        self._total = inf
        self._lock = threading.Lock()

    @property
    def best(self) -> float | None:
        with self._lock:
            return self._bounds[-1] if self._bounds else None

    @property
    def is_closed(self) -> bool:
        """Whether the cheapest plan is proven optimal."""
        with self._lock:
            return bool(self._bounds) and is_proven(self._total, self._bounds[-1])

    def add_bound(self, bound: float | None) -> None:
        with self._lock:
            if bound is not None and bound not in self._bounds:
                self._bounds = sorted([*self._bounds, bound])
                self._drop_false_bounds()

    def add_total(self, total: float) -> None:
        with self._lock:
            self._total = min(self._total, total)
            self._drop_false_bounds()

    def _drop_false_bounds(self) -> None:
        while self._bounds and standing(self._bounds[-1], self._total) is None:
            self._bounds.pop()
