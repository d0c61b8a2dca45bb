"""What the workers of one search have in common: the plant as arrays, its scales, and what must be kept."""

from dataclasses import dataclass
from math import inf

import numpy as np

from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.scales import Scales, hour_price, scales_of, with_hour_price, with_least_penalties
from sitlsp.methods.hybrid.shifts import Shifts
from sitlsp.methods.rules import unknown_rules
from sitlsp.model.campaigns import TOKEN_HOURS
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan, Run
from sitlsp.model.rules import misfits
from sitlsp.search.dice import Dice
from sitlsp.search.forward.plant import ForwardPlant, forward_plant, with_issued
from sitlsp.search.forward.timer import Timer
from sitlsp.search.ledger import Worked, in_periods, with_blanks
from sitlsp.search.lots.slots import slot_edges
from sitlsp.search.plant import Plant, build_plant, rate_indices, with_counts, work_done
from sitlsp.search.start_state import StartState, past_of, start_state_of
from sitlsp.timetable.pins import pins_of
from sitlsp.timetable.steadiness import DailyUnits, daily_units, first_day_end, moved_units

_TOLD_HOURS = 168  # people know of the shifts so far ahead, and a steady plan with no fence keeps them
_MOST_BLANKS = 10_000
_TIE_SECONDS = (0.036, 0.003)  # for settling the ties: so many, and so many for each lot


@dataclass(frozen=True)
class Problem:
    instance: Instance
    start_state: StartState
    plant: Plant
    forward_plant: ForwardPlant
    scales: Scales
    has_stand_in_prices: bool
    pins: tuple[Run, ...]
    issued: DailyUnits | None  # of the plan to keep close to
    move_price: float
    firm: float  # the hour up to which it is to be kept steady
    shifts: Shifts
    is_hall: bool = False  # of a larger plant

    @property
    def is_free(self) -> bool:
        """Whether a plan made from nothing can serve."""
        return not self.pins and self.issued is None

    @property
    def is_free_past_fence(self) -> bool:
        return self.firm < self.instance.horizon and all(pin.end <= self.firm for pin in self.pins)

    @property
    def suits_genes(self) -> bool:
        """Whether it has few lots, under rules that the thesis's decoder knows."""
        is_plain = self.is_free and not self.start_state.hour and not unknown_rules("thesis", self.instance)
        return is_plain and self.scales.lots <= PARAMS.small_lots

    @property
    def closing_seconds(self) -> float:
        return _TIE_SECONDS[0] + _TIE_SECONDS[1] * self.scales.lots

    @property
    def kernels_know_total(self) -> bool:
        """They price neither a kept past, nor a plant's own zeros, nor its other halls."""
        return not (self.start_state.hour or self.has_stand_in_prices or self.is_hall) and self.issued is None

    def timer(self, dice: Dice) -> Timer:
        plants = self.plant, self.forward_plant
        return Timer(self.instance, self.start_state, *plants, self.scales.setup_cost, dice)

    def change_price(self, plan: Plan) -> float:
        """What the search adds to a plan's total for straying from the issued one."""
        if self.issued is None:
            return 0.0
        return self.move_price * moved_units(
            self.issued, daily_units(self.instance, plan, self.start_state.hour)
        )


def problem_of(
    instance: Instance,
    start: Plan | None = None,
    keep_until: float = 0,
    steady: bool = False,
    allows_tokens: bool = False,
    firm: float = inf,
) -> Problem:
    """Raises `InputError` where the past or a pin of `start` is not of this plant."""
    if (
        start is not None
        and keep_until
        and (misfit := next(misfits(instance, past_of(instance, start, keep_until)), None))
    ):
        raise InputError(f"the plan before hour {keep_until:g} does not fit this plant: {misfit}")
    start_state = start_state_of(instance, start, keep_until)
    plant = build_plant(instance, start_state)
    if price := hour_price(plant):
        plant = with_hour_price(plant, price)
    scales = scales_of(plant, bool(unknown_rules("lots", instance)))
    plant = with_least_penalties(plant, scales)
    worked = work_done(instance, start_state.hour)
    forward = forward_plant(instance, start_state, _for_jobs(plant, scales, worked), allows_tokens)
    if scales.is_dated:
        forward = forward._replace(grid=slot_edges(plant, worked, scales.slots))
    told_until = -inf if not steady else firm if firm < inf else keep_until + _TOLD_HOURS
    told = (shift for shift in start.overtime if shift.start < told_until) if start else ()
    shifts = Shifts(
        instance, keep_until, (*start_state.past.overtime, *told), 10 * price or 1e-4 * scales.setup_cost
    )
    forward.lines["wash_cost"] += price * forward.lines["wash_hours"]
    issued, move_price = None, 0.0
    if steady and start is not None:
        issued = daily_units(instance, start, keep_until, firm)
        forward = with_issued(instance, forward, issued, first_day_end(instance, keep_until))
        move_price = PARAMS.move_prices[firm < inf] * scales.setup_cost / scales.lot_units
        move_price = min(move_price, 0.25 * float(np.median(plant.products["shortage_cost"])) or move_price)
    pins = pins_of(instance, start, keep_until) if start is not None else ()
    rates = rate_indices(instance, plant.rates)
    pinned = [rates[pin.line, pin.product] for pin in pins if pin.end - pin.start < TOKEN_HOURS]
    forward.rates["token_units"][pinned] = 0.0
    return Problem(
        instance, start_state, plant, forward, scales, price > 0, pins, issued, move_price, firm, shifts
    )


def _for_jobs(plant: Plant, scales: Scales, worked: Worked) -> Plant:
    """Where only the order of work decides, each product is counted whenever any is.

    Else an order that is an hour late would look no better to the search than one that is never made.
    """
    hours = np.setdiff1d(plant.counts["hour"], plant.edges)
    if scales.tanks_matter or not 0 < len(hours) * len(plant.products) <= _MOST_BLANKS:
        return plant
    counts = with_blanks(
        plant.counts, hours, np.searchsorted(plant.edges, hours) - 1, ~plant.products["may_be_late"]
    )
    return with_counts(plant, in_periods(counts, plant.edges, worked))
