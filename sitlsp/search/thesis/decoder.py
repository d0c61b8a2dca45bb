"""Turns genes into a valid plan on the board, filling time backward (§3.2.1)."""

from math import inf

from sitlsp.search.board import MOST_RUNS, Board
from sitlsp.search.jit import Record, Records, inlined, kernel
from sitlsp.search.placing import campaign_lacks, place, units_for
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.pricing import finish
from sitlsp.search.room import JOIN, LEAST_AMOUNT, NEW, OPENING, fits, line_room, room, way_into
from sitlsp.search.thesis.checkpoints import has_rejoined, restore, save, save_end, skip_to_end
from sitlsp.search.thesis.genes import BANNED, LENIENT, STRICT
from sitlsp.search.thesis.waiting import common_start, dequeue, draw_along, due_slot, enqueue
from sitlsp.search.thesis.work import Work, note_origin

Change = tuple[int, int, int]  # (first, end, count): of `count` genes, those from `first` up to `end` are new


@inlined
def _overfills(board: Board, rate: Record, tank: int, hours: float, wanted: float) -> bool:
    """Whether the tank's batch lacks the room for all that the line could bottle."""
    held = board.tanks[tank]
    litres = min(wanted, hours * rate.units_per_hour) * rate.litres_per_unit
    return held.litres + litres > held.capacity + LEAST_AMOUNT


@inlined
def _choose_run(
    plant: Plant, board: Board, control: Record, gene: Record, first_pair: int, wanted: float
) -> tuple[int, int, int, float, float]:
    """A gene's next run, as large as the line and the tank allow: (pair, tank, way, end, units).

    From `first_pair` on, it takes the first pair that leaves the line idle within the gene's patience,
    else the least idle. As printed, patience has no limit.
    """
    is_strict, least_idle, line_end, line_floor = gene.caution == STRICT, inf, 0.0, 0.0
    best_pair, best_tank, best_way, best_end, best_units = NONE, NONE, NONE, 0.0, 0.0
    last_rate = NONE
    for turn in range(first_pair, first_pair + control.pairs):
        pair = turn if turn < control.pairs else turn - control.pairs
        rate_index, tank, joins = gene.rates[pair], gene.tank_rules[pair] >> 1, gene.tank_rules[pair] & 1
        if rate_index != last_rate:
            line_end, line_floor = line_room(plant, board, rate_index, gene.period)
            last_rate = rate_index
        if not fits(line_end, line_floor):
            continue
        rate = plant.rates[rate_index]
        opens = joins == 1 and gene.period == 0
        way, end, floor = way_into(plant, board, rate, tank, joins == 1, opens, line_end, line_floor)
        if not control.partial_joins and way == JOIN and _overfills(board, rate, tank, end - floor, wanted):
            new_end, new_floor = room(plant, board, rate, tank, NEW, line_end, line_floor)
            if fits(new_end, new_floor):
                way, end, floor = NEW, new_end, new_floor
        idle = line_end - end
        if way == NONE or idle >= least_idle:
            continue
        least_units = campaign_lacks(plant, board, rate_index) if is_strict else 0.0
        units = units_for(plant, board, rate, tank, way, end - floor, max(wanted, least_units), is_strict)
        is_short = way == NEW and units * rate.litres_per_unit < plant.tanks[tank].min_litres - LEAST_AMOUNT
        if units > LEAST_AMOUNT and not (is_strict and is_short):
            best_pair, best_tank, best_way, best_end, best_units = pair, tank, way, end, units
            least_idle = idle
            if idle <= gene.patience_hours:
                break
    return best_pair, best_tank, best_way, best_end, best_units


@inlined
def _place_run(
    plant: Plant, board: Board, work: Work, genes: Records, index: int, first_pair: int, wanted: float
) -> tuple[float, int]:
    """Places a gene's next run, and those that share its batch.

    Returns the run's units and its pair, which is NONE if nothing was placed.
    """
    gene, queue = genes[index], work.queue
    pair, tank, way, end, units = _choose_run(plant, board, work.control[0], gene, first_pair, wanted)
    if way == NONE:
        return 0.0, NONE
    rate_index = gene.rates[pair]
    shares, start = queue[0].gene != NONE and gene.caution == LENIENT and way != OPENING, 0.0
    if shares:
        rate = plant.rates[rate_index]
        start = common_start(plant, board, queue, rate, gene.period, tank, way, end, units)
        if start > end - units * rate.hours_per_unit:
            units = (end - start) * rate.units_per_hour if fits(end, start) else 0.0
    if units > 0:
        place(plant, board, index, rate_index, gene.period, tank, way, end, units)
        note_origin(work, board, index, pair)
        way, gene.placed = JOIN, True
    has_run = (shares and draw_along(plant, board, work, genes, tank, way, start)) or units > 0
    return units, pair if has_run else NONE


@inlined
def _place_gene(plant: Plant, board: Board, work: Work, genes: Records, index: int, units: float) -> None:
    """Places runs until no pair takes more. What is left passes on to the product's next gene."""
    control, gene, first_pair = work.control[0], genes[index], 0
    pool = board.pools[gene.product]
    if pool.period != gene.period:
        pool.units, pool.period = max(0.0, pool.units), gene.period  # a surplus serves no earlier demand
    wanted, has_run = pool.units + units, gene.caution < BANNED
    runs_left = MOST_RUNS if gene.waits else gene.most_runs
    while has_run and runs_left > 0 and wanted > LEAST_AMOUNT:
        placed, pair = _place_run(plant, board, work, genes, index, first_pair, wanted)
        wanted, runs_left, has_run = wanted - placed, runs_left - 1, pair != NONE
        if not control.patience:
            first_pair = pair + 1 if pair + 1 < control.pairs else 0
        control.effort += 1
    pool.units = wanted


@inlined
def _lay_out(plant: Plant, board: Board, work: Work, genes: Records, change: Change, keep: bool) -> None:
    """Places the genes from the last checkpoint before the change until the board rejoins the kept one."""
    first, end, count = change
    control, index = work.control[0], restore(board, work, count, first, keep)
    stride, shift = board.status[0].stride, 0 if keep else count - control.kept_count
    checkpoint = ((index if keep else end - shift) + stride - 1) // stride
    while True:
        if index == checkpoint * stride + shift and index < count:
            if keep:
                save(board, work, checkpoint)
            elif has_rejoined(board, work, checkpoint):
                skip_to_end(board, work, checkpoint)
                return
            checkpoint += 1
        slot = due_slot(plant, work.queue, genes, count, index)
        if slot != NONE:
            turn, units = dequeue(work.queue, slot)
        elif index == count:
            break
        else:
            turn, units, gene = index, genes[index].units, genes[index]
            index += 1
            gene.placed = False
            if gene.waits and gene.caution == LENIENT:
                enqueue(plant, work.queue, gene, turn)
                continue
        _place_gene(plant, board, work, genes, turn, units)
    if keep:
        save_end(board, work, count)


@kernel
def decode(
    plant: Plant, board: Board, work: Work, genes: Records, change: Change, keep: bool, to_beat: float
) -> Change:
    """Prices genes that differ by `change` from the board's kept solution. With `keep`, they become it.

    A gene that leaves a batch or a campaign short is made strict, so that it bottles more. If that
    fails too, it is banned. A plan that costs over `to_beat` even before that is not worth mending,
    and is priced at infinity. Returns the change, widened by the genes that were mended.
    """
    first, end, count = change
    while True:
        _lay_out(plant, board, work, genes, (first, end, count), keep)
        finish(plant, board, inf)
        work.control[0].effort += len(plant.products)
        offender = board.tally[0].offender
        if offender != NONE and board.status[0].total > to_beat:
            board.status[0].total, offender = inf, NONE
        if offender == NONE:
            return first, end, count
        genes[offender].caution += 1
        first, end = min(first, offender), max(end, offender + 1)
