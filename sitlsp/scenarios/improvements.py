"""What would help most: a plant's likely improvements, each a what-if of its own, and their ranking."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from math import inf

import pandas as pd

from sitlsp.analysis import words
from sitlsp.analysis.prices import has_prices
from sitlsp.analysis.weekly_load import pressure, weekly_loads
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.shifts import WEEK_HOURS
from sitlsp.scenarios import wording
from sitlsp.scenarios.answer import Answer
from sitlsp.scenarios.changes import Addition, Changeovers, PlantChange, Speed
from sitlsp.scenarios.floor_changes import ExtraCrew, NewPipe, WashInterval
from sitlsp.scenarios.ranges import Range

KIND, NAME = "improvements", "What would help most?"  # as it is saved among the scenarios
_MOST_CREWS = 2


def unused_name(plant: Instance, kind: str) -> str:
    names = (f"New {kind}" + f" {number}" * (number > 1) for number in count(1))
    return next(name for name in names if name not in plant.downtime)


def likely(plant: Instance, plan: Plan) -> dict[str, list[PlantChange]]:
    """By their names. Each goes where that plan is tightest."""
    return {change.describe(plant): [change] for change in _likely(plant, plan)}


def _likely(plant: Instance, plan: Plan) -> Iterator[PlantChange]:
    loads = weekly_loads(plant, plan)
    tightest = sorted(loads, key=lambda name: pressure(loads[name]), reverse=True)
    lines, tanks, crews = (
        [n for n in tightest if n in own] for own in (plant.lines, plant.tanks, plant.crews)
    )
    yield Speed(110.0, lines[0])
    yield Changeovers(75.0, with_cost=True)
    yield Addition(tanks[0], unused_name(plant, "tank"))
    needs = [crew for line in plant.lines.values() for crew in {line.crew, line.operators}]
    needs += (tank.crew for tank in plant.tanks.values())
    scarce = [name for name in crews if plant.crews[name].at_once < needs.count(name)]
    yield from map(ExtraCrew, scarce[:_MOST_CREWS])
    yield from [
        NewPipe(tank, line)
        for line in lines
        for tank in reversed(tanks)
        if not plant.has_pipe(tank, line)
        and any((tank, plant.products[p].syrup) in plant.litre_costs for own, p in plant.rates if own == line)
    ][:1]
    every = {name: hours for name in lines if (hours := plant.lines[name].wash_every_hours) < inf}
    for name, hours in list(every.items())[:1]:
        yield WashInterval(1.5 * hours, name if len(set(every.values())) > 1 else None)


def saving(found: Answer) -> Range:
    """A week, in money or in hours."""
    return found.difference.times(-WEEK_HOURS / found.base.plant.horizon)


def service_gained(found: Answer) -> Range:
    """The units a week that are no longer late or unmet."""
    return found.missed.times(-WEEK_HOURS / found.base.plant.horizon)


def payback(found: Answer, price: float) -> str:
    """Of a price that is paid once."""
    saved = saving(found)
    if saved.high <= 0:
        return "Never, on cost alone"
    if saved.low <= 0:
        return f"{_weeks(price / saved.high)} weeks at best, and perhaps never"
    ends = f" ({_weeks(price / saved.high)} to {_weeks(price / saved.low)})" * (not saved.is_exact)
    return f"{_weeks(price / saved.value)} weeks{ends}"


def _weeks(weeks: float) -> str:
    return words.amount(float(f"{weeks:.2g}"))


@dataclass(frozen=True)
class Ranking:
    """`answers` and `prices` are by the improvements' names."""

    answers: dict[str, Answer]
    prices: Mapping[str, float] = field(default_factory=dict)

    @property
    def plant(self) -> Instance:
        return next(iter(self.answers.values())).base.plant

    @property
    def ranked(self) -> dict[str, Answer]:
        """Service that is surely gained comes first, and then the saving."""

        def worth(name: str) -> tuple[float, float]:
            gained = service_gained(self.answers[name])
            return gained.value * (gained.low > 0), saving(self.answers[name]).value

        return {name: self.answers[name] for name in sorted(self.answers, key=worth, reverse=True)}

    @property
    def shows_service(self) -> bool:
        return any(any(found.missed) for found in self.answers.values())

    def figures(self, name: str) -> dict[str, str]:
        plant, found = self.plant, self.answers[name]
        row = {"Saving a week": wording.signed_range(saving(found), wording.measure_of(plant))}
        if self.shows_service:
            label = f"More {words.unit_name(plant)} {words.on_time(plant)}, a week"
            row[label] = wording.signed_range(service_gained(found), words.count)
        if any(self.prices.values()):
            price = self.prices.get(name)
            row["Price"] = words.money(plant, price) if price else ""
            row["Payback"] = payback(found, price) if price else ""
        return row

    def table(self) -> pd.DataFrame:
        return pd.DataFrame.from_dict({name: self.figures(name) for name in self.ranked}, orient="index")

    def in_words(self) -> str:
        paybacks = (
            f"Payback of “{name}” at {words.money(self.plant, price)}: {payback(found, price).lower()}."
            for name, found in self.ranked.items()
            if (price := self.prices.get(name))
        )
        return " ".join([self.leaders(), *paybacks, self.basis()])

    def leaders(self) -> str:
        clear = [n for n, each in self.ranked.items() if saving(each).low > 0 or service_gained(each).low > 0]
        if not clear:
            is_open = any(saving(each).is_unclear for each in self.answers.values())
            return f"What each would gain is {wording.TOO_SMALL}." if is_open else "None of these would help."
        first, *others = clear
        plant, saved, gained = self.plant, saving(self.answers[first]), service_gained(self.answers[first])
        units = wording.size_in_words(gained, words.count, f"more {words.unit_name(plant)} a week")
        gains = [f"meets {units} {words.on_time(plant)}"] * (gained.low > 0)
        gains += [f"saves {wording.size_in_words(saved, wording.measure_of(plant), 'a week')}"] * (
            saved.low > 0
        )
        said = f"“{first}” ranks first: it {' and '.join(gains)}."
        if others:
            return f"{said} {words.listed([f'“{name}”' for name in others])} would help too."
        return said + " No other shows a clear gain." * (len(self.answers) > 1)

    def basis(self) -> str:
        weeks = words.amount(self.plant.horizon / WEEK_HOURS)
        span = f"{weeks} weeks ({words.horizon(self.plant)})"
        said = f"This rests on the plan's {span}, as if all weeks were like them."
        if not has_prices(self.plant):
            return f"{said} The plant has no prices, so savings are hours of setting up."
        is_money = all(side.is_all_money for each in self.answers.values() for side in each.searched)
        return said + " Unmet demand has no price, so meeting more of it shows as a cost." * (not is_money)
