"""The mip method: a lower bound, then branch and cut on the slot model in a child process."""

import threading
from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import Any

from sitlsp import failures
from sitlsp.bound.prover import Prover
from sitlsp.bound.quick_bound import quick_bound
from sitlsp.bound.standing import Bounds
from sitlsp.child import Child
from sitlsp.methods.mip.counts import Layout, SlotBound, lay_out
from sitlsp.methods.result import Progress, Result, Search
from sitlsp.methods.rules import unknown_rules
from sitlsp.methods.watch import Watch
from sitlsp.model.checker import check
from sitlsp.model.costs import is_proven
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.openings import opening_batches
from sitlsp.model.plan import Plan

_POLL_SECONDS = 0.05
_PROVER_SHARE = 0.1  # of the time limit
_LEAST_PROVER_SECONDS = 0.45  # it takes about half of this to start
_IF_CRASHED = "Branch and cut crashed, perhaps for lack of memory, so its search was cut short."


def solve_mip(
    instance: Instance,
    seconds: float | None,
    evaluations: int | None,
    seed: int,
    on_progress: Callable[[Progress], None] | None,
    stop: threading.Event | None,
) -> Result:
    """`evaluations` counts nodes. Raises `InputError` at once where the plant is too large for the
    model, or has a rule that it lacks.

    Slots restrict the problem, so the `lower_bound` is the prover's. The slots' own goes into the notes.
    """
    _refuse_floor_rules(instance)
    layout = lay_out(instance)
    watch = Watch(seconds, None, 1, stop)  # the child keeps to the nodes, so that its last plan arrives
    best = _Best(instance, watch)

    def work() -> None:
        _prove(instance, watch, best, is_fixed_effort=evaluations is not None)
        if not watch.is_over(0):
            _branch((instance, layout, evaluations, seed), watch, best)

    watch.run([work], on_progress)
    history = watch.history(best.verdict.cost.total, best.verdict.unmet_units)
    notes = {"slots": _slot_notes(layout, best)}
    search = Search("mip", seed, 1, watch.seconds, watch.evaluations, watch.is_stopped, history, notes=notes)
    return Result.checked(instance, best.plan, search, best.bounds.best)


def _refuse_floor_rules(instance: Instance) -> None:
    if names := unknown_rules("mip", instance):
        raise InputError(f"mip cannot plan with {', '.join(names)}; choose another method, such as hybrid")


class _Best:
    """Ends the search once its plan meets the plant's lower bound."""

    def __init__(self, instance: Instance, watch: Watch) -> None:
        self._instance, self._watch = instance, watch
        self.bounds, self.slot_bound = Bounds(), SlotBound(0, -inf)
        self.plan = _idle_plan(instance)
        self.verdict = check(instance, self.plan)
        self.raise_bound(quick_bound(instance))
        self._note_plan()

    def raise_bound(self, bound: float | None) -> None:
        self.bounds.add_bound(bound)
        self._note_bound()

    def receive(self, news: Plan | SlotBound | int) -> None:
        if isinstance(news, int):
            self._watch.count(0, max(0, news - self._watch.evaluations))
        elif isinstance(news, SlotBound):
            self.slot_bound = news
        else:
            verdict = check(self._instance, news)
            if failures.is_valid(verdict, "branch and cut") and verdict.cost.total < self.verdict.cost.total:
                self.plan, self.verdict = news, verdict
                self._note_plan()

    def _note_plan(self) -> None:
        self.bounds.add_total(self.verdict.cost.total)
        self._note_bound()
        self._watch.note(self.verdict.cost.total, self.verdict.unmet_units)

    def _note_bound(self) -> None:
        self._watch.lower_bound = self.bounds.best
        if self.bounds.is_closed:
            self._watch.finish()


def _prove(instance: Instance, watch: Watch, best: _Best, is_fixed_effort: bool) -> None:
    """The prover goes first, so that the method keeps to one core."""
    seconds = _PROVER_SHARE * (watch.seconds_limit or inf)
    if seconds < _LEAST_PROVER_SECONDS or watch.is_over(0):
        return
    with Prover(instance, None if is_fixed_effort else seconds) as prover:
        is_done = False
        while not (is_done or watch.is_over(0) or watch.seconds > seconds):
            is_done = prover.wait(_POLL_SECONDS)
            best.raise_bound(prover.bound)


def _branch(arguments: tuple[Any, ...], watch: Watch, best: _Best) -> None:
    seconds = watch.seconds_limit or inf
    child = Child("sitlsp.methods.mip.branching:branch", arguments, best.receive, seconds, _IF_CRASHED)
    try:
        while not (child.wait(_POLL_SECONDS) or watch.is_over(0)):
            pass
    finally:
        child.end()
    if not watch.is_over(0) and not watch.evaluations:
        raise InputError("mip could not solve this plant: HiGHS refused its figures or ran out of memory")


def _idle_plan(instance: Instance) -> Plan:
    """Makes nothing and pours the opening batches away, which is always valid."""
    return Plan(tuple(replace(batch, dumped_litres=batch.litres) for batch in opening_batches(instance)))


def _slot_notes(layout: Layout, best: _Best) -> dict[str, Any]:
    slots, total = layout.slots(best.slot_bound.growth), best.verdict.cost.total
    lines = (len(stretch.up.intersection(layout.rates)) for stretch in layout.stretches)
    # The plant's bound holds within any slots.
    bound = min(total, max(best.slot_bound.total, best.bounds.best or 0.0))
    return {
        "run_slots": sum(count * working for count, working in zip(slots, lines, strict=True)),
        "batch_slots": sum(slots),
        "bound_within_slots": bound,
        "optimal_within_slots": is_proven(total, bound),
        "caution": "These hold only within the slots. A plan with more runs or batches may cost less.",
    }
