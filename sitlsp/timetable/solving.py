"""What both passes over a finished plan do with a timetable: solve it in time, and vouch for the outcome."""

from collections.abc import Callable
from math import inf
from time import perf_counter
from typing import Generic, NamedTuple, TypeVar

import highspy

from sitlsp import failures
from sitlsp.linear.program import OutOfRange
from sitlsp.model.checker import check
from sitlsp.model.costs import price
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.stock import stock_ledger
from sitlsp.timetable.moves import prune
from sitlsp.timetable.pieces import Timetable
from sitlsp.timetable.program import TimetableProgram

AnyProgram = TypeVar("AnyProgram", bound=TimetableProgram)
_SOLVED = (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kModelEmpty)


class Clock:
    def __init__(self, seconds: float | None) -> None:
        self._deadline = perf_counter() + (inf if seconds is None else seconds)

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline - perf_counter())


class Solved(NamedTuple, Generic[AnyProgram]):
    timetable: Timetable
    program: AnyProgram
    objective: float
    values: list[float]
    duals: list[float]


def solve_timetable(
    timetable: Timetable, model: Callable[[Timetable], AnyProgram], clock: Clock
) -> Solved[AnyProgram] | None:
    """A new timetable with the optimum of `model` and no empty pieces; None where none is found in time."""
    units_before = [piece.units for piece in timetable.pieces()]
    tokens: dict[int, float] = {}
    while clock.seconds_left:
        trial = timetable.copy()
        pieces = trial.pieces()
        for place, units in tokens.items():
            pieces[place].least_units = units
        program = model(trial)
        try:
            highs = program.solver(presolve="off", time_limit=clock.seconds_left)
        except OutOfRange:
            return None
        highs.run()
        if highs.getModelStatus() not in _SOLVED:
            return None
        solution = highs.getSolution()
        values = solution.col_value
        program.write_back(values)
        needed = prune(trial, units_before)
        if not needed:
            return Solved(trial, program, highs.getObjectiveValue(), values, solution.row_dual)
        if not all(needed.values()):
            return None
        tokens |= needed
    return None


def has_linear_rules(instance: Instance) -> bool:
    return not instance.floor_rules & {"steps", "washes", "crews"}


def is_linear(instance: Instance, plan: Plan) -> bool:
    """Whether a timetable's program holds all that binds this plan."""
    return has_linear_rules(instance) and not any(run.pinned for run in plan.runs)


def total_cost(instance: Instance, plan: Plan) -> float:
    return price(instance, plan, stock_ledger(instance, plan)).total


def is_no_dearer(instance: Instance, plan: Plan, total: float, maker: str) -> bool:
    """Whether a plan is valid and, but for the rounding of sums, costs no more than `total`.

    An invalid one is reported as a failure of `maker`.
    """
    verdict = check(instance, plan)
    return failures.is_valid(verdict, maker) and verdict.cost.total <= total + 1e-8 + 1e-13 * total
