"""The thesis's comparator: branch and cut on a model with a fixed number of slots for runs and batches."""

import threading
from collections.abc import Callable
from math import inf
from typing import Any

from sitlsp import failures
from sitlsp.child import Child
from sitlsp.methods.mip.counts import SlotCounts, count_slots
from sitlsp.methods.result import Progress, Result, Search
from sitlsp.methods.watch import Watch
from sitlsp.model.checker import check
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Batch, Plan

_POLL_SECONDS = 0.05
_IF_CRASHED = "Branch and cut crashed, perhaps for lack of memory, so its search was cut short."
# Shifts are downtime to the model, and a change of pack is a changeover.
_RULES_NOT_MODELLED = {
    "pipes": "pipes",
    "steps": "whole amounts (step_units, step_litres)",
    "washes": "washes (wash_every_hours)",
    "crews": "crews",
}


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

    Slots restrict the problem, so the solver's bound is no `lower_bound`: it goes into the notes.
    """
    _refuse_floor_rules(instance)
    counts = count_slots(instance)
    watch = Watch(seconds, evaluations, 1, stop)
    best = _Best(instance, watch)
    arguments = instance, counts, evaluations, seed
    child = Child("sitlsp.methods.mip.branching:branch", arguments, best.receive, seconds or inf, _IF_CRASHED)
    try:
        (has_ended,) = watch.run([lambda: _follow(child, watch)], on_progress)
    finally:
        child.end()
    if has_ended and best.status is None:
        raise InputError("mip could not solve this plant: HiGHS refused its figures or ran out of memory")
    history = watch.history(best.verdict.cost.total, best.verdict.unmet_units)
    notes = {"slots": _slot_notes(counts, best.status or {})}
    search = Search("mip", seed, 1, watch.seconds, watch.evaluations, watch.is_stopped, history, notes=notes)
    return Result.checked(instance, best.plan, search)


def _refuse_floor_rules(instance: Instance) -> None:
    if names := [name for rule, name in _RULES_NOT_MODELLED.items() if rule in instance.floor_rules]:
        raise InputError(f"mip cannot plan with {', '.join(names)}; choose another method, such as hybrid")


def _follow(child: Child, watch: Watch) -> bool:
    """Waits for the child or the end of the search, and returns whether the child gave up first."""
    while not child.wait(_POLL_SECONDS):
        if watch.is_over(0):
            return False
    return not watch.is_over(0)


class _Best:
    def __init__(self, instance: Instance, watch: Watch) -> None:
        self._instance, self._watch = instance, watch
        self.plan = _idle_plan(instance)
        self.verdict = check(instance, self.plan)
        self.status: dict[str, Any] | None = None
        watch.note(self.verdict.cost.total, self.verdict.unmet_units)

    def receive(self, news: Plan | dict[str, Any]) -> None:
        if isinstance(news, dict):
            self.status = news
            self._watch.count(0, news["nodes"] - self._watch.evaluations)
            return
        verdict = check(self._instance, news)
        if failures.is_valid(verdict, "branch and cut") and verdict.cost.total < self.verdict.cost.total:
            self.plan, self.verdict = news, verdict
            self._watch.note(verdict.cost.total, verdict.unmet_units)


def _idle_plan(instance: Instance) -> Plan:
    """Makes nothing and pours the opening batches away, which is always valid."""
    opened = (tank for tank in instance.tanks.values() if tank.opening_litres)
    return Plan(
        tuple(
            Batch(
                f"B{number}", tank.name, str(tank.last_syrup), tank.opening_litres, 0, 0, tank.opening_litres
            )
            for number, tank in enumerate(opened, 1)
        )
    )


def _slot_notes(counts: SlotCounts, status: dict[str, Any]) -> dict[str, Any]:
    return {
        "run_slots": counts.run_slots,
        "batch_slots": counts.batch_slots,
        "bound_within_slots": status.get("bound"),
        "optimal_within_slots": status.get("optimal", False),
        "caution": "These hold only within the slots. A plan with more runs or batches may cost less.",
    }
