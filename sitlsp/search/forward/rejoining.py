"""Whether a trial has rejoined the present plan at a checkpoint, so that the rest would go as it did.

Times and amounts must be the very same, as the least difference could tip a later choice. But the past
before `since` may differ: no later step of the present plan looked back that far.
"""

from math import inf

from sitlsp.search.forward.batches import SAME_MOMENT_HOURS, TINY_LITRES, spare_litres
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import SPARE, State
from sitlsp.search.forward.stock import SAME_UNITS
from sitlsp.search.jit import Record, Records, inlined, kernel
from sitlsp.search.plant import NONE

_MARGIN_HOURS = 1e-3  # a step that looked back to an hour may have been stopped by what lies just there


@inlined
def looked_back_to(state: State, checkpoint: int) -> float:
    since = state.checkpoints[checkpoint].hour
    for later in range(checkpoint + 1, len(state.checkpoints)):
        since = min(since, state.rows.tallies[later].reach)
    return since - _MARGIN_HOURS


@inlined
def _same_since(hour: float, one: float, other: float) -> bool:
    return max(one, hour) == max(other, hour)


@inlined
def _is_same_line(plant: ForwardPlant, own: Record, was: Record, since: float) -> bool:
    if own.time == inf:
        return True
    is_same = (own.is_running == was.is_running) & (own.rate == was.rate) & (own.has_run == was.has_run)
    is_same &= (own.tank == was.tank) & (own.awaits == was.awaits) & (own.draws == was.draws)
    is_same &= (own.left_units == was.left_units) & (own.made_units == was.made_units)
    is_same &= (own.washed_at == was.washed_at) & (own.waited == was.waited)
    is_same &= (own.is_topping_up == was.is_topping_up) & (own.ahead_litres == was.ahead_litres)
    is_same &= (own.campaign_units == was.campaign_units) & (own.least_units == was.least_units)
    is_same &= own.lacks_operators == was.lacks_operators
    if own.rate != NONE and own.campaign_units < plant.rates[own.rate].token_units:
        is_same &= own.rate_before == was.rate_before
    if own.is_running:
        is_same &= (own.finish == was.finish) & (own.booked == was.booked)
    return is_same and _same_since(since, own.free_at, was.free_at)


@inlined
def _is_spent(held: Record, hour: float) -> bool:
    is_over = held.until < hour or held.most_litres - held.drawn_litres <= TINY_LITRES
    return held.drawers == 0 and is_over and (held.batch == NONE or spare_litres(held) == 0)


@inlined
def _is_same_tank(held: Record, was: Record, hour: float, since: float) -> bool:
    if held.syrup != was.syrup or not _same_since(since, held.free_at, was.free_at):
        return False
    if _is_spent(held, hour) and _is_spent(was, hour):
        return True
    is_same = (held.drawn_litres == was.drawn_litres) & (held.until == was.until) & (held.flow == was.flow)
    is_same &= (held.most_litres == was.most_litres) & (held.least_litres == was.least_litres)
    is_same &= (held.ready_period == was.ready_period) & (held.last_period == was.last_period)
    is_same &= (held.may_dump == was.may_dump) & (held.may_keep == was.may_keep)
    is_same &= (held.must_draw == was.must_draw) & (held.litre_cost == was.litre_cost)
    is_same &= (held.drawers == 0) | (held.clock == was.clock)
    return is_same and _same_since(hour - SAME_MOMENT_HOURS, held.first_draw, was.first_draw)


@inlined
def _is_same_crew(loads: Records, old_loads: Records, since: float) -> bool:
    for index in range(len(loads)):
        step, was = loads[index], old_loads[index]
        if step.load != was.load or not _same_since(since, step.start, was.start):
            return False
        if step.start <= since:
            break
    return True


@inlined
def has_rejoined(plant: ForwardPlant, state: State, checkpoint: int, since: float) -> bool:
    """Each line is known to be at the same job and time. Ties depend on more, so they ask for more."""
    rows, hour = state.rows, state.checkpoints[checkpoint].hour
    weighs_ties = state.prices[0].tie_weight > 0
    for line in range(len(state.lines)):
        if not _is_same_line(
            plant, state.lines[line], rows.lines[checkpoint, line], -inf if weighs_ties else since
        ):
            return False
    for tank in range(len(state.tanks)):
        if not _is_same_tank(state.tanks[tank], rows.tanks[checkpoint, tank], hour, since):
            return False
    for crew in range(len(plant.crews)):
        if not _is_same_crew(state.loads[crew], rows.loads[checkpoint, crew], since):
            return False
    difference = 0.0
    for rate in range(len(state.today)):
        difference += abs(state.today[rate] - rows.today[checkpoint, rate])
    for product in range(len(state.stock) if weighs_ties else 0):
        difference += abs(state.stock[product] - rows.stock[checkpoint, product])
    return difference < SAME_UNITS


@inlined
def _hand_on_loads(loads: Records, later_loads: Records, since: float) -> bool:
    """Returns whether the later steps still reach back that far."""
    at = old_at = 0
    while at < len(loads) and loads[at].start > since:
        at += 1
    while old_at < len(loads) and later_loads[old_at].start > since:
        old_at += 1
    for index in range(len(loads) - max(at, old_at)):
        later_loads[old_at + index] = loads[at + index]
    return old_at < len(loads)


@kernel
def hand_on_past(
    plant: ForwardPlant, state: State, checkpoint: int, since: float, first: int, end: int
) -> None:
    """Gives those rows the trial's own past, from the row SPARE, wherever they still hold the checkpoint's.

    A later trial that starts from one of them may look further back than the present plan did.
    """
    rows = state.rows
    for line in range(len(state.lines)):
        for row in range(first, end):
            if rows.lines[row, line].free_at != rows.lines[checkpoint, line].free_at:
                break
            rows.lines[row, line].free_at = rows.lines[SPARE, line].free_at
    for tank in range(len(state.tanks)):
        for row in range(first, end if rows.tanks[SPARE, tank].drawers == 0 else 0):
            if rows.tanks[row, tank].clock != rows.tanks[checkpoint, tank].clock:
                break
            rows.tanks[row, tank] = rows.tanks[SPARE, tank]
    for crew in range(len(plant.crews)):
        for row in range(first, end):
            if not _hand_on_loads(rows.loads[SPARE, crew], rows.loads[row, crew], since):
                break
