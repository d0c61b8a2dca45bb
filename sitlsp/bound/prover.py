"""Raises a plant's lower bound on one core, beside a search."""

from typing import NamedTuple, Self

from sitlsp.bound.quick_bound import quick_bound
from sitlsp.child import Child
from sitlsp.model.costs import is_proven
from sitlsp.model.instance import Instance

_LONGEST_FIXED_EFFORT_SECONDS = 120.0


class RelaxedLot(NamedTuple):
    period: int
    line: str
    product: str
    units: float


class Prover:
    """Starts at once. `seconds` of None asks for a small effort that is the same on every machine.

    `lots` is the relaxation's best solution so far, in running order within each line and period.
    """

    def __init__(self, instance: Instance, seconds: float | None) -> None:
        self.lots: tuple[RelaxedLot, ...] | None = None
        self._bounds = [quick_bound(instance)]
        self._best_total = float("inf")
        longest = _LONGEST_FIXED_EFFORT_SECONDS if seconds is None else seconds
        self._child = Child(
            "sitlsp.bound.relaxation.climb:climb", (instance, seconds), self._receive, longest
        )

    @property
    def bound(self) -> float:
        """The best so far. One that an offered plan undercuts was a solver's error, and is dropped."""
        standing = (bound for bound in reversed(self._bounds) if is_proven(bound, self._best_total))
        return next(standing, self._bounds[0])

    @property
    def done(self) -> bool:
        """Whether `bound` and `lots` are final."""
        return self._child.wait(0)

    def wait(self, seconds: float | None = None) -> bool:
        """Waits until it is done, at most that long, and says whether it is."""
        return self._child.wait(seconds)

    def offer(self, total: float) -> None:
        """Tells it what a valid plan costs. The work ends once that plan is proven optimal."""
        self._best_total = min(self._best_total, total)
        self._end_if_proven()

    def close(self) -> None:
        self._child.end()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _receive(self, news: float | tuple[RelaxedLot, ...]) -> None:
        if isinstance(news, tuple):
            self.lots = news
        elif news > self._bounds[-1]:
            self._bounds.append(news)
            if self._best_total < float("inf"):
                self._end_if_proven()

    def _end_if_proven(self) -> None:
        if is_proven(self._best_total, self.bound):
            self._child.end()
