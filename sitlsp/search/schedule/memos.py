"""Remembers what each job did to its line and tanks, so that a job that meets them unchanged is replayed.

A memo is checked against all that its job reads, so a stale one costs time but never changes a result.
Each job has two slots: a trial writes to the one that the current solution does not use.
"""

from typing import NamedTuple

import numpy as np

from sitlsp.search.board import LINE_STATE, MOST_RUNS, TANK_STATE, Board
from sitlsp.search.jit import Record, Records, inlined, record_type
from sitlsp.search.plant import NONE

_NOTE = record_type(
    "wanted patience placed last_units cost lost_hours",
    "rate period tank other_tank traits runs",
    "is_valid reads_other draws_other",
)
_BEFORE, _AFTER, _OTHER_BEFORE, _OTHER_AFTER = range(4)


class Memos(NamedTuple):
    notes: Records
    lines: Records  # [slot, before or after]
    tanks: Records  # [slot, before or after, for the job's tank and then its other tank]


def new_memos(jobs: int) -> Memos:
    slots = 2 * jobs
    return Memos(np.zeros(slots, _NOTE), np.zeros((slots, 2), LINE_STATE), np.zeros((slots, 4), TANK_STATE))


@inlined
def _traits(job: Record) -> int:
    low = job.is_fresh + 2 * job.opens + 4 * job.is_single + 8 * job.roams
    return low + 16 * job.tops_up + 32 * job.keeps_pace + 64 * job.shares


@inlined
def _is_same_tank(one: Record, other: Record) -> bool:
    return (
        (one.ready == other.ready)
        & (one.litres == other.litres)
        & (one.capacity == other.capacity)
        & (one.floor == other.floor)
        & (one.latest == other.latest)
        & (one.clear_from == other.clear_from)
        & (one.syrup == other.syrup)
        & (one.period == other.period)
        & (one.last_period == other.last_period)
        & (one.may_keep == other.may_keep)
        & (one.is_opening == other.is_opening)
    )


@inlined
def applies(memos: Memos, board: Board, job: Record, wanted: float) -> bool:
    note, line, was = memos.notes[job.slot], board.lines[job.line], memos.lines[job.slot, _BEFORE]
    return (
        note.is_valid
        & (line.start == was.start)
        & (line.rate == was.rate)
        & (line.campaign_units == was.campaign_units)
        & (note.wanted == wanted)
        & (note.patience == job.patience)
        & (note.rate == job.rate)
        & (note.period == job.period)
        & (note.tank == job.tank)
        & (note.other_tank == job.other_tank)
        & (note.traits == _traits(job))
        & (board.tally[0].runs + note.runs < MOST_RUNS)
        and _is_same_tank(board.tanks[job.tank], memos.tanks[job.slot, _BEFORE])
        and (
            not note.reads_other
            or _is_same_tank(board.tanks[job.other_tank], memos.tanks[job.slot, _OTHER_BEFORE])
        )
    )


@inlined
def replay(memos: Memos, board: Board, job: Record, index: int) -> float:
    """Does what the job did before, and returns the hours of work for which it found no room."""
    note, tally = memos.notes[job.slot], board.tally[0]
    board.lines[job.line] = memos.lines[job.slot, _AFTER]
    board.tanks[job.tank] = memos.tanks[job.slot, _AFTER]
    board.lines[job.line].gene = board.tanks[job.tank].gene = index
    if note.draws_other:
        board.tanks[job.other_tank] = memos.tanks[job.slot, _OTHER_AFTER]
        board.tanks[job.other_tank].gene = index
    board.made[job.product, job.period] += note.placed
    job.placed, job.last_units = note.placed, note.last_units
    tally.cost += note.cost
    tally.runs += note.runs
    return note.lost_hours


@inlined
def note_before(memos: Memos, board: Board, job: Record, wanted: float) -> None:
    job.slot ^= 1
    note, tally = memos.notes[job.slot], board.tally[0]
    note.wanted, note.patience, note.rate, note.period = wanted, job.patience, job.rate, job.period
    note.tank, note.other_tank, note.traits = job.tank, job.other_tank, _traits(job)
    note.cost, note.runs = tally.cost, tally.runs
    memos.lines[job.slot, _BEFORE] = board.lines[job.line]
    if job.tank != NONE:
        memos.tanks[job.slot, _BEFORE] = board.tanks[job.tank]
    if job.other_tank != NONE:
        memos.tanks[job.slot, _OTHER_BEFORE] = board.tanks[job.other_tank]


@inlined
def note_after(
    memos: Memos, board: Board, job: Record, index: int, lost_hours: float, is_local: bool
) -> None:
    """`is_local` says that the job looked at no line or tank but its own, and broke no rule."""
    note, tally = memos.notes[job.slot], board.tally[0]
    note.is_valid = is_local and job.placed > 0 and tally.runs < MOST_RUNS
    if note.is_valid:
        note.placed, note.last_units, note.lost_hours = job.placed, job.last_units, lost_hours
        note.cost, note.runs = tally.cost - note.cost, tally.runs - note.runs
        has_other = job.roams and job.other_tank != NONE
        note.reads_other = has_other and (note.runs > 1 or lost_hours > 0)
        note.draws_other = note.reads_other and board.tanks[job.other_tank].gene == index
        memos.lines[job.slot, _AFTER] = board.lines[job.line]
        memos.tanks[job.slot, _AFTER] = board.tanks[job.tank]
        if note.draws_other:
            memos.tanks[job.slot, _OTHER_AFTER] = board.tanks[job.other_tank]
