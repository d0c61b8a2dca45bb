"""A program in blocks, each with a solver of its own. Lines that share no product solve far sooner apart."""

from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from sitlsp.bound.relaxation.components import Indices, components
from sitlsp.linear.program import OutOfRange, Program, Rows, Terms, Values, silent_solver

_LEAST_VARIABLES = 50
_STATUS = highspy.HighsModelStatus
_SLACK = highspy.HighsBasisStatus.kBasic


class Optimum(NamedTuple):
    """Of a linear program."""

    total: float
    values: Values
    duals: Values
    first_cut: int  # the rows from here on are cuts
    cuts: list[int]  # those of them that were not dropped


def split(program: Program, variables: int, rows: int) -> list[Indices]:
    """The sets of the first `variables` that the first `rows` join, smallest first, but for tiny ones."""
    matrix = program.rows_from(0)
    row_of = _row_of(matrix)[: matrix.starts[rows]]
    joined = matrix.variables.astype(np.intp)
    labels = components(variables, joined[: len(row_of)], joined[matrix.starts[row_of]])
    large = np.flatnonzero(np.bincount(labels) >= _LEAST_VARIABLES)
    return sorted((np.flatnonzero(labels == label) for label in large), key=len)


def partition(program: Program) -> list[Indices]:
    """Sets of variables that share no row. The tiny ones go with the smallest of the others."""
    others = split(program, len(program.costs), program.rows)[1:]
    is_left = np.ones(len(program.costs), dtype=bool)
    for variables in others:
        is_left[variables] = False
    return [np.flatnonzero(is_left), *others]


def _row_of(matrix: Rows) -> Indices:
    """For each coefficient."""
    return np.repeat(np.arange(len(matrix.lows)), np.diff(matrix.starts))


class Block:
    """Some of a program's variables, with those of its rows that have no others."""

    def __init__(self, program: Program, variables: Indices, **options: float | str) -> None:
        self.variables, self.highs = variables, silent_solver(**options)
        self.rows: Indices = np.arange(0)
        self._program, self._rows_seen = program, 0
        self._slack_cuts: Indices = np.arange(0)
        self._places = np.full(len(program.costs), -1, dtype=np.int32)
        self._places[variables] = np.arange(len(variables))
        _require(
            self.highs.addVars(
                len(variables), *(np.array(v)[variables] for v in (program.lows, program.highs))
            )
        )
        self._set_costs(np.array(program.costs))
        self.take_new_rows()
        self.first_cut = program.rows

    def take_new_rows(self) -> None:
        """The next run starts from where the last one ended."""
        new = self._program.rows_from(self._rows_seen)
        row_of, places = _row_of(new), self._places[new.variables]
        is_own = np.ones(len(new.lows), dtype=bool)
        is_own[row_of[places < 0]] = False
        lengths, taken = np.diff(new.starts)[is_own], is_own[row_of]
        starts = (np.cumsum(lengths) - lengths).astype(np.int32)
        matrix = int(lengths.sum()), starts, places[taken], new.coefficients[taken]
        _require(self.highs.addRows(len(lengths), new.lows[is_own], new.highs[is_own], *matrix))
        self.rows = np.concatenate([self.rows, self._rows_seen + np.flatnonzero(is_own)])
        self._rows_seen = self._program.rows

    def solve(self, seconds: float) -> bool:
        """Whether it found the linear program's optimum. Any later run is by the simplex method."""
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + seconds)
        self.highs.run()
        self.highs.setOptionValue("solver", "simplex")
        return self.highs.getModelStatus() == _STATUS.kOptimal

    def drop_slack_cuts(self) -> None:
        """Drops those that were slack at this optimum and at the one before."""
        is_slack = np.array([status == _SLACK for status in self.highs.getBasis().row_status], dtype=bool)
        is_dropped = is_slack & np.isin(self.rows, self._slack_cuts)
        self._slack_cuts = self.rows[is_slack & (self.rows >= self.first_cut)]
        self._drop_rows(is_dropped)

    def _drop_rows(self, is_dropped: NDArray[np.bool_]) -> None:
        self.highs.deleteRows(int(is_dropped.sum()), np.flatnonzero(is_dropped).astype(np.int32))
        self.rows = self.rows[~is_dropped]

    def branch(self, optimum: Optimum) -> tuple[float, Terms]:
        """The least that whole numbers add to the block's cost, and that cost, with other rows priced in."""
        self._drop_rows((self.rows >= optimum.first_cut) & ~np.isin(self.rows, optimum.cuts))
        matrix, prices = self._program.rows_from(0), np.zeros(self._program.rows)
        prices[: len(optimum.duals)] = optimum.duals
        prices[self.rows] = 0
        paid = np.bincount(matrix.variables, prices[_row_of(matrix)] * matrix.coefficients, len(self._places))
        costs = np.array(self._program.costs) - paid
        self._set_costs(costs)
        kinds = np.array(self._program.integrality, dtype=np.uint8)[self.variables]
        self.highs.changeColsIntegrality(len(kinds), self._places[self.variables], kinds)
        self.highs.run()
        if not kinds.any() or self.highs.getModelStatus() not in (_STATUS.kOptimal, _STATUS.kTimeLimit):
            return 0.0, []
        linear = float(costs[self.variables] @ optimum.values[self.variables])
        priced = list(zip(self.variables.tolist(), costs[self.variables].tolist(), strict=True))
        return max(0.0, self.highs.getInfo().mip_dual_bound - linear), priced

    def _set_costs(self, costs: Values) -> None:
        _require(
            self.highs.changeColsCost(
                len(self.variables), self._places[self.variables], costs[self.variables]
            )
        )


def _require(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise OutOfRange("HiGHS refuses a block: a number in it is too large")


def joint_optimum(program: Program, blocks: list[Block]) -> Optimum:
    """Of the blocks of a partition, once each is solved."""
    values, duals = np.zeros(len(program.costs)), np.zeros(program.rows)
    for block in blocks:
        solution = block.highs.getSolution()
        values[block.variables], duals[block.rows] = solution.col_value, solution.row_dual
    total = program.constant + sum(block.highs.getObjectiveValue() for block in blocks)
    cuts = [row for block in blocks for row in block.rows[block.rows >= block.first_cut].tolist()]
    return Optimum(total, values, duals, blocks[0].first_cut, cuts)
