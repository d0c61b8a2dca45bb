"""One worker of the hybrid: rounds of annealing, each closed by the linear program for the amounts.

A round takes the steps that its plant's size calls for, or else all of the budget that is left. So a
small plant gets many short rounds, and a large one a single long one.
"""

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from sitlsp.exact.amounts import best_amounts
from sitlsp.methods.hybrid.incumbent import Incumbent
from sitlsp.methods.hybrid.scales import Scales
from sitlsp.methods.watch import Slicer, Watch
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.search.dice import new_dice
from sitlsp.search.jit import Records
from sitlsp.search.lots.setup import Lot, LotAnnealer, first_lots
from sitlsp.search.outset import Outset
from sitlsp.search.plant import Plant
from sitlsp.search.reading import read_board
from sitlsp.search.schedule.annealer import ScheduleAnnealer
from sitlsp.search.schedule.starts import jobs_from_lots, jobs_from_plan, lots_from_jobs

_ELITES = 6
_SMALL_LOTS = 30  # up to this size, timing is so tight that rounds must start hot to differ
_FIXED_SLICE = 2048  # steps, where no clock may have a say


@dataclass(frozen=True)
class Task:
    """What all workers of one search share."""

    instance: Instance
    outset: Outset
    plant: Plant
    scales: Scales
    watch: Watch
    incumbent: Incumbent
    closing_seconds: float  # kept back from the time limit for the last linear program and the tidying


class Elite(NamedTuple):
    total: float
    jobs: Records


class Worker:
    def __init__(self, task: Task, seed: int, index: int) -> None:
        self._task, self._index, self._watch, self._scales = task, index, task.watch, task.scales
        dice = new_dice(seed, index)
        self._random = random.Random(int(dice[0]))
        self._lots = LotAnnealer(task.plant, dice)
        self._schedule = ScheduleAnnealer(task.plant, dice, task.scales.setup_cost)
        self._elites: list[Elite] = []
        self._follows_start = False

    def get_going(self, start: Plan | None) -> None:
        """Finds a first plan at once and a fair one soon, so that an early stop returns something useful."""
        if start is not None:
            jobs = jobs_from_plan(self._task.instance, self._task.plant, start, self._patience)
            self._finish_round(jobs, share=0.15, heat=0.05)
        from_start = self._task.incumbent.total
        lots = first_lots(self._task.plant)
        self._finish_round(self._jobs_for(lots), share=0.0, heat=0.1)
        self.fresh_round(0.06, lots)
        self._follows_start = start is not None and from_start <= self._task.incumbent.total < inf

    def search(self, hint: Sequence[Lot] | None) -> None:
        """Uses up the budget. `hint` is lots to begin from."""
        if not self._follows_start or not self._elites:
            self.fresh_round(1.0, hint)
        while not self._is_out_of_budget:
            if self._elites and self._random.random() < (0.8 if self._follows_start else 0.5):
                self._refining_round()
            else:
                self.fresh_round(1.0, None)

    def fresh_round(self, share: float, lots: Sequence[Lot] | None) -> None:
        """`share` is the most that it may use of the budget that is left."""
        if self._is_out_of_budget:
            return
        lot_share = share * (0.25 if self._scales.tanks_matter else 0.93)
        lots = self._anneal_lots(lots or first_lots(self._task.plant), lot_share, heat=0.3)
        is_small = self._scales.lots <= _SMALL_LOTS
        heat = 0.5 * 4 ** self._random.random() if is_small else 0.25
        self._finish_round(self._jobs_for(lots), (share - lot_share) / (1 - lot_share), heat)

    def _refining_round(self) -> None:
        """Reheats one of the best solutions so far, the better ones more often."""
        jobs = self._elites[int(len(self._elites) * self._random.random() ** 2)].jobs
        heat = 0.1 * (8 if self._scales.lots <= _SMALL_LOTS else 2) ** self._random.random()
        if not self._scales.tanks_matter:
            jobs = self._jobs_for(self._anneal_lots(lots_from_jobs(jobs), 0.93, heat))
        self._finish_round(jobs, 1.0, heat)

    @property
    def _patience(self) -> float:
        return 0.1 * self._scales.setup_cost

    def _jobs_for(self, lots: Sequence[Lot]) -> Records:
        return jobs_from_lots(self._task.plant, lots, self._patience)

    def _temperatures(self, heat: float) -> tuple[float, float]:
        return heat * self._scales.setup_cost, 0.018 * self._scales.setup_cost

    def _anneal_lots(self, lots: Sequence[Lot], share: float, heat: float) -> list[Lot]:
        size = self._scales.lots
        steps = 2000 * size + 300 * size**2 if self._scales.tanks_matter else (20_000 * size + 600 * size**2)
        self._lots.begin(lots, self._temperatures(heat), self._scales.penalties)
        self._run_stage(self._lots.advance, steps, share)
        return self._lots.best_lots()

    def _finish_round(self, jobs: Records, share: float, heat: float) -> None:
        """Anneals the jobs, and offers their best plan with its best amounts."""
        scales, schedule, began = self._scales, self._schedule, self._watch.seconds
        steps = (40_000 + 500 * scales.lots**2) if scales.tanks_matter else 200 * scales.lots
        first_penalty, last_penalty = scales.penalties
        if scales.lots <= _SMALL_LOTS:
            first_penalty *= 0.3 * 8 ** self._random.random()
        schedule.begin(
            jobs,
            self._temperatures(heat if scales.tanks_matter else 0.03),
            (first_penalty, last_penalty),
            0.2,
        )
        schedule.mend()
        self._watch.count(self._index, self._watch.evaluations_left(self._index) > 0)
        self._run_stage(self._advance_schedule, steps, share)
        if schedule.best[0] == inf:
            return
        task = self._task
        plan = read_board(task.instance, task.outset, task.plant, schedule.best_board())
        verdict = task.incumbent.offer(plan)
        if verdict.valid and share > 0 and not self._watch.is_ended:
            seconds = self._amounts_seconds(self._watch.seconds - began)
            plan = best_amounts(task.instance, plan, keep_until=task.outset.hour, seconds=seconds)
            self._keep_elite(Elite(task.incumbent.offer(plan).cost.total, schedule.best_jobs()))

    def _advance_schedule(self, steps: int, progress: float, until: float) -> None:
        self._schedule.advance(steps, progress, until)
        if not self._task.outset.hour:  # the kernel does not price the past
            self._watch.note(*self._schedule.best)

    def _amounts_seconds(self, round_seconds: float) -> float | None:
        if self._watch.seconds_limit is None:
            return None
        left = self._watch.seconds_limit - self._watch.seconds - self._task.closing_seconds / 2
        return max(0.0, min(left, 0.03 + round_seconds / 5, self._task.closing_seconds))

    def _keep_elite(self, elite: Elite) -> None:
        if all(abs(elite.total - other.total) > 1e-3 * self._scales.setup_cost for other in self._elites):
            self._elites = sorted([*self._elites, elite], key=lambda other: other.total)[:_ELITES]

    @property
    def _seconds_left(self) -> float:
        limit = self._watch.seconds_limit
        return inf if limit is None else limit - self._task.closing_seconds - self._watch.seconds

    @property
    def _is_out_of_budget(self) -> bool:
        return self._watch.is_over(self._index) or self._seconds_left <= 0

    def _run_stage(self, advance: Callable[[int, float, float], None], steps: float, share: float) -> None:
        """Cools from start to end within `steps`, or within that share of the budget left if it is less."""
        watch, slicer = self._watch, Slicer()
        steps = int(min(steps, share * watch.evaluations_left(self._index))) if share else 0
        seconds, began = share * self._seconds_left, watch.seconds
        done, progress = 0, 0.0

        def run_slice(size: int) -> None:
            nonlocal done
            # By the clock, the next slice is taken to advance as fast as the earlier ones did.
            until = min(1.0, max((done + size) / steps, progress * (1 + size / max(1, done))))
            advance(size, progress, until)
            done += size
            watch.count(self._index, size)

        while steps > 0 and progress < 1 and not self._is_out_of_budget:
            if seconds == inf:
                run_slice(min(_FIXED_SLICE, steps - done))
            else:
                slicer.run(run_slice, steps - done)
            progress = max(done / steps, (watch.seconds - began) / seconds)
