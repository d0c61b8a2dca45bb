"""Wires the hybrid's workers, its prover and its last pass together."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from sitlsp.bound.prover import Prover
from sitlsp.bound.quick_bound import quick_bound
from sitlsp.methods.hybrid.halls import Halls
from sitlsp.methods.hybrid.incumbent import Incumbent
from sitlsp.methods.hybrid.problem import Problem
from sitlsp.methods.hybrid.race import Race
from sitlsp.methods.hybrid.restoring import restored
from sitlsp.methods.hybrid.rounds import Rounds
from sitlsp.methods.hybrid.worker import Worker
from sitlsp.methods.result import Progress, Result, Search, with_bound
from sitlsp.methods.watch import Watch
from sitlsp.model.checker import check
from sitlsp.model.faults import InputError
from sitlsp.model.plan import Plan
from sitlsp.search.lots.annealer import Lot
from sitlsp.search.plant import rate_indices
from sitlsp.search.start_state import cut_at
from sitlsp.timetable.naming import renamed
from sitlsp.timetable.pin_clashes import Clash, PinError
from sitlsp.timetable.pins import missed_pins, with_pins
from sitlsp.timetable.tokens import token_runs

_RESTORING_SHARES = (0.15, 0.04)  # of a steady search's time limit, without a fence and with one
_LEAST_PROVER_SECONDS = 0.45  # it takes about half of this to start
_LONE_PROVER_SHARE = 0.12  # of the time limit, with one worker
_PROVER_SHARES = (0.15, 0.8)  # with more: from the shortest search to a long one
_PROVER_RISE_SECONDS = 90.0  # over which that share would rise by 1
_TIE_SECONDS_AFTER_STOP = 0.15
_LEAST_TIE_SHARE = 0.02  # of the time limit, for when a busy machine has let the search overrun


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
        set_aside = _RESTORING_SHARES[problem.is_free_past_fence] * watch.seconds_limit
        watch.seconds_limit -= set_aside
    watch.short_price = problem.scales.short_price
    incumbent = Incumbent(problem, watch)
    incumbent.raise_bound(quick_bound(instance))
    if start is not None and not token_runs(instance, start, hour):
        incumbent.offer(cut_at(start, hour))
    given, given_total = incumbent.plan, incumbent.total
    if hour:
        incumbent.offer(problem.start_state.past)
    # Workers on an evaluation budget go each at its own pace, and many short rounds must differ.
    has_many_rounds = problem.scales.is_small or problem.scales.lots_decide or problem.suits_genes
    races = watch.workers > 1 and watch.evaluation_limit is None and not has_many_rounds
    race = Race() if races else None
    workers = [Worker(Rounds(problem, watch, incumbent, seed, index), race) for index in range(watch.workers)]
    halls = Halls(problem) if start is None else None
    tasks = [
        partial(_work, worker, index, start, halls, prove and index == watch.workers - 1)
        for index, worker in enumerate(workers)
    ]
    watch.run(tasks, on_progress)
    if incumbent.plan is None:
        raise _why_no_plan(problem, workers[0])
    if (seconds := _tie_seconds(workers[0].rounds)) != 0:
        workers[0].rounds.settle_ties(incumbent.plan, seconds)
    plan = incumbent.plan
    if start is not None and problem.issued is not None:
        plan = restored(problem, start, plan, set_aside)
        if given is not None and check(instance, plan).cost.total > given_total + problem.scales.short_price:
            plan = given  # restoring runs may cost more than the search had gained
    plan = with_pins(renamed(plan, hour), problem.pins)
    result = Result.checked(instance, plan, Search("hybrid"))
    search = Search(
        "hybrid",
        seed,
        watch.workers,
        watch.seconds,
        watch.evaluations,
        watch.is_stopped,
        watch.history(result.total, result.unmet_units),
        notes={"processor_share": watch.processor_share},
    )
    return with_bound(replace(result, search=search), watch.lower_bound)


def _why_no_plan(problem: Problem, worker: Worker) -> InputError:
    if problem.pins:
        missed = missed_pins(worker.rounds.present_plan(), problem.pins) or problem.pins
        return PinError(Clash((pin,), "no valid plan was found that keeps it") for pin in missed)
    return InputError(
        f"no valid way was found to go on from hour {problem.start_state.hour:g} of the given plan"
    )


def _work(worker: Worker, index: int, start: Plan | None, halls: Halls | None, proves: bool) -> None:
    """The prover takes one worker's core for a while, so a search never uses more cores than workers."""
    rounds = worker.rounds
    hint = _prove(rounds) if proves and index > 0 else None
    if index == 0 or not rounds.watch.is_over(index):
        worker.get_going(start)
        if proves and index == 0:
            hint = _prove(rounds)
        if halls:
            worker.plan_halls(halls, index)
        worker.search(hint)


def _prover_share(seconds_limit: float, workers: int) -> float:
    """Of the time limit. The shorter a search, the more a second worker's plan is worth."""
    least, most = _PROVER_SHARES
    if workers == 1:
        return _LONE_PROVER_SHARE
    return min(most, least + seconds_limit / _PROVER_RISE_SECONDS)


def _prove(rounds: Rounds) -> list[Lot] | None:
    """Raises the lower bound, and returns the lots of its relaxation.

    In a short search its share is too little to start on, so it gets more, or none where the plan needs it.
    """
    problem, watch, incumbent = rounds.problem, rounds.watch, rounds.incumbent
    least_seconds, seconds = _LEAST_PROVER_SECONDS, None
    if watch.seconds_limit is not None:
        share = _prover_share(watch.seconds_limit, watch.workers)
        seconds = share * watch.seconds_limit
        if watch.workers > 1 or problem.scales.is_small:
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


def _tie_seconds(rounds: Rounds) -> float | None:
    watch = rounds.watch
    if watch.is_stopped:
        return _TIE_SECONDS_AFTER_STOP
    if (limit := watch.seconds_limit) is None:
        return None
    left = limit - watch.seconds - 0.7 * rounds.pacer.ending_seconds
    # On a very large plant, reading and checking the plan once more would overrun the limit.
    return 0.0 if -left > 2 * _LEAST_TIE_SHARE * limit + 0.1 else max(0.02, _LEAST_TIE_SHARE * limit, left)
