"""The child process of the mip method: branch and cut on the slot model."""

import time
from contextlib import suppress
from math import isfinite

import highspy
import numpy as np

from sitlsp.child import Send
from sitlsp.linear.program import OutOfRange, Program, Values, solution
from sitlsp.methods.mip.counts import SlotCounts
from sitlsp.methods.mip.model import build_slot_model, read_plan
from sitlsp.model.instance import Instance

_LARGEST = 2**31 - 1  # of HiGHS's whole-number options
_REPORT_SECONDS = 0.1


def branch(send: Send, instance: Instance, counts: SlotCounts, nodes: int | None, seed: int) -> None:
    """Sends each better plan, and now and then a dict of how far the search has come.

    Sends nothing where the plant's figures are beyond HiGHS's range.
    """
    with suppress(OutOfRange):
        _branch(send, instance, counts, nodes, seed)


def _branch(send: Send, instance: Instance, counts: SlotCounts, nodes: int | None, seed: int) -> None:
    model = build_slot_model(instance, counts)
    highs = model.program.solver(
        mip_rel_gap=1e-7, mip_max_nodes=min(nodes or _LARGEST, _LARGEST), random_seed=seed % _LARGEST
    )
    reported_at = 0.0

    def report(nodes: int, bound: float, is_optimal: bool) -> None:
        send({"nodes": max(0, nodes), "bound": bound if isfinite(bound) else None, "optimal": is_optimal})

    def report_now_and_then(event: highspy.HighsCallbackEvent) -> None:
        nonlocal reported_at
        if time.monotonic() - reported_at > _REPORT_SECONDS:
            reported_at = time.monotonic()
            report(event.data_out.mip_node_count, event.data_out.mip_dual_bound, False)

    def pass_on(values: Values | None) -> None:
        if values is not None and (exact := _with_whole_choices(model.program, values)) is not None:
            send(read_plan(model, exact))

    highs.cbMipInterrupt.subscribe(report_now_and_then)
    highs.cbMipImprovingSolution.subscribe(lambda event: pass_on(np.array(event.data_out.mip_solution)))
    highs.run()
    pass_on(solution(highs))
    info = highs.getInfo()
    report(
        info.mip_node_count, info.mip_dual_bound, highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    )


def _with_whole_choices(program: Program, values: Values) -> Values | None:
    """A choice that is 1 only to within HiGHS's tolerance can break a timing rule: round, and solve again."""
    highs = program.solver(relaxed=True)
    choices = np.flatnonzero(program.integrality).astype(np.int32)
    whole = values[choices].round()
    highs.changeColsBounds(len(choices), choices, whole, whole)
    highs.run()
    return solution(highs)
