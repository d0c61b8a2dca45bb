"""Searches a base and its changed plants in step, so that their differences come from the changes alone.

In each round every plant gets the same work and the same seed:

1. from nothing, as a large change may call for other lots. The better of two tries counts, as one plant's
   bad luck with its lots or its overtime would pass for the worth of the change;
2. from the base's best plan, which is often the given one;
3. from the next plant's best plan, so that nobody keeps a lucky find that would suit the others too;
4. from its own best.

A plan that is valid and better on another plant, as it stands, is taken there too.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from math import ceil

from sitlsp import failures
from sitlsp.analysis.prices import has_prices
from sitlsp.methods.result import Progress, Result, Search, with_bound
from sitlsp.methods.solve import solve
from sitlsp.model.checker import check
from sitlsp.model.costs import is_proven
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.preference import preference
from sitlsp.scenarios.carrying import carried, resized
from sitlsp.scenarios.effort import Effort, is_small, usual_evaluations
from sitlsp.scenarios.side import Outcome, Side
from sitlsp.timetable.pins import missed_pins, pins_of, with_pins

_AFRESH, _FROM_BASE, _TRADED, _OWN = 0.24, 0.2, 0.12, 0.2  # each round's share of the work


class Unanswered(Exception):
    """The what-if was stopped before each plant had a plan of its own."""


@dataclass(eq=False)
class _Entrant:
    plant: Instance
    start: Plan  # whose pins it keeps
    best: Result | None = None
    bound: float | None = None
    has_met_demand: bool = False
    outcomes: list[Outcome] = field(default_factory=list)

    @property
    def latest(self) -> Plan:
        return self.best.plan if self.best else self.start

    @property
    def is_solved(self) -> bool:
        """With no prices, hours might still fall."""
        is_at_bound = self.best and self.bound is not None and is_proven(self.best.total, self.bound)
        return bool(is_at_bound) and has_prices(self.plant)

    def borrowed(self, other: "_Entrant") -> Plan | None:
        """The other's plan as it would be here, valid or not. None if it misses a pin."""
        plan, pins = carried(other.latest, other.plant, self.plant), pins_of(self.plant, self.start)
        if missed_pins(plan, pins):
            return None
        return plan if pins == pins_of(self.plant, plan) else with_pins(plan, pins)

    def start_from(self, other: "_Entrant") -> Plan:
        return resized(self.borrowed(other) or self.latest, other.plant, self.plant)

    def suited(self, other: "_Entrant") -> Result | None:
        """The other's plan, if it is valid here."""
        if (plan := self.borrowed(other)) is None or not (verdict := check(self.plant, plan)).valid:
            return None
        search = replace(other.best.search, history=()) if other.best else Search("hybrid")
        return Result(plan, verdict.cost, verdict.unmet_units, None, search)

    def consider(self, result: Result | None) -> bool:
        """Takes a plan that is cheaper beyond rounding, or no dearer with less surplus, overtime or setup."""
        if result is None:
            return False
        self.has_met_demand |= not result.unmet_units
        if result.lower_bound is not None:
            self.bound = max(self.bound or 0.0, result.lower_bound)
        if self.best and is_proven(self.best.total, result.total):
            new, old = (preference(self.plant, each.plan)[:3] for each in (result, self.best))
            if result.total > self.best.total + 1e-9 * (1 + self.best.total) or new >= old:
                return False
        self.best = result
        return True


def contest(
    plants: Sequence[Instance], start: Plan, effort: Effort, earlier: Sequence[Side] = ()
) -> list[Side]:
    """A side for each plant. The first is the base, for which `start` was made. It goes on from `earlier`.

    Raises `Unanswered`, or `PinError` where a plant cannot keep the pins.
    """
    distinct: list[_Entrant] = []
    entrants = []
    for plant in plants:
        if (same := next((each for each in distinct if are_alike(each.plant, plant)), None)) is None:
            distinct.append(same := _Entrant(plant, carried(start, plants[0], plant)))
        entrants.append(same)
    for entrant, side in zip(entrants, earlier, strict=False):
        entrant.consider(side.result)
        entrant.has_met_demand = side.has_met_demand
    if start.runs:
        distinct[0].consider(distinct[0].suited(_Entrant(plants[0], start)))
    before = earlier[0].depth if earlier else 0.0
    rounds = _Rounds(distinct, replace(effort, seed=effort.seed + round(1000 * before)))
    rounds.run()
    sides = []
    for index, (plant, each) in enumerate(zip(plants, entrants, strict=True)):
        outcomes = earlier[index].outcomes if earlier and effort.stop.is_set() else tuple(each.outcomes)
        if each.best is None or not outcomes:
            raise Unanswered
        depth = round(before + rounds.done * effort.depth, 6)
        sides.append(Side(plant, with_bound(each.best, each.bound), outcomes, depth, each.has_met_demand))
    return sides


def are_alike(one: Instance, other: Instance) -> bool:
    return one is other or one.to_dict() | {"name": None} == other.to_dict() | {"name": None}


class _Rounds:
    def __init__(self, entrants: list[_Entrant], effort: Effort) -> None:
        self._entrants, self._effort = entrants, effort
        self._evaluations = effort.depth * usual_evaluations(entrants[0].plant)
        self._seed = effort.seed
        self.done = 0.0  # the share of the work, in whole rounds

    def run(self) -> None:
        base, *others = entrants = self._entrants
        is_pinned = any(run.pinned for run in base.start.runs)
        for _ in range(2):
            self._round([each.latest if is_pinned else None for each in entrants], _AFRESH)
        for each in entrants:
            each.outcomes = sorted(each.outcomes, key=lambda tried: tried.running + tried.shortage)[:1]
        self._round([each.start_from(base) for each in entrants], _FROM_BASE)
        self._exchange()
        traded = [each.start_from(giver) for each, giver in zip(entrants, [*others, base], strict=True)]
        self._round(traded, _TRADED, is_paired=False)
        self._exchange()
        self._round([each.latest for each in entrants], _OWN)
        self._exchange()
        for each in others:  # where the base's plan serves as well, nothing need move
            if each.best and (kept := each.suited(base)) and is_proven(kept.total, each.best.total):
                own, each.best = each.best, kept
                each.consider(own)

    def _round(self, starts: Sequence[Plan | None], share: float, is_paired: bool = True) -> None:
        """Results are taken in only when all have ended, so the order of their ending plays no part."""
        effort, evaluations = self._effort, ceil(share * self._evaluations)
        spent = dict.fromkeys(self._entrants, 0)

        def search(entrant: _Entrant, start: Plan | None) -> Result | None:
            def note(progress: Progress) -> None:
                spent[entrant] = progress.evaluations
                effort.on_progress(self.done + sum(spent.values()) / len(spent) / self._evaluations)

            key = entrant.plant, start, evaluations, self._seed
            if effort.stop.is_set() or entrant.is_solved:
                return entrant.best
            if effort.searched and key in effort.searched:
                return effort.searched[key]
            try:
                result = solve(
                    entrant.plant,
                    evaluations=evaluations,
                    seed=self._seed,
                    workers=1,
                    start=start,
                    prove=effort.proves and not self.done and is_small(entrant.plant),
                    on_progress=note,
                    stop=effort.stop,
                )
            except InputError:  # it found no way to keep the pins
                if entrant.best is None and not effort.stop.is_set():
                    raise
                return entrant.best
            if effort.searched is not None and entrant is self._entrants[0]:
                effort.searched[key] = result
            return result

        with ThreadPoolExecutor(effort.cores, "sitlsp-what-if") as pool:
            jobs = zip(self._entrants, starts, strict=True)
            futures = [pool.submit(failures.carried(search, *job)) for job in jobs]
        is_whole = not effort.stop.is_set()
        for entrant, future in zip(self._entrants, futures, strict=True):
            entrant.consider(result := future.result())
            if result and is_whole and is_paired:
                entrant.outcomes.append(Outcome.of(entrant.plant, result))
        self.done += share * is_whole
        self._seed += 1

    def _exchange(self) -> None:
        improved = [each for each in self._entrants if each.best]
        while improved:
            giver = improved.pop()
            others = (each for each in self._entrants if each is not giver)
            improved += [each for each in others if each.consider(each.suited(giver))]
