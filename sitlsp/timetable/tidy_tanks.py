"""Tidying by another choice of tank for a batch, where that costs no more."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import replace

from sitlsp.timetable.opening import uptime_around
from sitlsp.timetable.packing import TankTimes
from sitlsp.timetable.pieces import NOISE, Load, Timetable
from sitlsp.timetable.solving import Clock

FREE = 1e-9  # money


def alternate_tanks(timetable: Timetable, clock: Clock) -> Timetable | None:
    """Where a campaign waits for its tank's refill, gives one of the two batches another tank."""
    tanks, changed = TankTimes(timetable), False
    pairs = timetable.campaign_pairs()
    partners = defaultdict(list)
    for first, second in pairs:
        partners[first].append(second)
        partners[second].append(first)
    for first, second in pairs:
        shares_tank = first.load is not second.load and first.load.batch.tank == second.load.batch.tank
        if shares_tank and first.idle_hours_until(second) > NOISE and clock.seconds_left:
            for load in (second.load, first.load):
                busy = {other.load.batch.tank for piece in tanks.draws[load] for other in partners[piece]}
                if _move_batch(tanks, load, busy):
                    changed = True
                    break
    return timetable if changed else None


def _move_batch(tanks: TankTimes, load: Load, avoided: set[str]) -> bool:
    timetable, batch = tanks.timetable, load.batch
    if load.is_kept or timetable.left[load]:
        return False
    instance, litres = timetable.instance, timetable.litres(load, tanks.draws[load])
    budget = tanks.saving_without(load) + litres * instance.litre_costs[batch.tank, batch.syrup]
    for name, tank in instance.tanks.items():
        litre_cost = instance.litre_costs.get((name, batch.syrup))
        if (
            litre_cost is None
            or name in avoided
            or not all(instance.has_pipe(name, piece.rate.line) for piece in tanks.draws[load])
            or not tank.min_litres - NOISE <= litres <= tank.max_litres + NOISE
        ):
            continue
        if _insert(tanks, load, name, budget - litres * litre_cost):
            return True
    return False


def _insert(tanks: TankTimes, load: Load, tank: str, budget: float) -> bool:
    """Moves a batch to a tank that is free at its hours, unless preparations cost more than the budget."""
    timetable, loads = tanks.timetable, tanks.timetable.tanks[tank]
    ready, empty = tanks.ready[load], tanks.empty[load]
    place = bisect_right(loads, ready + NOISE, key=tanks.ready.__getitem__)
    before, after = loads[place - 1] if place else None, loads[place] if place < len(loads) else None
    if before and (timetable.left[before] or tanks.empty[before] > ready + NOISE):
        return False
    if timetable.detour_cost(tank, before, load, after) > budget + FREE:
        return False
    opens, closes = uptime_around(timetable.instance, tank, (ready + empty) / 2)
    new = replace(
        load, batch=replace(load.batch, tank=tank), opens=max(opens, timetable.keep_until), closes=closes
    )
    tanks.ready[new], tanks.empty[new] = ready, empty
    suits_next = after is None or (not after.is_kept and tanks.fits(new, after))
    if not (suits_next and empty <= closes + NOISE and tanks.fits(before, new)):
        return False
    timetable.tanks[load.batch.tank].remove(load)
    loads.insert(place, new)
    timetable.dumped[new], timetable.left[new], tanks.draws[new] = (
        timetable.dumped[load],
        0.0,
        tanks.draws[load],
    )
    for piece in tanks.draws[new]:
        piece.load = new
    return True
