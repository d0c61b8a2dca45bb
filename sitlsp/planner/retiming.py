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

_MOVE_WEIGHTS = {"tank": 10.0, "swap_tanks": 4.0, "forget_tanks": 2.0, "wash": 5.0, "trait": 3.0}
_CUT_WEIGHTS = {"cut": 2.0, "join": 3.0}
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
        weights = _MOVE_WEIGHTS | {"release": _WAIT_WEIGHT * may_wait}
        self._uncutting = self._annealer_with(weights, seed)
        self._may_dump = bool(problem.forward_plant.syrups["may_dump"].all())
        if not self._may_dump:
            del weights["trait"]  # a job that tops up can no longer be cut
        self._annealer = self._annealer_with(weights | _CUT_WEIGHTS, seed)

    def _annealer_with(self, weights: dict[str, float], seed: int) -> ForwardAnnealer:
        problem = self._problem
        return ForwardAnnealer(
            problem.forward_plant,
            new_state(problem.start_state, problem.plant, problem.forward_plant),
            new_dice(seed, 0),
            problem.scales.setup_cost,
            replace(PARAMS.forward.kernel, move_weights=defaultdict(float, weights)),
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
        if self._may_dump:
            return self._annealed(self._annealer, lists, heat, steps, seconds)
        # Cutting a job can spare it a batch that must be used up, but each part may also bottle one more.
        asked = asked_units(lists)
        found = []
        for annealer in (self._uncutting, self._annealer):
            if (best := self._annealed(annealer, lists, heat, steps // 2, seconds / 2)) is not None:
                made = outcomes(best)
                lacking = sum(max(0.0, units - made[row].units) for row, units in asked.items())
                units = sum(outcome.units for outcome in made.values())
                found.append(((round(lacking, 2), round(units, 2), annealer.best[0]), best))
        return min(found, key=lambda each: each[0])[1] if found else None

    def _annealed(
        self, annealer: ForwardAnnealer, lists: Lists, heat: float, steps: int, seconds: float
    ) -> Lists | None:
        began = perf_counter()
        self._begin(lists, heat, annealer)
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
        least = self.timed(lists)[0]
        total = self._annealer.best[0]
        for line, waiting in enumerate(
            [(jobs["not_before"] > jobs["earliest"]).nonzero()[0] for jobs in lists]
        ):
            for index in waiting if perf_counter() < until else ():
                trial = [jobs.copy() for jobs in lists]
                trial[line]["not_before"][index] = 0.0
                score, trial = self.timed(trial)
                if max(score - least, self._annealer.best[0] - total) <= 1e-12 * least:
                    lists, least, total = trial, score, self._annealer.best[0]
        return lists

    def plan_of(self, lists: Lists) -> Plan:
        problem = self._problem
        plan = read_log(
            problem.instance, problem.start_state, problem.forward_plant, self._annealer.log_of(lists)
        )
        return with_pins(plan, problem.pins)

    def _begin(self, lists: Lists, heat: float, annealer: ForwardAnnealer | None = None) -> None:
        scales, move_price = self._problem.scales, self._problem.move_price
        penalty = max(scales.penalties[1], 10 * move_price)
        (annealer or self._annealer).begin(
            lists,
            (heat * scales.setup_cost, _LAST_HEAT * scales.setup_cost),
            (penalty, penalty),
            tie_weight=PARAMS.forward.tie_weight * scales.setup_cost,
            move_price=move_price,
        )


def asked_units(lists: Lists) -> dict[int, float]:
    """By row."""
    units: dict[int, float] = defaultdict(float)
    for row, amount in (pair for jobs in lists for pair in jobs[["row", "units"]].tolist()):
        units[row] += amount
    return units


def outcomes(lists: Iterable[Records]) -> defaultdict[int, Outcome]:
    """By row, of jobs that have been timed."""
    found: defaultdict[int, Outcome] = defaultdict(Outcome)
    for jobs in lists:
        for row, made, start, end in jobs[jobs["made"] > 0][["row", "made", "start", "end"]].tolist():
            so_far = found[row]
            found[row] = Outcome(so_far.units + made, min(so_far.start, start), max(so_far.end, end))
    return found
