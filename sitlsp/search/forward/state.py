"""The plant at one moment of a forward timing, with the cost so far. One copy saves or restores it all."""

from math import inf
from typing import NamedTuple

import numpy as np

from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.jit import Floats, Records, inlined, record_type
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.start_state import StartState

TRIAL, LEARN, RECORD = range(3)  # LEARN also writes what it finds into the jobs; RECORD logs the plan too

# `time` is the line's next event: the end of its run, or its next try to start one. `finish` is when the
# run would end were its batch large enough. Production is booked up to `booked`. `awaits` is a tank choice.
LINE_STATE = record_type(
    "time finish booked left_units made_units period_units draw_units free_at washed_at campaign_units "
    "least_units change_start ahead_litres waited",
    "job rate syrup tank batch awaits draws window",
    "is_running has_run is_bound is_topping_up",
)
# The tank's batch grows as it is drawn, up to `most_litres`; it is sized when the next one replaces it.
# `drawn_litres` holds at `clock`. A batch that `is_standing` was there at the start, so its size is fixed.
TANK_STATE = record_type(
    "drawn_litres clock flow least_litres most_litres step_litres litre_cost holding_cost ready until "
    "free_at first_draw",
    "syrup batch ready_period last_period drawers line job window",
    "is_standing may_dump may_keep must_draw",
)
# A crew's load is a step function, of which only the latest steps are kept. `count` is in a crew's first.
LOAD = record_type("start", "load count")
# The total is work + setup + lapses. `work` is changeovers, production and stock. `setup` is tanks and
# washes. `lapses` is shortage, lateness, safety stock and overflow, and `trouble` is what the search pays
# for those and for broken rules. `ties` weighs the order of preference among plans of equal cost.
# `idle_hours` are the lines' working hours without a run, up to their last run of each period.
TALLY = record_type(
    "work setup lapses trouble ties idle_hours unplaced moved_units inexact_units unmet_units violation",
    "period day batches runs washes offender_line offender_job",
    "is_batch_at_fault",
)
SUMS = 11  # the tally's first fields, which only add up
# `penalty` prices an unmet or misplaced unit, `wait_price` an hour's wait for a tank, and `move_price` a
# unit that leaves its line and day. A trial is given up once its setup and trouble pass the kept ones by
# `leeway`. Setups are taken to be backdated by `recent_hours` at most.
PRICES = record_type(
    "penalty wait_price setup_cost tie_weight move_price leeway cut_margin recent_hours", "mode"
)
# How a trial's list of jobs differs from the present plan's: it is the same from `end` on, but for `added`.
CHANGE = record_type(ints="end added")
RUN = record_type("units start end change_start", "rate batch")
BATCH = record_type("start ready spare_litres", "tank syrup", "is_dumped")
WASH = record_type("start end", "line")
_MOST_LOAD_STEPS = 200
_MOST_CHECKPOINTS = 100
_RUNS_BETWEEN_CHECKPOINTS = 5


class Checkpoints(NamedTuple):
    """Copies of the state along the present plan. The first is the start, and the last the end."""

    hours: Floats
    memory: Floats
    tallies: Records  # these four are views of `memory`
    lines: Records
    tanks: Records
    loads: Records


class State(NamedTuple):
    memory: Floats  # holds the next six arrays
    tally: Records
    lines: Records
    tanks: Records
    loads: Records  # [crew, step]
    stock: Floats  # by product; below 0 while units are owed
    today: Floats  # units by rate, where the plan is to be kept steady
    prices: Records
    saved: Checkpoints
    changes: Records  # by line
    # What the last timing that learned found at each period's end:
    stocks: Floats  # [product, period], before unmet units are written off
    burdens: Floats  # setup and trouble so far
    runs: Records  # the log: empty unless a timing records
    batches: Records
    washes: Records


def new_state(start_state: StartState, base: Plant, plant: ForwardPlant) -> State:
    members = max(len(plant.lines), len(plant.tanks))
    load_steps = min(_MOST_LOAD_STEPS, 16 + 4 * members)
    crews = max(1, len(plant.crews))  # views of none would be of another type, and compile anew
    layout = [
        (TALLY, 1),
        (LINE_STATE, len(plant.lines)),
        (TANK_STATE, len(plant.tanks)),
        (LOAD, crews * load_steps),
        (np.dtype(float), len(plant.products)),
        (np.dtype(float), len(plant.rates) if len(plant.issued) else 0),
    ]
    ends = np.cumsum([kind.itemsize * count // 8 for kind, count in layout])
    memory = np.zeros(ends[-1])
    parts = zip(np.split(memory, ends[:-1]), layout, strict=True)
    tally, lines, tanks, loads, stock, today = (part.view(kind) for part, (kind, _) in parts)
    loads = loads.reshape(crews, load_steps)
    tally["offender_line"] = NONE
    tally["batches"] = len(tanks)  # a standing batch has its tank's number
    stock[:] = plant.products["opening_stock"]
    _open_lines(lines, start_state, base, plant)
    _open_tanks(tanks, start_state, base, plant)
    _open_crews(loads, start_state, plant)
    prices = np.zeros(1, PRICES)
    prices["recent_hours"] = 2 * max(plant.lines["wash_hours"].max(), plant.tank_changes["hours"].max())
    hours = _checkpoint_hours(base, plant)
    copies = np.tile(memory, (len(hours), 1))
    views = [
        part.view(kind) for part, (kind, _) in zip(np.split(copies, ends[:4], 1), layout[:4], strict=False)
    ]
    saved_loads = views[3].reshape(len(hours), *loads.shape)
    return State(
        *(memory, tally, lines, tanks, loads, stock, today, prices),
        Checkpoints(hours, copies, views[0][:, 0], views[1], views[2], saved_loads),
        np.zeros(len(lines), CHANGE),
        np.zeros(plant.demand.shape),
        np.zeros(len(plant.edges)),
        *(np.zeros(0, kind) for kind in (RUN, BATCH, WASH)),
    )


def _checkpoint_hours(base: Plant, plant: ForwardPlant) -> Floats:
    """Evenly over the lines' working hours, and off the round times at which events fall."""
    start, horizon = plant.site["hour"][0], plant.site["horizon"][0]
    needs = -np.diff(base.need_from, axis=1)
    largest = np.maximum(plant.fills["max_litres"].max(axis=0), 1.0)[plant.products["syrup"]]
    runs = np.count_nonzero(needs) + (needs.sum(axis=1) * plant.products["litres_per_unit"] / largest).sum()
    count = int(min(_MOST_CHECKPOINTS, max(4, 1.3 * runs / _RUNS_BETWEEN_CHECKPOINTS)))
    windows = plant.windows[: plant.lines["end_window"][-1]]
    grid = np.linspace(start, horizon, 2000)
    open_lines = np.searchsorted(np.sort(windows["start"]), grid) - np.searchsorted(
        np.sort(windows["end"]), grid
    )
    worked = np.cumsum(open_lines + 1e-3)
    inner = np.interp(np.arange(1, count) / count * worked[-1], worked, grid) + np.pi * 1e-4
    return np.array([start, *inner, inf])


def _open_lines(lines: Records, start_state: StartState, base: Plant, plant: ForwardPlant) -> None:
    states = start_state.lines.values()
    lines["time"] = lines["free_at"] = start_state.hour
    lines["job"] = lines["tank"] = lines["awaits"] = lines["syrup"] = NONE
    lines["rate"] = base.lines["opening_rate"]
    lines["window"] = plant.lines["first_window"]
    lines["washed_at"] = [state.washed_at for state in states]
    lines["campaign_units"] = [state.campaign_units for state in states]
    lines["least_units"] = [state.least_units for state in states]
    lines["is_bound"] = [state.has_run for state in states]


def _open_tanks(tanks: Records, start_state: StartState, base: Plant, plant: ForwardPlant) -> None:
    given = base.tanks
    is_standing = given["opening_litres"] > 0
    tanks["syrup"] = given["last_syrup"]
    tanks["batch"] = np.where(is_standing, np.arange(len(tanks)), NONE)
    tanks["least_litres"] = tanks["most_litres"] = given["opening_litres"]
    tanks["holding_cost"] = plant.syrups["holding_cost"][given["last_syrup"]]
    tanks["ready"] = given["opening_ready"]
    tanks["until"] = given["opening_until"]
    tanks["free_at"] = start_state.hour
    tanks["ready_period"] = tanks["last_period"] = given["opening_period"]
    tanks["first_draw"] = -inf
    tanks["line"] = NONE
    tanks["window"] = plant.tanks["first_window"]
    tanks["is_standing"] = is_standing
    tanks["may_dump"] = given["may_dump_opening"]
    tanks["may_keep"] = given["first_window"] == given["end_window"]
    tanks["must_draw"] = given["must_draw_opening"]


def _open_crews(loads: Records, start_state: StartState, plant: ForwardPlant) -> None:
    """Preparations and washes that are under way keep their crew until they end."""
    ends = [state.washed_at for state in start_state.lines.values()]
    ends += [state.batch.ready if state.batch else 0.0 for state in start_state.tanks.values()]
    crews = [*plant.lines["crew"], *plant.tanks["crew"]]
    for crew, steps in enumerate(loads):
        own = [end for end, its in zip(ends, crews, strict=True) if its == crew and end > start_state.hour]
        starts = [-inf, *sorted(set(own))[1 - len(steps) :]]
        steps["start"][: len(starts)] = starts
        steps["load"][: len(starts)] = [sum(end > start for end in own) for start in starts]
        steps["count"][0] = len(starts)


@inlined
def blame(state: State, line: int, job: int, amount: float, is_batch: bool) -> None:
    """Notes units or litres by which a rule is missed. Even a near miss scores clearly worse than none."""
    tally = state.tally[0]
    prices = state.prices[0]
    tally.violation += amount
    tally.trouble += prices.penalty * amount + 0.5 * prices.setup_cost
    if tally.offender_line == NONE:
        tally.offender_line = line
        tally.offender_job = job
        tally.is_batch_at_fault = is_batch
