"""Anneals a list of jobs. Every plan that it keeps as its best is valid."""

from math import inf
from typing import NamedTuple

import numpy as np

from sitlsp.search.board import CHECKPOINTS, Board, new_board
from sitlsp.search.cooling import COOLING_FIELDS, allowance, cool
from sitlsp.search.dice import Dice, below, chance
from sitlsp.search.jit import Records, entry, inlined, kernel, record_type
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.schedule.jobs import JOB, MOST_PARTNERS, decode
from sitlsp.search.schedule.moves import mutate
from sitlsp.search.schedule.picking import period_span
from sitlsp.search.sequence import close_gap, copy_genes

_CONTROL = record_type(
    f"{COOLING_FIELDS} setup_cost score best_total best_unmet",
    "count saved best_count short_product focus",
)
_STEPS_AT_ONE_TEMPERATURE = 256
_SECOND_MOVE = 0.15  # the chance of one more move in the same step


class _Work(NamedTuple):
    control: Records
    dice: Dice
    current: Records
    trial: Records
    best: Records


@kernel
def _note_shortage(plant: Plant, board: Board, work: _Work) -> None:
    """Picks one of the products that the current solution leaves short, for new jobs to aim at."""
    control, status = work.control[0], board.status[0]
    control.short_product, seen = NONE, 0
    for product in range(len(plant.products) if status.unmet_units > 0 else 0):
        pool = board.pools[product]
        if pool.units + plant.need_from[product, 0] - plant.need_from[product, pool.period] > 1e-6:
            seen += 1
            control.short_product = product if below(work.dice, seen) == 0 else control.short_product


@inlined
def _keep_if_best(board: Board, work: _Work, jobs: Records, count: int) -> None:
    control, status = work.control[0], board.status[0]
    if board.tally[0].violation == 0 and status.total < control.best_total - 1e-7:
        control.best_total, control.best_unmet, control.best_count = status.total, status.unmet_units, count
        copy_genes(jobs, work.best, 0, count)


@kernel
def _refresh(plant: Plant, board: Board, work: _Work, drops_idle: bool) -> None:
    """Prices the current solution anew, after dropping most of the jobs that place nothing."""
    control, kept = work.control[0], 0
    for index in range(control.count):
        if work.current[index].placed > 0 or not drops_idle or chance(work.dice, 0.25):
            work.current[kept] = work.current[index]
            kept += 1
    control.count, control.saved = kept, max(0, kept - 1)
    board.status[0].stride = max(4, kept // (CHECKPOINTS - 1) + 1)
    control.score = decode(plant, board, work.current, kept, 0, kept, control.penalty)
    copy_genes(work.current, work.trial, 0, kept)
    _keep_if_best(board, work, work.current, kept)
    _note_shortage(plant, board, work)


@inlined
def _propose(plant: Plant, work: _Work) -> tuple[int, int]:
    """Changes the trial by one move, or by two that lie close together."""
    control, dice = work.control[0], work.dice
    first, count, index = len(work.trial), int(control.count), below(dice, control.count)
    if control.focus != NONE and chance(dice, 0.9):
        start, end = period_span(work.trial, count, control.focus)
        index = max(0, min(count - 1, start - 1 + below(dice, end - start + 2)))
    while True:
        is_aimed = control.short_product != NONE and chance(dice, 0.5)
        product = control.short_product if is_aimed else below(dice, len(plant.products))
        changed, count = mutate(plant, dice, work.trial, count, index, product, control.setup_cost)
        first = first if changed == NONE else min(first, changed)
        if not chance(dice, _SECOND_MOVE):
            return first, count
        index = max(0, min(count - 1, index + below(dice, 13) - 6))


@inlined
def _step(plant: Plant, board: Board, work: _Work) -> None:
    control = work.control[0]
    first, count = _propose(plant, work)
    if first == len(work.trial):
        return
    for index in range(first - 1, max(0, first - MOST_PARTNERS) - 1, -1):
        first = index if work.trial[index].shares else first
    # Splitting a job is mostly free, so without a toll on each, chance would fill the list with slivers.
    toll = 0.5 * control.temperature * (count - control.count)
    limit, score = control.score + allowance(control, work.dice) - toll, inf
    for _ in range(3):
        score = decode(plant, board, work.trial, count, control.saved, first, control.penalty)
        control.saved = max(control.saved, min(first, count - 1))
        # A promising candidate with a short batch or campaign gets a second try, bottling more.
        offender = board.tally[0].offender
        if offender == NONE or board.status[0].score > limit or work.trial[offender].tops_up:
            break
        work.trial[offender].tops_up, first = True, min(first, offender)
    _keep_if_best(board, work, work.trial, count)
    if score <= limit:
        copy_genes(work.trial, work.current, first, count)
        control.score, control.count, control.saved = score, count, min(control.saved, first)
        _note_shortage(plant, board, work)
    else:
        copy_genes(work.current, work.trial, first, control.count)


@inlined
def _make_valid(plant: Plant, board: Board, work: _Work) -> None:
    """Tops up, or else drops, each job that breaks a rule."""
    control = work.control[0]
    while True:
        _refresh(plant, board, work, False)
        offender = board.tally[0].offender
        if offender == NONE:
            return
        if work.current[offender].tops_up:
            close_gap(work.current, control.count, offender)
            control.count -= 1
        else:
            work.current[offender].tops_up = True


@entry
def _anneal(plant: Plant, board: Board, work: _Work, steps: int, progress: float, until: float) -> None:
    """With no steps it only mends the current solution; on a recording board it lays out the best."""
    control = work.control[0]
    cool(control, progress)
    if board.status[0].recording:
        decode(plant, board, work.best, control.best_count, 0, 0, 0.0)
    elif steps == 0:
        _make_valid(plant, board, work)
    for step in range(steps):
        if step % _STEPS_AT_ONE_TEMPERATURE == 0:
            cool(control, progress + (until - progress) * step / steps)
            _refresh(plant, board, work, True)
        _step(plant, board, work)


class ScheduleAnnealer:
    def __init__(self, plant: Plant, dice: Dice, setup_cost: float) -> None:
        self._plant, self._board, self._dice = plant, new_board(plant), dice
        self._control = np.zeros(1, _CONTROL)
        self._control["setup_cost"] = setup_cost

    def begin(
        self,
        jobs: Records,
        temperatures: tuple[float, float],
        penalties: tuple[float, float],
        focus: int = NONE,
    ) -> None:
        """Starts a round, and forgets the last one's best. A `focus` period gets most of the moves."""
        control = self._control
        control["first_temperature"], control["last_temperature"] = temperatures
        control["first_penalty"], control["last_penalty"] = penalties
        control["count"], control["best_total"], control["focus"] = len(jobs), inf, focus
        current, trial, best = (np.zeros(2 * len(jobs) + 24, JOB) for _ in range(3))
        current[: len(jobs)] = jobs
        self._work = _Work(control, self._dice, current, trial, best)

    def mend(self) -> None:
        """Makes the current solution valid where dropping jobs can, so that the round has a best plan."""
        jobs, count = self._work.current.copy(), self._control["count"][0]
        _anneal(self._plant, self._board, self._work, 0, 1.0, 1.0)
        if self.best[0] == inf:  # a batch of the kept past is not empty, so jobs were dropped in vain
            self._work.current[:], self._control["count"] = jobs, count

    def set_patience(self, patience: float) -> None:
        self._work.current["patience"] = patience

    def advance(self, steps: int, progress: float, until: float) -> None:
        _anneal(self._plant, self._board, self._work, steps, progress, until)

    @property
    def best(self) -> tuple[float, float]:
        """The total and unmet units of the round's best plan; infinite while it has none."""
        return float(self._control["best_total"][0]), float(self._control["best_unmet"][0])

    def best_jobs(self) -> Records:
        return self._work.best[: self._control["best_count"][0]].copy()

    def best_board(self) -> Board:
        board = new_board(self._plant)
        board.status["recording"] = True
        _anneal(self._plant, board, self._work, 0, 1.0, 1.0)
        return board
