"""Wires the hybrid's workers, its prover and its last pass together."""

from collections.abc import Callable
from functools import partial

from sitlsp.bound.prover import Prover
from sitlsp.bound.quick_bound import quick_bound
from sitlsp.methods.hybrid.incumbent import Incumbent
from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.problem import Problem
from sitlsp.methods.hybrid.race import Race
from sitlsp.methods.hybrid.restoring import restored
from sitlsp.methods.hybrid.rounds import Rounds
from sitlsp.methods.hybrid.worker import Worker
from sitlsp.methods.result import Progress, Result, Search
from sitlsp.methods.watch import Watch
from sitlsp.model.checker import check
from sitlsp.model.faults import InputError
from sitlsp.model.plan import Plan
from sitlsp.search.lots.setup import Lot
from sitlsp.search.plant import rate_indices
from sitlsp.search.start_state import cut_at
from sitlsp.timetable.pin_clashes import Clash, PinError
from sitlsp.timetable.pins import missed_pins, with_pins
from sitlsp.timetable.tidy import renamed, tidiness, tidy

_RESTORING_SHARE = 0.15  # of a steady search's time limit


def solve_hybrid(
    problem: Problem,
    seed: int,
    start: Plan | None,
    prove: bool,
    watch: Watch,
    on_progress: Callable[[Progress], None] | None,
) -> Result:
    instance, hour = problem.instance, problem.start_state.hour
    set_aside = None
    if problem.issued is not None and watch.seconds_limit is not None:
        set_aside = _RESTORING_SHARE * watch.seconds_limit
        watch.seconds_limit -= set_aside
    incumbent = Incumbent(problem, watch)
    incumbent.raise_bound(quick_bound(instance))
    if start is not None:
        incumbent.offer(cut_at(start, hour))
    if hour:
        incumbent.offer(problem.start_state.past)
    all_rounds = [Rounds(problem, watch, incumbent, seed, index) for index in range(watch.workers)]
    # Workers on an evaluation budget go each at its own pace, and a small plant needs rounds that differ.
    races = watch.workers > 1 and watch.evaluation_limit is None and not problem.scales.is_small
    race = Race() if races else None
    workers = [Worker(rounds, race) for rounds in all_rounds]
    tasks = [
        partial(_work, worker, rounds, index, start, prove and index == watch.workers - 1)
        for index, (worker, rounds) in enumerate(zip(workers, all_rounds, strict=True))
    ]
    watch.run(tasks, on_progress)
    found = incumbent.plan
    if found is None:
        raise _why_no_plan(problem, workers[0])
    plan = _settled(problem, workers[0], incumbent, watch)
    if start is not None and problem.issued is not None:
        plan = with_pins(renamed(restored(problem, start, plan, set_aside), hour), problem.pins)
    verdict = check(instance, plan)
    search = Search(
        "hybrid",
        seed,
        watch.workers,
        watch.seconds,
        watch.evaluations,
        watch.is_stopped,
        watch.history(verdict.cost.total, verdict.unmet_units),
        notes={
            "tidying": {"before": tidiness(instance, found), "after": tidiness(instance, plan)},
            "processor_share": watch.processor_share,
        },
    )
    return Result.checked(instance, plan, search, watch.lower_bound)


def _why_no_plan(problem: Problem, worker: Worker) -> InputError:
    if problem.pins:
        missed = missed_pins(worker.forward.present_plan(), problem.pins) or problem.pins
        return PinError(Clash((pin,), "no valid plan was found that keeps it") for pin in missed)
    return InputError(
        f"no valid way was found to go on from hour {problem.start_state.hour:g} of the given plan"
    )


def _work(worker: Worker, rounds: Rounds, index: int, start: Plan | None, proves: bool) -> None:
    """The prover takes one worker's core for a while, so a search never uses more cores than workers."""
    hint = _prove(rounds) if proves and index > 0 else None
    if index == 0 or not rounds.watch.is_over(index):
        worker.get_going(start)
        if proves and index == 0:
            hint = _prove(rounds, keeps_to_share=worker.is_pressed)
        worker.search(hint)


def _prover_share(seconds_limit: float, workers: int) -> float:
    """Of the time limit. The shorter a search, the more a second worker's plan is worth."""
    least, most = PARAMS.prover_shares
    if workers == 1:
        return PARAMS.lone_prover_share
    return min(most, least + seconds_limit / PARAMS.prover_rise_seconds)


def _prove(rounds: Rounds, keeps_to_share: bool = False) -> list[Lot] | None:
    """Raises the lower bound, and returns the lots of its relaxation.

    In a short search its share is too little to start on, so it gets more or does not run.
    """
    problem, watch, incumbent = rounds.problem, rounds.watch, rounds.incumbent
    least_seconds, seconds = PARAMS.least_prover_seconds, None
    if watch.seconds_limit is not None:
        share = _prover_share(watch.seconds_limit, watch.workers)
        seconds = share * watch.seconds_limit
        if not keeps_to_share:
            seconds = max(seconds, min(least_seconds, watch.seconds_limit / 4))
    if watch.is_ended or incumbent.is_proven or (seconds is not None and seconds < least_seconds):
        return None
    deadline = None if seconds is None else watch.seconds + seconds
    # An evaluation budget may run out long before the clock does, so it gets the small, fixed effort.
    with (
        watch.timed(waits=True),
        Prover(problem.instance, seconds if watch.evaluation_limit is None else None) as prover,
    ):
        while True:
            is_done = prover.wait(0.05)
            prover.offer(incumbent.total)
            incumbent.raise_bound(prover.bound)
            if is_done or watch.is_ended or (deadline is not None and watch.seconds > deadline):
                break
    if problem.start_state.hour or problem.has_stand_in_prices:
        return None
    rates = rate_indices(problem.instance, problem.plant.rates)
    usable = [lot for lot in prover.lots or () if (lot.line, lot.product) in rates]
    lots = [Lot(lot.units, rates[lot.line, lot.product], lot.period) for lot in usable]
    return sorted(lots, key=lambda lot: lot.period)


def _settled(problem: Problem, worker: Worker, incumbent: Incumbent, watch: Watch) -> Plan:
    """Of the plans that cost no more than the best, the one that the floor would choose."""
    hour = problem.start_state.hour
    seconds = _closing_seconds(watch)
    until = None if seconds is None else watch.seconds + seconds
    assert incumbent.plan is not None
    worker.forward.settle_ties(incumbent.plan, seconds and problem.ties_share * seconds)
    if problem.is_free:
        seconds = until and max(0.0, until - watch.seconds)
        incumbent.offer(tidy(problem.instance, incumbent.plan, keep_until=hour, seconds=seconds))
    return with_pins(renamed(incumbent.plan, hour), problem.pins)


def _closing_seconds(watch: Watch) -> float | None:
    if watch.is_stopped:
        return PARAMS.tidy_seconds_after_stop
    if (limit := watch.seconds_limit) is None:
        return None
    return max(0.02, PARAMS.least_tidy_share * limit, limit - watch.seconds)
