"""Genes that wait on their line, so as to draw from the same batches as the genes that follow.

The queue holds at most one gene a line, all of one period, and ends with an entry whose gene is NONE.
"""

from sitlsp.search.board import Board
from sitlsp.search.jit import Record, Records, inlined, kernel
from sitlsp.search.placing import place, units_for
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.room import JOIN, LEAST_AMOUNT, fits, line_room, may_join, room
from sitlsp.search.thesis.work import Work, note_origin

_BALANCING_STEPS = 3


@inlined
def queue_length(queue: Records) -> int:
    length = 0
    while queue[length].gene != NONE:
        length += 1
    return length


@inlined
def enqueue(plant: Plant, queue: Records, gene: Record, index: int) -> None:
    length = queue_length(queue)
    entry, queue[length + 1].gene = queue[length], NONE
    entry.gene, entry.units, entry.rate = index, gene.units, gene.rates[0]
    entry.line = plant.rates[entry.rate].line


@inlined
def dequeue(queue: Records, slot: int) -> tuple[int, float]:
    """Returns the gene and the units that it has yet to place."""
    leaving = queue[slot].gene, queue[slot].units
    while queue[slot].gene != NONE:
        queue[slot] = queue[slot + 1]
        slot += 1
    return leaving


@inlined
def due_slot(plant: Plant, queue: Records, genes: Records, count: int, index: int) -> int:
    """A waiting gene that must finish before gene `index`, as its period ends or its line is wanted."""
    if queue[0].gene == NONE:
        return NONE
    if index == count or genes[index].period != genes[queue[0].gene].period:
        return 0
    for slot in range(queue_length(queue)):
        if queue[slot].line == plant.rates[genes[index].rates[0]].line:
            return slot
    return NONE


@kernel
def common_start(
    plant: Plant,
    board: Board,
    queue: Records,
    lead: Record,
    period: int,
    tank: int,
    way: int,
    end: float,
    units: float,
) -> float:
    """When a run and the waiting lines of its syrup must all begin, so as not to overdraw the batch."""
    held, length = board.tanks[tank], queue_length(queue)
    litres = held.capacity - held.litres if way == JOIN else plant.tanks[tank].max_litres
    for slot in range(length):
        entry, rate = queue[slot], plant.rates[queue[slot].rate]
        entry.hours = 0.0
        if rate.syrup == lead.syrup and rate.line != lead.line and entry.units > LEAST_AMOUNT:
            line_end, line_floor = line_room(plant, board, entry.rate, period)
            entry.end, floor = room(plant, board, rate, tank, way, line_end, line_floor)
            if fits(entry.end, floor):
                entry.hours = min(entry.end - floor, entry.units * rate.hours_per_unit)
    start = end - units * lead.hours_per_unit
    for _ in range(_BALANCING_STEPS):
        flow = lead.units_per_hour * lead.litres_per_unit
        drawn = flow * max(0.0, end - start)
        for slot in range(length):
            entry, rate = queue[slot], plant.rates[queue[slot].rate]
            if entry.hours > 0 and entry.end > start:
                flow += rate.units_per_hour * rate.litres_per_unit
                drawn += rate.units_per_hour * rate.litres_per_unit * min(entry.hours, entry.end - start)
        if drawn <= litres + LEAST_AMOUNT:
            break
        start += (drawn - litres) / flow
    return start


@kernel
def draw_along(
    plant: Plant, board: Board, work: Work, genes: Records, tank: int, way: int, start: float
) -> bool:
    """Places a run from `start` on for each line that `common_start` counted in. True if any is placed."""
    queue, placed = work.queue, False
    for slot in range(queue_length(queue)):
        entry, rate, gene = queue[slot], plant.rates[queue[slot].rate], genes[queue[slot].gene]
        if entry.hours <= 0 or (way == JOIN and not may_join(board, tank, rate)):
            continue
        line_end, line_floor = line_room(plant, board, entry.rate, gene.period)
        end, floor = room(plant, board, rate, tank, way, line_end, max(line_floor, start))
        units = units_for(plant, board, rate, tank, way, end - floor, entry.units, False)
        if fits(end, floor) and units > LEAST_AMOUNT:
            place(plant, board, entry.gene, entry.rate, gene.period, tank, way, end, units)
            note_origin(work, board, entry.gene, NONE)
            entry.units -= units
            way, placed, gene.placed = JOIN, True, True
    return placed
