"""The present plan's state at fixed hours. A trial starts at one, and ends where it has rejoined the plan.

To rejoin, a state need not be the same in what is long past. That is nearly always harmless, but not
always, so a plan counts as the best only after a timing from the start to the horizon.
"""

from sitlsp.search.forward.batches import TINY_LITRES, room_litres, spare_litres
from sitlsp.search.forward.state import SUMS, State
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.plant import NONE

_SAME_HOURS = 1e-8
_SAME_AMOUNT = 1e-6


@kernel
def restore(state: State, checkpoint: int) -> None:
    for word in range(len(state.memory)):
        state.memory[word] = state.saved.memory[checkpoint, word]


@kernel
def save(state: State, checkpoint: int) -> None:
    for word in range(len(state.memory)):
        state.saved.memory[checkpoint, word] = state.memory[word]


@inlined
def _same_since(hour: float, one: float, other: float) -> bool:
    return abs(max(one, hour) - max(other, hour)) < _SAME_HOURS


@inlined
def _is_same_line(own: Record, was: Record, since: float) -> bool:
    return (
        (own.time == was.time or abs(own.time - was.time) < _SAME_HOURS)
        and own.is_running == was.is_running
        and own.rate == was.rate
        and own.tank == was.tank
        and own.awaits == was.awaits
        and own.draws == was.draws
        and own.is_topping_up == was.is_topping_up
        and abs(own.left_units - was.left_units) < _SAME_AMOUNT
        and abs(own.campaign_units - was.campaign_units) < _SAME_AMOUNT
        and (own.washed_at == was.washed_at or abs(own.washed_at - was.washed_at) < _SAME_HOURS)
        and _same_since(since, own.free_at, was.free_at)
        and (not own.is_running or abs(own.booked - was.booked) < _SAME_HOURS)
    )


@inlined
def _is_spent(held: Record, hour: float) -> bool:
    return held.drawers == 0 and (held.until < hour or room_litres(held, hour) <= TINY_LITRES)


@inlined
def _is_same_tank(held: Record, was: Record, hour: float, since: float) -> bool:
    if held.syrup != was.syrup or not _same_since(since, held.free_at, was.free_at):
        return False
    if held.batch == NONE or was.batch == NONE:
        return held.batch == was.batch
    if _is_spent(held, hour) and _is_spent(was, hour) and spare_litres(held) == spare_litres(was) == 0:
        return True
    return (
        abs(room_litres(held, hour) - room_litres(was, hour)) < _SAME_AMOUNT
        and (held.until == was.until or abs(held.until - was.until) < _SAME_HOURS)
        and held.ready_period == was.ready_period
        and held.last_period == was.last_period
        and held.is_standing == was.is_standing
        and held.must_draw == was.must_draw
    )


@inlined
def _is_same_crew(state: State, checkpoint: int, crew: int, since: float) -> bool:
    at = state.loads[crew, 0].count - 1
    was_at = state.saved.loads[checkpoint, crew, 0].count - 1
    while True:
        step = state.loads[crew, at]
        was = state.saved.loads[checkpoint, crew, was_at]
        if step.load != was.load or not _same_since(since, step.start, was.start):
            return False
        if step.start <= since or was.start <= since:
            return True
        at -= 1
        was_at -= 1


@kernel
def has_rejoined(state: State, checkpoint: int, period_start: float) -> bool:
    """Whether the rest would go as it does in the present plan."""
    saved = state.saved
    hour = saved.hours[checkpoint]
    since = hour - state.prices[0].recent_hours
    for line in range(len(state.lines)):
        own = state.lines[line]
        was = saved.lines[checkpoint, line]
        change = state.changes[line]
        if own.job < change.end or own.job != was.job + change.added:
            return False
        if not _is_same_line(own, was, min(since, period_start)):
            return False
    for tank in range(len(state.tanks)):
        if not _is_same_tank(state.tanks[tank], saved.tanks[checkpoint, tank], hour, since):
            return False
    for word in range(len(state.memory) - len(state.stock) - len(state.today), len(state.memory)):
        if abs(state.memory[word] - saved.memory[checkpoint, word]) > _SAME_AMOUNT:
            return False
    for crew in range(len(state.loads)):  # noqa: SIM110 - Numba has no `all` over a generator
        if not _is_same_crew(state, checkpoint, crew, since):
            return False
    return True


@inlined
def carry_forward(state: State, checkpoint: int) -> None:
    """Makes the later checkpoints those of a new plan, which has rejoined the old one here."""
    saved = state.saved
    was = saved.tallies[checkpoint]
    burden = state.tally[0].setup + state.tally[0].trouble - was.setup - was.trouble
    for period in range(state.tally[0].period + 1, len(state.burdens)):
        state.burdens[period] += burden
    for later in range(checkpoint + 1, len(saved.hours)):
        for word in range(SUMS):
            saved.memory[later, word] += state.memory[word] - saved.memory[checkpoint, word]
        for line in range(len(state.lines)):
            saved.lines[later, line].job += state.changes[line].added
    save(state, checkpoint)


@inlined
def add_the_rest(state: State, checkpoint: int) -> None:
    """Adds to the tally what the present plan adds from here on."""
    saved = state.saved
    last = len(saved.hours) - 1
    for word in range(SUMS):
        state.memory[word] += saved.memory[last, word] - saved.memory[checkpoint, word]
