"""Turns genes into a valid plan on the board, filling time backward (§3.2.1)."""

from math import inf

from sitlsp.search.board import Board, resume, save_if_due
from sitlsp.search.jit import Record, Records, inlined, kernel
from sitlsp.search.placing import campaign_lacks, place, units_for
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.pricing import finish
from sitlsp.search.room import JOIN, LEAST_AMOUNT, NEW, OPENING, fits, has_opening, line_room, may_join, room
from sitlsp.search.thesis.genes import BANNED, STRICT


@inlined
def _room_by_rule(
    plant: Plant,
    board: Board,
    rate: Record,
    period: int,
    tank: int,
    joins: bool,
    line_end: float,
    line_floor: float,
) -> tuple[int, float, float]:
    """How a tank rule can feed a line: (way, end, floor), with the way NONE if it cannot."""
    if joins and may_join(board, tank, rate):
        end, floor = room(plant, board, rate, tank, JOIN, line_end, line_floor)
        if fits(end, floor):
            return JOIN, end, floor
    if joins and period == 0 and has_opening(plant, board, tank, rate.syrup):
        end, floor = room(plant, board, rate, tank, OPENING, line_end, line_floor)
        if fits(end, floor):
            return OPENING, end, floor
    end, floor = room(plant, board, rate, tank, NEW, line_end, line_floor)
    return NEW if fits(end, floor) else NONE, end, floor


@inlined
def _place_run(plant: Plant, board: Board, gene: Record, index: int, pairs: int, wanted: float) -> float:
    """Places one run, as large as the line and the tank allow, and returns its units.

    It takes the first pair that leaves the line idle no longer than a preparation, else the least idle.
    """
    is_strict, least_idle, line_end, line_floor = gene.caution == STRICT, inf, 0.0, 0.0
    best_rate, best_tank, best_way, best_end, best_units = NONE, NONE, NONE, 0.0, 0.0
    for pair in range(pairs):
        rate_index, tank, joins = gene.rates[pair], gene.tank_rules[pair] >> 1, gene.tank_rules[pair] & 1
        if pair == 0 or rate_index != gene.rates[pair - 1]:
            line_end, line_floor = line_room(plant, board, rate_index, gene.period)
        if not fits(line_end, line_floor):
            continue
        rate = plant.rates[rate_index]
        way, end, floor = _room_by_rule(
            plant, board, rate, gene.period, tank, joins == 1, line_end, line_floor
        )
        idle = line_end - end
        if way == NONE or idle >= least_idle:
            continue
        least_units = campaign_lacks(plant, board, rate_index) if is_strict else 0.0
        units = units_for(plant, board, rate, tank, way, end - floor, max(wanted, least_units), is_strict)
        is_short = way == NEW and units * rate.litres_per_unit < plant.tanks[tank].min_litres - LEAST_AMOUNT
        if units > LEAST_AMOUNT and not (is_strict and is_short):
            best_rate, best_tank, best_way, best_end, best_units = rate_index, tank, way, end, units
            least_idle = idle
            if idle <= 1.5 * plant.fills[tank, rate.syrup].reserve_hours:
                break
    if best_way != NONE:
        place(plant, board, index, best_rate, gene.period, best_tank, best_way, best_end, best_units)
    return best_units


@inlined
def _place_gene(plant: Plant, board: Board, gene: Record, index: int, pairs: int) -> bool:
    """Places runs until no pair takes more. What is left passes on to the product's next gene."""
    pool = board.pools[gene.product]
    if pool.period != gene.period:
        pool.units, pool.period = max(0.0, pool.units), gene.period  # a surplus serves no earlier demand
    wanted, placed = pool.units + gene.units, False
    for _ in range(gene.most_runs if gene.caution < BANNED else 0):
        if wanted <= LEAST_AMOUNT:
            break
        units = _place_run(plant, board, gene, index, pairs, wanted)
        if units == 0:
            break
        wanted, placed = wanted - units, True
    pool.units = wanted
    return placed


@kernel
def decode(
    plant: Plant, board: Board, genes: Records, count: int, pairs: int, first: int, keep: bool, to_beat: float
) -> int:
    """Prices genes that equal the board's kept solution before `first`; with `keep`, they become it.

    A gene that leaves a batch or a campaign short is made strict, so that it bottles more. If that
    fails too, it is banned. A plan that costs over `to_beat` even before that is not worth mending,
    and is priced at infinity. Returns the first gene that now differs from the kept solution.
    """
    while True:
        for index in range(resume(board, count, first, keep), count):
            if keep:
                save_if_due(board, index)
            placed = _place_gene(plant, board, genes[index], index, pairs)
            if keep:
                genes[index].placed = placed
        finish(plant, board, inf)
        offender = board.tally[0].offender
        if offender == NONE:
            return first
        if board.status[0].total > to_beat:
            board.status[0].total = inf
            return first
        genes[offender].caution += 1
        first = min(first, offender)
