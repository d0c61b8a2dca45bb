"""Turns genes into a valid plan on the board, filling time backward (§3.2.1)."""

from math import inf

from sitlsp.search.board import Board, restore, save, stride_for
from sitlsp.search.jit import Record, Records, inlined, kernel
from sitlsp.search.placing import campaign_lacks, place, units_for
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.pricing import finish
from sitlsp.search.room import JOIN, LEAST_AMOUNT, NEW, OPENING, fits, has_opening, line_room, may_join, room
from sitlsp.search.thesis.genes import BANNED, STRICT


@inlined
def _apply_pair(plant: Plant, board: Board, gene: Record, index: int, pair: int, wanted: float) -> float:
    """Places one run by one rule pair, as large as the line and the tank allow. Returns its units."""
    rate_index, tank, joins = gene.rates[pair], gene.tank_rules[pair] >> 1, gene.tank_rules[pair] & 1
    rate, is_strict = plant.rates[rate_index], gene.caution == STRICT
    line_end, line_floor = line_room(plant, board, rate_index, gene.period)
    if not fits(line_end, line_floor):
        return 0.0
    if is_strict:
        wanted = max(wanted, campaign_lacks(plant, board, rate_index))
    for way in (JOIN, OPENING, NEW):
        if way == JOIN and not (joins and may_join(board, tank, rate)):
            continue
        if way == OPENING and not (
            joins and gene.period == 0 and has_opening(plant, board, tank, rate.syrup)
        ):
            continue
        end, floor = room(plant, board, rate, tank, way, line_end, line_floor)
        if not fits(end, floor):
            continue
        units = units_for(plant, board, rate, tank, way, end - floor, wanted, is_strict)
        too_small = (
            is_strict and way == NEW and units * rate.litres_per_unit < plant.tanks[tank].min_litres - 1e-7
        )
        if units > LEAST_AMOUNT and not too_small:
            place(plant, board, index, rate_index, gene.period, tank, way, end, units)
            return units
    return 0.0


@inlined
def _place_gene(plant: Plant, board: Board, gene: Record, index: int, pairs: int) -> bool:
    """Goes round the pairs until none takes more. What is left passes to the product's next gene."""
    pool = board.pools[gene.product]
    if pool.period != gene.period:
        pool.units, pool.period = max(0.0, pool.units), gene.period  # a surplus serves no earlier demand
    wanted, placed = pool.units + gene.units, False
    pair, refusals = 0, 0 if gene.caution < BANNED else pairs
    while wanted > LEAST_AMOUNT and refusals < pairs:
        units = _apply_pair(plant, board, gene, index, pair, wanted)
        wanted -= units
        refusals, placed = (0, True) if units > 0 else (refusals + 1, placed)
        pair = pair + 1 if pair + 1 < pairs else 0
    pool.units = wanted
    return placed


@kernel
def decode(plant: Plant, board: Board, genes: Records, count: int, pairs: int, first: int, keep: bool) -> int:
    """Prices genes that equal the board's kept solution before `first`; with `keep`, they become it.

    A gene that leaves a batch or a campaign short is made strict, so that it bottles more. If that
    fails too, it is banned. Returns the first gene that now differs from the kept solution.
    """
    stride = stride_for(len(genes))
    while True:
        checkpoint = min(first, max(0, count - 1)) // stride
        restore(board, checkpoint)
        for index in range(checkpoint * stride, count):
            if keep and index == (checkpoint + 1) * stride:
                checkpoint += 1
                save(board, checkpoint)
            placed = _place_gene(plant, board, genes[index], index, pairs)
            if keep:
                genes[index].placed = placed
        finish(plant, board, inf)
        offender = board.tally[0].offender
        if offender == NONE:
            return first
        genes[offender].caution += 1
        first = min(first, offender)
