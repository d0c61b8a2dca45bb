"""Plain controls for each kind of change. Each starts on values that make a sensible question."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import timedelta
from math import ceil, inf
from typing import Any

import streamlit as st

from sitlsp.analysis import words
from sitlsp.model.costs import components_in_use
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.model.shifts import WEEK_HOURS
from sitlsp.scenarios import changes, floor_changes
from sitlsp.scenarios.changes import PlantChange
from sitlsp.scenarios.improvements import unused_name
from sitlsp.ui.parts import NumberField, kept
from sitlsp.ui.text import name_pixels

_SHIFT_HOURS = 8.0
_OVER_HORIZON = "Its price, for the horizon"
_NAME_PX, _NUMBER_PX = 240, 170


@dataclass(frozen=True)
class Form:
    """The controls of one change. With `asks_percent` off, they only say what a sweep varies."""

    plant: Instance
    key: str
    busiest_line: str
    hour: float = 0  # of a re-plan
    asks_percent: bool = True
    faults: list[Fault] = field(default_factory=list)  # shared with the forms that are made from this one

    def kept(self, label: str, *depends_on: object) -> dict[str, Any]:
        """A control starts afresh when something that it depends on changes."""
        return kept("-".join(map(str, (self.key, label, *depends_on))))

    def pick(self, label: str, names: Iterable[str], first: str | None = None) -> str:
        options = list(names)
        index = options.index(first) if first in options else 0
        return st.selectbox(label, options, index, width=name_pixels(options, _NAME_PX), **self.kept(label))

    def pick_or_all(self, label: str, names: Iterable[str], everything: str) -> str | None:
        options = [None, *names]
        chosen = st.selectbox(
            label,
            range(len(options)),
            format_func=lambda index: options[index] or everything,
            width=name_pixels(filter(None, options), _NAME_PX),
            **self.kept(label),
        )
        return options[chosen]

    def number(self, label: str, usual: float, *depends_on: object, is_amount: bool = False) -> float:
        """What cannot be read is added to `faults`, and the usual number stands in for it."""
        box = NumberField(label, self.kept(label, *depends_on)["key"], float(usual), is_amount)
        box.draw(width=_NUMBER_PX, persist_state="session")
        try:
            return box.read()
        except InputError as error:
            self.faults.extend(error.faults)
            return usual

    def percent(self, label: str, value: float) -> float:
        return self.number(f"{label}, % of the base", value) if self.asks_percent else 100

    def price(self, label: str = "Its price") -> float:
        """What the change itself costs within the horizon. A sweep asks for none."""
        return self.number(label, 0, is_amount=True) if self.asks_percent else 0

    def moment(self, label: str, hour: float, *depends_on: object) -> float:
        start, end = self.plant.start, words.wall_clock(self.plant, self.plant.horizon)
        if start is None or end is None:
            return self.number(f"{label} hour", hour, *depends_on)
        clock = st.datetime_input(
            label,
            min(end, start + timedelta(minutes=ceil(60 * hour - 1e-6))),
            start,
            end,
            step=timedelta(minutes=30),
            width=_NAME_PX,
            **self.kept(label, *depends_on),
        )
        return ((clock or start) - start) / timedelta(hours=1)

    @property
    def resources(self) -> list[str]:
        return [*words.in_order(self.plant.lines), *words.in_order(self.plant.tanks)]

    @property
    def resources_and_crews(self) -> list[str]:
        return [*self.resources, *words.in_order(self.plant.crews)]

    @property
    def resource_label(self) -> str:
        return "Line, tank or crew" if self.plant.crews else "Line or tank"

    @property
    def periods_ahead(self) -> list[str]:
        periods = self.plant.periods
        return [period.name for period in periods if period.end > self.hour] or [periods[-1].name]

    @property
    def early_hour(self) -> float:
        """The second day, or a like part of a short horizon."""
        return min(24.0, float(f"{self.plant.horizon / 5:.1g}"))

    @property
    def shift_hours(self) -> float:
        return min(_SHIFT_HOURS, float(f"{self.plant.horizon / 10:.1g}"))


def _outage(form: Form) -> PlantChange:
    resource = form.pick(form.resource_label, form.resources_and_crews, form.busiest_line)
    start = form.moment("Down from", form.hour or form.early_hour, form.hour)
    return changes.Outage(resource, start, form.number("For hours", form.shift_hours))


def _demand(form: Form) -> PlantChange:
    scopes: dict[str, dict[str, Any]] = {"All products": {}}
    scopes |= {f"Syrup: {name}": {"syrup": name} for name in words.in_order(form.plant.syrups)}
    scopes |= {f"Product: {name}": {"product": name} for name in words.in_order(form.plant.products)}
    scope = scopes[form.pick("Demand for", scopes)]
    period = form.pick_or_all("Period", form.periods_ahead, "All periods")
    return changes.Demand(form.percent("Demand", 110), period=period, **scope)


def order_size(form: Form) -> tuple[str, float]:
    demand = form.plant.demand
    product = form.pick("Product", words.in_order(demand), max(demand, key=lambda name: sum(demand[name])))
    units = float(f"{max(demand[product]) / 4:.1g}") or 100
    return product, form.number("Units", units, product, is_amount=True)


def _rush_order(form: Form) -> PlantChange:
    product, units = order_size(form)
    return changes.RushOrder(product, form.pick("Due by the end of", form.periods_ahead), units)


def _extra_shift(form: Form) -> PlantChange:
    plant = form.plant
    breaks = [
        max(start, form.hour)
        for name in (form.busiest_line, *form.resources_and_crews)
        for start, end in plant.downtime[name]
        if end > form.hour and start < plant.horizon
    ]
    ways = ("In hours that are now down", "At the end of a period")
    # Shifts and trucks go by the clock, which a longer period would put out of step.
    has_choice = not plant.rules_in_use & {"shifts", "shipping"}
    if not breaks or (has_choice and form.pick("When", ways) == ways[1]):
        period = form.pick("Lengthen the period", form.periods_ahead)
        return changes.LongerPeriod(period, form.number("By hours", form.shift_hours), price=form.price())
    with_breaks = [name for name in form.resources_and_crews if plant.downtime[name]]
    resource = form.pick_or_all(form.resource_label, with_breaks, "The whole plant")
    start = form.moment("Work from", breaks[0], form.hour)
    hours = form.number("For hours", form.shift_hours)
    weekly = plant.horizon > WEEK_HOURS and st.checkbox("Every week", **form.kept("weekly"))
    return changes.ExtraShift(start, hours, resource, weekly, price=form.price("Price of a shift"))


def _speed(form: Form) -> PlantChange:
    line = form.pick_or_all("Line", words.in_order(form.plant.lines), "All lines")
    return changes.Speed(form.percent("Speed", 110), line, price=form.price())


def _changeovers(form: Form) -> PlantChange:
    places: dict[str, tuple[str | None, bool]] = {"All lines": (None, False), "All tanks": (None, True)}
    places |= {f"Line: {name}": (name, False) for name in words.in_order(form.plant.lines)}
    places |= {f"Tank: {name}": (name, True) for name in words.in_order(form.plant.tanks)}
    resource, of_tanks = places[form.pick("Changeovers of", places)]
    percent = form.percent("Hours", 75)
    with_cost = st.checkbox("Their cost changes in step", **form.kept("with cost"))
    return changes.Changeovers(percent, resource, of_tanks, with_cost, price=form.price())


def _addition(form: Form) -> PlantChange:
    like = form.pick("A copy of", form.resources, form.busiest_line)
    tank = form.plant.tanks.get(like)
    unused = unused_name(form.plant, "tank" if tank else "line")
    name = st.text_input("Called", unused, 60, width=_NAME_PX, **form.kept("called", like)).strip()
    litres = form.number("Litres", tank.max_litres, like, is_amount=True) if tank else None
    other_litres = None if tank is None or litres == tank.max_litres else litres
    return changes.Addition(like, name, other_litres, price=form.price(_OVER_HORIZON))


def _removal(form: Form) -> PlantChange:
    return changes.Removal(form.pick("Line or tank", form.resources, form.resources[-1]))


def _prices(form: Form) -> PlantChange:
    components = {
        words.COMPONENT_NAMES[name]: name for name in components_in_use(form.plant) if name != "restocking"
    }
    component = components[form.pick("Cost of", components, words.COMPONENT_NAMES["product_holding"])]
    return changes.Prices(form.percent("Cost", 150), component)


def _dumping(form: Form) -> PlantChange:
    syrup = form.pick("Syrup", words.in_order(form.plant.syrups))
    usual = form.plant.syrups[syrup].dump_cost or 0
    return changes.Dumping(syrup, form.number("Cost of a litre dumped", usual, syrup))


def _extra_crew(form: Form) -> PlantChange:
    crew = form.pick("One more of", words.in_order(form.plant.crews))
    return floor_changes.ExtraCrew(crew, price=form.price(_OVER_HORIZON))


def _new_pipe(form: Form) -> PlantChange:
    plant = form.plant
    lines = words.in_order(plant.lines)
    lacking = {tank: [line for line in lines if not plant.has_pipe(tank, line)] for tank in plant.tanks}
    tank = form.pick("From the tank", words.in_order(tank for tank in lacking if lacking[tank]))
    line = replace(form, key=f"{form.key}-{tank}").pick("To the line", lacking[tank], form.busiest_line)
    return floor_changes.NewPipe(tank, line, price=form.price(_OVER_HORIZON))


def _wash_interval(form: Form) -> PlantChange:
    every = {
        name: line.wash_every_hours for name, line in form.plant.lines.items() if line.wash_every_hours < inf
    }
    line = form.pick_or_all("Line", words.in_order(every), "All that are washed")
    usual = every[line] if line else max(every.values())
    hours = form.number("Hours between washes", 1.5 * usual, line)
    return floor_changes.WashInterval(hours, line, price=form.price())


def kinds_for(plant: Instance) -> list[str]:
    """The names in `FORMS`, less those that the plant's rules give no meaning."""
    rules = plant.rules_in_use
    suits = {
        "Extra shift": "shipping" not in rules or any(plant.downtime.values()),
        "Add a crew": bool(rules & {"crews", "operators"}),
        "Add a pipe": "pipes" in rules,
        "Wash interval": "washes" in rules,
    }
    return [kind for kind in FORMS if suits.get(kind, True)]


FORMS: dict[str, Callable[[Form], PlantChange]] = {
    "Breakdown": _outage,
    "Demand": _demand,
    "Rush order": _rush_order,
    "Extra shift": _extra_shift,
    "Line speed": _speed,
    "Changeovers": _changeovers,
    "Add a line or tank": _addition,
    "Remove a line or tank": _removal,
    "Add a crew": _extra_crew,
    "Add a pipe": _new_pipe,
    "Wash interval": _wash_interval,
    "Costs": _prices,
    "Allow dumping": _dumping,
}
