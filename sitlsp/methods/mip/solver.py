"""Runs HiGHS on one slot model after another, and keeps the best solution and the count of nodes."""

import time
from math import inf
from typing import NamedTuple

import highspy
import numpy as np

from sitlsp.child import Send
from sitlsp.linear.program import Program, Values, solution
from sitlsp.methods.mip.forms import unmet_units
from sitlsp.methods.mip.model import Choice, SlotModel
from sitlsp.methods.mip.reading import read_plan
from sitlsp.model.costs import is_proven
from sitlsp.model.plan import AMOUNT_TOLERANCE

_LARGEST = 2**31 - 1  # of HiGHS's whole-number options
_REPORT_SECONDS = 0.1
_MOST_DIVE_STEPS = 6
_DIVE_GAP = 3e-3
_FINISHED = highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible
# Each of these spends more time than it saves on models this small.
_OPTIONS: dict[str, float | str] = {
    "mip_pscost_minreliable": 0,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
}


class Outcome(NamedTuple):
    is_finished: bool
    bound: float  # no solution of that model costs less


class Solver:
    """Sends each better plan, and now and then the nodes so far."""

    def __init__(self, send: Send, nodes: int | None, seed: int) -> None:
        self.total, self.meets_demand = inf, False
        self._send, self._seed = send, seed
        self._choices: dict[Choice, float] = {}
        self._nodes, self._most_nodes, self._reported_at = 0, nodes or inf, 0.0

    @property
    def is_spent(self) -> bool:
        return self._nodes >= self._most_nodes

    def search(self, model: SlotModel, nodes: int) -> Outcome:
        """Branch and cut on the whole model, from the best solution so far where the model holds it."""
        highs = self._load(model.program, nodes, gap=1e-8)
        if self._choices:
            named = {name: own for slot in model.slots for name, own in slot.choices.items()}
            # A slot that is new stays unused, and HiGHS works out its setups.
            start = {
                own: self._choices.get(name, 0.0)
                for name, own in named.items()
                if name in self._choices or name[-1] is None
            }
            highs.setSolution(len(start), np.array([*start], np.int32), np.array([*start.values()]))
        self._run(highs, model)
        is_finished = highs.getModelStatus() in _FINISHED
        return Outcome(
            is_finished, self.total if is_finished else min(self.total, highs.getInfo().mip_dual_bound)
        )

    def dive(self, model: SlotModel, nodes: int) -> None:
        """Relax and fix: settles the choices period by period, while later ones may be fractions.

        The model is left with those choices fixed.
        """
        program, periods = model.program, len(model.instance.periods)
        steps = min(periods, _MOST_DIVE_STEPS)
        choices: list[list[int]] = [[] for _ in range(steps)]
        for slot in model.slots:
            choices[slot.stretch.period * steps // periods] += slot.choices.values()
        choices = [own for own in choices if own]
        for variable in (variable for own in choices for variable in own):
            program.integrality[variable] = False
        for own in choices:
            if self.is_spent:
                return
            for variable in own:
                program.integrality[variable] = True
            highs = self._load(program, nodes, _DIVE_GAP)
            if (values := self._run(highs, model if own is choices[-1] else None)) is None:
                return
            for variable in own:
                program.lows[variable] = program.highs[variable] = round(values[variable])

    def _load(self, program: Program, nodes: int, gap: float) -> highspy.Highs:
        return program.solver(
            False,
            mip_rel_gap=gap,
            mip_max_nodes=int(min(nodes, self._most_nodes - self._nodes, _LARGEST)),
            objective_bound=self.total + 1e-7 * (1 + abs(self.total)),
            random_seed=(self._seed + self._nodes) % _LARGEST,
            **_OPTIONS,
        )

    def _run(self, highs: highspy.Highs, model: SlotModel | None) -> Values | None:
        """`model` is given where the solutions are plans."""
        highs.cbMipInterrupt.subscribe(self._report_now_and_then)
        if model:
            highs.cbMipImprovingSolution.subscribe(
                lambda event: self._offer(
                    model, np.array(event.data_out.mip_solution), event.data_out.mip_node_count
                )
            )
        highs.run()
        if (values := solution(highs)) is not None and model:
            self._offer(model, values, highs.getInfo().mip_node_count)
        self._nodes += max(1, highs.getInfo().mip_node_count)
        self._report(0)
        return values

    def _report_now_and_then(self, event: highspy.HighsCallbackEvent) -> None:
        if time.monotonic() - self._reported_at > _REPORT_SECONDS:
            self._report(event.data_out.mip_node_count)

    def _report(self, nodes_of_this_run: int) -> None:
        self._reported_at = time.monotonic()
        self._send(int(min(self._nodes + max(0, nodes_of_this_run), self._most_nodes)))

    def _offer(self, model: SlotModel, values: Values, nodes_of_this_run: int) -> None:
        if (exact := _with_whole_choices(model.program, values)) is None:
            return
        total = float(exact @ np.array(model.program.costs))
        if not is_proven(self.total, total):
            self.total, self.meets_demand = total, exact[unmet_units(model)].sum() < AMOUNT_TOLERANCE
            self._choices = {
                name: round(exact[own]) for slot in model.slots for name, own in slot.choices.items()
            }
            self._report(nodes_of_this_run)
            self._send(read_plan(model, exact))


def _with_whole_choices(program: Program, values: Values) -> Values | None:
    """A choice that is 1 only to within HiGHS's tolerance can break a timing rule: round, and solve again."""
    highs = program.solver(relaxed=True)
    choices = np.flatnonzero(program.integrality).astype(np.int32)
    whole = values[choices].round()
    highs.changeColsBounds(len(choices), choices, whole, whole)
    highs.run()
    return solution(highs)
