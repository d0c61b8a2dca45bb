"""The iteration that tabu search and annealing share (§3.2.4): choices A and B, executions V1 and V2."""

from math import inf

from sitlsp.search.board import Board
from sitlsp.search.dice import below
from sitlsp.search.jit import inlined, kernel
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.sequence import copy_genes
from sitlsp.search.thesis.annealing import accept_or_refuse, reheat_if_cold
from sitlsp.search.thesis.decoder import decode
from sitlsp.search.thesis.genes import draw_start
from sitlsp.search.thesis.moves import apply_move, draw_target, drop_idle_genes, is_distinct, target_count
from sitlsp.search.thesis.tabu import draw_tabu_length, is_tabu, keep_if_best, make_tabu
from sitlsp.search.thesis.work import (
    BEST_OF_MOVE,
    CHOSEN,
    TABU,
    TRIED,
    Work,
    note_evaluation,
    note_move,
    restart_if_stalled,
)


@inlined
def _tries(work: Work) -> int:
    return max(1, int(0.7 * work.control[0].count + 0.5))


@inlined
def _go_to_chosen(plant: Plant, work: Work) -> None:
    control, chosen = work.control[0], work.neighbours[CHOSEN]
    if chosen.move != NONE:
        resumed, work.dice[0] = work.dice[0], chosen.dice
        kind = work.moves[chosen.move].kind
        _, _, control.count = apply_move(
            plant, work.dice, control, work.current, control.count, kind, chosen.gene, chosen.target
        )
        work.dice[0] = resumed
    if control.method != TABU:
        reheat_if_cold(work)
    else:
        # With no neighbour, the move tried last is made tabu, or the list would never turn over.
        make_tabu(work, chosen.move if chosen.move != NONE else control.move)
    control.iteration += 1


@inlined
def _begin_iteration(plant: Plant, board: Board, work: Work) -> None:
    control, chosen = work.control[0], work.neighbours[CHOSEN]
    if control.is_started and not restart_if_stalled(work):
        _go_to_chosen(plant, work)
    else:
        control.count = draw_start(plant, work.dice, control, work.current, work.order)
        control.is_started, control.is_exhausted = True, control.count == 0
        control.tabu_count = 0
        draw_tabu_length(work)
    count = NONE
    while count != control.count:
        count = control.count
        decode(plant, board, work, work.current, (0, count, count), True, inf)
        control.count = drop_idle_genes(work.current, count)
    note_evaluation(work, board, work.current, count)
    copy_genes(work.current, work.trial, 0, count)
    chosen.move, chosen.total = NONE, inf if control.method == TABU else board.status[0].total
    control.picks_left = len(work.moves) if control.repeats_moves else _tries(work)
    for move in range(len(work.moves)):
        work.moves[move].is_spent = False


@inlined
def _pick_move(work: Work) -> None:
    control, moves = work.control[0], len(work.moves)
    move = control.iteration % moves if control.cycles_moves else below(work.dice, moves)
    while is_tabu(work, move):
        move = (move + 1) % moves if control.cycles_moves else below(work.dice, moves)
    control.move = move
    control.picks_left -= 1
    if not work.moves[move].is_exhaustive:
        control.tries_left = _tries(work) if control.repeats_moves else 1
    elif not work.moves[move].is_spent:  # a second sweep from the same solution would find the same
        work.moves[move].is_spent = True
        control.tries_left, control.cursor_gene, control.cursor_target = 1, 0, 0
        work.neighbours[BEST_OF_MOVE].total = inf


@kernel
def _try(plant: Plant, board: Board, work: Work, gene: int, target: int) -> bool:
    """Prices one application of the move in hand as the neighbour TRIED, if it applies."""
    control, tried = work.control[0], work.neighbours[TRIED]
    tried.move, tried.gene, tried.target, tried.dice = control.move, gene, target, work.dice[0]
    kind = work.moves[control.move].kind
    change = apply_move(plant, work.dice, control, work.trial, control.count, kind, gene, target)
    if change[0] == NONE:
        return False
    # Past 30 times the temperature, annealing's chance to accept is nil.
    to_beat = work.neighbours[CHOSEN].total + (0.0 if control.method == TABU else 30 * control.temperature)
    effort = control.effort
    first, end, count = decode(plant, board, work, work.trial, change, False, to_beat)
    tried.total = board.status[0].total
    note_move(work, control.move, control.effort - effort, note_evaluation(work, board, work.trial, count))
    copy_genes(work.current, work.trial, first, end if count == control.count else control.count)
    return True


@inlined
def _offer(work: Work, neighbour: int) -> None:
    if work.control[0].method == TABU:
        keep_if_best(work, neighbour)
    else:
        accept_or_refuse(work, neighbour)


@inlined
def _sweep_on(plant: Plant, board: Board, work: Work, kind: int) -> None:
    """Tries the next application of an exhaustive move, and offers the best after the last."""
    control, neighbours = work.control[0], work.neighbours
    gene, target = control.cursor_gene, control.cursor_target
    is_priced = is_distinct(work.current, kind, gene, target) and _try(plant, board, work, gene, target)
    if is_priced and neighbours[TRIED].total < neighbours[BEST_OF_MOVE].total:
        neighbours[BEST_OF_MOVE] = neighbours[TRIED]
    control.cursor_target = (target + 1) % target_count(plant, kind, control.count)
    control.cursor_gene += control.cursor_target == 0
    if control.cursor_gene == control.count:
        control.tries_left = 0
        if neighbours[BEST_OF_MOVE].total < inf:
            _offer(work, BEST_OF_MOVE)


@inlined
def local_search_step(plant: Plant, board: Board, work: Work) -> None:
    """Prices at most one plan."""
    control = work.control[0]
    if control.tries_left > 0:
        move = work.moves[control.move]
        if move.is_exhaustive:
            _sweep_on(plant, board, work, move.kind)
            return
        control.tries_left -= 1
        gene = below(work.dice, control.count)
        target = draw_target(plant, work.dice, control, work.current, control.count, move.kind, gene)
        if _try(plant, board, work, gene, target):
            _offer(work, TRIED)
    elif control.picks_left > 0:
        _pick_move(work)
    else:
        _begin_iteration(plant, board, work)
