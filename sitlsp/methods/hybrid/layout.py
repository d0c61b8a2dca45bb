"""Gives fresh jobs their tanks and times in parts, where a step is cheap, before all are annealed together.

Decoded at once, a large plant's lots leave much demand unmet, and repairing that would wreck them.
"""

import numpy as np

from sitlsp.methods.hybrid.halls import Hall
from sitlsp.methods.hybrid.pacing import Pacer, share_left
from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.scales import Scales
from sitlsp.search.dice import Dice
from sitlsp.search.jit import Records
from sitlsp.search.plant import Plant
from sitlsp.search.schedule.annealer import ScheduleAnnealer


def periods_share(plant: Plant) -> float:
    """Of the time for jobs. The longer the horizon, the more a step on all of it costs."""
    least, most = PARAMS.backward.periods_shares
    return min(most, max(least, 1 - PARAMS.backward.periods_together / (len(plant.edges) - 1)))


class Layout:
    def __init__(self, scales: Scales, pacer: Pacer, dice: Dice) -> None:
        self._scales, self._pacer, self._dice = scales, pacer, dice

    def by_periods(self, plant: Plant, jobs: Records, share: float) -> Records:
        """Adds one period's jobs after another, from the last, and anneals each before the next."""
        scales, done, waiting = self._scales, jobs[:0], jobs
        first, last = PARAMS.backward.periods_heats
        temperatures = first * scales.setup_cost, last * scales.setup_cost
        penalties = scales.penalties[0], PARAMS.backward.periods_penalty_rise * scales.penalties[0]
        while len(waiting) and not self._pacer.is_out_of_budget:
            period = int(waiting["period"][0])
            added, earlier = np.split(waiting, [np.count_nonzero(waiting["period"] == period)])
            schedule = ScheduleAnnealer(plant, self._dice, scales.setup_cost, earlier)
            schedule.begin(np.concatenate([done, added]), temperatures, penalties, period)
            schedule.mend()
            schedule.change_patience(scales.first_patience, scales.patience)
            own_share = share * len(added) / len(waiting)
            self._pacer.run(schedule.advance, scales.job_steps(len(added)), own_share)
            done, waiting, share = schedule.current_jobs(), earlier, share_left(share, own_share)
        return np.concatenate([done, waiting])

    def by_halls(self, halls: list[Hall], jobs: Records, share: float, heat: float) -> Records:
        scales, lots_left, annealed = self._scales, sum(hall.lots for hall in halls), []
        for hall in halls:
            own_share = share * hall.lots / lots_left
            early_share = periods_share(hall.plant) * own_share
            own_jobs = self.by_periods(hall.plant, jobs[hall.has_syrup[jobs["syrup"]]], early_share)
            schedule = ScheduleAnnealer(hall.plant, self._dice, scales.setup_cost)
            schedule.begin(own_jobs, scales.temperatures(heat), scales.job_penalties)
            schedule.mend()
            steps = scales.job_steps(hall.lots)
            self._pacer.run(schedule.advance, steps, share_left(own_share, early_share))
            annealed.append(schedule.best_jobs())
            share, lots_left = share_left(share, own_share), lots_left - hall.lots
        jobs = np.concatenate(annealed)
        return jobs[np.argsort(-jobs["period"], kind="stable")]
