"""The plants of a what-if while they are searched: each with its best plan, and what it must keep."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from sitlsp.analysis.figures import cost_spent
from sitlsp.analysis.prices import has_prices
from sitlsp.analysis.shortages import Shortage, shortages
from sitlsp.methods.result import Result, Search, with_bound
from sitlsp.model.checker import check
from sitlsp.model.costs import Cost, is_proven
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.preference import preference
from sitlsp.scenarios.carrying import carried, have_one_past, resized, without_batches
from sitlsp.scenarios.changes import PlantChange, WriteOff
from sitlsp.scenarios.obstacles import Blocked, find_obstacles
from sitlsp.scenarios.variants import changed_plant
from sitlsp.timetable.pins import missed_pins, pins_of, with_pins


@dataclass(frozen=True)
class Side:
    """The base or a scenario, with its plan."""

    name: str
    changes: tuple[PlantChange, ...]
    plant: Instance
    result: Result
    has_met_demand: bool = False  # with this plan or a dearer one
    unpaid: "Side | None" = None  # the same without the changes that have a price, if a plan was found for it

    @cached_property
    def spent(self) -> Cost:
        """Real money: without the default price of unmet demand."""
        return cost_spent(self.plant, self.result)

    @cached_property
    def shortages(self) -> list[Shortage]:
        return shortages(self.plant, self.result.plan, proven_optimal=self.result.proven_optimal)


@dataclass(eq=False)
class Entrant:
    """`start` is the plan that it begins from, whose pins and whose past until `hour` it keeps."""

    name: str
    changes: tuple[PlantChange, ...]
    plant: Instance
    start: Plan
    hour: float
    best: Result | None = None
    bound: float | None = None
    is_searched: bool = False  # until then, `best` is another plant's plan and no answer
    has_met_demand: bool = False
    is_needed: bool = True  # or else the what-if goes on where no plan is found for it

    @classmethod
    def going_on(cls, side: Side, hour: float) -> "Entrant":
        result = side.result
        entrant = cls(
            side.name, side.changes, side.plant, result.plan, hour, result, result.lower_bound, True
        )
        entrant.has_met_demand = side.has_met_demand or not result.unmet_units
        return entrant

    def changed(self, name: str, changes: Sequence[PlantChange]) -> "Entrant":
        """A scenario of this base. Raises `Blocked` where the past is certain to rule it out."""
        plant = changed_plant(self.plant, changes)
        kept = without_batches(self.start, {each.batch for each in changes if isinstance(each, WriteOff)})
        start = carried(kept, self.plant, plant, self.hour)
        found = find_obstacles(plant, start, changes) if self.hour else []
        if any(obstacle.is_certain for obstacle in found):
            raise Blocked(name, found)
        return Entrant(name, tuple(changes), plant, start, self.hour)

    @property
    def total(self) -> float:
        return self.best.total if self.best else inf

    @property
    def is_solved(self) -> bool:
        """Proven best, so that more search could add nothing. With no prices, hours might still fall."""
        return self.bound is not None and is_proven(self.total, self.bound) and has_prices(self.plant)

    @property
    def latest(self) -> Plan:
        return self.best.plan if self.best else self.start

    @property
    def is_free(self) -> bool:
        """Whether a plan made from nothing can serve."""
        return not self.hour and not any(run.pinned for run in self.start.runs)

    def borrowed(self, other: "Entrant") -> Plan | None:
        """The other's best plan as a start here, valid or not. None if its past or its pins differ."""
        if other.best is None:
            return None
        plan = carried(other.best.plan, other.plant, self.plant, self.hour)
        pins = pins_of(self.plant, self.start, self.hour)
        if missed_pins(plan, pins) or not have_one_past(self.plant, plan, self.start, self.hour):
            return None
        return plan if pins == pins_of(self.plant, plan, self.hour) else with_pins(plan, pins)

    def fitted(self, plan: Plan, source: "Entrant") -> Plan:
        """A plan that was carried over from the source, as a search here should begin with it."""
        return plan if self.hour else resized(plan, source.plant, self.plant)

    def suited(self, other: "Entrant") -> Result | None:
        """The other's best plan, if it is valid here."""
        if other.best is None or (plan := self.borrowed(other)) is None:
            return None
        verdict = check(self.plant, plan)
        if not verdict.valid:
            return None
        search = other.best.search
        found = Search(search.method, search.seed, search.workers, search.seconds, search.evaluations)
        return Result(plan, verdict.cost, verdict.unmet_units, None, found)

    def consider(self, result: Result | None) -> bool:
        """Takes a plan that is cheaper beyond rounding, or no dearer with less surplus or setting up."""
        self.has_met_demand |= result is not None and not result.unmet_units
        if result is None or (self.best and not self._beats(result, self.best)):
            return False
        self.best = result
        return True

    def recall(self, results: Sequence[Result]) -> None:
        """Considers earlier plans of this very plant, where they keep its past and its pins."""
        for result in results:
            self.consider(self.suited(replace(self, best=result)))

    def _beats(self, result: Result, best: Result) -> bool:
        if not is_proven(best.total, result.total):
            return True
        if result.total > best.total + 1e-9 * (1 + best.total):
            return False
        return preference(self.plant, result.plan)[:2] < preference(self.plant, best.plan)[:2]

    def side(self, name: str, changes: Sequence[PlantChange]) -> Side | None:
        """Scenarios that come to the same plant share one entrant, so the name is not always its own."""
        if self.best is None or not self.is_searched:
            return None
        return Side(name, tuple(changes), self.plant, with_bound(self.best, self.bound), self.has_met_demand)
