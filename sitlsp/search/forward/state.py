"""The plant at one moment of a forward timing. It lies in one row of memory, so one copy saves it."""

from math import inf
from typing import NamedTuple

import numpy as np

from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.jit import Floats, Records, inlined, record_type
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.start_state import StartState

TRIAL, LEARN, RECORD = range(3)  # LEARN also writes what it finds into the jobs; RECORD logs the plan too
# The rows of memory: the timing's own state, a spare one, the sums of the plan in hand and of the present
# plan, and then the checkpoints, which are copies of the state along the present plan.
NOW, SPARE, TOTALS, PRESENT, START = range(5)

# `time` is the line's next event: the end of its run, or its next try to start one. `finish` is when the
# run would end were its batch large enough. Production is booked up to `booked`. `awaits` is a tank choice.
# `tank` is where its last draw was, for as long as that batch is there. `rate_before` is of the campaign
# before the present one. Of lines that want the same operators at once, the least `rank` gets them.
LINE_STATE = record_type(
    "time finish booked left_units made_units period_units draw_units run_units free_at washed_at "
    "campaign_units least_units change_start ahead_litres waited rank",
    "job rate rate_before syrup tank awaits draws window",
    "is_running has_run is_bound is_topping_up lacks_operators",
)
# The tank's batch grows as it is drawn, up to `most_litres`; it is sized when the next one replaces it.
# `drawn_litres` holds at `clock`, which is when a draw last began or ended.
TANK_STATE = record_type(
    "drawn_litres clock flow least_litres most_litres step_litres litre_cost holding_cost ready until "
    "free_at first_draw",
    "syrup batch ready_period last_period drawers line job window",
    "may_dump may_keep must_draw",
)
# A crew's load is a step function, of which only the latest steps are kept, the very latest first.
LOAD = record_type("start load")
# The total is work + setup + lapses. `work` is changeovers, production and holding. `setup` is tanks and
# washes. `lapses` is shortage, lateness, safety stock and overflow, and `trouble` is what the search pays
# for those and for broken rules. `ties` weighs the order of preference among plans of equal cost.
# `idle_hours` are the lines' working hours without a run, up to their last run of each period.
_SUM_FIELDS = (
    "work setup lapses trouble ties idle_hours unplaced moved_units inexact_units unmet_units violation"
)
SUMS = len(_SUM_FIELDS.split())  # a tally begins with them, and so does a row of memory
# The sums are of the segment since the last checkpoint, and `reach` is the earliest hour that it looked at.
# `count` is the next in order of time. Nothing is counted before `quiet_until`.
TALLY = record_type(
    f"{_SUM_FIELDS} reach quiet_until stored",
    "period count day batches runs washes offender_line offender_job",
    "is_batch_at_fault",
)
# `penalty` prices a misplaced unit, `wait_price` a new job's wait for a tank, `waste_price` a litre that may
# not be dumped, and `move_price` a unit that leaves its line and day. A trial is given up once its setup and
# trouble pass the present plan's by `leeway`. While `owing` is above 0, short units stay owed, and pay that
# share of their penalty at each count. `free_hours` and `hour_price` are the line's that is choosing a tank.
PRICES = record_type(
    "penalty wait_price waste_price setup_cost tie_weight move_price leeway owing short_charge "
    "free_hours hour_price",
    "mode",
)
# `margin` is more leeway for a checkpoint inside a period, where setups may only have come sooner.
CHECKPOINT = record_type("hour margin")
# The next draw that is planned for a tank, as far as a line that chooses one can foresee.
CLAIM = record_type("hour", "syrup", "joins")
RUN = record_type("units start end change_start", "rate batch")
BATCH = record_type("start ready spare_litres", "tank syrup", "is_dumped")
WASH = record_type("start end", "line")
_MOST_LOAD_STEPS = 200
_MOST_WORDS = 2**19  # in all checkpoints together
_RUNS_BETWEEN_CHECKPOINTS = 3.0
_INNER_MARGIN = 1.5  # setup costs


class Rows(NamedTuple):
    """`memory`, and views of its parts. Each has the row as its first index."""

    memory: Floats
    tallies: Records
    lines: Records
    tanks: Records
    loads: Records  # [row, crew, step]
    stock: Floats  # by product; below 0 while units are owed
    today: Floats  # units by rate, where the plan is to be kept steady


class State(NamedTuple):
    tally: Records  # these six are the row NOW
    lines: Records
    tanks: Records
    loads: Records
    stock: Floats
    today: Floats
    rows: Rows
    checkpoints: Records  # by row
    prices: Records
    penalties: Floats  # on each product's unmet units
    # What the present plan has:
    stocks: Floats  # at each count, before unmet units are written off
    stored: Floats  # all stock, at each period's end
    # Scratch space:
    offsets: Floats  # by product: the stock that a trial has more than the present plan
    claims: Records  # by tank
    wanted_at: Floats  # by syrup: its next draw that remembers no tank
    # The log, which is empty unless a timing records:
    runs: Records
    batches: Records
    washes: Records


def new_state(start_state: StartState, base: Plant, plant: ForwardPlant, setup_cost: float) -> State:
    load_steps = min(_MOST_LOAD_STEPS, 12 + 3 * max(len(plant.lines), len(plant.tanks)))
    layout = [  # no part is empty, as its view would be of another type, and compile anew
        (TALLY, ()),
        (LINE_STATE, (len(plant.lines),)),
        (TANK_STATE, (len(plant.tanks),)),
        (LOAD, (max(1, len(plant.crews)), load_steps)),
        (np.dtype(float), (len(plant.products),)),
        (np.dtype(float), (max(1, len(plant.rates) * bool(len(plant.issued))),)),
    ]
    row = np.dtype([(f"part{index}", kind, shape) for index, (kind, shape) in enumerate(layout)])
    checkpoints = _checkpoints(base, plant, _MOST_WORDS * 8 // row.itemsize)
    checkpoints["margin"] *= _INNER_MARGIN * setup_cost
    memory = np.zeros(len(checkpoints), row)
    rows = Rows(memory.view(float).reshape(len(memory), -1), *(memory[name] for name in row.names or ()))
    rows.tallies["batches"][START] = len(plant.tanks)  # a standing batch has its tank's number
    rows.stock[START] = plant.products["opening_stock"]
    _open_lines(rows.lines[START], start_state, base, plant)
    _open_tanks(rows.tanks[START], start_state, base, plant)
    _open_crews(rows.loads[START], start_state, plant)
    prices = np.zeros(1, PRICES)
    prices["setup_cost"] = setup_cost
    now = rows.tallies[NOW : NOW + 1], rows.lines[NOW], rows.tanks[NOW], rows.loads[NOW]
    return State(
        *(*now, rows.stock[NOW], rows.today[NOW], rows, checkpoints, prices),
        penalties=np.zeros(len(plant.products)),
        stocks=np.zeros(len(plant.counts)),
        stored=np.zeros(len(plant.edges)),
        offsets=np.zeros(len(plant.products)),
        claims=np.zeros(len(plant.tanks), CLAIM),
        wanted_at=np.zeros(len(plant.syrups)),
        runs=np.zeros(0, RUN),
        batches=np.zeros(0, BATCH),
        washes=np.zeros(0, WASH),
    )


def _checkpoints(base: Plant, plant: ForwardPlant, most: int) -> Records:
    """Evenly over the lines' working hours. One that is near a period's end goes there, as delays end there.

    They lie just after those times, so that all that happens on the hour is done.
    """
    start, horizon = plant.site["hour"][0], plant.site["horizon"][0]
    needs = -np.diff(base.need_from, axis=1)
    largest = np.maximum(plant.fills["max_litres"].max(axis=0), 1.0)[plant.products["syrup"]]
    runs = np.count_nonzero(needs) + (needs.sum(axis=1) * plant.products["litres_per_unit"] / largest).sum()
    spacing = max(_RUNS_BETWEEN_CHECKPOINTS, 0.75 * len(plant.lines))
    count = int(max(4, min(most, runs / spacing, 3 * np.count_nonzero(needs) + 30)))
    windows = plant.windows[: plant.lines["end_window"][-1]]
    grid = np.linspace(start, horizon, 20 * count)
    open_lines = np.searchsorted(np.sort(windows["start"]), grid) - np.searchsorted(
        np.sort(windows["end"]), grid
    )
    worked = np.cumsum(open_lines + 1e-3)
    worked *= count / worked[-1]
    hours = np.interp(np.arange(count + 1), worked, grid)
    hours[np.interp(plant.edges, grid, worked).round().astype(int)] = plant.edges
    checkpoints = np.zeros(START + count + 1, CHECKPOINT)
    checkpoints["hour"][START:] = [start, *np.sort(hours[1:-1]) + np.pi * 1e-4, inf]
    checkpoints["margin"][START:] = ~np.isin(np.sort(hours), plant.edges)
    return checkpoints


def _open_lines(lines: Records, start_state: StartState, base: Plant, plant: ForwardPlant) -> None:
    states = start_state.lines.values()
    lines["time"] = lines["free_at"] = start_state.hour
    lines["job"] = lines["tank"] = lines["awaits"] = lines["syrup"] = lines["rate_before"] = NONE
    lines["rate"] = base.lines["opening_rate"]
    lines["window"] = plant.lines["first_window"]
    lines["washed_at"] = [state.washed_at for state in states]
    lines["campaign_units"] = [state.campaign_units for state in states]
    lines["least_units"] = [state.least_units for state in states]
    lines["is_bound"] = [state.has_run for state in states]


def _open_tanks(tanks: Records, start_state: StartState, base: Plant, plant: ForwardPlant) -> None:
    given = base.tanks
    tanks["syrup"] = given["last_syrup"]
    tanks["batch"] = np.where(given["opening_litres"] > 0, np.arange(len(tanks)), NONE)
    tanks["least_litres"] = tanks["most_litres"] = given["opening_litres"]
    tanks["holding_cost"] = plant.syrups["holding_cost"][given["last_syrup"]]
    tanks["ready"] = given["opening_ready"]
    first, horizon = plant.windows[plant.tanks["first_window"]], plant.site["horizon"][0]
    up_until = np.where(first["start"] <= start_state.hour, first["end"], start_state.hour)
    tanks["until"] = np.minimum([own.spoils_at for own in start_state.tanks.values()], up_until)
    tanks["free_at"] = start_state.hour
    tanks["ready_period"] = tanks["last_period"] = given["opening_period"]
    tanks["first_draw"] = tanks["clock"] = -1.0
    tanks["line"] = NONE
    tanks["window"] = plant.tanks["first_window"]
    tanks["may_dump"] = given["may_dump_opening"]
    tanks["may_keep"] = up_until >= horizon
    tanks["must_draw"] = given["must_draw_opening"]


def _open_crews(loads: Records, start_state: StartState, plant: ForwardPlant) -> None:
    """Preparations and washes that are under way keep their crew until they end."""
    ends = [state.washed_at for state in start_state.lines.values()]
    ends += [state.batch.ready if state.batch else 0.0 for state in start_state.tanks.values()]
    crews = [*plant.lines["crew"], *plant.tanks["crew"]]
    loads["start"] = -inf
    for crew, steps in enumerate(loads):
        own = [end for end, its in zip(ends, crews, strict=True) if its == crew and end > start_state.hour]
        starts = [*sorted(set(own), reverse=True), -inf][: len(steps)]
        steps[: len(starts)] = [(start, sum(end > start for end in own)) for start in starts]


@inlined
def is_learning(state: State) -> bool:
    return state.prices[0].mode != TRIAL


@inlined
def look_back(state: State, hour: float) -> None:
    """Notes that what happens next depends on the past from that hour on."""
    state.tally[0].reach = min(state.tally[0].reach, hour)


@inlined
def blame(state: State, line: int, job: int, amount: float, is_batch: bool) -> None:
    """Notes units or litres by which a rule is missed. Even a near miss scores clearly worse than none."""
    prices = state.prices[0]
    state.tally[0].violation += amount
    state.tally[0].trouble += prices.penalty * amount + 0.5 * prices.setup_cost
    totals = state.rows.tallies[TOTALS]
    if totals.offender_line == NONE:
        totals.offender_line = line
        totals.offender_job = job
        totals.is_batch_at_fault = is_batch
