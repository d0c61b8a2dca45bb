"""Fits a worker's stages of annealing into its budget."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf

from sitlsp.methods.watch import Slicer, Watch

Advance = Callable[[int, float, float], None]  # steps, and the stage's progress before and after them
_FIXED_SLICE = 2048  # steps, where no clock may have a say
_CLOSING_SHARE = 0.05  # of each limit: the most that is kept for settling the ties
_LAST_OFFERS = (
    3.5  # reading and checking a plan takes a while on a large plant, and a search ends with so many
)


def share_left(share: float, used: float) -> float:
    """What remains of a share of the budget, as a share of what is left after `used` of it."""
    return (share - used) / (1 - used) if used < 1 else 1.0


class Pacer:
    """Keeps a little of each limit back, for settling the ties and for checking the last plans."""

    def __init__(self, watch: Watch, worker: int, closing_seconds: float) -> None:
        self._watch = watch
        self._worker = worker
        self._closing_seconds = min(_CLOSING_SHARE * (watch.seconds_limit or 0), closing_seconds)
        budget = watch.evaluations_left(worker)
        self._closing_steps = int(_CLOSING_SHARE * budget) if budget < inf and worker == 0 else 0
        self._offer_seconds = inf  # the least that one has taken
        self._whole = self._seconds_left, self._steps_left

    @property
    def ending_seconds(self) -> float:
        """What reading and checking the last plans will take."""
        return _LAST_OFFERS * self._offer_seconds if self._offer_seconds < inf else 0.0

    @contextmanager
    def offering(self) -> Iterator[None]:
        began = self._watch.seconds
        yield
        self._offer_seconds = min(self._offer_seconds, self._watch.seconds - began)

    @property
    def _seconds_left(self) -> float:
        limit = self._watch.seconds_limit
        return (
            inf
            if limit is None
            else limit - self._closing_seconds - self.ending_seconds - self._watch.seconds
        )

    @property
    def _steps_left(self) -> float:
        return self._watch.evaluations_left(self._worker) - self._closing_steps

    @property
    def is_out_of_budget(self) -> bool:
        return self._watch.is_over(self._worker) or self._seconds_left <= 0 or self._steps_left <= 0

    def of_whole(self, share: float) -> float:
        """A share of the whole budget, as a share of what is left."""
        limits = zip((self._seconds_left, self._steps_left), self._whole, strict=True)
        left = min((now / whole for now, whole in limits if 0 < whole < inf), default=1.0)
        return share / max(share, left)

    def within(self, share: float, seconds: float) -> float:
        """That share of what is left, or less where it would take longer."""
        return min(share, seconds / max(seconds, self._seconds_left)) or share

    def count_one(self) -> None:
        self._watch.count(self._worker, int(self._steps_left > 0))

    def run(self, advance: Advance, steps: float, share: float) -> None:
        """Cools within `steps`, or within that share of the budget left if less."""
        steps = min(steps, share * self._steps_left) if share else 0
        self._cool(advance, int(steps), share * self._seconds_left, lambda: self.is_out_of_budget)

    def run_closing(self, advance: Advance, steps: float, seconds: float | None) -> None:
        """Cools within what was kept back. A search that ran to its evaluation limit uses all of that."""
        if self._steps_left <= 0:
            steps = self._watch.evaluations_left(self._worker)
        steps = min(steps, self._watch.evaluations_left(self._worker))
        self._cool(advance, int(steps), inf if seconds is None else seconds, lambda: False)

    def keep_pace(self, advance: Advance, progress_now: Callable[[], float | None]) -> None:
        """Anneals beside another worker, for as long as that one's stage has a progress."""
        slicer = Slicer()

        def run_slice(size: int) -> None:
            advance(size, progress, progress)
            self._watch.count(self._worker, size)

        while (now := progress_now()) is not None and not self.is_out_of_budget:
            progress = now
            slicer.run(run_slice, self._steps_left)

    def _cool(self, advance: Advance, steps: int, seconds: float, is_over: Callable[[], bool]) -> None:
        watch, slicer = self._watch, Slicer()
        began = watch.seconds
        done, progress = 0, 0.0

        def run_slice(size: int) -> None:
            nonlocal done
            # By the clock, the next slice is taken to advance as fast as the earlier ones did.
            until = min(1.0, max((done + size) / steps, progress * (1 + size / max(1, done))))
            advance(size, progress, until)
            done += size
            watch.count(self._worker, size)

        while steps > 0 and seconds > 0 and progress < 1 and not is_over():
            if seconds == inf:
                run_slice(min(_FIXED_SLICE, steps - done))
            else:
                slicer.run(run_slice, steps - done)
            progress = max(done / steps, (watch.seconds - began) / seconds)
