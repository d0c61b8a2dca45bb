"""The child process's work: ever stronger relaxations, each bound sent on as soon as it is known."""

import time
from math import inf, isfinite

import highspy

from sitlsp.exact.child import Send
from sitlsp.exact.program import Values, solution
from sitlsp.exact.relaxation.connection_cuts import connection_cuts
from sitlsp.exact.relaxation.lots import read_lots
from sitlsp.exact.relaxation.model import Detail, Relaxation, relax, usable_rates
from sitlsp.exact.relaxation.rounding_cuts import rounding_cuts
from sitlsp.model.instance import Instance


def climb(send: Send, instance: Instance, seconds: float | None) -> None:
    """Sends bounds as floats and solutions as tuples of lots."""
    deadline = time.monotonic() + (inf if seconds is None else seconds)
    size = len(instance.rates) * len(instance.periods)
    pairs = sum(len(rates) ** 2 for rates in usable_rates(instance).values()) * len(instance.periods)
    if size > 20_000:
        return
    detail = Detail(8 if size < 2000 else 2, 4, pairs < 30_000, len(instance.syrups) < 30, size <= 200)
    relaxation = relax(instance, detail)
    highs = relaxation.program.solver(relaxed=True)
    for _ in range(3 if seconds is None else 30):
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal or time.monotonic() > deadline:
            return
        send(highs.getObjectiveValue())
        values = highs.getSolution().col_value
        send(read_lots(relaxation, values))
        cuts = [*connection_cuts(relaxation, values), *rounding_cuts(relaxation, values)]
        if not cuts:
            break
        for summands, high in cuts:
            relaxation.program.at_most(summands, high)
        relaxation.program.pass_new_rows(highs)
    if seconds is not None:
        _branch(send, relaxation, highs.getObjectiveValue(), time_limit=max(0.0, deadline - time.monotonic()))
    elif size <= 60:
        _branch(send, relaxation, highs.getObjectiveValue(), mip_max_nodes=20)


def _branch(send: Send, relaxation: Relaxation, bound: float, **limits: float) -> Values | None:
    highs = relaxation.program.solver(False, mip_rel_gap=1e-8, **limits)

    def report(dual_bound: float) -> None:
        nonlocal bound
        if isfinite(dual_bound) and dual_bound > bound:
            send(bound := dual_bound)

    def improved(event: highspy.HighsCallbackEvent) -> None:
        if event.data_out.objective_function_value < bound * 1.005:
            send(read_lots(relaxation, event.data_out.mip_solution.tolist()))

    highs.cbMipInterrupt.subscribe(lambda event: report(event.data_out.mip_dual_bound))
    highs.cbMipImprovingSolution.subscribe(improved)
    highs.run()
    report(highs.getInfo().mip_dual_bound)
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        send(read_lots(relaxation, highs.getSolution().col_value))
    return solution(highs)
