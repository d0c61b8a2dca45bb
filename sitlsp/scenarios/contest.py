"""Searches a base and its scenarios so that their differences come from the changes alone.

Every plant gets the same searches with the same seeds: one from the base plan, and one from nothing, as a
large change may call for other lots. After each it tries its neighbours' plans, so nobody keeps a lucky find
that would suit another plant too. A plant that is still gaining gets further rounds, and the base with it.
"""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from math import ceil
from typing import NamedTuple

from sitlsp import failures
from sitlsp.methods.result import Progress, Result
from sitlsp.methods.solve import solve
from sitlsp.model.costs import floor_cost, is_proven
from sitlsp.model.faults import InputError
from sitlsp.model.plan import Plan
from sitlsp.scenarios.effort import Effort
from sitlsp.scenarios.entrants import Entrant
from sitlsp.scenarios.obstacles import Blocked, find_obstacles
from sitlsp.timetable.pin_clashes import PinError

Pair = tuple[Entrant, Entrant]
_HOLDING_SHARE = 0.35  # of a plant's evaluations, for a round from a plan; the rest is for one from nothing
_MOST_FURTHER_ROUNDS = 2  # for the plants that have not settled
_SETTLED_GAIN = 0.005  # of the avoidable cost, in one round
_TRIAL_SHARE = 0.04  # of a plant's evaluations, besides, to fit a neighbour's plan
_MOST_LAST_PASSES = 2  # of trials, each of which moves a find one neighbour further
_ROUGH_SHARE = 0.1  # of a search, after which a plan is mended and worth showing
_REPORT_SECONDS = 0.25


class _Attempt(NamedTuple):
    entrant: Entrant
    start: Plan | None
    evaluations: int
    is_first: bool = False  # it proves a bound, and runs even if a stored one says that nothing can be won


class Contest:
    """The first entrant is the base. Each of the `neighbours` is two entrants that learn from each other."""

    def __init__(self, entrants: Sequence[Entrant], neighbours: Sequence[Pair], effort: Effort) -> None:
        self._entrants, self._effort = entrants, effort
        self._base, *self._scenarios = entrants
        self._pairs = [*neighbours, *((second, first) for first, second in neighbours)]
        self._tried: dict[Pair, Result | None] = {}  # the giver's plan that the taker tried last
        self._trial_evaluations = ceil(_TRIAL_SHARE * effort.evaluations)
        self._expected = len(entrants) * effort.evaluations * (1 + _HOLDING_SHARE)
        self._expected += (2 + _MOST_FURTHER_ROUNDS) * len(self._pairs) * self._trial_evaluations
        self._spent: list[int] = []  # by each search so far
        self._seed = effort.seed

    def run(self) -> None:
        self._exchange([self._base])
        first = {each: each.start for each in self._entrants}
        first |= {each: each.fitted(each.start, self._base) for each in first if not each.is_searched}
        self._round(first, _HOLDING_SHARE, is_first=True)
        afresh = {each: None if each.is_free else each.latest for each in self._entrants}
        gaining = self._round(afresh, 1 - _HOLDING_SHARE)
        for _ in range(_MOST_FURTHER_ROUNDS):
            if gaining:
                gaining = self._round({each: each.latest for each in (self._base, *gaining)}, _HOLDING_SHARE)
        for _ in range(_MOST_LAST_PASSES):
            self._try_neighbours()
        self._keep_what_need_not_move()

    def _round(
        self, starts: Mapping[Entrant, Plan | None], share: float, is_first: bool = False
    ) -> list[Entrant]:
        """Returns the entrants that gained much."""
        before = {each: each.total for each in self._entrants}
        evaluations = ceil(share * self._effort.evaluations)
        self._search_all([_Attempt(each, start, evaluations, is_first) for each, start in starts.items()])
        self._try_neighbours()
        return [
            each
            for each in self._entrants
            if before[each] - each.total > _SETTLED_GAIN * abs(each.total - floor_cost(each.plant))
        ]

    def _try_neighbours(self) -> None:
        trials = []
        for taker, giver in self._pairs:
            is_new = self._tried.get((taker, giver)) is not giver.best
            self._tried[taker, giver] = giver.best
            if is_new and (start := taker.borrowed(giver)) is not None:
                trials.append(_Attempt(taker, taker.fitted(start, giver), self._trial_evaluations))
        self._search_all(trials)

    def _search_all(self, attempts: list[_Attempt]) -> None:
        """Results are taken in only when all have ended, so the order of their ending plays no part."""
        first = len(self._spent)
        self._spent += [0] * len(attempts)
        with ThreadPoolExecutor(self._effort.cores, "sitlsp-what-if") as pool:
            futures = [
                pool.submit(failures.carried(self._search, attempt, index))
                for index, attempt in enumerate(attempts, first)
            ]
            while wait(futures, _REPORT_SECONDS).not_done:
                self._effort.on_progress(min(0.99, sum(self._spent) / self._expected), sum(self._spent))
        self._seed += 1
        found = zip(attempts, futures, strict=True)
        self._exchange([each.entrant for each, future in found if each.entrant.consider(future.result())])

    def _search(self, attempt: _Attempt, index: int) -> Result | None:
        entrant, effort = attempt.entrant, self._effort
        if effort.stop.is_set() or (entrant.is_solved and not attempt.is_first):
            return None

        def note(progress: Progress) -> None:
            self._spent[index] = progress.evaluations

        proves = effort.proves and attempt.is_first
        try:
            result = solve(
                entrant.plant,
                evaluations=attempt.evaluations,
                seed=self._seed,
                workers=1,
                start=attempt.start,
                keep_until=entrant.hour,
                prove=proves,
                on_progress=note,
                stop=effort.stop,
            )
        except InputError as error:
            if entrant.best is None and entrant.is_needed and not effort.stop.is_set():
                raise _refusal(entrant, error) from None
            entrant.is_searched |= not effort.stop.is_set()
            return None
        if proves:
            entrant.bound = max(filter(None, (entrant.bound, result.lower_bound)), default=result.lower_bound)
        is_too_rough = (
            result.search.stopped and result.search.evaluations < _ROUGH_SHARE * attempt.evaluations
        )
        entrant.is_searched |= not is_too_rough
        return result

    def _exchange(self, improved: list[Entrant]) -> None:
        """Each plant takes any other's plan that is valid and better there, as it stands."""
        while improved:
            giver = improved.pop()
            others = (each for each in self._entrants if each is not giver)
            improved += [each for each in others if each.consider(each.suited(giver))]

    def _keep_what_need_not_move(self) -> None:
        """Where the base's plan serves as well, a scenario has it too. That also settles rounding."""
        for entrant in self._scenarios:
            if (kept := entrant.suited(self._base)) and self._base.best and entrant.best:
                is_unchanged = kept.plan is self._base.best.plan
                if kept.total < entrant.total or (is_unchanged and is_proven(kept.total, entrant.total)):
                    own, entrant.best = entrant.best, kept
                    entrant.consider(own)


def _refusal(entrant: Entrant, error: InputError) -> Exception:
    if entrant.hour and (found := find_obstacles(entrant.plant, entrant.start, entrant.changes)):
        return Blocked(entrant.name, found)
    return error if isinstance(error, PinError) else InputError(f"{entrant.name}: {error}")
