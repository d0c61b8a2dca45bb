"""Times jobs whose order and amounts a planner has settled. Only tanks, washes and waits are searched."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from math import ceil, inf
from time import perf_counter
from typing import NamedTuple

from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.problem import problem_of
from sitlsp.methods.preparing import prepare
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.search.dice import new_dice
from sitlsp.search.forward.annealer import ForwardAnnealer
from sitlsp.search.forward.jobs import WASH_IF_DUE, Lists, new_jobs
from sitlsp.search.forward.reading import read_log
from sitlsp.search.forward.starts import jobs_from_plan
from sitlsp.search.forward.state import new_state
from sitlsp.search.jit import Records
from sitlsp.search.plant import rate_indices
from sitlsp.timetable.pins import with_pins

_MOVE_WEIGHTS: dict[str, float] = {
    "tank": 10,
    "swap_tanks": 4,
    "forget_tanks": 2,
    "wash": 5,
    "trait": 3,
    "cut": 2,
    "join": 3,
}
_WAIT_WEIGHT = 3
_SLICE_STEPS = 512
_GOOD_MARGIN = 0.25  # in setup costs
_LAST_HEAT = 0.01  # in setup costs


class Outcome(NamedTuple):
    """What became of one row's jobs."""

    units: float = 0.0
    start: float = inf
    end: float = -inf


class Retimer:
    """With `steady_to`, units are kept on the day that this plan has them. `may_wait` allows delays."""

    def __init__(
        self, instance: Instance, steady_to: Plan | None = None, may_wait: bool = False, seed: int = 1
    ) -> None:
        prepare()
        self.began = perf_counter()
        self.steps = 0
        self._problem = problem = problem_of(instance, steady_to, steady=steady_to is not None)
        self.rates = rate_indices(instance, problem.plant.rates)  # of what the plant can bottle
        weights: dict[str, float] = defaultdict(float, _MOVE_WEIGHTS, release=_WAIT_WEIGHT * may_wait)
        self._annealer = ForwardAnnealer(
            problem.forward_plant,
            new_state(problem.start_state, problem.plant, problem.forward_plant),
            new_dice(seed, 0),
            problem.scales.setup_cost,
            replace(PARAMS.forward.kernel, move_weights=weights),
        )

    def jobs_of(self, plan: Plan) -> Lists:
        """A job for each run, in the order of `runs_by_line`."""
        problem = self._problem
        lists = jobs_from_plan(problem.instance, problem.start_state, problem.forward_plant, plan)
        for jobs in lists:
            jobs["is_exact"] = True
        return lists

    def new_job(self, line: str, product: str, units: float, hour: float, row: int) -> Records:
        job = new_jobs(1)
        job["rate"] = self.rates[line, product]
        job["units"] = units
        job["not_before"] = job["earliest"] = hour
        job["row"] = row
        job["is_exact"] = True
        self.loosen(job, slice(None))
        return job

    def loosen(self, jobs: Records, which: Records | slice, forgets_tanks: bool = True) -> None:
        """Leaves the washes, changeovers and batches of these jobs to the timing."""
        for field in ("change_after", "ready_lead", "wash_lead"):
            jobs[field][which] = 0.0
        jobs["patience"][which] = self._annealer.patience
        if forgets_tanks:
            jobs["wash"][which] = WASH_IF_DUE
            jobs["choices"][which] = 0

    def timed(self, lists: Lists) -> tuple[float, Lists]:
        """The search's score for these jobs, and a copy that has their times and amounts."""
        self._begin(lists, _LAST_HEAT)
        return self._annealer.score, self._annealer.current_lists()

    def first_good(self, starts: Iterable[Lists]) -> Lists:
        """The first that scores about as well as any, with its times."""
        scored = [self.timed(lists) for lists in starts]
        good = min(score for score, _ in scored) + _GOOD_MARGIN * self._problem.scales.setup_cost
        return next(lists for score, lists in scored if score <= good)

    def improved(self, lists: Lists, heat: float, steps: int, seconds: float = inf) -> Lists | None:
        """The best valid jobs found, with their times. Jobs are cut back only if no other way is found."""
        annealer, began = self._annealer, perf_counter()
        self._begin(lists, heat)
        slices = ceil(steps / _SLICE_STEPS) if any(map(len, lists)) else 0
        for done in range(slices):
            progress = max(done / slices, (perf_counter() - began) / seconds)
            if progress >= 1:
                break
            annealer.advance(_SLICE_STEPS, progress, progress)
            self.steps += _SLICE_STEPS
        annealer.mend()
        return self.timed(annealer.best_lists())[1] if annealer.best[0] < inf else None

    def without_idle_waits(self, lists: Lists, seconds: float) -> Lists:
        """Takes back each wait of valid jobs that saves nothing."""
        until = perf_counter() + seconds
        self._begin(lists, _LAST_HEAT)
        least = self._annealer.best_score
        for line, waiting in enumerate(
            [(jobs["not_before"] > jobs["earliest"]).nonzero()[0] for jobs in lists]
        ):
            for index in waiting if perf_counter() < until else ():
                trial = [jobs.copy() for jobs in lists]
                trial[line]["not_before"][index] = 0.0
                trial = self.timed(trial)[1]
                if self._annealer.best_score <= least:
                    lists, least = trial, self._annealer.best_score
        return lists

    def plan_of(self, lists: Lists) -> Plan:
        problem = self._problem
        plan = read_log(
            problem.instance, problem.start_state, problem.forward_plant, self._annealer.log_of(lists)
        )
        return with_pins(plan, problem.pins)

    def _begin(self, lists: Lists, heat: float) -> None:
        scales, move_price = self._problem.scales, self._problem.move_price
        penalty = max(scales.penalties[1], 10 * move_price)
        self._annealer.begin(
            lists,
            (heat * scales.setup_cost, _LAST_HEAT * scales.setup_cost),
            (penalty, penalty),
            tie_weight=PARAMS.forward.tie_weight * scales.setup_cost,
            move_price=move_price,
        )


def outcomes(lists: Iterable[Records]) -> defaultdict[int, Outcome]:
    """By row, of jobs that have been timed."""
    found: defaultdict[int, Outcome] = defaultdict(Outcome)
    for jobs in lists:
        for row, made, start, end in jobs[jobs["made"] > 0][["row", "made", "start", "end"]].tolist():
            so_far = found[row]
            found[row] = Outcome(so_far.units + made, min(so_far.start, start), max(so_far.end, end))
    return found
