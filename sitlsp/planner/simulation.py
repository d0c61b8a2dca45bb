"""Will it hold? Replays a plan in its own order, with slower lines and random stoppages."""

import copy
import numbers
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from math import inf
from typing import NamedTuple

import numpy as np

from sitlsp.model.checker import check
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Plan, Run
from sitlsp.model.stock import stock_ledger
from sitlsp.model.windows import Window, hours_in, merge_windows, outside, within

MOST_REPLAYS = 10_000
_LIMITS = {
    "slower": (0, 0.9),
    "stops_every": (0.1, inf),
    "stop_hours": (0, 1000),
    "replays": (1, MOST_REPLAYS),
    "seed": (0, inf),
}
_SHORT_UNITS = 0.5  # less than a unit short is rounding


@dataclass(frozen=True)
class Disturbance:
    """Each line loses the share `slower` of its speed. Its stops come at random, with these mean hours."""

    slower: float = 0.03
    stops_every: float = 40.0
    stop_hours: float = 1.0
    replays: int = 200
    seed: int = 1

    def __post_init__(self) -> None:
        for name, (least, most) in _LIMITS.items():
            value, is_whole = getattr(self, name), name in ("replays", "seed")
            if not (
                isinstance(value, numbers.Integral if is_whole else numbers.Real)
                and least <= float(value) <= most
            ):
                kind = "a whole number" if is_whole else "a number"
                raise InputError(f"{name} must be {kind} from {least:g} to {most:g}, not {value!r}")


class PeriodRisk(NamedTuple):
    period: str
    chance_met: float  # the share of replays that meet all of its demand on time
    mean_met: float  # the share of its units that are on time, over all replays
    bad_case_short: float  # one replay in ten is short by so many units or more
    planned_short: float  # what the plan itself leaves short


class Slack(NamedTuple):
    """The run that completes what is due of a product in a period."""

    run: Run
    period: str
    hours: float  # the line's working hours from then to the period's end
    chance_short: float  # the share of replays that have less of the product in time than the plan


class Simulation(NamedTuple):
    replays: int
    periods: list[PeriodRisk]
    slacks: list[Slack]  # the least first


def simulate(instance: Instance, plan: Plan, disturbance: Disturbance) -> Simulation:
    """No run starts before its planned time, and nobody re-plans. Batches and washes follow the delays."""
    if broken := check(instance, plan).broken:
        raise InputError(f"only a valid plan can be replayed, and this one breaks {broken[0]}")
    replay, dice = _replayer(instance, plan, disturbance.slower), random.Random(disturbance.seed)
    demand = np.array(list(instance.demand.values()))
    planned = np.minimum(demand, _shorts(instance, plan))
    totals, worse = [], np.zeros(demand.shape)
    for _ in range(disturbance.replays):
        short = np.minimum(
            demand, replay({line: _stops(instance, line, disturbance, dice) for line in instance.lines})
        )
        totals.append(np.where(short < _SHORT_UNITS, 0.0, short).sum(axis=0))
        worse += short >= planned + _SHORT_UNITS
    periods = [
        PeriodRisk(
            period.name,
            float(np.mean(short == 0)),
            1 - float(short.mean() / due) if due else 1.0,
            float(np.quantile(short, 0.9)),
            float(plan_short),
        )
        for period, short, due, plan_short in zip(
            instance.periods, np.transpose(totals), demand.sum(axis=0), planned.sum(axis=0), strict=True
        )
    ]
    slacks = sorted(
        _slacks(instance, plan, worse / len(totals)),
        key=lambda each: (round(each.hours, 2), -each.chance_short),
    )
    return Simulation(len(totals), periods, slacks)


def _shorts(instance: Instance, plan: Plan) -> np.ndarray:
    """[product, period]"""
    ledger = stock_ledger(instance, plan)
    return np.array([[max(each.owed, each.unmet) for each in own] for own in ledger.values()])


def _cut_to_the_clock(plan: Plan, slower: float, stops: dict[str, list[Window]]) -> Plan:
    """Each run ends as planned, and loses the hours that its line was stopped since the run before."""
    runs = []
    for line, own in plan.runs_by_line().items():
        free_at = 0.0
        for run in own:
            lost = hours_in(within(stops[line], free_at, run.end))
            share = 1 - lost / (run.end - run.start) if lost < run.end - run.start else float(not lost)
            runs.append(replace(run, units=run.units * (1 - slower) * share))
            free_at = run.end
    return Plan(runs=tuple(runs))


def _stops(instance: Instance, line: str, disturbance: Disturbance, dice: random.Random) -> list[Window]:
    """The times between stops and their lengths are exponential. A repair goes on only in working hours."""
    if not disturbance.stop_hours or disturbance.stops_every == inf:
        return []
    stops = []
    is_stopped = False
    left = dice.expovariate(1 / disturbance.stops_every)
    for hour, end in outside(instance.downtime[line], 0, instance.horizon):
        while hour < end:
            hours = min(left, end - hour)
            stops += [(hour, hour + hours)] * is_stopped
            if hours == left:
                is_stopped = not is_stopped
                left = dice.expovariate(
                    1 / (disturbance.stop_hours if is_stopped else disturbance.stops_every)
                )
                hour += hours
            else:
                left -= hours
                hour = end
    return stops


def _replayer(
    instance: Instance, plan: Plan, slower: float
) -> Callable[[dict[str, list[Window]]], np.ndarray]:
    """Gives the units short, by product and period, for each line's stops.

    Each period gets the best of a few ways to react. Among them is to give up what was not made in time, as a
    few units that miss their batch would otherwise need one of their own, and hold up all that follows.
    """
    from sitlsp.methods.preparing import prepare
    from sitlsp.search.dice import new_dice
    from sitlsp.search.forward.plant import forward_plant
    from sitlsp.search.forward.timer import Round, Timer
    from sitlsp.search.plant import build_plant
    from sitlsp.search.start_state import start_state_of

    prepare()
    data = instance.to_dict()
    for rate in data["rates"]:
        rate["units_per_hour"] *= 1 - slower
    slow = Instance(data)
    start_state = start_state_of(slow)
    base = build_plant(slow, start_state)

    def timer_of(plant: Instance) -> Timer:
        forward = forward_plant(plant, start_state, base, allows_tokens=True)
        return Timer(plant, start_state, base, forward, 1.0, new_dice(1, 0))

    timer = timer_of(slow)
    jobs = timer.unpacked(
        timer.jobs_of(replace(plan, runs=tuple(replace(r, pinned=False) for r in plan.runs)))
    )
    # The ways to meet delays: how many hours a line waits for its planned tank, and when it is washed.
    ways = [
        timer.packed(replace(job, patience=patience, keeps_wash=keeps, keeps_leads=keeps) for job in jobs)
        for patience, keeps in product((inf, 1.0, 0.0), (True, False))
    ]

    def replay(stops: dict[str, list[Window]]) -> np.ndarray:
        stopped = copy.copy(slow)  # building a plant anew would take most of a replay's time
        stopped.downtime = slow.downtime | {
            n: merge_windows([*slow.downtime[n], *s]) for n, s in stops.items()
        }
        timer = timer_of(stopped)
        shorts = [_shorts(instance, _cut_to_the_clock(plan, slower, stops))]
        for way in ways:
            timer.begin(way, Round())
            shorts.append(timer.short_units())
        best = np.sum(shorts, axis=1).argmin(axis=0)
        return np.column_stack([shorts[way][:, period] for period, way in enumerate(best)])

    return replay


def _slacks(instance: Instance, plan: Plan, chances: np.ndarray) -> Iterator[Slack]:
    by_product: dict[str, list[Run]] = {name: [] for name in instance.products}
    for run in plan.runs:
        by_product[run.product].append(run)
    for (name, balances), own_chances in zip(stock_ledger(instance, plan).items(), chances, strict=True):
        seen = set()
        for period, balance, chance in zip(instance.periods, balances, own_chances, strict=True):
            needed = sum(run.units_by(period.end) for run in by_product[name]) - balance.stock
            if balance.demand and needed > AMOUNT_TOLERANCE:
                run, hour = _completing(by_product[name], needed, period.end)
                if run not in seen:
                    seen.add(run)
                    hours = hours_in(outside(instance.downtime[run.line], hour, period.end))
                    yield Slack(run, period.name, hours, float(chance))


def _completing(runs: list[Run], units: float, by: float) -> tuple[Run, float]:
    """The run that makes the last of so many units, and the hour at which it does."""
    low, high = 0.0, by
    while high - low > 10 * HOURS_TOLERANCE:
        middle = (low + high) / 2
        if sum(run.units_by(middle) for run in runs) >= units - AMOUNT_TOLERANCE:
            high = middle
        else:
            low = middle
    return max((run for run in runs if run.start < high), key=lambda run: min(run.end, high)), high
