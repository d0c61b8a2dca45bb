"""What the workers of one search have in common: the plant as arrays, its scales, and what must be kept."""

from dataclasses import dataclass

import numpy as np

from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.scales import Scales, hour_price, scales_of, with_hour_price, with_least_penalties
from sitlsp.methods.rules import unknown_rules
from sitlsp.model.campaigns import TOKEN_HOURS
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan, Run
from sitlsp.model.rules import misfits
from sitlsp.model.windows import outside
from sitlsp.search.dice import Dice
from sitlsp.search.forward.plant import ForwardPlant, forward_plant, with_issued
from sitlsp.search.forward.timer import Timer
from sitlsp.search.jit import Floats
from sitlsp.search.plant import Plant, build_plant, rate_indices
from sitlsp.search.start_state import StartState, past_of, start_state_of
from sitlsp.timetable.pins import pins_of
from sitlsp.timetable.steadiness import DailyUnits, daily_units, first_day_end, moved_units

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

    @property
    def is_free(self) -> bool:
        """Whether a plan made from nothing can serve."""
        return not self.pins and self.issued is None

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
        """They price neither a kept past nor a plant's own zeros."""
        return not self.start_state.hour and not self.has_stand_in_prices and self.issued is None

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

    def lost_hours(self) -> Floats:
        """[line, period]: roughly what washes and waits for crews take, for the lots to allow for."""
        instance = self.instance
        lost = np.zeros((len(instance.lines), len(instance.periods)))
        tanks_have_crew = any(tank.crew for tank in instance.tanks.values())
        for row, line in zip(lost, instance.lines.values(), strict=True):
            windows = outside(instance.downtime[line.name], self.start_state.hour, instance.horizon)
            hours = sum(end - start for start, end in windows)
            share = PARAMS.crew_wait_share * (bool(line.crew) + tanks_have_crew)
            share += (
                PARAMS.wash_share * line.wash_hours * _washes(windows, line.wash_every_hours) / (hours or 1)
            )
            for index, period in enumerate(instance.periods):
                row[index] = min(share, 0.5) * sum(
                    end - start
                    for start, end in outside(instance.downtime[line.name], period.start, period.end)
                )
        return lost


def _washes(windows: list[tuple[float, float]], every_hours: float) -> float:
    """How many a line needs that works all of these hours."""
    washes, covered_until = 0.0, 0.0
    for start, end in windows if every_hours < np.inf else ():
        start = max(start, covered_until)
        if end > start:
            needed = np.ceil((end - start) / every_hours)
            washes += needed
            covered_until = start + needed * every_hours
    return washes


def problem_of(
    instance: Instance,
    start: Plan | None = None,
    keep_until: float = 0,
    steady: bool = False,
    allows_tokens: bool = False,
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
    forward = forward_plant(instance, start_state, plant, allows_tokens)
    forward.lines["wash_cost"] += price * forward.lines["wash_hours"]
    issued, move_price = None, 0.0
    if steady and start is not None:
        issued = daily_units(instance, start, keep_until)
        forward = with_issued(instance, forward, issued, first_day_end(instance, keep_until))
        move_price = PARAMS.move_price * scales.setup_cost / scales.lot_units
        move_price = min(move_price, 0.25 * float(np.median(plant.products["shortage_cost"])) or move_price)
    pins = pins_of(instance, start, keep_until) if start is not None else ()
    rates = rate_indices(instance, plant.rates)
    pinned = [rates[pin.line, pin.product] for pin in pins if pin.end - pin.start < TOKEN_HOURS]
    forward.rates["token_units"][pinned] = 0.0
    return Problem(instance, start_state, plant, forward, scales, price > 0, pins, issued, move_price)
