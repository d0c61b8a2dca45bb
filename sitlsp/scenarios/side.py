"""One plant of a what-if with its best plan, and what that plan's unmet demand says about the plant."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import Any, NamedTuple

from sitlsp.analysis.figures import KeyFigures, cost_spent
from sitlsp.analysis.shortages import Cause, Shortage, shortages
from sitlsp.methods.result import Result
from sitlsp.model.costs import Cost, stand_in_cost
from sitlsp.model.instance import Instance
from sitlsp.model.preference import preference
from sitlsp.model.service import claims


class Coverage(Enum):
    """A search that falls short proves nothing."""

    MET = "Met"
    IMPOSSIBLE = "Cannot be met"  # by the plant's hours, rates, tanks or pipes
    NOT_WORTH_IT = "Cheaper left short"  # by its prices
    MET_DEARER = "Met by another plan"  # that was found, and is no cheaper
    BEST_IS_SHORT = "The best plan is short"  # by a bound, which does not tell which of the two it is
    NOT_FOUND = "No plan found"


class Outcome(NamedTuple):
    """What one search came to."""

    running: float  # all costs but that of unmet demand
    shortage: float  # that cost, with the default price
    priced_shortage: float  # and without it
    missed: float  # units, late or unmet
    hours: float  # of changeovers, washes and preparation

    @classmethod
    def of(cls, plant: Instance, result: Result) -> "Outcome":
        plan, shortage = result.plan, result.cost.shortage
        priced = max(0.0, shortage - stand_in_cost(plant, plan))
        missed = sum(claim.missed for claim in claims(plant, plan))
        return cls(result.total - shortage, shortage, priced, missed, preference(plant, plan).setup_hours)


@dataclass(frozen=True)
class Side:
    """`outcomes` pair up with those of the other sides, search by search. The first is from nothing."""

    plant: Instance
    result: Result
    outcomes: tuple[Outcome, ...]
    depth: float  # of all its searches so far
    has_met_demand: bool  # with this plan or a dearer one

    @classmethod
    def from_dict(cls, plant: Instance, data: dict[str, Any]) -> "Side":
        outcomes = tuple(Outcome(*each) for each in data["outcomes"])
        return cls(plant, Result.from_dict(plant, data["result"]), outcomes, data["depth"], data["has_met"])

    def to_dict(self) -> dict[str, Any]:
        rest = {"outcomes": self.outcomes, "depth": self.depth, "has_met": self.has_met_demand}
        return {"result": self.result.to_dict()} | rest

    @cached_property
    def best(self) -> Outcome:
        return Outcome.of(self.plant, self.result)

    @cached_property
    def spent(self) -> Cost:
        """Real money: without the default price of unmet demand."""
        return cost_spent(self.plant, self.result)

    @property
    def is_all_money(self) -> bool:
        return self.spent == self.result.cost

    @cached_property
    def figures(self) -> KeyFigures:
        return KeyFigures(self.plant, self.result)

    @cached_property
    def shortages(self) -> list[Shortage]:
        return shortages(self.plant, self.result.plan, proven_optimal=self.result.proven_optimal)

    @property
    def limits(self) -> list[Shortage]:
        """The shortages that the plant is proven to force, the largest first."""
        return [each for each in self.shortages if each.cause not in (Cause.CHEAPER, Cause.NOT_ESTABLISHED)]

    @property
    def coverage(self) -> Coverage:
        if not self.result.unmet_units:
            return Coverage.MET
        if self.limits:
            return Coverage.IMPOSSIBLE
        if all(each.cause is Cause.CHEAPER for each in self.shortages):
            return Coverage.NOT_WORTH_IT
        if self.has_met_demand:
            return Coverage.MET_DEARER
        return Coverage.BEST_IS_SHORT if self.result.proven_optimal else Coverage.NOT_FOUND
