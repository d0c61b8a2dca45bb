"""The board on which a decoder lays out a plan, from the end of the horizon backward."""

from typing import NamedTuple

import numpy as np

from sitlsp.search.jit import Floats, Records, inlined, record_type
from sitlsp.search.plant import NONE, Plant

MOST_RUNS = 100_000  # bounds the time and memory of one decoding; demand past it stays unmet
CHECKPOINTS = 16

# The earliest campaign placed so far. `gene` is the last one that added to it.
LINE_STATE = record_type("start campaign_units", "rate column gene")
# The earliest batch placed so far. Its draws must lie between `floor` and `latest`, and its
# preparation after `clear_from`. `period` is that of its first draw, `last_period` that of its last.
TANK_STATE = record_type(
    "litres capacity ready floor latest clear_from",
    "syrup period last_period batch gene",
    "may_keep is_opening",
)
# Units of a product still to place, as of the last period that had a gene for it.
POOL = record_type("units", "period")
# `violation` measures, in units and litres, how far the plan is from valid; `offender` is a gene to blame.
TALLY = record_type("cost violation", "offender runs batches")
# `score` is the total with shortage priced at no more than the search's cap. `stride` is the number
# of genes from one checkpoint to the next.
STATUS = record_type("total score unmet_units", "stride", "recording")
RUN = record_type("units start end", "rate batch")
BATCH = record_type("spare_litres", "tank syrup", "is_opening is_dumped")


class Board(NamedTuple):
    memory: Floats  # holds the next five arrays, so that one copy saves or restores them all
    lines: Records
    tanks: Records
    pools: Records
    tally: Records
    made: Floats  # [product, period]
    checkpoints: Floats  # copies of `memory` from along the current solution; the first is the blank board
    stored: Floats  # the warehouse's fill by period
    status: Records
    runs: Records  # this and `batches` are written only while `status.recording`
    batches: Records


def new_board(plant: Plant) -> Board:
    products, periods = len(plant.products), len(plant.edges) - 1
    layout = [(LINE_STATE, len(plant.lines)), (TANK_STATE, len(plant.tanks)), (POOL, products), (TALLY, 1)]
    ends = np.cumsum([kind.itemsize * count // 8 for kind, count in layout])
    memory = np.zeros(ends[-1] + products * periods)
    *parts, made = np.split(memory, ends)
    lines, tanks, pools, tally = (part.view(kind) for part, (kind, _) in zip(parts, layout, strict=True))
    lines["start"], lines["rate"], tanks["syrup"] = plant.edges[-1], NONE, NONE
    pools["period"], tally["offender"] = periods, NONE
    checkpoints = np.tile(memory, (CHECKPOINTS + 1, 1))
    records = np.zeros(1, STATUS), np.empty(MOST_RUNS, RUN), np.empty(MOST_RUNS + len(tanks), BATCH)
    made = made.reshape(products, periods)
    return Board(memory, lines, tanks, pools, tally, made, checkpoints, np.zeros(periods), *records)


@inlined
def resume(board: Board, count: int, first: int, keep: bool) -> int:
    """Restores the last checkpoint that genes changed from `first` on leave true. Returns its gene."""
    status = board.status[0]
    if first == 0 and keep:
        status.stride = max(4, count // (CHECKPOINTS - 1) + 1)
    checkpoint = min(min(first, max(0, count - 1)) // max(1, status.stride), CHECKPOINTS)
    for word in range(len(board.memory)):
        board.memory[word] = board.checkpoints[checkpoint, word]
    return checkpoint * status.stride


@inlined
def save_if_due(board: Board, gene: int) -> None:
    """Takes a checkpoint before every `stride`-th gene."""
    checkpoint = gene // board.status[0].stride
    if checkpoint * board.status[0].stride == gene and checkpoint <= CHECKPOINTS:
        for word in range(len(board.memory)):
            board.checkpoints[checkpoint, word] = board.memory[word]


@inlined
def blame(board: Board, gene: int, violation: float) -> None:
    tally = board.tally[0]
    tally.violation += violation
    if tally.offender == NONE:
        tally.offender = gene
