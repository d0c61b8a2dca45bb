"""Wires the hybrid's workers, its prover and its last pass together."""

from collections.abc import Callable
from functools import partial

from sitlsp.bound.prover import Prover
from sitlsp.bound.quick_bound import quick_bound
from sitlsp.methods.hybrid.draining import drain
from sitlsp.methods.hybrid.halls import halls_of
from sitlsp.methods.hybrid.incumbent import Incumbent
from sitlsp.methods.hybrid.scales import scales_of, with_least_penalties
from sitlsp.methods.hybrid.worker import Shared, Worker
from sitlsp.methods.result import Progress, Result, Search
from sitlsp.methods.watch import Watch
from sitlsp.model.checker import check
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.rules import misfits
from sitlsp.search.lots.setup import Lot
from sitlsp.search.plant import build_plant
from sitlsp.search.schedule.starts import rate_indices
from sitlsp.search.start_state import cut_at, past_of, start_state_of
from sitlsp.timetable.tidy import tidiness, tidy

_LEAST_PROVER_SECONDS = 0.45  # it takes about half of this to start
_TIDY_SECONDS_AFTER_STOP = 0.25
_LEAST_TIDY_SHARE = 0.04  # of the time limit, for when a busy machine has let the search overrun


def solve_hybrid(
    instance: Instance,
    seed: int,
    start: Plan | None,
    keep_until: float,
    prove: bool,
    watch: Watch,
    on_progress: Callable[[Progress], None] | None,
) -> Result:
    shared, rest = _shared_for(instance, start, keep_until, watch)
    shared.incumbent.raise_bound(quick_bound(instance))
    if start is not None:
        shared.incumbent.offer(cut_at(start, keep_until))
    if keep_until:
        shared.incumbent.offer(shared.start_state.past)
    tasks = [
        partial(_work, shared, seed, index, rest, prove and index == watch.workers - 1)
        for index in range(watch.workers)
    ]
    watch.run(tasks, on_progress)
    found = shared.incumbent.plan
    if found is None:
        raise InputError(f"no valid way was found to go on from hour {keep_until:g} of the given plan")
    plan = tidy(instance, found, keep_until=keep_until, seconds=_tidy_seconds(watch))
    verdict = check(instance, plan)
    search = Search(
        "hybrid",
        seed,
        watch.workers,
        watch.seconds,
        watch.evaluations,
        watch.is_stopped,
        watch.history(verdict.cost.total, verdict.unmet_units),
        notes={"tidying": {"before": tidiness(instance, found), "after": tidiness(instance, plan)}},
    )
    return Result.checked(instance, plan, search, watch.lower_bound)


def _shared_for(
    instance: Instance, start: Plan | None, keep_until: float, watch: Watch
) -> tuple[Shared, Plan | None]:
    """Also returns what is left of `start` for the workers to begin from."""
    searched, start_state = instance, start_state_of(instance)
    if start is not None and keep_until:
        past = past_of(instance, start, keep_until)
        if misfit := next(misfits(instance, past), None):
            raise InputError(f"the plan before hour {keep_until:g} does not fit this plant: {misfit}")
        searched, start_state, start = drain(instance, start_state_of(instance, start, keep_until), start)
    plant = build_plant(searched, start_state)
    scales = scales_of(plant)
    plant = with_least_penalties(plant, scales)
    closing_seconds = min(0.15 * (watch.seconds_limit or 0), 0.03 + 0.003 * scales.lots)
    incumbent = Incumbent(instance, watch)
    return Shared(
        instance, start_state, plant, halls_of(plant), scales, watch, incumbent, closing_seconds
    ), start


def _work(shared: Shared, seed: int, index: int, start: Plan | None, proves: bool) -> None:
    """The prover takes one worker's core for a while, so a search never uses more cores than workers."""
    worker = Worker(shared, seed, index)
    hint = _prove(shared) if proves and index > 0 else None
    if index == 0 or not shared.watch.is_over(index):
        worker.get_going(start)
        worker.search(_prove(shared) if proves and index == 0 else hint)


def _prover_share(seconds_limit: float, workers: int) -> float:
    """Of the time limit. The shorter a search, the more a second worker's plan is worth."""
    return 0.12 if workers == 1 else min(0.8, 0.15 + seconds_limit / 90)


def _prove(shared: Shared) -> list[Lot] | None:
    """Raises the lower bound, and returns the lots of its relaxation."""
    watch, seconds = shared.watch, None
    if watch.seconds_limit is not None:
        share = _prover_share(watch.seconds_limit, watch.workers)
        seconds = max(share * watch.seconds_limit, min(_LEAST_PROVER_SECONDS, watch.seconds_limit / 4))
    if watch.is_ended or (seconds is not None and seconds < _LEAST_PROVER_SECONDS):
        return None
    deadline = None if seconds is None else watch.seconds + seconds
    # An evaluation budget may run out long before the clock does, so it gets the small, fixed effort.
    with Prover(shared.instance, seconds if watch.evaluation_limit is None else None) as prover:
        while True:
            is_done = prover.wait(0.05)
            prover.offer(shared.incumbent.total)
            shared.incumbent.raise_bound(prover.bound)
            if is_done or watch.is_ended or (deadline is not None and watch.seconds > deadline):
                break
    rates = rate_indices(shared.instance, shared.plant)
    usable = [lot for lot in prover.lots or () if (lot.line, lot.product) in rates]
    lots = [Lot(lot.units, rates[lot.line, lot.product], lot.period) for lot in usable]
    return None if shared.start_state.hour else sorted(lots, key=lambda lot: lot.period)


def _tidy_seconds(watch: Watch) -> float | None:
    if watch.is_stopped:
        return _TIDY_SECONDS_AFTER_STOP
    if (limit := watch.seconds_limit) is None:
        return None
    return max(0.02, _LEAST_TIDY_SHARE * limit, limit - watch.seconds)
