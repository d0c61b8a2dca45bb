"""Raises a plant's lower bound on one core, beside a search."""

from typing import NamedTuple, Self

from sitlsp.bound.quick_bound import quick_bound
from sitlsp.bound.standing import Bounds
from sitlsp.child import Child
from sitlsp.model.instance import Instance

_WORK = "sitlsp.bound.relaxation.climb:climb"
_IF_CRASHED = "The work on the lower bound crashed, so the plan may be closer to the best than is proven."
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
        self._bounds = Bounds()
        self._bounds.add_bound(quick_bound(instance))
        longest = _LONGEST_FIXED_EFFORT_SECONDS if seconds is None else seconds
        self._child = Child(_WORK, (instance, seconds), self._receive, longest, _IF_CRASHED)

    @property
    def bound(self) -> float | None:
        """The best so far. One that an offered plan undercuts was a solver's error, and is dropped."""
        return self._bounds.best

    @property
    def done(self) -> bool:
        """Whether `bound` and `lots` are final."""
        return self._child.wait(0)

    def wait(self, seconds: float | None = None) -> bool:
        """Waits until it is done, at most that long, and says whether it is."""
        return self._child.wait(seconds)

    def offer(self, total: float) -> None:
        """Tells it what a valid plan costs. The work ends once that plan is proven optimal."""
        self._bounds.add_total(total)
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
        else:
            self._bounds.add_bound(news)
            self._end_if_proven()

    def _end_if_proven(self) -> None:
        if self._bounds.is_closed:
            self._child.end()
