"""Tabu search (§3.2.5). The tabu list holds kinds of move, not solutions."""

from sitlsp.search.dice import below, chance
from sitlsp.search.jit import inlined
from sitlsp.search.thesis.work import CHOSEN, Work


@inlined
def is_tabu(work: Work, move: int) -> bool:
    found = False
    for position in range(work.control[0].tabu_count):
        found |= work.tabu[position] == move
    return found


@inlined
def draw_tabu_length(work: Work) -> None:
    """From 1 to one less than the number of moves, so that a move is always left."""
    work.control[0].tabu_length = min(len(work.moves) - 1, 1 + below(work.dice, len(work.moves) - 1))


@inlined
def keep_if_best(work: Work, neighbour: int) -> None:
    if work.neighbours[neighbour].total < work.neighbours[CHOSEN].total:
        work.neighbours[CHOSEN] = work.neighbours[neighbour]


@inlined
def make_tabu(work: Work, move: int) -> None:
    control = work.control[0]
    work.tabu[control.tabu_count] = move
    control.tabu_count += 1
    if chance(work.dice, 0.5):
        draw_tabu_length(work)
    leaving = max(0, control.tabu_count - control.tabu_length)
    control.tabu_count -= leaving
    for position in range(control.tabu_count):
        work.tabu[position] = work.tabu[position + leaving]
