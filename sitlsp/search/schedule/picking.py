"""Random choices of jobs, places and traits for the moves."""

from math import inf

from sitlsp.search.dice import Dice, below, chance, uniform
from sitlsp.search.jit import Record, Records, inlined, kernel
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.sequence import period_start

LINE, SYRUP, PRODUCT = range(3)  # what two jobs can have in common


@kernel
def pick_alike(
    dice: Dice, jobs: Records, first: int, end: int, job: Record, shared: int, skipped: int
) -> int:
    """One of the jobs in a stretch that share a line, syrup or product with `job`, or NONE."""
    chosen, seen = NONE, 0
    for index in range(first, end):
        other = jobs[index]
        if shared == LINE:
            is_alike = other.line == job.line
        else:
            is_alike = other.syrup == job.syrup if shared == SYRUP else other.product == job.product
        if is_alike and index != skipped:
            seen += 1
            chosen = index if below(dice, seen) == 0 else chosen
    return chosen


@kernel
def next_of_product(jobs: Records, count: int, index: int, step: int) -> int:
    """The product's nearest job that makes something, down the list (step 1) or up it (-1), or NONE."""
    other = index + step
    while 0 <= other < count:
        if jobs[other].product == jobs[index].product and jobs[other].placed > 0:
            return other
        other += step
    return NONE


@inlined
def period_span(jobs: Records, count: int, period: int) -> tuple[int, int]:
    return period_start(jobs, count, period), period_start(jobs, count, period - 1)


@inlined
def pick_tank(plant: Plant, dice: Dice, syrup: int) -> int:
    own = plant.syrups[syrup]
    return plant.holders[own.first_holder + below(dice, own.end_holder - own.first_holder)]


@inlined
def pick_line(plant: Plant, dice: Dice, job: Record) -> None:
    product = plant.products[job.product]
    job.rate = plant.makers[product.first_maker + below(dice, product.end_maker - product.first_maker)]
    job.line = plant.rates[job.rate].line


@inlined
def nearby_period(plant: Plant, dice: Dice, period: int) -> int:
    step = 1 if chance(dice, 0.8) else 1 + below(dice, 4)
    other = period + (step if chance(dice, 0.5) else -step)
    other = other if 0 <= other < len(plant.edges) - 1 else 2 * period - other
    return min(max(other, 0), len(plant.edges) - 2)


@kernel
def pick_place(dice: Dice, jobs: Records, count: int, job: Record, index: int) -> int:
    """Where in its period a job might go, and with which tank: often beside its syrup, to share a batch."""
    first, end = period_span(jobs, count, job.period)
    draw, job.other_tank = uniform(dice), NONE
    if draw < 0.45:
        partner = pick_alike(dice, jobs, first, end, job, SYRUP, index)
        if partner != NONE:
            job.tank, job.is_fresh = jobs[partner].tank, False
            return partner + below(dice, 2)
    if chance(dice, 0.7):
        job.tank = NONE
    if draw < 0.55:
        return first if chance(dice, 0.5) else end
    if draw < 0.8 and first <= index < end:
        reach = 1 + below(dice, max(3, (end - first) // 5))
        return max(first, index - reach) if chance(dice, 0.5) else min(end, index + 1 + reach)
    return first + below(dice, end - first + 1)


@inlined
def _pick_cap(plant: Plant, dice: Dice, job: Record) -> None:
    draw, rate = uniform(dice), plant.rates[job.rate]
    placed = job.placed if job.placed > 0 else plant.need_from[job.product, job.period] / 4
    if draw < 0.2:
        job.cap, job.is_exact = inf, False
    elif draw < 0.35 and job.placed > job.last_units:
        job.cap = job.placed - job.last_units  # spares its last batch
    elif draw < 0.42:
        job.cap = plant.tanks[pick_tank(plant, dice, job.syrup)].max_litres * rate.units_per_litre
    elif draw < 0.48:
        until = job.period + 1 + below(dice, min(3, len(plant.edges) - 1 - job.period))
        job.cap = plant.need_from[job.product, job.period] - plant.need_from[job.product, until]
    else:
        job.cap = placed * (1 + (2 * uniform(dice) - 1) * 10 ** (-2.5 * uniform(dice)))


@kernel
def change_trait(plant: Plant, dice: Dice, job: Record, setup_cost: float) -> None:
    draw, product = uniform(dice), plant.products[job.product]
    if draw < 0.33:
        _pick_cap(plant, dice, job)
        if product.may_be_late or product.safety_stock > 0 or chance(dice, 0.03):
            job.is_exact = job.cap < inf and chance(dice, 0.6)
    elif draw < 0.47:
        pick_line(plant, dice, job)
    elif draw < 0.67:
        job.tank = pick_tank(plant, dice, job.syrup) if chance(dice, 0.7) else NONE
        job.opens = job.tank != NONE and plant.tanks[job.tank].opening_litres > 0 and chance(dice, 0.3)
    elif draw < 0.71:
        job.is_fresh = not job.is_fresh
    elif draw < 0.76:
        job.is_single = not job.is_single
    elif draw < 0.84:
        job.roams, job.other_tank = (
            chance(dice, 0.7),
            NONE if chance(dice, 0.7) else pick_tank(plant, dice, job.syrup),
        )
    elif draw < 0.89:
        job.tops_up = not job.tops_up
    elif draw < 0.96:
        job.shares = not job.shares
    elif draw < 0.98:
        job.keeps_pace = not job.keeps_pace
    else:
        job.patience, job.tank = setup_cost * 10 ** (1 - 3.5 * uniform(dice)), NONE
