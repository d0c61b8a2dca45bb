"""Rounds that lay lots out backward from the horizon's end. They build a large plant's plan the fastest."""

from collections.abc import Sequence
from math import inf

import numpy as np

from sitlsp.methods.hybrid.elites import Elite, Elites
from sitlsp.methods.hybrid.layout import Layout, periods_share
from sitlsp.methods.hybrid.pacing import share_left
from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.rounds import Rounds
from sitlsp.search.jit import Records
from sitlsp.search.lots.setup import Lot
from sitlsp.search.plant import NONE
from sitlsp.search.reading import read_board
from sitlsp.search.schedule.annealer import ScheduleAnnealer
from sitlsp.search.schedule.starts import jobs_from_lots, lots_from_jobs


class BackwardRounds:
    """Each round returns the total of its plan."""

    def __init__(self, rounds: Rounds) -> None:
        self._rounds = rounds
        self._problem = problem = rounds.problem
        self._scales = problem.scales
        self._schedule = ScheduleAnnealer(problem.plant, rounds.dice, problem.scales.setup_cost)
        self._layout = Layout(problem.scales, rounds.pacer, rounds.dice)
        self._speed = 0.0  # steps a second in the last round
        self.elites = Elites[Records](problem.scales.setup_cost)

    def from_lots(self, lots: Sequence[Lot], share: float) -> float:
        problem, scales = self._problem, self._scales
        jobs = self._jobs_for(lots)
        if not share:
            return self._anneal(jobs, 0.0, PARAMS.backward.gentle_heat)
        heat, used = self._heat(share), 0.0
        if scales.tanks_matter and problem.halls:
            used = share * PARAMS.backward.halls_share
            jobs, heat = self._layout.by_halls(problem.halls, jobs, used, heat), 0.0
        elif scales.tanks_matter and not scales.is_small:
            used = share * periods_share(problem.plant)
            jobs = self._layout.by_periods(problem.plant, jobs, used)
        return self._anneal(jobs, share_left(share, used), heat)

    def refine(self, share: float) -> float:
        """Reheats one of the best solutions so far."""
        rounds, params, scales = self._rounds, PARAMS.backward, self._scales
        draw = rounds.random.random
        periods = len(self._problem.instance.periods)
        elite = self.elites.pick()
        jobs = elite.solution
        if periods > 1 and draw() < params.crossing_chance:
            cut, other = rounds.random.randrange(1, periods), self.elites.pick_mate(draw())
            late, early = (jobs, other) if draw() < 0.5 else (other, jobs)
            jobs = np.concatenate([late[late["period"] >= cut], early[early["period"] < cut]])
        focus = rounds.random.randrange(periods) if draw() < params.focus_chance else NONE
        heat = rounds.between(params.small_refining_heats if scales.is_small else params.refining_heats)
        if not scales.tanks_matter:
            jobs = self._jobs_for(rounds.anneal_lots(lots_from_jobs(jobs), share * scales.lot_share, heat))
        return self._anneal(jobs, share, heat, params.refining_length, focus, elite)

    def _heat(self, share: float) -> float:
        """Heat undoes good lots, so a large plant gets only as much as it has the steps to recover from."""
        params, scales = PARAMS.backward, self._scales
        if scales.is_small:
            return self._rounds.between(params.small_heats)
        steps = min(scales.job_steps(scales.lots), self._rounds.pacer.affordable_steps(share, self._speed))
        return params.heat * min(
            params.most_extra_heat, max(1.0, steps / (params.steps_for_heat * scales.lots)) ** 0.4
        )

    def _jobs_for(self, lots: Sequence[Lot]) -> Records:
        return jobs_from_lots(self._problem.plant, lots, self._scales.first_patience)

    def _anneal(
        self,
        jobs: Records,
        share: float,
        heat: float,
        length: float = 1,
        focus: int = NONE,
        parent: Elite[Records] | None = None,
    ) -> float:
        rounds, problem, scales, schedule = self._rounds, self._problem, self._scales, self._schedule
        began = rounds.watch.seconds
        first_penalty, last_penalty = scales.job_penalties
        if scales.is_small:
            first_penalty *= rounds.between(PARAMS.backward.small_penalty_factors)
        hot, cold = scales.temperatures(heat if scales.tanks_matter else PARAMS.backward.gentle_heat)
        warming = rounds.warming(PARAMS.backward.warming)
        strain = warming**PARAMS.backward.warm_penalty_power
        temperatures = warming * hot, warming * cold
        penalties = strain * first_penalty, strain * last_penalty
        # Tight small plants need restraints in combinations that pay only together.
        schedule.begin(jobs, temperatures, penalties, focus, float(not scales.is_small))
        trades = (
            parent is not None and scales.is_small and rounds.random.random() < PARAMS.backward.trading_chance
        )
        schedule.mend(after_trade=trades)
        schedule.change_patience(scales.first_patience, scales.patience)
        rounds.pacer.count_one()
        self._speed = rounds.pacer.run(self._advance, length * scales.job_steps(scales.lots), share)
        if schedule.best[0] == inf:
            return inf
        plan = read_board(problem.instance, problem.start_state, problem.plant, schedule.best_board())
        if (found := rounds.close(plan, began, share)) is None:
            return inf
        if share:
            total = schedule.best[0] if problem.has_stand_in_prices else found[0]
            self.elites.add(Elite(total, schedule.best_jobs(), found[1]), None if trades else parent)
        return found[0]

    def _advance(self, steps: int, progress: float, until: float) -> None:
        self._schedule.advance(steps, progress, until)
        self._rounds.note(*self._schedule.best)
