"""A job is one product on one line in one period. It makes what is still needed, up to its cap."""

from math import inf

from sitlsp.search.board import Board
from sitlsp.search.jit import Record, Records, inlined, kernel, record_type
from sitlsp.search.placing import campaign_lacks, place, units_for
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.room import JOIN, LEAST_AMOUNT, OPENING, fits, line_room, way_into

MOST_PARTNERS = 3  # so a job depends on no more than this many jobs after it
JOB = record_type(
    # `patience` is the cost put on an hour of waiting for a tank. `placed` and `last_units`, the size of
    # the run placed last, are what the decoder found. `burden` is the cost so far, less that of making.
    "cap patience placed last_units burden",
    # The first run draws from `tank`. Where a tank is NONE, the decoder chooses one and writes it here.
    # `position` is the job's index in the current solution, and `slot` that of its memo.
    "rate line syrup product period tank other_tank position slot",
    # is_fresh: starts a new batch. opens: draws the opening batch. is_single: one run only.
    # roams: later runs may use `other_tank`. tops_up: bottles more to reach a batch's or campaign's minimum.
    # is_exact: makes its cap even if less is needed. keeps_pace: starts no sooner than the batch's others.
    # shares: splits one batch with the next jobs of its syrup, so that their lines all draw at once.
    "is_fresh opens is_single roams tops_up is_exact keeps_pace shares",
)


@inlined
def _way_into(
    plant: Plant, board: Board, job: Record, tank: int, is_first: bool, end: float, floor: float
) -> tuple[int, float, float]:
    joins = not (is_first and job.is_fresh)
    return way_into(plant, board, plant.rates[job.rate], tank, joins, job.opens, end, floor)


@inlined
def _batch_charge(plant: Plant, board: Board, job: Record, tank: int, way: int, litres: float) -> float:
    """About what drawing from this tank adds to the cost, now and through the choices that it closes."""
    own, held, fill = plant.tanks[tank], board.tanks[tank], plant.fills[tank, job.syrup]
    holding_cost = plant.syrups[job.syrup].holding_cost
    if way == OPENING:
        return -1e9
    charge = min(litres, own.max_litres) * fill.litre_cost
    if way == JOIN:
        return charge + holding_cost * held.litres * (held.period - job.period)
    refill = plant.tank_changes[own.kind, job.syrup, job.syrup].cost
    charge += refill * max(1.0, 0.5 + 0.5 * litres / own.max_litres) + 0.1 * fill.first_cost
    charge += 0.5 * max(0.0, own.min_litres - litres) * (fill.litre_cost + holding_cost)
    if held.syrup == NONE:
        return charge + 0.6 * refill
    change = plant.tank_changes[own.kind, job.syrup, held.syrup].cost
    charge += change - plant.tank_changes[own.kind, held.syrup, held.syrup].cost
    if held.syrup != job.syrup:
        # Another syrup's batch is best left alone while it is recent, or in the tank that opens with it.
        is_recent = held.ready < board.lines[job.line].start + 2 * fill.reserve_hours
        charge += change * (0.1 * is_recent + 0.1 * (held.syrup == own.last_syrup))
    return charge + (1e6 if held.litres < own.min_litres - 1e-6 and not held.may_keep else 0.0)


@kernel
def _best_tank(
    plant: Plant,
    board: Board,
    job: Record,
    is_first: bool,
    among_own: bool,
    wanted: float,
    end: float,
    floor: float,
) -> int:
    """The best of all its syrup's tanks or, where `among_own`, of the job's two."""
    syrup, litres = plant.syrups[job.syrup], wanted * plant.rates[job.rate].litres_per_unit
    # In the holders' order, so that a tie falls as it did when the two were chosen.
    own, best, least = (min(job.tank, job.other_tank), max(job.tank, job.other_tank)), NONE, inf
    for choice in range(2 if among_own else syrup.end_holder - syrup.first_holder):
        tank = own[choice] if among_own else plant.holders[syrup.first_holder + choice]
        way, run_end, _ = _way_into(plant, board, job, tank, is_first, end, floor)
        if way != NONE:
            charge = (end - run_end) * job.patience + _batch_charge(plant, board, job, tank, way, litres)
            if charge < least:
                best, least = tank, charge
    return best


@inlined
def _next_draw(
    plant: Plant,
    board: Board,
    job: Record,
    tank: int,
    is_first: bool,
    wanted: float,
    line_end: float,
    line_floor: float,
) -> tuple[int, int, float, float, bool]:
    """(tank, way, end, floor, searched) for a job's next run. It searches all tanks if its own fail it."""
    if job.roams and not is_first and job.other_tank != job.tank:
        has_two = job.other_tank != NONE
        tank = _best_tank(plant, board, job, False, True, wanted, line_end, line_floor) if has_two else NONE
    for searches in (False, True):
        if searches:
            tank = _best_tank(plant, board, job, is_first, False, wanted, line_end, line_floor)
        if tank != NONE:
            way, end, floor = _way_into(plant, board, job, tank, is_first, line_end, line_floor)
            if way != NONE:
                if searches and is_first:
                    job.tank, job.other_tank = tank, NONE
                elif searches and job.other_tank == NONE:
                    job.other_tank = tank
                return tank, way, end, floor, searches
    return NONE, NONE, 0.0, 0.0, True


@inlined
def pool_units(plant: Plant, board: Board, job: Record) -> float:
    """What is still to be made of a job's product for the job's period and later."""
    pool, product = board.pools[job.product], plant.products[job.product]
    if pool.period == job.period:
        return pool.units
    # A later surplus lessens an earlier need only as late delivery, or as safety stock built up late.
    left = pool.units if product.may_be_late else max(pool.units, -product.safety_stock)
    return left + plant.need_from[job.product, job.period] - plant.need_from[job.product, pool.period]


@inlined
def is_partner(jobs: Records, index: int, position: int) -> bool:
    """Whether a job can draw side by side with the one at `index`, given that those between can."""
    job, partner = jobs[index], jobs[position]
    is_alike = partner.syrup == job.syrup and partner.period == job.period and not partner.shares
    return is_alike and partner.line != job.line and partner.line != jobs[position - 1].line


@kernel
def _shared_start(
    plant: Plant,
    board: Board,
    jobs: Records,
    index: int,
    count: int,
    tank: int,
    way: int,
    end: float,
    wanted: float,
) -> float:
    """The hour from which a job and its partners, side by side, empty a batch. Ties them to its tank."""
    job, held, rate = jobs[index], board.tanks[tank], plant.rates[jobs[index].rate]
    room_litres = held.capacity - held.litres if way == JOIN else plant.tanks[tank].max_litres
    flow = rate.units_per_hour * rate.litres_per_unit
    wanted_litres, weighted_ends, start = wanted * rate.litres_per_unit, flow * end, -inf
    for position in range(index + 1, min(count, index + 1 + MOST_PARTNERS)):
        if not is_partner(jobs, index, position):
            break
        partner, rate = jobs[position], plant.rates[jobs[position].rate]
        partner.tank, partner.is_fresh = tank, False
        partner_end = min(end, line_room(plant, board, partner.rate, job.period)[0])
        partner_flow, litres = rate.units_per_hour * rate.litres_per_unit, inf
        if partner.product != job.product:
            litres = max(0.0, min(partner.cap, pool_units(plant, board, partner))) * rate.litres_per_unit
        together = min(room_litres, wanted_litres + (litres if litres < inf else 0.0))
        joint = (weighted_ends + partner_flow * partner_end - together) / (flow + partner_flow)
        if partner_flow * (partner_end - joint) > litres:  # it is done sooner, and only takes up room
            room_litres -= litres
            start = (weighted_ends - min(room_litres, wanted_litres)) / flow
        elif joint < partner_end:
            flow, weighted_ends, start = (
                flow + partner_flow,
                weighted_ends + partner_flow * partner_end,
                joint,
            )
            wanted_litres += litres if litres < inf else 0.0
    return start


@inlined
def place_runs(
    plant: Plant, board: Board, jobs: Records, index: int, count: int, wanted: float
) -> tuple[float, bool]:
    """Returns the hours of work that found no room, and whether the job searched all tanks."""
    job, rate = jobs[index], plant.rates[jobs[index].rate]
    placed, tank, is_first, has_searched = 0.0, int(job.tank), True, False
    if job.tops_up:
        wanted = max(wanted, campaign_lacks(plant, board, job.rate))
    while wanted > LEAST_AMOUNT:
        line_end, line_floor = line_room(plant, board, job.rate, job.period)
        if not fits(line_end, line_floor):
            break
        tank, way, end, floor, searched = _next_draw(
            plant, board, job, tank, is_first, wanted, line_end, line_floor
        )
        has_searched = has_searched or searched
        if way == NONE:
            break
        if job.keeps_pace and way == JOIN and board.tanks[tank].ready < end:
            floor = max(floor, board.tanks[tank].ready)
        if job.shares:
            floor = max(floor, _shared_start(plant, board, jobs, index, count, tank, way, end, wanted))
        units = units_for(plant, board, rate, tank, way, end - floor, wanted, job.tops_up)
        if units <= LEAST_AMOUNT:
            break
        place(plant, board, index, job.rate, job.period, tank, way, end, units)
        wanted = 0.0 if job.is_single or job.shares else wanted - units
        placed, job.last_units, is_first = placed + units, units, False
    job.placed = placed
    return max(0.0, wanted) * rate.hours_per_unit, has_searched
