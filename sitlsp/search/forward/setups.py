"""What a line does between two runs: its changeover and its wash. The two may go on together."""

from math import inf

from sitlsp.search.forward import ties
from sitlsp.search.forward.calendar import (
    NEVER,
    STEPS_IN_AN_HOUR,
    TINY_HOURS,
    book_crew,
    clash,
    earliest_start,
    latest_end,
    on_grid,
    window_near,
)
from sitlsp.search.forward.jobs import WASH_ALWAYS, WASH_IF_DUE
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import RECORD, State, look_back
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.plant import NONE


@inlined
def changeover_to(plant: ForwardPlant, own: Record, rate: int) -> tuple[float, float]:
    """Hours and cost from the line's present setup."""
    if not own.has_run:
        return plant.rates[rate].first_hours, plant.rates[rate].first_cost
    change = plant.line_changes[plant.rates[own.rate].row + plant.rates[rate].column]
    return change.hours, change.cost


@kernel
def _fit_changeover(
    plant: ForwardPlant, state: State, line: int, start: float, hours: float
) -> tuple[float, float]:
    """The first start and end from `start` on. It pauses for the line's downtime, but not for its crew."""
    own = plant.lines[line]
    at = window_near(plant.windows, own.first_window, state.lines[line].window, start)
    hour = start = max(start, plant.windows[at].start)
    left = hours
    while hour < inf:
        end = min(plant.windows[at].end, hour + left)
        free_at = NEVER if own.crew == NONE else clash(plant, state, own.crew, hour, end)[1]
        if free_at != NEVER:
            at = window_near(plant.windows, at, at, free_at)
            hour = start = max(free_at, plant.windows[at].start)
            left = hours
        elif left - (end - hour) <= TINY_HOURS:
            return start, end
        else:
            left -= end - hour
            at += 1
            hour = plant.windows[at].start
    return inf, inf


@kernel
def wash(plant: ForwardPlant, state: State, line: int, wanted_by: float) -> None:
    """Washes the line as late as is in time, or else as soon as can be. If never, `washed_at` is infinite."""
    rules = plant.lines[line]
    own = state.lines[line]
    tally = state.tally[0]
    first, last, hours = rules.first_window, rules.end_window, rules.wash_hours
    low = max(own.free_at, own.washed_at, own.time + 1e-3 - rules.wash_every - hours)
    end = latest_end(plant, state, first, last, rules.crew, low, wanted_by, hours)
    look_back(state, low if end == NEVER else end - hours)
    if end == NEVER:
        end = (
            earliest_start(plant, state, first, last, rules.crew, max(low, wanted_by - hours), hours) + hours
        )
    own.washed_at = end
    if end == inf:
        return
    book_crew(state.loads, rules.crew, end - hours, end, 1)
    if state.prices[0].mode == RECORD:
        state.washes[tally.washes].line = line
        state.washes[tally.washes].start = end - hours
        state.washes[tally.washes].end = end
    tally.washes += 1
    tally.setup += rules.wash_cost
    tally.ties += ties.SETUP_HOUR * hours


@inlined
def _book_changeover(plant: ForwardPlant, state: State, line: int, start: float, end: float) -> None:
    """A crew that washes the line at that time is booked already."""
    rules = plant.lines[line]
    washed_at = state.lines[line].washed_at
    at = window_near(plant.windows, rules.first_window, state.lines[line].window, start)
    while plant.windows[at].start < end:
        opens = max(start, plant.windows[at].start)
        closes = min(end, plant.windows[at].end)
        book_crew(state.loads, rules.crew, opens, min(closes, washed_at - rules.wash_hours), 1)
        book_crew(state.loads, rules.crew, max(opens, washed_at), closes, 1)
        at += 1


@inlined
def _wants_wash(plant: ForwardPlant, own: Record, job: Record, start: float, is_changing: bool) -> bool:
    """By default, a wash that would interrupt a job is done with its changeover."""
    rate = plant.rates[job.rate]
    due = own.washed_at + plant.lines[rate.line].wash_every
    if due == inf or job.wash == WASH_ALWAYS:
        return due < inf
    needed = own.left_units * rate.hours_per_unit if is_changing and job.wash == WASH_IF_DUE else 1e-3
    return due < start + needed - TINY_HOURS


@inlined
def _opening(plant: ForwardPlant, state: State, line: int, hour: float) -> float:
    """The line's first working moment from that hour on."""
    at = window_near(plant.windows, plant.lines[line].first_window, state.lines[line].window, hour)
    return max(hour, plant.windows[at].start)


@inlined
def set_up(plant: ForwardPlant, state: State, job: Record) -> float:
    """Readies the line for its next job, and moves its time to when that can start.

    Returns when the changeover is done.
    """
    rate = plant.rates[job.rate]
    rules = plant.lines[rate.line]
    own = state.lines[rate.line]
    is_changing = job.rate != own.rate
    hours = changeover_to(plant, own, job.rate)[0] if is_changing else 0.0
    start = end = own.free_at
    look_back(state, own.free_at)
    own.change_start = NEVER
    if hours > TINY_HOURS:
        goes_on = not own.has_run and rate.hours_left < inf
        if goes_on:  # its crew is at the line already for as long as a wash is under way
            alone_from = max(own.free_at, own.washed_at)
            hours_left = rate.hours_left - (alone_from - own.free_at)
            if hours_left > TINY_HOURS:
                start, end = _fit_changeover(plant, state, rate.line, alone_from, hours_left)
                goes_on = start <= _opening(plant, state, rate.line, alone_from)
        if not goes_on:
            start, end = _fit_changeover(plant, state, rate.line, max(own.free_at, job.change_after), hours)
        if rules.crew != NONE or plant.site[0].has_overtime:  # or it might be drawn in a needless shift
            own.change_start = rate.began if goes_on else start
    end = on_grid(end, STEPS_IN_AN_HOUR)
    own.time = _opening(plant, state, rate.line, max(own.time, end, job.not_before, job.earliest))
    if own.time < inf:
        if _wants_wash(plant, own, job, own.time, is_changing):
            wash(plant, state, rate.line, own.time - (job.wash_lead if rules.wash_hours > 0 else 0.0))
        if rules.crew != NONE and end > start:
            _book_changeover(plant, state, rate.line, start, end)
    own.time = max(own.time, own.washed_at)
    return end
