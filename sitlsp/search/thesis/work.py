"""The memory of one search by a method of the thesis. A search can pause after any evaluation."""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sitlsp.search.board import Board
from sitlsp.search.dice import Dice
from sitlsp.search.jit import Floats, Ints, Records, inlined, record_type
from sitlsp.search.sequence import copy_genes
from sitlsp.search.thesis.changes import CHANGES

TABU, ANNEALING, GENETIC = range(3)

CONTROL = record_type(
    "start_temperature cooling reheat_below mutation_rate temperature best_total best_unmet start_best",
    "method pairs count best_count move picks_left tries_left cursor_gene cursor_target tabu_length "
    "tabu_count population crossovers crossovers_left undrawn kept_count kept_runs",
    "cycles_moves repeats_moves is_started is_exhausted inserted " + " ".join(CHANGES),
    more=tuple((name, "i8") for name in ("evaluations", "iteration", "effort", "stall_limit", "stalled")),
)
# One of the moves in use. Time is shared out by `effort`.
MOVE = record_type(
    ints="kind",
    flags="is_exhaustive is_spent",
    more=(("evaluations", "i8"), ("improvements", "i8"), ("effort", "i8")),
)
# A neighbour is kept as the application and the dice that made it, and is made again if it is chosen.
NEIGHBOUR = record_type("total", "move gene target", more=(("dice", "u8"),))
CHOSEN, BEST_OF_MOVE, TRIED = range(3)
MEMBER = record_type("total", "count row")
# A gene in the queue. `end` and `hours` are scratch space: its room beside the run in hand.
WAITING = record_type("units end hours", "gene rate line")
# Where a run came from. A gene that draws beside another's run uses no `pair` of its own.
ORIGIN = record_type(ints="gene pair")
_PROGRESS = 1e-4  # the share by which a total must fall to end a stall


class Work(NamedTuple):
    control: Records
    dice: Dice
    current: Records
    trial: Records
    best: Records
    moves: Records
    neighbours: Records  # indexed by CHOSEN, BEST_OF_MOVE and TRIED
    tabu: Ints  # moves, the oldest first
    order: Ints  # scratch space with a place for each product, as is `quota`
    quota: Floats
    members: Records  # [population, place in its tree]
    genomes: Records  # [a member's row, gene]
    queue: Records  # the genes that wait on their lines
    queues: Records  # the queue at each of the board's checkpoints
    state_mask: NDArray[np.int64]
    origins: Records  # one for each of the board's runs, written only while it is recording


@inlined
def note_origin(work: Work, board: Board, gene: int, pair: int) -> None:
    """For the run placed last."""
    if board.status[0].recording:
        origin = work.origins[board.tally[0].runs - 1]
        origin.gene, origin.pair = gene, pair


@inlined
def note_evaluation(work: Work, board: Board, genes: Records, count: int) -> bool:
    """Counts the plan on the board, and keeps its genes if it is the best so far."""
    control, price = work.control[0], board.status[0]
    control.evaluations += 1
    control.stalled += 1
    if price.total < control.start_best * (1 - _PROGRESS):
        control.start_best, control.stalled = price.total, 0
    if price.total >= control.best_total - 1e-7:
        return False
    control.best_total, control.best_unmet, control.best_count = price.total, price.unmet_units, count
    copy_genes(genes, work.best, 0, count)
    return True


@inlined
def note_move(work: Work, move: int, effort: int, improved: bool) -> None:
    record = work.moves[move]
    record.evaluations += 1
    record.improvements += improved
    record.effort += effort


@inlined
def restart_if_stalled(work: Work) -> bool:
    """Forgets all but the best plan once the search since the last start has stopped improving."""
    control = work.control[0]
    if not control.restarts or control.stalled < control.stall_limit:
        return False
    control.is_started, control.start_best, control.stalled = False, inf, 0
    return True
