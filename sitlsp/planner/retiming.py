"""Times jobs whose order and amounts a planner has settled. Only tanks, washes and waits are searched."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from math import ceil, inf
from time import perf_counter
from typing import NamedTuple

from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.problem import problem_of
from sitlsp.methods.hybrid.shifts import Shifts
from sitlsp.methods.preparing import prepare
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Overtime, Plan
from sitlsp.search.dice import new_dice
from sitlsp.search.forward.settled import Job
from sitlsp.search.forward.timer import Round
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
    """With `steady_to`, units are kept on the day that this plan has them. `may_wait` allows delays.

    The shifts of `overtime` are worked, and a plan keeps those of them that it uses.
    """

    def __init__(
        self,
        instance: Instance,
        steady_to: Plan | None = None,
        may_wait: bool = False,
        overtime: Iterable[Overtime] = (),
    ) -> None:
        prepare()
        self.steps = 0
        self._problem = problem = problem_of(instance, steady_to, steady=bool(steady_to), allows_tokens=True)
        self._timer = problem.timer(new_dice(1, 0))
        self._shifts = Shifts(instance, 0, (), 0.0)
        self._overtime = self._shifts.with_kept(overtime)
        self._uncutting = _MOVE_WEIGHTS | {"release": _WAIT_WEIGHT * may_wait}
        self._may_dump = all(syrup.dump_cost is not None for syrup in instance.syrups.values())
        # A job that tops up can no longer be cut.
        self._cutting = self._uncutting | _CUT_WEIGHTS | ({} if self._may_dump else {"trait": 0.0})

    def jobs_of(self, plan: Plan) -> list[Job]:
        """A job for each run, line by line."""
        return [replace(job, is_exact=True) for job in self._timer.unpacked(self._timer.jobs_of(plan))]

    def timed(self, jobs: list[Job]) -> tuple[float, list[Job]]:
        """The search's score for these jobs, and the same jobs with their times and amounts."""
        self._begin(jobs, _LAST_HEAT, self._cutting)
        return self._timer.score, self._timer.unpacked(self._timer.present_jobs())

    def first_good(self, starts: Iterable[list[Job]]) -> list[Job]:
        """The first that scores about as well as any, with its times."""
        scored = [self.timed(jobs) for jobs in starts]
        good = min(score for score, _ in scored) + _GOOD_MARGIN * self._problem.scales.setup_cost
        return next(jobs for score, jobs in scored if score <= good)

    def improved(self, jobs: list[Job], heat: float, steps: int, seconds: float = inf) -> list[Job] | None:
        """The best valid jobs found, with their times. Jobs are cut back only if no other way is found."""
        if self._may_dump:
            return self._annealed(self._cutting, jobs, heat, steps, seconds)
        # Cutting a job can spare it a batch that must be used up, but each part may also bottle one more.
        asked = asked_units(jobs)
        found = []
        for moves in (self._uncutting, self._cutting):
            if (best := self._annealed(moves, jobs, heat, steps // 2, seconds / 2)) is not None:
                made = outcomes(best)
                lacking = sum(max(0.0, units - made[row].units) for row, units in asked.items())
                units = sum(outcome.units for outcome in made.values())
                found.append(((round(lacking, 2), round(units, 2), self._timer.best[0]), best))
        return min(found, key=lambda each: each[0])[1] if found else None

    def _annealed(
        self, moves: dict[str, float], jobs: list[Job], heat: float, steps: int, seconds: float
    ) -> list[Job] | None:
        began, timer = perf_counter(), self._timer
        self._begin(jobs, heat, moves)
        slices = ceil(steps / _SLICE_STEPS) if jobs else 0
        for done in range(slices):
            progress = max(done / slices, (perf_counter() - began) / seconds)
            if progress >= 1:
                break
            timer.advance(_SLICE_STEPS, progress, progress)
            self.steps += _SLICE_STEPS
        timer.mend()
        return self.timed(timer.unpacked(timer.best_jobs()))[1] if timer.best[0] < inf else None

    def without_extras(self, jobs: list[Job], seconds: float) -> list[Job]:
        """Takes back each shift of overtime and each wait of valid jobs that gains nothing."""
        until, least = perf_counter() + seconds, self.timed(jobs)[0]

        def try_out(trial: list[Job], overtime: tuple[Overtime, ...]) -> None:
            nonlocal jobs, least
            if perf_counter() < until:
                kept, self._overtime = self._overtime, overtime
                score, trial = self.timed(trial)
                if score - least <= 1e-12 * least and self._timer.best[0] < inf:
                    jobs, least = trial, score
                else:
                    self._overtime = kept

        if self._overtime:
            try_out(jobs, self.plan_of(jobs).overtime)
        for shift in sorted(self._overtime, key=lambda each: -self._shifts.cost([each])):
            try_out(jobs, tuple(each for each in self._overtime if each != shift))
        for index, job in enumerate(jobs):
            if job.not_before > job.earliest:
                try_out(
                    [*jobs[:index], replace(jobs[index], not_before=0), *jobs[index + 1 :]], self._overtime
                )
        return self.timed(jobs)[1]

    def plan_of(self, jobs: list[Job]) -> Plan:
        plan = self._shifts.trimmed(self._timer.plan_of(self._timer.packed(jobs)))
        return with_pins(plan, self._problem.pins)

    def _begin(self, jobs: list[Job], heat: float, moves: dict[str, float]) -> None:
        scales, move_price = self._problem.scales, self._problem.move_price
        penalty = max(scales.penalties[1], 10 * move_price)
        round_ = Round(
            (heat * scales.setup_cost, _LAST_HEAT * scales.setup_cost),
            (penalty, penalty),
            moves,
            self._overtime,
            tie_weight=PARAMS.tie_weight * scales.setup_cost,
            move_price=move_price,
        )
        self._timer.begin(self._timer.packed(jobs), round_)


def asked_job(line: str, product: str, units: float, hour: float, row: int) -> Job:
    """Just so many units, from that hour on."""
    return Job(line, product, units, hour, hour, row, is_exact=True, start=hour, end=hour)


def asked_units(jobs: Iterable[Job]) -> dict[int, float]:
    """By row."""
    units: dict[int, float] = defaultdict(float)
    for job in jobs:
        units[job.row] += job.units
    return units


def outcomes(jobs: Iterable[Job]) -> defaultdict[int, Outcome]:
    """By row, of jobs that have been timed."""
    found: defaultdict[int, Outcome] = defaultdict(Outcome)
    for job in jobs:
        if job.made > 0:
            units, start, end = found[job.row]
            found[job.row] = Outcome(units + job.made, min(start, job.start), max(end, job.end))
    return found
