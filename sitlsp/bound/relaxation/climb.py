"""The prover's child process: ever stronger relaxations, each bound sent on as soon as it is known."""

import time
from contextlib import suppress
from math import inf, isfinite

import highspy

from sitlsp.bound.relaxation.capacity import capacity_program
from sitlsp.bound.relaxation.connection_cuts import connection_cuts
from sitlsp.bound.relaxation.detail import is_long, ladder, needs_capacity_bound
from sitlsp.bound.relaxation.lots import read_lots
from sitlsp.bound.relaxation.model import Relaxation, relax
from sitlsp.bound.relaxation.rounding_cuts import rounding_cuts
from sitlsp.child import Send
from sitlsp.linear.program import OutOfRange, Program
from sitlsp.model.costs import floor_cost
from sitlsp.model.instance import Instance

_OPTIMAL = highspy.HighsModelStatus.kOptimal
_MOST_ROUNDS = 40
_COARSE_ROUNDS = 3
_LEAST_GAIN = 1e-3  # of three rounds of cuts, as a share of the avoidable cost
_MOST_TO_BRANCH = 30_000  # variables; past this, branching takes much memory and gains nothing in minutes
_NEAR = 0.15  # a solution is worth passing on within this share of the avoidable cost
# The fixed effort: rounds of cuts, and nodes where the program has few variables.
_FIXED_ROUNDS, _FIXED_NODES, _FIXED_MOST_TO_BRANCH = 4, 30, 600


def climb(send: Send, instance: Instance, seconds: float | None) -> None:
    """Sends bounds as floats, and solutions as tuples of lots."""
    with suppress(OutOfRange):
        _climb(send, instance, seconds)


def _climb(send: Send, instance: Instance, seconds: float | None) -> None:
    details, ascent = ladder(instance), _Ascent(send, instance, seconds)
    if is_slow := needs_capacity_bound(instance):
        ascent.solve(capacity_program(instance))
    if details and seconds is not None:
        for coarse in details[:-1]:
            ascent.cut(relax(instance, coarse), _COARSE_ROUNDS)
        _climb_to_the_top(ascent, relax(instance, details[-1]))
    elif details and not is_slow:
        _climb_a_little(ascent, relax(instance, details[0]))


def _climb_to_the_top(ascent: "_Ascent", relaxation: Relaxation) -> None:
    if ascent.cut(relaxation, _MOST_ROUNDS) and len(relaxation.program.costs) <= _MOST_TO_BRANCH:
        while (values := ascent.branch(relaxation)) and _tighten(relaxation, values):
            pass


def _climb_a_little(ascent: "_Ascent", relaxation: Relaxation) -> None:
    if ascent.cut(relaxation, _FIXED_ROUNDS) and len(relaxation.program.costs) <= _FIXED_MOST_TO_BRANCH:
        ascent.branch(relaxation, mip_max_nodes=_FIXED_NODES)


class _Ascent:
    def __init__(self, send: Send, instance: Instance, seconds: float | None) -> None:
        self._send, self._floor, self._bound = send, floor_cost(instance), -inf
        self._first_solver = "ipm" if is_long(instance) else "simplex"
        self._deadline = time.monotonic() + (inf if seconds is None else seconds)

    def solve(self, program: Program) -> None:
        highs = program.solver(time_limit=self._seconds_left())
        highs.run()
        if highs.getModelStatus() == _OPTIMAL:
            self._report(highs.getObjectiveValue())

    def cut(self, relaxation: Relaxation, rounds: int) -> bool:
        """Solves the linear program, with more cuts each round. Returns whether every round was solved."""
        highs, bounds = relaxation.program.solver(relaxed=True, solver=self._first_solver), []
        for _ in range(rounds):
            highs.setOptionValue("time_limit", highs.getRunTime() + self._seconds_left())
            highs.run()
            if highs.getModelStatus() != _OPTIMAL:
                return False
            highs.setOptionValue("solver", "simplex")
            bounds.append(highs.getObjectiveValue())
            values = highs.getSolution().col_value
            if bounds[-1] > self._bound:
                self._report(bounds[-1])
                self._send(read_lots(relaxation, values))
            has_stalled = len(bounds) > 5 and bounds[-1] - bounds[-4] < _LEAST_GAIN * abs(
                bounds[-1] - self._floor
            )
            if has_stalled or not add_cuts(relaxation, values):
                break
            relaxation.program.pass_new_rows(highs)
        return True

    def branch(self, relaxation: Relaxation, **limits: float) -> list[float] | None:
        """Runs branch and cut, and returns the optimum where it gets that far."""
        highs = relaxation.program.solver(False, mip_rel_gap=1e-8, time_limit=self._seconds_left(), **limits)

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
    cuts = [*connection_cuts(relaxation, values), *rounding_cuts(relaxation, values)]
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
