"""Lays out a list of jobs. It replays what is unchanged, and gives up on a candidate that looks hopeless."""

from math import inf

from sitlsp.search.board import Board, resume, save_if_due
from sitlsp.search.jit import Record, Records, inlined, kernel
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.pricing import finish
from sitlsp.search.room import LEAST_AMOUNT
from sitlsp.search.schedule.jobs import is_partner, place_runs, pool_units
from sitlsp.search.schedule.memos import Memos, applies, note_after, note_before, replay

# A job's burden adds setup costs for each hour of work that found no room, and a share of the penalty.
_LOST_HOUR_SETUPS, _VIOLATION_SHARE = 2.0, 0.1
# In setup costs. A changeover is charged only to the job before it, so a rise just after a move says little.
_LASTING_MARGIN, _FADING_MARGIN = 2.0, 6.0


@inlined
def _place_job(plant: Plant, board: Board, memos: Memos, jobs: Records, index: int, count: int) -> float:
    """Returns the hours of work that found no room."""
    job, pool, violation = jobs[index], board.pools[jobs[index].product], board.tally[0].violation
    pool.units, pool.period = pool_units(plant, board, job), job.period
    wanted = job.cap if job.is_exact else min(job.cap, pool.units)
    if wanted <= LEAST_AMOUNT:
        job.placed = 0.0
        return 0.0
    is_alone = not (job.shares and index + 1 < count and is_partner(jobs, index, index + 1))
    if is_alone and applies(memos, board, job, wanted):
        lost_hours = replay(memos, board, job, index)
    else:
        note_before(memos, board, job, wanted)
        lost_hours, searched = place_runs(plant, board, jobs, index, count, wanted)
        is_local = is_alone and not searched and board.tally[0].violation == violation
        note_after(memos, board, job, index, lost_hours, is_local)
    pool.units -= job.placed
    return lost_hours


@inlined
def _making_cost(plant: Plant, job: Record) -> float:
    """What a job's units cost whenever they are made."""
    if job.placed == 0:
        return 0.0
    rate = plant.rates[job.rate]
    return job.placed * (rate.unit_cost + rate.litres_per_unit * plant.fills[job.tank, job.syrup].litre_cost)


@kernel
def decode(
    plant: Plant,
    board: Board,
    memos: Memos,
    control: Record,
    jobs: Records,
    count: int,
    first: int,
    leeway: float,
) -> float:
    """Lays out jobs that equal the current solution before `first`, and returns their penalised score.

    That is infinite once their burden exceeds the current solution's by well over `leeway`. The board's
    checkpoints hold for the current solution up to job `control.saved`, and afterwards up to `first` too.
    """
    start, tally = resume(board, count, min(control.saved, first), False), board.tally[0]
    burden, furthest, in_step = jobs[start - 1].burden if start > 0 else 0.0, NONE, 0
    for index in range(start, count):
        if start < index <= first:
            save_if_due(board, index)
        job, cost, violation = jobs[index], tally.cost, tally.violation
        burden += _LOST_HOUR_SETUPS * control.setup_cost * _place_job(plant, board, memos, jobs, index, count)
        burden += tally.cost - cost - _making_cost(plant, job)
        burden += _VIOLATION_SHARE * control.penalty * (tally.violation - violation)
        furthest = max(furthest, job.position)
        # Burdens compare only where both solutions have the same jobs left.
        if index >= first and job.position == furthest == index + control.count - count:
            in_step += 1
            if burden - job.burden > leeway + control.setup_cost * (
                _LASTING_MARGIN + _FADING_MARGIN / in_step
            ):
                return inf
        job.burden, job.position = burden, index
    finish(plant, board, control.penalty)
    return board.status[0].score + control.penalty * tally.violation
