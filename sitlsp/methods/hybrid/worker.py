"""One worker of the hybrid: rounds of annealing, each closed by the linear program for the amounts.

A round takes the steps that its plant's size calls for, or else all of the budget that is left. So a
small plant gets many short rounds, and a large one a single long one. A `share` is the most that a
round or a stage may use of the budget left. A `heat` is a temperature as a share of the setup cost.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from sitlsp import failures
from sitlsp.methods.hybrid.halls import Hall
from sitlsp.methods.hybrid.incumbent import Incumbent
from sitlsp.methods.hybrid.layout import Layout, periods_share
from sitlsp.methods.hybrid.pacing import Pacer, share_left
from sitlsp.methods.hybrid.scales import Scales
from sitlsp.methods.watch import Watch
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.search.dice import new_dice
from sitlsp.search.jit import Records
from sitlsp.search.lots.setup import Lot, LotAnnealer, first_lots
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.reading import read_board
from sitlsp.search.schedule.annealer import ScheduleAnnealer
from sitlsp.search.schedule.starts import jobs_from_lots, jobs_from_plan, lots_from_jobs
from sitlsp.search.start_state import StartState
from sitlsp.timetable.amounts import best_amounts

_ELITES = 6
_PILOT_SHARE = 0.06
_REFINING_CHANCE, _CROSSING_CHANCE, _FOCUS_CHANCE = 0.7, 0.5, 0.6
_HALLS_SHARE = 0.85  # of a round's time for jobs; the rest goes to the halls together
_LOT_HEAT, _JOB_HEAT, _GENTLE_HEAT = 0.3, 0.09, 0.04


@dataclass(frozen=True)
class Shared:
    """What all workers of one search share."""

    instance: Instance
    start_state: StartState
    plant: Plant
    halls: list[Hall]
    scales: Scales
    watch: Watch
    incumbent: Incumbent
    closing_seconds: float


class Elite(NamedTuple):
    total: float
    jobs: Records


class Worker:
    def __init__(self, shared: Shared, seed: int, index: int) -> None:
        self._shared, self._scales = shared, shared.scales
        self._pacer = Pacer(shared.watch, index, shared.closing_seconds)
        self._dice = new_dice(seed, index)
        self._random = random.Random(int(self._dice[0]))
        self._lots = LotAnnealer(shared.plant, self._dice)
        self._schedule = ScheduleAnnealer(shared.plant, self._dice, shared.scales.setup_cost)
        self._layout = Layout(shared.scales, self._pacer, self._dice)
        self._elites: list[Elite] = []
        self._follows_start = False
        self._job_speed = 0.0  # steps a second in the last round

    def get_going(self, start: Plan | None) -> None:
        """Finds a first plan at once and a fair one soon, so that an early stop returns something useful."""
        shared = self._shared
        if start is not None:
            jobs = jobs_from_plan(shared.instance, shared.plant, start, self._scales.patience)
            self._finish_round(jobs, 0.15, _GENTLE_HEAT)
            while (
                not self._elites and not self._pacer.is_out_of_budget
            ):  # the kept past is hard to go on from
                self._finish_round(jobs, 0.5, _JOB_HEAT)
        from_start = self._elites[0].total if self._elites else inf
        lots = first_lots(shared.plant)
        self._finish_round(self._jobs_for(lots), 0.0, _GENTLE_HEAT)
        self._fresh_round(_PILOT_SHARE, lots)
        self._follows_start = from_start < inf and from_start <= self._elites[0].total

    def search(self, hint: Sequence[Lot] | None) -> None:
        """Uses up the budget. `hint` is lots to begin from."""
        if self._follows_start:
            self._finish_round(self._elites[0].jobs, 1.0, _JOB_HEAT)
        else:
            self._fresh_round(1.0, hint)
        while not self._pacer.is_out_of_budget:
            if self._elites and self._random.random() < _REFINING_CHANCE:
                self._refining_round()
            else:
                self._fresh_round(1.0, None)

    def _fresh_round(self, share: float, lots: Sequence[Lot] | None) -> None:
        if self._pacer.is_out_of_budget:
            return
        lot_share = share * self._scales.lot_share
        jobs = self._jobs_for(self._anneal_lots(lots or first_lots(self._shared.plant), lot_share, _LOT_HEAT))
        share = share_left(share, lot_share)
        heat, used = self._job_heat(share), 0.0
        if self._scales.tanks_matter and self._shared.halls:
            used = share * _HALLS_SHARE
            jobs, heat = self._layout.by_halls(self._shared.halls, jobs, used, heat), 0.0
        elif self._scales.tanks_matter and not self._scales.is_small:
            used = share * periods_share(self._shared.plant)
            jobs = self._layout.by_periods(self._shared.plant, jobs, used)
        self._finish_round(jobs, share_left(share, used), heat)

    def _job_heat(self, share: float) -> float:
        """Heat undoes good lots, so a large plant gets only as much as it has the steps to recover from."""
        scales = self._scales
        if scales.is_small:
            return 0.7 * 3 ** self._random.random()
        steps = min(scales.job_steps(scales.lots), self._pacer.affordable_steps(share, self._job_speed))
        return _JOB_HEAT * min(2.3, max(1.0, steps / (4000 * scales.lots)) ** 0.4)

    def _refining_round(self) -> None:
        """Reheats one of the best solutions so far, the better ones more often."""
        draw, periods = self._random.random, len(self._shared.instance.periods)
        jobs = self._elites[int(len(self._elites) * draw() ** 2)].jobs
        if periods > 1 and draw() < _CROSSING_CHANCE:
            cut, other = self._random.randrange(1, periods), self._random.choice(self._elites).jobs
            late, early = (jobs, other) if draw() < 0.5 else (other, jobs)
            jobs = np.concatenate([late[late["period"] >= cut], early[early["period"] < cut]])
        focus = self._random.randrange(periods) if draw() < _FOCUS_CHANCE else NONE
        heat = 0.1 * 5 ** draw() if self._scales.is_small else 0.07 * 3 ** draw()
        if not self._scales.tanks_matter:
            jobs = self._jobs_for(self._anneal_lots(lots_from_jobs(jobs), self._scales.lot_share, heat))
        self._finish_round(jobs, 1.0, heat, length=0.25, focus=focus)

    def _jobs_for(self, lots: Sequence[Lot]) -> Records:
        return jobs_from_lots(self._shared.plant, lots, self._scales.first_patience)

    def _anneal_lots(self, lots: Sequence[Lot], share: float, heat: float) -> list[Lot]:
        self._lots.begin(lots, self._scales.temperatures(heat), self._scales.penalties)
        self._pacer.run(self._lots.advance, self._scales.lot_steps, share)
        return self._lots.best_lots()

    def _finish_round(
        self, jobs: Records, share: float, heat: float, length: float = 1, focus: int = NONE
    ) -> None:
        """Anneals the jobs, and offers their best plan with its best amounts."""
        shared, scales, schedule, began = (
            self._shared,
            self._scales,
            self._schedule,
            self._shared.watch.seconds,
        )
        first_penalty, last_penalty = scales.job_penalties
        if scales.is_small:
            first_penalty *= 1.2 * 6 ** self._random.random()
        temperatures = scales.temperatures(heat if scales.tanks_matter else _GENTLE_HEAT)
        # Tight small plants need restraints in combinations that pay only together.
        schedule.begin(jobs, temperatures, (first_penalty, last_penalty), focus, float(not scales.is_small))
        schedule.mend()
        schedule.change_patience(scales.first_patience, scales.patience)
        self._pacer.count_one()
        self._job_speed = self._pacer.run(
            self._advance_schedule, length * scales.job_steps(scales.lots), share
        )
        if schedule.best[0] == inf:
            return
        plan = read_board(shared.instance, shared.start_state, shared.plant, schedule.best_board())
        is_valid = failures.is_valid(shared.incumbent.offer(plan), "the search")
        if is_valid and share > 0 and not shared.watch.is_ended:
            seconds = self._pacer.amounts_seconds(shared.watch.seconds - began)
            plan = best_amounts(shared.instance, plan, keep_until=shared.start_state.hour, seconds=seconds)
            self._keep_elite(Elite(shared.incumbent.offer(plan).cost.total, schedule.best_jobs()))

    def _advance_schedule(self, steps: int, progress: float, until: float) -> None:
        self._schedule.advance(steps, progress, until)
        if not self._shared.start_state.hour:  # the kernel does not price the past
            self._shared.watch.note(*self._schedule.best)

    def _keep_elite(self, elite: Elite) -> None:
        if all(abs(elite.total - other.total) > 1e-3 * self._scales.setup_cost for other in self._elites):
            self._elites = sorted([*self._elites, elite], key=lambda other: other.total)[:_ELITES]
