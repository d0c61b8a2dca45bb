"""Plans a base and its scenarios so that their differences come from the changes alone.

Every plant gets the same searches, with the same seeds, first from the base plan. Each plan found is
offered to all the others, so nobody keeps a lucky find that would suit another plant too.
"""

import threading
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass, field
from math import ceil, inf
from time import monotonic

from sitlsp import failures
from sitlsp.methods.result import Result, Search, with_bound
from sitlsp.methods.solve import prepare, solve
from sitlsp.model.checker import check
from sitlsp.model.costs import is_proven
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.scenarios.carrying import carried, have_one_past, without_batches
from sitlsp.scenarios.changes import PlantChange, WriteOff
from sitlsp.scenarios.obstacles import Blocked, find_obstacles
from sitlsp.scenarios.variants import changed_plant, replan_hour

BASE = "Base"
_ROUNDS = 2


@dataclass(frozen=True)
class Effort:
    """What each plant gets, over all rounds. With `proves`, each also gets a lower bound."""

    seconds: float | None = None
    evaluations: int | None = None
    seed: int = 1
    cores: int = 2
    proves: bool = True
    stop: threading.Event = field(default_factory=threading.Event)
    on_progress: Callable[[float], None] = lambda fraction: None

    @property
    def at_once(self) -> int:
        """Two searches share even one core: side by side, they meet the same load."""
        return max(2, self.cores)

    def wall_seconds(self, plants: int) -> float | None:
        return self.seconds and self.seconds * ceil(plants / self.at_once)


@dataclass(frozen=True)
class Side:
    """The base or a scenario, with its plan."""

    name: str
    changes: tuple[PlantChange, ...]
    plant: Instance
    result: Result


@dataclass(frozen=True)
class Comparison:
    base: Side
    scenarios: tuple[Side, ...]
    given: Result  # the base plan before its extra search
    hour: float  # all kept the past until then
    was_stopped: bool


def compare(
    base: Instance, given: Result, scenarios: Mapping[str, Sequence[PlantChange]], effort: Effort
) -> Comparison:
    """Raises `InputError` on a bad change, and `Blocked` where the past makes a re-plan impossible."""
    hours = {replan_hour(changes) for changes in scenarios.values()}
    if len(hours) > 1:
        raise InputError("scenarios can only be compared if they re-plan from the same hour")
    hour = max(hours, default=0.0)
    home = _Entrant(BASE, (), base, given.plan, hour)
    home.best, home.bound = given, given.lower_bound
    entrants, chosen = {(base, given.plan): home}, {}
    for name, changes in scenarios.items():
        entrant = _entrant(name, tuple(changes), home)
        chosen[name] = entrants.setdefault((entrant.plant, entrant.start), entrant)
    if len(entrants) > 1:
        _Contest(list(entrants.values()), effort).run()
    sides = (Side(name, tuple(scenarios[name]), each.plant, each.result()) for name, each in chosen.items())
    return Comparison(Side(BASE, (), base, home.result()), tuple(sides), given, hour, effort.stop.is_set())


@dataclass(eq=False)
class _Entrant:
    name: str
    changes: tuple[PlantChange, ...]
    plant: Instance
    start: Plan
    hour: float
    best: Result | None = None
    bound: float | None = None

    @property
    def total(self) -> float:
        return self.best.total if self.best else inf

    def suited(self, other: "_Entrant") -> Result | None:
        """The other's best plan, if it is valid here."""
        if other.best is None:
            return None
        plan = carried(other.best.plan, other.plant, self.plant, self.hour)
        verdict = check(self.plant, plan)
        if not verdict.valid or not have_one_past(self.plant, plan, self.start, self.hour):
            return None
        search = other.best.search
        found = Search(search.method, search.seed, search.workers, search.seconds, search.evaluations)
        return Result(plan, verdict.cost, verdict.unmet_units, None, found)

    def consider(self, result: Result | None) -> bool:
        """Takes a plan only if it is cheaper by more than rounding."""
        if result is None or (self.best and is_proven(self.total, result.total)):
            return False
        self.best = result
        return True

    def result(self) -> Result:
        assert self.best
        return with_bound(self.best, self.bound)


def _entrant(name: str, changes: tuple[PlantChange, ...], home: _Entrant) -> _Entrant:
    plant = changed_plant(home.plant, changes)
    kept = without_batches(home.start, {each.batch for each in changes if isinstance(each, WriteOff)})
    start = carried(kept, home.plant, plant, home.hour)
    found = find_obstacles(plant, start, changes) if home.hour else []
    if any(obstacle.is_certain for obstacle in found):
        raise Blocked(name, found)
    return _Entrant(name, changes, plant, start, home.hour)


class _Contest:
    """The first entrant is the base."""

    def __init__(self, entrants: list[_Entrant], effort: Effort) -> None:
        self.entrants, self.effort = entrants, effort
        self.base, *self.scenarios = entrants
        self.seconds = effort.wall_seconds(len(entrants))
        prepare()
        self.began = monotonic()

    def run(self) -> None:
        from sitlsp.bound.prover import Prover  # it imports HiGHS, which a page can open without

        with ExitStack() as stack:
            unproven = [each for each in self.entrants if each.bound is None and self.effort.proves]
            provers = {each: stack.enter_context(Prover(each.plant, self.seconds)) for each in unproven}
            self._search_all()
            for entrant, prover in provers.items():
                prover.offer(entrant.total)
                if self.seconds is None:
                    prover.wait()
                entrant.bound = prover.bound
        self._keep_what_need_not_move()

    def _search_all(self) -> None:
        given = self.base.best
        self._exchange([self.base])
        self._round(0, {each: each.start for each in self.entrants})
        if not self.effort.stop.is_set():
            has_improved = self.base.best is not given
            self._round(1, {each: self._second_start(each, has_improved) for each in self.entrants})

    def _second_start(self, entrant: _Entrant, base_has_improved: bool) -> Plan:
        """A find that is not valid here may still hold a saving that is, so the search goes on from it."""
        if entrant is self.base:
            cheaper = [each for each in self.scenarios if not is_proven(entrant.total, each.total)]
            donors = sorted(cheaper, key=lambda each: each.total)
        else:
            donors = [self.base] if base_has_improved else []
        for donor in donors:
            if donor.best and entrant.suited(donor) is None:
                plan = carried(donor.best.plan, donor.plant, entrant.plant, entrant.hour)
                if have_one_past(entrant.plant, plan, entrant.start, entrant.hour):
                    return plan
        return entrant.best.plan if entrant.best else entrant.start

    def _round(self, number: int, starts: dict[_Entrant, Plan]) -> None:
        with ThreadPoolExecutor(self.effort.at_once) as pool:
            futures = {
                each: pool.submit(failures.carried(self._search, each, start, number))
                for each, start in starts.items()
            }
            while wait(futures.values(), 0.2).not_done:
                self.effort.on_progress((monotonic() - self.began) / (self.seconds or inf))
        self._exchange([each for each, future in futures.items() if each.consider(future.result())])

    def _search(self, entrant: _Entrant, start: Plan, number: int) -> Result | None:
        effort = self.effort
        try:
            return solve(
                entrant.plant,
                "hybrid",
                seconds=effort.seconds and effort.seconds / _ROUNDS,
                evaluations=effort.evaluations and ceil(effort.evaluations / _ROUNDS),
                seed=effort.seed + number,
                workers=max(1, effort.cores // len(self.entrants)),
                start=start,
                keep_until=entrant.hour,
                prove=False,
                stop=effort.stop,
            )
        except InputError:
            if entrant.best:
                return None
            if entrant.hour and (found := find_obstacles(entrant.plant, entrant.start, entrant.changes)):
                raise Blocked(entrant.name, found) from None
            raise

    def _exchange(self, improved: list[_Entrant]) -> None:
        while improved:
            giver = improved.pop()
            others = (each for each in self.entrants if each is not giver)
            improved += [each for each in others if each.consider(each.suited(giver))]

    def _keep_what_need_not_move(self) -> None:
        """Where the base's plan serves as well, a scenario has it too. That also settles rounding."""
        for entrant in self.scenarios:
            if (kept := entrant.suited(self.base)) and self.base.best:
                is_unchanged = kept.plan is self.base.best.plan
                if kept.total < entrant.total or (is_unchanged and is_proven(kept.total, entrant.total)):
                    entrant.best = kept
