"""Will it hold? Replays a plan in its own order, with slower lines and random stoppages."""

import numbers
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from sitlsp.model.checker import check
from sitlsp.model.demand import Count
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, Plan, Run
from sitlsp.model.service import Output
from sitlsp.model.stock import Counted, count_ledger
from sitlsp.planner.delays import Step, delays, steps_of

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
    """A run that completes what is due of a product at a count."""

    run: Run
    period: str
    hours: float  # the line's working hours from then to the count
    chance_short: float  # the share of replays that have less of the product in time than the plan
    at: Count


class Simulation(NamedTuple):
    replays: int
    periods: list[PeriodRisk]
    slacks: list[Slack]  # the least first


def simulate(instance: Instance, plan: Plan, disturbance: Disturbance) -> Simulation:
    """No run starts before its planned time, and nobody re-plans. What misses its count is served next."""
    if broken := check(instance, plan).broken:
        raise InputError(f"only a valid plan can be replayed, and this one breaks {broken[0]}")

    def longer(index: int, step: Step) -> np.ndarray:
        hours = (step.end - step.start) * (step.resource in instance.lines)
        slowed = hours * disturbance.slower / (1 - disturbance.slower) if step.run else 0.0
        return slowed + _stopped_hours(hours, disturbance, index)

    runs = defaultdict(list)
    for step, lag, extra in delays(steps_of(instance, plan), longer):
        if step.run:
            runs[step.run.product].append((step, lag, extra))
    shorts = np.zeros((len(instance.periods), disturbance.replays))
    due, planned = np.zeros((2, len(instance.periods)))
    slacks: list[Slack] = []
    for name, counts in count_ledger(instance, plan).items():
        chances = []
        for each, missing in zip(counts, _not_made(counts, runs[name], disturbance.replays), strict=True):
            as_planned = min(each.at.due, max(each.owed, each.unmet))
            short = np.minimum(each.at.due, as_planned + np.maximum(0.0, missing - each.stock))
            shorts[each.at.period] += short * (short >= _SHORT_UNITS)
            due[each.at.period] += each.at.due
            planned[each.at.period] += as_planned
            chances.append(float(np.mean(short >= as_planned + _SHORT_UNITS)))
        slacks += _slacks(instance, counts, [step for step, _, _ in runs[name]], chances)
    periods = [
        PeriodRisk(
            period.name,
            float(np.mean(short == 0)),
            1 - float(short.mean() / units) if units else 1.0,
            float(np.quantile(short, 0.9)),
            float(plan_short),
        )
        for period, short, units, plan_short in zip(instance.periods, shorts, due, planned, strict=True)
    ]
    slacks.sort(key=lambda each: (round(each.hours, 2), -each.chance_short))
    return Simulation(disturbance.replays, periods, slacks)


def _stopped_hours(hours: float, disturbance: Disturbance, step: int) -> np.ndarray:
    """By replay. A step has dice of its own, so that more frequent stops come on top of the others."""
    dice = np.random.default_rng([disturbance.seed, step])
    stopped, clock = np.zeros((2, disturbance.replays))
    while disturbance.stop_hours and clock.min() < hours:
        gaps, lengths = dice.exponential(size=(2, disturbance.replays))
        clock += gaps * disturbance.stops_every
        stopped += lengths * disturbance.stop_hours * (clock < hours)
    return stopped


def _not_made(
    counts: list[Counted], runs: list[tuple[Step, np.ndarray, np.ndarray]], replays: int
) -> np.ndarray:
    """[count, replay]: the units that the plan has made by then, and the replay has not."""
    missing, hours = np.zeros((len(counts), replays)), [each.at.hour for each in counts]
    for step, lag, extra in runs:
        assert step.run is not None
        length = max(step.end - step.start, 1e-9)
        for index in range(bisect_right(hours, step.start), len(hours)):
            worked = step.hours(step.start, hours[index])
            if worked >= length + (lag + extra).max():
                break
            share = min(1.0, worked / length) - np.clip((worked - lag) / (length + extra), 0, 1)
            missing[index] += step.run.units * share
    return missing


def _slacks(
    instance: Instance, counts: list[Counted], steps: list[Step], chances: list[float]
) -> Iterator[Slack]:
    """Each run once, for the count at which it has the least."""
    output, made = Output(step.run for step in steps if step.run), 0.0
    least: dict[Step, Slack] = {}
    for each, chance in zip(counts, chances, strict=True):
        made += each.made
        hour = output.reaches(made - each.stock)
        lasts = {step.resource: step for step in steps if step.start < hour}.values()
        if each.at.due and made - each.stock > AMOUNT_TOLERANCE and lasts:
            spare = {step: step.hours(min(step.end, hour), each.at.hour) for step in lasts}
            step = min(spare, key=spare.__getitem__)
            if step.run and (step not in least or spare[step] < least[step].hours):
                period = instance.periods[each.at.period].name
                least[step] = Slack(step.run, period, spare[step], chance, each.at)
    yield from least.values()
