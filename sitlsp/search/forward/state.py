"""The plant at one moment of a forward timing, with the cost so far. One copy saves or restores it all."""

from math import inf
from typing import NamedTuple

import numpy as np

from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.jit import Floats, Records, inlined, record_type
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.start_state import StartState

CHECKPOINTS = 32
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
    "syrup batch ready_period last_period drawers line job",
    "is_standing may_dump may_keep must_draw",
)
# A crew's load is a step function, of which only the latest steps are kept. `count` is in a crew's first.
LOAD = record_type("start", "load count")
# The total is work + setup + lapses. `work` is changeovers, production and stock. `setup` is tanks and
# washes. `lapses` is shortage, lateness, safety stock and overflow, and `trouble` is what the search pays
# for those and for broken rules. `ties` weighs the order of preference among plans of equal cost.
TALLY = record_type(
    "work setup lapses trouble ties unplaced moved_units inexact_units unmet_units violation",
    "period day batches runs washes offender_line offender_job",
    "is_batch_at_fault",
)
# `penalty` prices an unmet or misplaced unit, `wait_price` an hour's wait for a tank, and `move_price` a
# unit that leaves its line and day. A trial is given up once its setup and trouble pass the kept ones by
# `leeway`.
PRICES = record_type("penalty wait_price setup_cost tie_weight move_price leeway", "mode stride saved")
RUN = record_type("units start end change_start", "rate batch")
BATCH = record_type("start ready spare_litres", "tank syrup", "is_dumped")
WASH = record_type("start end", "line")
_MOST_LOAD_STEPS = 200


class State(NamedTuple):
    memory: Floats  # holds the next six arrays
    tally: Records
    lines: Records
    tanks: Records
    loads: Records  # [crew, step]
    stock: Floats  # by product; below 0 while units are owed
    today: Floats  # units by rate, where the plan is to be kept steady
    prices: Records
    checkpoints: Floats  # copies of `memory` along the current plan; the first is the start
    jobs_at: Records  # [checkpoint, line]: the job in hand
    # What the last timing that learned found at each period's end:
    stocks: Floats  # [product, period], before unmet units are written off
    burdens: Floats  # setup and trouble so far
    runs: Records  # the log: empty unless a timing records
    batches: Records
    washes: Records


def new_state(start_state: StartState, base: Plant, plant: ForwardPlant) -> State:
    members = max(len(plant.lines), len(plant.tanks))
    load_steps = min(_MOST_LOAD_STEPS, 16 + 4 * members)
    layout = [
        (TALLY, 1),
        (LINE_STATE, len(plant.lines)),
        (TANK_STATE, len(plant.tanks)),
        (LOAD, len(plant.crews) * load_steps),
        (np.dtype(float), len(plant.products)),
        (np.dtype(float), len(plant.rates) if len(plant.issued) else 0),
    ]
    ends = np.cumsum([kind.itemsize * count // 8 for kind, count in layout])
    memory = np.zeros(ends[-1])
    parts = zip(np.split(memory, ends[:-1]), layout, strict=True)
    tally, lines, tanks, loads, stock, today = (part.view(kind) for part, (kind, _) in parts)
    loads = loads.reshape(len(plant.crews), load_steps)
    tally["offender_line"] = NONE
    tally["batches"] = len(tanks)  # a standing batch has its tank's number
    stock[:] = plant.products["opening_stock"]
    _open_lines(lines, start_state, base, plant)
    _open_tanks(tanks, start_state, base, plant)
    _open_crews(loads, start_state, plant)
    return State(
        *(memory, tally, lines, tanks, loads, stock, today),
        np.zeros(1, PRICES),
        np.tile(memory, (CHECKPOINTS, 1)),
        np.full((CHECKPOINTS, len(lines)), NONE, np.int32),
        np.zeros(plant.demand.shape),
        np.zeros(len(plant.edges)),
        *(np.zeros(0, kind) for kind in (RUN, BATCH, WASH)),
    )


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
def restore(state: State, checkpoint: int) -> None:
    for word in range(len(state.memory)):
        state.memory[word] = state.checkpoints[checkpoint, word]


@inlined
def save(state: State) -> None:
    checkpoint = state.prices[0].saved
    if checkpoint < CHECKPOINTS:
        for word in range(len(state.memory)):
            state.checkpoints[checkpoint, word] = state.memory[word]
        for line in range(len(state.lines)):
            state.jobs_at[checkpoint, line] = state.lines[line].job
        state.prices[0].saved += 1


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
