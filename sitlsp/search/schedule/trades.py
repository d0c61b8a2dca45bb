"""Moves in which two lines, or two tanks, trade their jobs over many periods at once.

Job by job, that would pass through plans with many more setups. Each returns the first job changed, or NONE.
"""

from sitlsp.search.dice import Dice, below, chance, uniform
from sitlsp.search.jit import Record, Records, inlined, kernel
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.schedule.picking import LINE, pick_alike, pick_line, pick_tank

_TRIES = 8  # for a trade that is not between a line, or a tank, and itself


@kernel
def _stretch(dice: Dice, count: int, index: int) -> tuple[int, int]:
    """From a job to the horizon's start, to its end, or to another job."""
    draw = uniform(dice)
    if draw < 0.45:
        return index, count
    if draw < 0.7:
        return 0, index + 1
    return index, index + 1 + below(dice, count - index)


@inlined
def _send_to_line(plant: Plant, job: Record, line: int) -> None:
    """The job stays where it is if that line cannot make its product."""
    product = plant.products[job.product]
    for maker in range(product.first_maker, product.end_maker):
        if plant.rates[plant.makers[maker]].line == line:
            job.rate, job.line = plant.makers[maker], line


@kernel
def trade_lines(plant: Plant, dice: Dice, jobs: Records, count: int, index: int) -> int:
    """All their jobs over a stretch, or just those of one product each."""
    one, product = int(jobs[index].line), int(jobs[index].product)
    jobs[len(jobs) - 1] = jobs[index]
    spare = jobs[len(jobs) - 1]
    pick_line(plant, dice, spare)
    other = int(spare.line)
    if one == other:
        return NONE
    first, end = (0, count) if chance(dice, 0.5) else _stretch(dice, count, index)
    trades_all, partner = chance(dice, 0.6), pick_alike(dice, jobs, first, end, spare, LINE, NONE)
    other_product = jobs[partner].product if partner != NONE and chance(dice, 0.7) else NONE
    for position in range(first, end):
        job = jobs[position]
        if job.line == one and (trades_all or job.product == product):
            _send_to_line(plant, job, other)
        elif job.line == other and (trades_all or job.product == other_product):
            _send_to_line(plant, job, one)
    return first


@inlined
def _traded(plant: Plant, tank: int, syrup: int, one: int, other: int) -> int:
    if tank not in (one, other):
        return tank
    return one + other - tank if plant.fills[one + other - tank, syrup].allowed else NONE


@kernel
def trade_tanks(plant: Plant, dice: Dice, jobs: Records, count: int, index: int) -> int:
    """Mostly so that one of them can go on with a syrup that it has."""
    job = jobs[index]
    one, other = int(job.tank), pick_tank(plant, dice, job.syrup)
    for position in range(index - 1 if chance(dice, 0.7) else -1, -1, -1):
        if jobs[position].syrup == job.syrup and jobs[position].tank != one:
            other = jobs[position].tank
            break
    if one == other or min(one, other) == NONE:
        return NONE
    first, end = _stretch(dice, count, index)
    for position in range(first, end):
        job = jobs[position]
        job.tank = _traded(plant, job.tank, job.syrup, one, other)
        job.other_tank = _traded(plant, job.other_tank, job.syrup, one, other)
    return first


@inlined
def force_trade(plant: Plant, dice: Dice, jobs: Records, count: int) -> None:
    """For the start of a round: many trades pay only once other moves have mended what no longer fits."""
    of_lines = chance(dice, 0.7)
    for _ in range(_TRIES if count else 0):
        index = below(dice, count)
        if of_lines:
            first = trade_lines(plant, dice, jobs, count, index)
        else:
            first = trade_tanks(plant, dice, jobs, count, index)
        if first != NONE:
            return
