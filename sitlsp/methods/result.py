"""What a search reports while it runs, and what it returns."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, NamedTuple

from sitlsp.bound.standing import is_undercut, standing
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

    @property
    def failures(self) -> tuple[str, ...]:
        """What went wrong inside the program and weakens the result, in sentences for the user."""
        return tuple(self.notes.get("failures", ()))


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
        """Raises `InputError` with the broken rules unless the plan is valid. Drops a false bound."""
        verdict = check(instance, plan)
        if not verdict.valid:
            raise InputError("\n".join(map(str, verdict.broken)))
        return with_bound(cls(plan, verdict.cost, verdict.unmet_units, None, search), lower_bound)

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


def with_bound(result: Result, bound: float | None) -> Result:
    """The only way to give a result a bound. A false one is dropped, from the search's history too."""
    history = tuple(without_false_bound(point, result.total) for point in result.search.history)
    search = replace(result.search, history=history)
    return replace(result, lower_bound=standing(bound, result.total), search=search)


def without_false_bound(point: Progress, total: float) -> Progress:
    is_false = point.lower_bound is not None and is_undercut(point.lower_bound, total)
    return point._replace(lower_bound=None) if is_false else point


def with_failures(result: Result, sentences: Sequence[str]) -> Result:
    if not sentences:
        return result
    distinct = list(dict.fromkeys([*result.search.failures, *sentences]))
    return replace(result, search=replace(result.search, notes=result.search.notes | {"failures": distinct}))
