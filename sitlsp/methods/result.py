"""What a search reports while it runs, and what it returns."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from sitlsp.model.checker import check
from sitlsp.model.costs import Cost, is_proven
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan


class Progress(NamedTuple):
    """The best plan so far."""

    seconds: float
    evaluations: int
    total: float
    unmet_units: float
    lower_bound: float | None = None


@dataclass(frozen=True)
class MoveRecord:
    """What one of the thesis's moves did in a search, such as `swap` in its `random` form."""

    move: str
    form: str
    evaluations: int
    improvements: int  # how often it gave a new best plan
    seconds: float


@dataclass(frozen=True)
class Search:
    """How a plan was found. `seconds` leaves out compiling."""

    method: str
    seed: int = 1
    workers: int = 1
    seconds: float = 0.0
    evaluations: int = 0
    stopped: bool = False
    history: tuple[Progress, ...] = ()  # the first plan, the improvements, and the end
    moves: tuple[MoveRecord, ...] = ()
    notes: dict[str, Any] = field(default_factory=dict)  # plain JSON values that only some methods give


@dataclass(frozen=True)
class Result:
    """A plan that has passed the checker, with its cost. Build it with `checked` or `from_dict`."""

    plan: Plan
    cost: Cost
    unmet_units: float
    lower_bound: float | None  # no valid plan of the instance costs less
    search: Search

    @classmethod
    def checked(
        cls, instance: Instance, plan: Plan, search: Search, lower_bound: float | None = None
    ) -> "Result":
        """Raises `InputError` with the broken rules unless the plan is valid."""
        verdict = check(instance, plan)
        if not verdict.valid:
            raise InputError("\n".join(map(str, verdict.broken)))
        if lower_bound is not None:
            lower_bound = min(lower_bound, verdict.cost.total)
        return cls(plan, verdict.cost, verdict.unmet_units, lower_bound, search)

    @classmethod
    def from_dict(cls, instance: Instance, data: Mapping[str, Any]) -> "Result":
        """Reads what `to_dict` wrote. It checks and prices the plan again, and trusts no stored cost."""
        stored = dict(data["search"])
        stored["history"] = tuple(Progress(*point) for point in stored.get("history", ()))
        stored["moves"] = tuple(MoveRecord(**record) for record in stored.get("moves", ()))
        return cls.checked(instance, Plan.from_dict(data), Search(**stored), data.get("lower_bound"))

    def to_dict(self) -> dict[str, Any]:
        """The content of a plan file."""
        tables = self.plan.to_dict()
        return {
            "format": tables.pop("format"),
            "cost": self.cost.to_dict(),
            "unmet_units": self.unmet_units,
            "lower_bound": self.lower_bound,
            "search": asdict(self.search),
            **tables,
        }

    @property
    def total(self) -> float:
        return self.cost.total

    @property
    def proven_optimal(self) -> bool:
        return self.lower_bound is not None and is_proven(self.total, self.lower_bound)
