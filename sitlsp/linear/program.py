"""A sparse linear or mixed-integer program, gathered in flat arrays and handed to HiGHS in one call."""

from array import array
from collections.abc import Iterable
from math import inf
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

Terms = list[tuple[int, float]]  # (variable, coefficient); a variable may come more than once
Row = tuple[float, Terms, float]  # a sum between its limits
Values = NDArray[np.float64]


class Rows(NamedTuple):
    """Constraints as a compressed sparse matrix."""

    lows: Values
    highs: Values
    starts: NDArray[np.int32]
    variables: NDArray[np.int32]
    coefficients: Values


class OutOfRange(ValueError):
    """The plant has figures beyond HiGHS's range. That is a limit of the solver, and no failure."""


def terms(variables: Iterable[int], coefficient: float = 1.0) -> Terms:
    """The sum of the variables, times a coefficient."""
    return [(variable, coefficient) for variable in variables]


def scaled(summands: Iterable[tuple[int, float]], factor: float) -> Terms:
    return [(variable, coefficient * factor) for variable, coefficient in summands]


class Program:
    """Minimises `constant` plus each variable times its cost. A variable is its index in the solution."""

    def __init__(self) -> None:
        self.constant = 0.0
        self.costs, self.lows, self.highs = array("d"), array("d"), array("d")
        self.integrality = array("i")
        self._row_lows, self._row_highs = array("d"), array("d")
        self._row_starts, self._variables, self._coefficients = array("i", [0]), array("i"), array("d")

    @property
    def rows(self) -> int:
        """The number of constraints so far, which is the index of the next."""
        return len(self._row_lows)

    def variable(self, cost: float = 0, low: float = 0, high: float = inf, integer: bool = False) -> int:
        self.costs.append(cost)
        self.lows.append(low)
        self.highs.append(high)
        self.integrality.append(integer)
        return len(self.costs) - 1

    def binary(self, cost: float = 0) -> int:
        return self.variable(cost, high=1, integer=True)

    def total(self, summands: Iterable[tuple[int, float]]) -> int:
        """A new variable that equals the sum, which is thereby at least 0."""
        total = self.variable()
        self.equal([(total, -1), *summands], 0)
        return total

    def charge(self, summands: Iterable[tuple[int, float]], price: float = 1.0) -> None:
        """Adds `price` times a sum to the objective."""
        for variable, coefficient in summands:
            self.costs[variable] += price * coefficient

    def between(self, low: float, summands: Iterable[tuple[int, float]], high: float) -> None:
        merged: dict[int, float] = {}
        for variable, coefficient in summands:
            merged[variable] = merged.get(variable, 0.0) + coefficient
        self._variables.extend(merged)
        self._coefficients.extend(merged.values())
        self._row_starts.append(len(self._variables))
        self._row_lows.append(low)
        self._row_highs.append(high)

    def at_most(self, summands: Iterable[tuple[int, float]], high: float) -> None:
        self.between(-inf, summands, high)

    def at_least(self, summands: Iterable[tuple[int, float]], low: float) -> None:
        self.between(low, summands, inf)

    def equal(self, summands: Iterable[tuple[int, float]], value: float) -> None:
        self.between(value, summands, value)

    def solver(self, relaxed: bool = False, **options: float | str) -> highspy.Highs:
        """A silent HiGHS on one thread, loaded and ready to `run`. `relaxed` drops integrality."""
        highs = silent_solver(**options)
        sizes = len(self.costs), len(self._row_lows), len(self._variables)
        form = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), self.constant
        bounds = self.costs, self.lows, self.highs, self._row_lows, self._row_highs
        matrix = self._row_starts, self._variables, self._coefficients
        integrality = np.array(self.integrality) * np.int32(not relaxed)
        arguments: list[Any] = [*sizes, *form, *map(np.array, (*bounds, *matrix)), integrality]
        status = highs.passModel(*arguments)
        if status == highspy.HighsStatus.kError:
            raise OutOfRange("HiGHS refuses the program: a number in it is too large")
        return highs

    def row(self, index: int) -> Row:
        own = slice(self._row_starts[index], self._row_starts[index + 1])
        summands = list(zip(self._variables[own], self._coefficients[own], strict=True))
        return self._row_lows[index], summands, self._row_highs[index]

    def rows_from(self, first: int) -> Rows:
        start = self._row_starts[first]
        return Rows(
            np.array(self._row_lows[first:]),
            np.array(self._row_highs[first:]),
            np.array(self._row_starts[first:]) - np.int32(start),
            np.array(self._variables[start:]),
            np.array(self._coefficients[start:]),
        )


def silent_solver(**options: float | str) -> highspy.Highs:
    """An empty HiGHS on one thread."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses the option {name} = {value!r}")
    return highs


def solution(highs: highspy.Highs) -> Values | None:
    """The values of the variables after a run, where it found feasible ones."""
    if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return None
    return np.array(highs.getSolution().col_value)
