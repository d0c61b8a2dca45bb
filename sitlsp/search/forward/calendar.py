"""When a line or tank is up, and when its crew is free. A resource is given as the range of its windows."""

from math import inf

import numpy as np

from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import State
from sitlsp.search.jit import Records, inlined, kernel
from sitlsp.search.plant import NONE

TINY_HOURS = 1e-9  # rounding; any more, and the search would find how to gain from it
NEVER = -1.0
STEPS_IN_AN_HOUR = 1e11


@inlined
def on_grid(figure: float, steps_in_one: float) -> float:
    """Drops the noise of arithmetic, so that work in another order still ends at the very same hour."""
    return np.rint(figure * steps_in_one) / steps_in_one


@inlined
def window_at(windows: Records, first: int, end: int, hour: float) -> int:
    """The first window that ends after that hour."""
    last = end - 1
    while first < last:
        middle = (first + last) >> 1
        if windows[middle].end > hour + TINY_HOURS:
            last = middle
        else:
            first = middle + 1
    return first


@inlined
def window_near(windows: Records, first: int, at: int, hour: float) -> int:
    """The same as `window_at`, but quicker where window `at` is close to it."""
    while at > first and windows[at - 1].end > hour + TINY_HOURS:
        at -= 1
    while windows[at].end <= hour + TINY_HOURS and windows[at].end < inf:
        at += 1
    return at


@kernel
def worked_by(windows: Records, first: int, end: int, hour: float) -> float:
    """Working hours from the start to that hour."""
    window = windows[window_at(windows, first, end, hour)]
    return window.worked + (hour - window.start if hour > window.start else 0.0)


@kernel
def hour_after(windows: Records, first: int, end: int, worked: float) -> float:
    """The hour at which work goes on after so many working hours."""
    last = end - 1
    while first < last:
        middle = (first + last) >> 1
        if windows[middle + 1].worked > worked + TINY_HOURS:
            last = middle
        else:
            first = middle + 1
    return windows[first].start + max(0.0, worked - windows[first].worked)


@kernel
def clash(plant: ForwardPlant, state: State, crew: int, start: float, end: float) -> tuple[float, float]:
    """A stretch that meets these hours and in which the crew is down or fully busy. Else NEVER, twice."""
    own = plant.crews[crew]
    at = window_at(plant.windows, own.first_window, own.end_window, start)
    if plant.windows[at].start > start + TINY_HOURS:
        return plant.windows[at - 1].end if at > own.first_window else -inf, plant.windows[at].start
    if plant.windows[at].end < end - TINY_HOURS:
        return plant.windows[at].end, plant.windows[at + 1].start
    until = inf
    for index in range(state.loads.shape[1]):
        step = state.loads[crew, index]
        if step.load >= own.at_once and step.start < end - TINY_HOURS:
            return step.start, until
        if step.start <= start + TINY_HOURS:
            return NEVER, NEVER
        until = step.start
    return -inf, until  # what is no longer kept counts as taken


@inlined
def _split_load(loads: Records, crew: int, hour: float) -> int:
    """Makes a step begin at that hour, and returns it. The oldest step makes room."""
    at, last = 0, loads.shape[1] - 1
    while at < last and loads[crew, at].start > hour + TINY_HOURS:
        at += 1
    if loads[crew, at].start < hour - TINY_HOURS:
        for index in range(last, at, -1):
            loads[crew, index] = loads[crew, index - 1]
        loads[crew, at].start = hour
    return at


@kernel
def book_crew(loads: Records, crew: int, start: float, end: float, load: int) -> None:
    """A `load` of -1 takes a booking back."""
    if crew == NONE or end - start <= 2 * TINY_HOURS:
        return
    after = _split_load(loads, crew, end)
    for index in range(after + 1, _split_load(loads, crew, start) + 1):
        loads[crew, index].load += load


@kernel
def earliest_start(
    plant: ForwardPlant, state: State, first: int, end: int, crew: int, start: float, hours: float
) -> float:
    """The first start from `start` on of unbroken work with the crew; infinite where there is none."""
    while start < inf:
        window = plant.windows[window_at(plant.windows, first, end, start)]
        start = max(start, window.start)
        if start + hours > window.end + TINY_HOURS:
            start = window.end
        elif crew == NONE or hours <= 2 * TINY_HOURS or start == inf:
            break
        else:
            _, free_at = clash(plant, state, crew, start, start + hours)
            if free_at == NEVER:
                break
            start = free_at
    return start


@kernel
def latest_end(
    plant: ForwardPlant, state: State, first: int, end: int, crew: int, low: float, high: float, hours: float
) -> float:
    """The last end of unbroken work with the crew that lies between `low` and `high`, or NEVER."""
    while high - hours >= low - TINY_HOURS:
        if hours <= 2 * TINY_HOURS:
            return high
        at = window_at(plant.windows, first, end, high - hours)
        if plant.windows[at].start > high - hours + TINY_HOURS:
            high = plant.windows[at - 1].end if at > first else -inf
        elif plant.windows[at].end < high - TINY_HOURS:
            high = plant.windows[at].end
        elif crew == NONE:
            return high
        else:
            taken_from, free_at = clash(plant, state, crew, high - hours, high)
            if free_at == NEVER:
                return high
            high = taken_from
    return NEVER


@inlined
def period_at(edges: Records, period: int, hour: float) -> int:
    """The period of an hour that is not after `period`. An hour just before an end is the next period's."""
    while period > 0 and edges[period] > hour + 1e-5:
        period -= 1
    return period
