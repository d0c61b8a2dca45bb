"""The prover's child process: ever stronger relaxations, each bound sent on as soon as it is known.

The steps, with what each sees and the plants on which it is used:

- Capacity program: line hours, stock, lateness, the warehouse and fixed batches, with no setups. Plants on
  which the next steps take seconds.
- Lines alone, with rounds of cuts: setups and stock. Tanks are left out, and each litre pays its share of a
  full batch. Its cuts pass on to the full relaxation. Larger plants of over eight periods, unless lateness is
  cheap.
- Coarse relaxation: setups, with each change at its cheapest and all tanks as one group. Plants with many
  different changeovers; alone on very large ones.
- Full relaxation, with rounds of cuts: all that the package's docstring lists. Plants that fit.
- Branching by line, on the lines alone and on the full relaxation: whole setups, for one line at a time. Its
  syrup and warehouse room are paid for at the linear program's dual prices, so the lines' gains add up.
  Plants with lines, or sets of lines, that share no product.
- Branch and cut on the full relaxation: whole setups and batches. Relaxations of up to 30,000 variables.
"""

import time
from contextlib import suppress
from math import inf, isfinite

import highspy

from sitlsp.bound.alone.pricing import bounds_alone
from sitlsp.bound.relaxation.blocks import Block, Optimum, joint_optimum, partition, split
from sitlsp.bound.relaxation.capacity import capacity_program
from sitlsp.bound.relaxation.connection_cuts import connection_cuts
from sitlsp.bound.relaxation.detail import (
    COARSE,
    Detail,
    in_time,
    is_long,
    is_prompt,
    ladder,
    needs_capacity_bound,
    suits_planning_alone,
)
from sitlsp.bound.relaxation.grid import cut_at_counts
from sitlsp.bound.relaxation.lots import read_lots
from sitlsp.bound.relaxation.model import Relaxation, relax
from sitlsp.bound.relaxation.rounding_cuts import rounding_cuts
from sitlsp.bound.relaxation.stock_cuts import stock_cuts
from sitlsp.child import Send
from sitlsp.linear.program import OutOfRange, Program, Row
from sitlsp.model.costs import floor_cost
from sitlsp.model.instance import Instance

_OPTIMAL = highspy.HighsModelStatus.kOptimal
_MOST_ROUNDS = 40
_COARSE_ROUNDS = 3
_ROUNDS_ALONE = 150
_LEAST_GAIN = 1e-3  # of three rounds of cuts, as a share of the avoidable cost
_MOST_TO_BRANCH = 30_000  # variables; past this, branching takes much memory and gains nothing in minutes
_NEAR = 0.15  # a solution is worth passing on within this share of the avoidable cost
# The fixed effort: rounds of cuts, and nodes where the program has few variables.
_FIXED_ROUNDS, _FIXED_NODES, _FIXED_MOST_TO_BRANCH = 4, 30, 600
_LEAST_LINE_GAIN = 1e-4  # as a share of the avoidable cost
_SURE = 0.999  # of a gain; the rest is room for the solver's tolerances
_SHARE_BY_LINE = 0.3  # of the time that is left

Options = dict[str, float | str]
_LONG: Options = {"simplex_dual_edge_weight_strategy": 1}  # Devex, whose weights are cheap after new rows
_LONG_WITH_TANKS: Options = {"solver": "ipm"}
_FOR_THE_BOUND_ALONE: Options = {
    "mip_heuristic_effort": 0.0,
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def climb(send: Send, instance: Instance, seconds: float | None) -> None:
    """Sends bounds as floats, and solutions as tuples of lots."""
    with suppress(OutOfRange):
        _climb(send, instance, seconds)


def _climb(send: Send, instance: Instance, seconds: float | None) -> None:
    plant = cut_at_counts(instance)
    details, ascent = ladder(plant), _Ascent(send, plant, seconds)
    if suits_planning_alone(plant):
        ascent.plan_alone(plant)
        if plant.periods != instance.periods and seconds is not None:
            details = in_time(plant, details, seconds)
    if is_slow := needs_capacity_bound(plant):
        ascent.solve(capacity_program(plant))
    if details and seconds is not None:
        _climb_to_the_top(ascent, plant, details)
    elif details and not is_slow:
        _climb_a_little(ascent, relax(plant, next(detail for detail in details if detail.most_groups)))
    elif plant.periods != instance.periods and is_prompt(instance):  # whole periods still see the batches
        ascent.cut(relax(instance.at_most(), COARSE), _COARSE_ROUNDS)


def _climb_to_the_top(ascent: "_Ascent", instance: Instance, details: list[Detail]) -> None:
    cuts: list[Row] = []
    for detail in details[:-1]:
        lighter = relax(instance, detail)
        if detail.most_groups:
            ascent.cut(lighter, _COARSE_ROUNDS)
        elif solved := ascent.cut(lighter, _MOST_ROUNDS):
            ascent.branch_by_line(lighter, solved)
            cuts = [lighter.program.row(index) for index in solved.cuts if solved.duals[index]]
    relaxation = relax(instance, details[-1])
    for cut in cuts:
        relaxation.program.between(*cut)
    if (solved := ascent.cut(relaxation, _MOST_ROUNDS)) and len(relaxation.program.costs) <= _MOST_TO_BRANCH:
        _branch_to_the_end(ascent, relaxation, solved)


def _branch_to_the_end(ascent: "_Ascent", relaxation: Relaxation, solved: Optimum) -> None:
    """Once the lines' own bounds are cuts, what is left to gain lies in the tanks, and takes many nodes."""
    cuts = ascent.branch_by_line(relaxation, solved)
    for cut in cuts:
        relaxation.program.between(*cut)
    options = _FOR_THE_BOUND_ALONE if cuts else {}
    while (values := ascent.branch(relaxation, **options)) and _tighten(relaxation, values):
        pass


def _climb_a_little(ascent: "_Ascent", relaxation: Relaxation) -> None:
    if ascent.cut(relaxation, _FIXED_ROUNDS) and len(relaxation.program.costs) <= _FIXED_MOST_TO_BRANCH:
        ascent.branch(relaxation, mip_max_nodes=_FIXED_NODES)


class _Ascent:
    def __init__(self, send: Send, instance: Instance, seconds: float | None) -> None:
        self._send, self._floor, self._bound = send, floor_cost(instance), -inf
        self._is_long, self._bound_of_lots = is_long(instance), -inf
        self._deadline = time.monotonic() + (inf if seconds is None else seconds)

    def plan_alone(self, instance: Instance) -> None:
        for bound in bounds_alone(instance, _ROUNDS_ALONE):
            self._report(bound)

    def solve(self, program: Program) -> None:
        highs = program.solver(time_limit=self._seconds_left())
        highs.run()
        if highs.getModelStatus() == _OPTIMAL:
            self._report(highs.getObjectiveValue())

    def cut(self, relaxation: Relaxation, rounds: int) -> Optimum | None:
        """Solves the linear program, with more cuts each round. Gives None unless each is solved."""
        program, bounds = relaxation.program, []
        options = {} if not self._is_long else _LONG_WITH_TANKS if relaxation.syrups else _LONG
        blocks = [Block(program, variables, **options) for variables in partition(program)]
        while all(block.solve(self._seconds_left()) for block in blocks):
            optimum = joint_optimum(program, blocks)
            bounds.append(optimum.total)
            values = optimum.values.tolist()
            if bounds[-1] > self._bound_of_lots:
                self._bound_of_lots = bounds[-1]
                self._report(bounds[-1])
                self._send(read_lots(relaxation, values))
            if self._has_stalled(bounds) or not add_cuts(relaxation, values) or len(bounds) == rounds:
                return optimum
            for block in blocks:
                if self._is_long:
                    block.drop_slack_cuts()
                block.take_new_rows()
        return None

    def _has_stalled(self, bounds: list[float]) -> bool:
        return len(bounds) > 5 and bounds[-1] - bounds[-4] < _LEAST_GAIN * abs(bounds[-1] - self._floor)

    def branch_by_line(self, relaxation: Relaxation, optimum: Optimum) -> list[Row]:
        """Branches on each set of lines that shares no product with the others: a Lagrangian bound.

        What ties a set to tanks and warehouse is paid for at the linear program's dual prices. That program's
        optimum is then also each set's own, so all that whole numbers add to the sets' costs adds up.
        Returns each set's bound as a cut.
        """
        sets, bound = split(relaxation.program, *relaxation.bottling), optimum.total
        until = time.monotonic() + _SHARE_BY_LINE * self._seconds_left()
        cuts: list[Row] = []
        for done, variables in enumerate(sets if len(sets) > 1 else ()):
            if (seconds := (until - time.monotonic()) / (len(sets) - done)) <= 0:
                break
            block = Block(
                relaxation.program, variables, time_limit=seconds, mip_rel_gap=1e-8, **_FOR_THE_BOUND_ALONE
            )
            gain, cost = block.branch(optimum)
            if gain > _LEAST_LINE_GAIN * max(1.0, abs(bound - self._floor)):
                bound += gain
                self._report(bound)
                linear = sum(optimum.values[variable] * price for variable, price in cost)
                cuts.append((linear + _SURE * gain, cost, inf))
        return cuts

    def branch(self, relaxation: Relaxation, **options: float | str) -> list[float] | None:
        """Runs branch and cut, and returns the optimum where it gets that far."""
        highs = relaxation.program.solver(False, mip_rel_gap=1e-8, time_limit=self._seconds_left(), **options)

        def pass_on(event: highspy.HighsCallbackEvent) -> None:
            if event.data_out.objective_function_value - self._bound <= _NEAR * abs(
                self._bound - self._floor
            ):
                self._send(read_lots(relaxation, event.data_out.mip_solution.tolist()))

        highs.cbMipInterrupt.subscribe(lambda event: self._report(event.data_out.mip_dual_bound))
        highs.cbMipImprovingSolution.subscribe(pass_on)
        highs.run()
        if highs.getModelStatus() != _OPTIMAL:
            return None
        values = highs.getSolution().col_value
        self._send(read_lots(relaxation, values))
        self._report(highs.getInfo().mip_dual_bound)
        return values

    def _report(self, bound: float) -> None:
        if isfinite(bound) and bound > self._bound:
            self._bound = bound
            self._send(bound)

    def _seconds_left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())


def add_cuts(relaxation: Relaxation, values: list[float]) -> bool:
    cuts = [
        *connection_cuts(relaxation, values),
        *rounding_cuts(relaxation, values),
        *stock_cuts(relaxation, values),
    ]
    for summands, high in cuts:
        relaxation.program.at_most(summands, high)
    return bool(cuts)


def _tighten(relaxation: Relaxation, values: list[float]) -> bool:
    """Forbids what an optimum has that no plan can: loops never entered, and parts of changeovers."""
    program, has_parts = relaxation.program, False
    for step in (step for line in relaxation.lines for step in line.steps):
        if any(1e-4 < values[change] % 1 < 1 - 1e-4 for change in step.changes.values()):
            has_parts = True
            for change in step.changes.values():
                # A walk need not repeat a change more often than it has stops. Unbounded, HiGHS can hang.
                program.integrality[change], program.highs[change] = True, len(step.entries)
    return add_cuts(relaxation, values) or has_parts
