"""The memory of one search by a method of the thesis. A search can pause after any evaluation."""

from typing import NamedTuple

from sitlsp.search.board import Board
from sitlsp.search.dice import Dice
from sitlsp.search.jit import Floats, Ints, Records, inlined, record_type
from sitlsp.search.sequence import copy_genes

TABU, ANNEALING, GENETIC = range(3)

CONTROL = record_type(
    "start_temperature cooling reheat_below mutation_rate temperature best_total best_unmet",
    "method pairs count best_count move picks_left tries_left cursor_gene cursor_target tabu_length "
    "tabu_count population crossovers crossovers_left undrawn",
    "cycles_moves repeats_moves is_started is_exhausted inserted",
    more=(("evaluations", "i8"), ("iteration", "i8")),
)
# One of the moves in use. `work` counts the genes decoded for it, by which time is shared out.
MOVE = record_type(
    ints="kind",
    flags="is_exhaustive is_spent",
    more=(("evaluations", "i8"), ("improvements", "i8"), ("work", "i8")),
)
# A neighbour is kept as the application and the dice that made it, and is made again if it is chosen.
NEIGHBOUR = record_type("total", "move gene target", more=(("dice", "u8"),))
CHOSEN, BEST_OF_MOVE, TRIED = range(3)
MEMBER = record_type("total", "count row")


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


@inlined
def note_evaluation(work: Work, board: Board, genes: Records, count: int) -> bool:
    """Counts the plan on the board, and keeps its genes if it is the best so far."""
    control, price = work.control[0], board.status[0]
    control.evaluations += 1
    if price.total >= control.best_total - 1e-7:
        return False
    control.best_total, control.best_unmet, control.best_count = price.total, price.unmet_units, count
    copy_genes(genes, work.best, 0, count)
    return True


@inlined
def note_move(work: Work, move: int, genes_decoded: int, improved: bool) -> None:
    record = work.moves[move]
    record.evaluations += 1
    record.improvements += improved
    record.work += genes_decoded + 1
