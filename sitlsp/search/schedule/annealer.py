"""Anneals a list of jobs. Every plan that it keeps as its best is valid."""

from math import inf, log
from typing import NamedTuple

import numpy as np

from sitlsp.search.board import CHECKPOINTS, Board, new_board
from sitlsp.search.cooling import COOLING_FIELDS, allowance, cool
from sitlsp.search.dice import Dice, below, chance, uniform
from sitlsp.search.jit import Ints, Records, entry, inlined, kernel, record_type
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.schedule.decoding import decode
from sitlsp.search.schedule.jobs import JOB, MOST_PARTNERS
from sitlsp.search.schedule.memos import Memos, new_memos
from sitlsp.search.schedule.moves import mutate
from sitlsp.search.schedule.picking import period_span
from sitlsp.search.schedule.screening import changeover_cost, restraints
from sitlsp.search.schedule.stretches import plant_after, units_made
from sitlsp.search.schedule.trades import force_trade
from sitlsp.search.sequence import close_gap, copy_genes

# `excess` is the current solution's unmet units and violation, and `changeovers` its cost on the lines.
_CONTROL = record_type(
    f"{COOLING_FIELDS} setup_cost restraint_charge score excess changeovers best_total best_unmet",
    "count saved best_count short_product short_period focus first_period",
    "owes_trade",
)
_NO_JOBS = np.zeros(0, JOB)
_STEPS_AT_ONE_TEMPERATURE = 256
_SECOND_MOVE = 0.15  # the chance of one more move in the same step
_SCREENING_LUCK = 0.3  # the mean saving, in setup costs, that is hoped for beside the lines' changeovers


class _Work(NamedTuple):
    control: Records
    dice: Dice
    current: Records
    trial: Records
    best: Records
    memos: Memos
    next_columns: Ints


@kernel
def _note_shortage(plant: Plant, board: Board, work: _Work) -> None:
    """Picks one of the current solution's shortages, for new jobs to aim at."""
    control, seen, periods = work.control[0], 0, len(board.stored)
    control.short_product = NONE
    for product in range(len(plant.products) if board.status[0].unmet_units > 0 else 0):
        own = plant.products[product]
        position = own.opening_stock
        for period in range(periods):
            position += board.made[product, period] - plant.demand[product, period]
            if position < -1e-6 and (period == periods - 1 or not own.may_be_late):
                position, seen = 0.0, seen + 1
                if below(work.dice, seen) == 0:
                    control.short_product, control.short_period = product, period


@inlined
def _keep_if_best(board: Board, work: _Work, jobs: Records, count: int) -> None:
    control, status = work.control[0], board.status[0]
    if board.tally[0].violation == 0 and status.total < control.best_total - 1e-7:
        control.best_total, control.best_unmet, control.best_count = status.total, status.unmet_units, count
        copy_genes(jobs, work.best, 0, count)


@kernel
def _take_stock(plant: Plant, board: Board, work: _Work, score: float) -> None:
    """Notes the figures of the current solution, which was decoded last."""
    control = work.control[0]
    control.score, control.excess = score, board.status[0].unmet_units + board.tally[0].violation
    control.changeovers = changeover_cost(plant, work.current, control.count, work.next_columns)
    _note_shortage(plant, board, work)


@kernel
def _refresh(plant: Plant, board: Board, work: _Work) -> None:
    """Prices the current solution anew, and gives each job memos of its own."""
    control, count = work.control[0], int(work.control[0].count)
    for index in range(count):
        work.current[index].slot = 2 * index + (work.current[index].slot & 1)
    control.saved, board.status[0].stride = 0, max(4, count // (CHECKPOINTS - 1) + 1)
    score = decode(plant, board, work.memos, control, work.current, count, count, inf)
    control.saved = max(0, count - 1)
    copy_genes(work.current, work.trial, 0, count)
    _keep_if_best(board, work, work.current, count)
    _take_stock(plant, board, work, score)


@inlined
def _drop_idle(work: _Work) -> tuple[int, int]:
    """Drops most of the trial's jobs that place nothing. That can change partners, so it is a move."""
    first, kept = len(work.trial), 0
    for index in range(work.control[0].count):
        if work.trial[index].placed > 0 or chance(work.dice, 0.25):
            work.trial[kept] = work.trial[index]
            kept += 1
        else:
            first = min(first, index)
    return first, kept


@inlined
def _propose(plant: Plant, work: _Work) -> tuple[int, int]:
    """Changes the trial by one move, or by two that lie close together."""
    control, dice = work.control[0], work.dice
    first, count, index = len(work.trial), int(control.count), below(dice, control.count)
    if control.focus != NONE and chance(dice, 0.95):
        start, end = period_span(work.trial, count, control.focus)
        index = max(0, min(count - 1, start - 1 + below(dice, end - start + 2)))
    while True:
        product, period = below(dice, len(plant.products)), below(dice, len(plant.edges) - 1)
        if control.short_product != NONE and chance(dice, 0.5):
            product, period = int(control.short_product), int(control.short_period)
            while period > 0 and chance(dice, 0.5):
                period -= 1
        elif count > 0 and chance(dice, 0.8):
            period = int(work.trial[index].period)
        changed, count = mutate(plant, dice, work.trial, count, index, product, period, control.setup_cost)
        first = first if changed == NONE else min(first, changed)
        if not chance(dice, _SECOND_MOVE):
            return first, count
        index = max(0, min(count - 1, index + below(dice, 13) - 6))


@inlined
def _score_trial(
    plant: Plant, board: Board, work: _Work, count: int, first: int, limit: float
) -> tuple[float, int]:
    """The trial's score, infinite if it looks unlikely to be under `limit`, and its first changed job."""
    control = work.control[0]
    leeway = limit - control.score + control.excess * control.penalty
    luck = -_SCREENING_LUCK * control.setup_cost * log(1.0 - uniform(work.dice))
    if changeover_cost(plant, work.trial, count, work.next_columns) - control.changeovers > leeway + luck:
        return inf, first
    for tries_left in range(2, -1, -1):
        score = decode(plant, board, work.memos, control, work.trial, count, first, leeway)
        control.saved = max(control.saved, min(first, count - 1))
        # A promising candidate with a short batch or campaign gets a second try, bottling more.
        offender = board.tally[0].offender
        is_promising = score < inf and board.status[0].score <= limit
        if tries_left == 0 or offender == NONE or not is_promising or work.trial[offender].tops_up:
            break
        work.trial[offender].tops_up, first, leeway = True, min(first, offender), inf
    if score < inf:
        _keep_if_best(board, work, work.trial, count)
    return score, first


@inlined
def _step(plant: Plant, board: Board, work: _Work, drops_idle: bool) -> None:
    control = work.control[0]
    first, count = _drop_idle(work) if drops_idle else _propose(plant, work)
    if first < len(work.trial) and (count == 0 or work.trial[count - 1].period >= control.first_period):
        for index in range(first - 1, max(0, first - MOST_PARTNERS) - 1, -1):
            first = index if work.trial[index].shares else first
        # Splitting or restraining a job is mostly free. Without charges, chance would make the list brittle.
        restrained = restraints(work.trial, first, count) - restraints(work.current, first, control.count)
        charge = control.temperature * (0.5 * (count - control.count) + restrained * control.restraint_charge)
        limit = control.score + allowance(control, work.dice) - charge
        score, first = _score_trial(plant, board, work, count, first, limit)
        if score <= limit:
            copy_genes(work.trial, work.current, first, count)
            control.count, control.saved = count, min(control.saved, first)
            _take_stock(plant, board, work, score)
            return
    copy_genes(work.current, work.trial, first, control.count)


@inlined
def _make_valid(plant: Plant, board: Board, work: _Work) -> None:
    """Tops up, or else drops, each job that breaks a rule."""
    control = work.control[0]
    while True:
        _refresh(plant, board, work)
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
        decode(plant, board, work.memos, control, work.best, control.best_count, 0, inf)
    elif steps == 0:
        if control.owes_trade:
            force_trade(plant, work.dice, work.current, control.count)
        _make_valid(plant, board, work)
    for step in range(steps):
        is_cooling = step % _STEPS_AT_ONE_TEMPERATURE == 0
        if is_cooling:
            cool(control, progress + (until - progress) * step / steps)
            _refresh(plant, board, work)
        _step(plant, board, work, is_cooling and steps > 1)


class ScheduleAnnealer:
    def __init__(self, plant: Plant, dice: Dice, setup_cost: float, earlier: Records = _NO_JOBS) -> None:
        """The `earlier` jobs are taken to make their units, and their periods are left alone."""
        self._plant, self._board, self._dice = plant_after(plant, earlier), new_board(plant), dice
        self._board.made[:] = units_made(plant, earlier)
        self._board.checkpoints[0] = self._board.memory
        self._control = np.zeros(1, _CONTROL)
        self._control["setup_cost"] = setup_cost
        self._control["first_period"] = earlier["period"].max(initial=NONE) + 1

    def begin(
        self,
        jobs: Records,
        temperatures: tuple[float, float],
        penalties: tuple[float, float],
        focus: int = NONE,
        restraint_charge: float = 1.0,
    ) -> None:
        """Starts a round, and forgets the last one's best. A `focus` period gets most of the moves.

        `restraint_charge` is what a move pays for each restraint that it puts on a job, in temperatures.
        """
        control = self._control
        control["restraint_charge"] = restraint_charge
        control["first_temperature"], control["last_temperature"] = temperatures
        control["first_penalty"], control["last_penalty"] = penalties
        control["count"], control["best_total"], control["focus"] = len(jobs), inf, focus
        current, trial, best = (np.zeros(2 * len(jobs) + 24, JOB) for _ in range(3))
        current[: len(jobs)] = jobs
        scratch = new_memos(len(current)), np.zeros(len(self._plant.lines), np.int32)
        self._work = _Work(control, self._dice, current, trial, best, *scratch)

    def mend(self, after_trade: bool = False) -> None:
        """Makes the current solution valid, so that the round has a best plan."""
        self._control["owes_trade"] = after_trade
        _anneal(self._plant, self._board, self._work, 0, 1.0, 1.0)
        self._control["owes_trade"] = False

    def change_patience(self, old: float, new: float) -> None:
        patience = self._work.current["patience"]
        patience[patience == old] = new

    def advance(self, steps: int, progress: float, until: float) -> None:
        _anneal(self._plant, self._board, self._work, steps, progress, until)

    @property
    def best(self) -> tuple[float, float]:
        """The total and unmet units of the round's best plan; infinite while it has none."""
        return float(self._control["best_total"][0]), float(self._control["best_unmet"][0])

    def current_jobs(self) -> Records:
        return self._work.current[: self._control["count"][0]].copy()

    def best_jobs(self) -> Records:
        return self._work.best[: self._control["best_count"][0]].copy()

    def best_board(self) -> Board:
        board = new_board(self._plant)
        board.status["recording"] = True
        # A replay records no runs, so no job may find a memo.
        self._work.memos.notes["is_valid"] = False
        self._work.best["slot"] = 2 * np.arange(len(self._work.best))
        _anneal(self._plant, board, self._work, 0, 1.0, 1.0)
        return board
