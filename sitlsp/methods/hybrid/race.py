"""Lets workers anneal one large plant together: every so often, all go on from the best of their plans.

Luck early in a round decides much of its outcome, so this gains more than the best of separate rounds.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sitlsp.search.forward.jobs import Jobs
from sitlsp.search.forward.timer import Round, Timer

_LAPS = 40  # in a round


@dataclass(frozen=True)
class Standing:
    lap: int
    score: float
    jobs: Jobs


@dataclass
class SharedRound:
    """The worker that opened it sets its pace."""

    round: Round
    progress: float = 0.0
    is_over: bool = False
    lead: Standing | None = None


class Race:
    def __init__(self) -> None:
        self.is_expected = False  # a worker is making the lots for a round
        self.shared: SharedRound | None = None
        self._lock = threading.Lock()

    @property
    def is_on(self) -> bool:
        return self.is_expected or self.shared is not None

    @contextmanager
    def entered(self, round_: Round) -> Iterator[tuple[SharedRound, bool]]:
        """The round that is on, or else a new one, and whether it is new."""
        with self._lock:
            is_new = self.shared is None
            shared = self.shared = self.shared or SharedRound(round_)
        try:
            yield shared, is_new
        finally:
            if is_new:
                shared.is_over = True
                self.shared = None
                self.is_expected = False


class Runner:
    """One worker in a shared round. One that joins it begins from the lead, whatever its own plan scores.

    A plan that is annealed already would beat better lots whose tanks are still poor.
    """

    def __init__(self, shared: SharedRound, timer: Timer, is_joining: bool) -> None:
        self._is_joining = is_joining
        self._shared = shared
        self._timer = timer
        self._own = Standing(-1, 0.0, [])

    def compare(self, progress: float) -> None:
        """Reports once in each lap, and takes over a plan that did better in that lap."""
        shared = self._shared
        shared.progress = max(shared.progress, progress)
        if self._is_joining:
            if (first := shared.lead) is not None:
                self._timer.go_on_from(first.jobs)
                self._own = first
                self._is_joining = False
            return
        lap = int(shared.progress * _LAPS)
        if lap > self._own.lap:
            self._own = Standing(lap, self._timer.score, self._timer.present_jobs())
        lead = shared.lead  # two reports at once may lose one, which does no harm
        if lead is None or (lead.lap, -lead.score) < (self._own.lap, -self._own.score):
            shared.lead = self._own
        elif lead.lap == self._own.lap and lead.score < self._own.score:
            self._timer.go_on_from(lead.jobs)
            self._own = lead
