"""Where on the board the next run can go. Each answer is (end, floor): it fits between the two."""

from sitlsp.search.board import Board
from sitlsp.search.jit import Record, Records, inlined
from sitlsp.search.plant import NONE, Plant

NEW, JOIN, OPENING = 0, 1, 2  # the ways to draw: a new batch, the one on the board, or the opening batch
LEAST_HOURS = 1e-4  # well above the checker's tolerance, so that a run's period is never in doubt
LEAST_AMOUNT = 1e-7
ROUNDING_HOURS = 1e-9


@inlined
def _windows_before(windows: Records, resource: Record, hour: float) -> int:
    """The end of the slice of a resource's windows that start before `hour`."""
    low, high = int(resource.first_window), int(resource.end_window)
    while low < high:
        middle = (low + high) >> 1
        if windows[middle].start < hour:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def uptime_until(windows: Records, resource: Record, hour: float) -> tuple[float, float]:
    """The latest stretch of uptime by `hour`, as (its end, its start or else -1)."""
    index = _windows_before(windows, resource, hour) - 1
    if index >= resource.first_window and hour <= windows[index].end:
        hour = windows[index].start
        index -= 1
    return hour, windows[index].end if index >= resource.first_window else -1.0


@inlined
def _before_uptime(windows: Records, line: Record, hour: float, hours: float) -> float:
    """When a changeover, which downtime pauses, must start so as to end at `hour`."""
    index = _windows_before(windows, line, hour) - 1
    while index >= line.first_window and hour - hours < windows[index].end - ROUNDING_HOURS:
        hours -= max(0.0, hour - windows[index].end)
        hour = windows[index].start
        index -= 1
    return hour - hours


@inlined
def line_room(plant: Plant, board: Board, rate_index: int, period: int) -> tuple[float, float]:
    """The part of the period that is left to a product on a line, downtime aside."""
    rate = plant.rates[rate_index]
    state = board.lines[rate.line]
    end = state.start
    if state.rate != NONE and state.rate != rate_index:
        hours = plant.line_changes[rate.row + state.column].hours
        line = plant.lines[rate.line]
        end = (
            end - hours
            if line.first_window == line.end_window
            else _before_uptime(plant.windows, line, end, hours)
        )
    return min(end, plant.edges[period + 1]), max(plant.edges[period], rate.earliest)


@inlined
def tank_free_until(plant: Plant, board: Board, tank: int, syrup: int) -> float:
    """When an earlier batch of `syrup` must be drawn empty; below 0 if none can come first."""
    held = board.tanks[tank]
    if held.syrup == NONE:
        return plant.edges[len(plant.edges) - 1]
    until = held.ready - plant.tank_changes[plant.tanks[tank].kind, syrup, held.syrup].hours
    return -1.0 if held.is_opening or until < held.clear_from - ROUNDING_HOURS else until


@inlined
def may_join(board: Board, tank: int, rate: Record) -> bool:
    held = board.tanks[tank]
    return held.syrup == rate.syrup and held.capacity - held.litres > 1e-4 * rate.litres_per_unit


@inlined
def _has_opening(plant: Plant, board: Board, tank: int, syrup: int) -> bool:
    own = plant.tanks[tank]
    return own.opening_litres > 0 and own.last_syrup == syrup and not board.tanks[tank].is_opening


@inlined
def room(
    plant: Plant, board: Board, rate: Record, tank: int, way: int, end: float, floor: float
) -> tuple[float, float]:
    """Narrows a `line_room` to the latest stretch in which the line is up and the tank can feed it."""
    own, held, fill = plant.tanks[tank], board.tanks[tank], plant.fills[tank, rate.syrup]
    if way == JOIN:
        end, floor = min(end, held.latest), max(floor, held.floor)
    else:
        end = min(end, tank_free_until(plant, board, tank, rate.syrup))
        if way == OPENING:
            end, floor = min(end, own.opening_until), max(floor, own.opening_ready)
        else:
            floor = max(floor, fill.earliest_ready)
    line = plant.lines[rate.line]
    start = floor
    while end > floor + LEAST_HOURS and (
        line.end_window > line.first_window or own.end_window > own.first_window
    ):
        end, up_from = uptime_until(plant.windows, line, end)
        start = max(floor, up_from)
        if way == NEW:
            tank_end, clear_from = uptime_until(plant.windows, own, end)
            if tank_end < end:
                end = tank_end
                continue
            if clear_from >= 0:
                start, up_from = max(start, clear_from + fill.reserve_hours), max(up_from, clear_from)
        if end > start + LEAST_HOURS:
            break
        end = up_from
    return end, max(start, end - plant.syrups[rate.syrup].shelf_life)


@inlined
def fits(end: float, floor: float) -> bool:
    return end > floor + LEAST_HOURS


@inlined
def way_into(
    plant: Plant, board: Board, rate: Record, tank: int, joins: bool, opens: bool, end: float, floor: float
) -> tuple[int, float, float]:
    """The first way that fits, of joining, opening and a new batch: (way or NONE, end, floor)."""
    if joins and may_join(board, tank, rate):
        join_end, join_floor = room(plant, board, rate, tank, JOIN, end, floor)
        if fits(join_end, join_floor):
            return JOIN, join_end, join_floor
    if opens and _has_opening(plant, board, tank, rate.syrup):
        opening_end, opening_floor = room(plant, board, rate, tank, OPENING, end, floor)
        if fits(opening_end, opening_floor):
            return OPENING, opening_end, opening_floor
    end, floor = room(plant, board, rate, tank, NEW, end, floor)
    return NEW if fits(end, floor) else NONE, end, floor
