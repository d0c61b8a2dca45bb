"""The multi-population genetic algorithm of Toledo, França, Morabito and Kimms.

Each population is a ternary tree in an array: the leader of place p is (p − 1) // 3, and is better.
"""

from math import inf

from sitlsp.search.board import Board
from sitlsp.search.dice import below, chance
from sitlsp.search.jit import Record, Records, inlined, kernel
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.sequence import copy_genes, period_start
from sitlsp.search.thesis.decoder import decode
from sitlsp.search.thesis.genes import draw_start
from sitlsp.search.thesis.moves import apply_move, draw_target, drop_idle_genes
from sitlsp.search.thesis.work import Work, note_evaluation, note_move, restart_if_stalled


@inlined
def _put_in_order(tree: Records) -> None:
    is_ordered = False
    while not is_ordered:
        is_ordered = True
        for place in range(len(tree) - 1, 0, -1):
            follower, leader = tree[place], tree[(place - 1) // 3]
            if follower.total < leader.total:
                follower.total, leader.total = leader.total, follower.total
                follower.count, leader.count = leader.count, follower.count
                follower.row, leader.row = leader.row, follower.row
                is_ordered = False


@inlined
def _inherit(work: Work, gene: Record, count: int, limit: int) -> int:
    """Gives the child as much of a gene as its product's quota allows. Returns the child's count."""
    units = min(gene.units, work.quota[gene.product])
    if units <= 1e-9 or (count >= limit and work.order[gene.product] != NONE):
        return count
    work.trial[count] = gene
    work.trial[count].units = units
    work.quota[gene.product] -= units
    work.order[gene.product] = count
    return count + 1


@kernel
def _cross(work: Work, periods: int, model: Record, other: Record) -> int:
    """Uniform crossover, gene by gene, into `work.trial`. Returns the child's gene count.

    The repair holds the child to the `model` parent's amount of each product in each period: a
    surplus is cut, and what is missing goes to the product's last gene there, or comes with the model's.
    """
    ours, theirs, count = work.genomes[model.row], work.genomes[other.row], 0
    for product in range(len(work.quota)):
        work.quota[product] = 0.0
    for period in range(periods - 1, -1, -1):
        first, end = period_start(ours, model.count, period), period_start(ours, model.count, period - 1)
        shift = period_start(theirs, other.count, period) - first
        their_end = period_start(theirs, other.count, period - 1)
        for index in range(first, end):
            work.quota[ours[index].product] += ours[index].units
            work.order[ours[index].product] = NONE
        for index in range(first, end):
            # The child must leave room for the repair, and for the model's genes in earlier periods.
            has_room = count + model.count - first < len(work.trial) - 1
            takes_theirs = has_room and index + shift < their_end and chance(work.dice, 0.5)
            limit = len(work.trial) - 1 - (model.count - first)
            count = _inherit(work, theirs[index + shift] if takes_theirs else ours[index], count, limit)
        for index in range(first, end):
            product = ours[index].product
            if work.order[product] == NONE:
                count = _inherit(work, ours[index], count, len(work.trial))
            if work.order[product] != NONE:
                work.trial[work.order[product]].units += work.quota[product]
            work.quota[product] = 0.0
    return count


@kernel
def _price_trial(plant: Plant, board: Board, work: Work, count: int, member: Record, to_beat: float) -> bool:
    """Prices `work.trial`, which replaces `member` unless it is over `to_beat`. True for a new best plan."""
    decode(plant, board, work, work.trial, (0, count, count), True, to_beat)
    improved = note_evaluation(work, board, work.trial, count)
    if board.status[0].total < to_beat + 1e-7:  # an equal child lets the population drift, but is no progress
        work.control[0].inserted |= board.status[0].total < to_beat - 1e-7
        member.total, member.count = (
            board.status[0].total,
            drop_idle_genes(work.trial, count),
        )
        copy_genes(work.trial, work.genomes[member.row], 0, member.count)
    return improved


@inlined
def _breed(plant: Plant, board: Board, work: Work, tree: Records) -> None:
    control, dice = work.control[0], work.dice
    place = 1 + below(dice, len(tree) - 1)
    follower, leader = tree[place], tree[(place - 1) // 3]
    model, other = (leader, follower) if chance(dice, 0.5) else (follower, leader)
    count, move = _cross(work, len(plant.edges) - 1, model, other), NONE
    if count > 0 and chance(dice, control.mutation_rate):
        move, gene = below(dice, len(work.moves)), below(dice, count)
        kind = work.moves[move].kind
        target = draw_target(plant, dice, control, work.trial, count, kind, gene)
        first, _, mutated = apply_move(plant, dice, control, work.trial, count, kind, gene, target)
        count, move = (count, NONE) if first == NONE else (mutated, move)
    effort = control.effort
    improved = _price_trial(plant, board, work, count, follower, follower.total)
    if move != NONE:
        note_move(work, move, control.effort - effort, improved)


@inlined
def _migrate(work: Work) -> None:
    """Copies each population's best into the next one in the ring, as its best's first follower."""
    populations = len(work.members)
    for population in range(populations):
        migrant, host = work.members[population, 0], work.members[(population + 1) % populations, 1]
        host.total, host.count = migrant.total, migrant.count
        copy_genes(work.genomes[migrant.row], work.genomes[host.row], 0, migrant.count)


@inlined
def _end_round(work: Work) -> None:
    """A round that inserted no child ends the population's turn; it starts its next turn anew."""
    control = work.control[0]
    populations, size = work.members.shape
    if restart_if_stalled(work):
        control.population, control.undrawn = 0, size
    elif not control.inserted:
        control.population = (control.population + 1) % populations
        if control.population == 0:
            _migrate(work)
            control.is_started = True
        control.undrawn = size - (min(2, populations) if control.is_started else 0)
    control.crossovers_left, control.inserted = control.crossovers, False


@inlined
def genetic_step(plant: Plant, board: Board, work: Work) -> None:
    """Prices at most one plan."""
    control = work.control[0]
    tree = work.members[control.population]
    if control.undrawn > 0:
        member = tree[len(tree) - control.undrawn]
        count = draw_start(plant, work.dice, control, work.trial, work.order)
        _price_trial(plant, board, work, count, member, inf)
        control.undrawn -= 1
        control.is_exhausted, control.inserted = count == 0, False
    elif control.crossovers_left > 0:
        control.crossovers_left -= 1
        _breed(plant, board, work, tree)
    else:
        _end_round(work)
    if control.undrawn == 0:
        _put_in_order(work.members[control.population])
