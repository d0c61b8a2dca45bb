"""A plant and its demand: valid by construction, with every default filled in."""

import copy
import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import accumulate, chain
from math import inf
from typing import Any, NamedTuple, TypeVar

from sitlsp.model.calendar import Calendar
from sitlsp.model.demand import Count, Demand, Levels, Order, Truck
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.grouping import grouped, least_of_each
from sitlsp.model.plan import Overtime, Plan
from sitlsp.model.questions import read_answers
from sitlsp.model.shifts import shipping_hours
from sitlsp.model.validation import validate
from sitlsp.model.windows import hours_in, outside, within

_LEAST_DEFAULT_SHORTAGE_COST = 10_000.0
Named = TypeVar("Named", "Syrup", "Product", "Line", "Tank", "Crew")
ChangeRows = dict[tuple[str | None, str, str], tuple[float, float | None]]


class Change(NamedTuple):
    """A line's changeover, or the cleaning and preparation of a batch."""

    hours: float
    cost: float


@dataclass(frozen=True)
class Period:
    name: str
    start: float
    end: float


@dataclass(frozen=True)
class Syrup:
    name: str
    holding_cost: float = 0
    shelf_life_hours: float = inf
    dump_cost: float | None = None
    step_litres: float = 0  # 0 for any amount


@dataclass(frozen=True)
class Product:
    name: str
    syrup: str
    litres_per_unit: float
    shortage_cost: float
    holding_cost: float = 0
    opening_stock: float = 0
    late_cost: float | None = None
    safety_stock: float = 0
    safety_days: float = 0
    closing_stock: float = 0
    safety_cost: float = 0
    max_days: float = inf
    excess_cost: float = 0
    step_units: float = 0  # 0 for any amount
    pack: str | None = None
    label: str = ""  # in an instance, the name unless one is given

    @property
    def levels(self) -> Levels:
        return Levels(self.safety_stock, self.safety_days, self.closing_stock, self.max_days)


@dataclass(frozen=True)
class Line:
    name: str
    last_product: str | None = None
    changeover_hours: float = 0
    changeover_cost: float = 0
    pack_change_hours: float = 0
    pack_change_cost: float = 0
    wash_every_hours: float = inf
    wash_hours: float = 0
    wash_cost: float = 0
    hours_since_wash: float = 0
    campaign_units: float = 0
    crew: str | None = None
    operators: str | None = None


@dataclass(frozen=True)
class Tank:
    name: str
    max_litres: float
    changeover_hours: float
    changeover_cost: float
    min_litres: float = 0
    last_syrup: str | None = None
    refill_hours: float = 0
    refill_cost: float = 0
    opening_litres: float = 0
    opening_age_hours: float = 0
    opening_ready_hours: float = 0
    crew: str | None = None


@dataclass(frozen=True)
class Crew:
    """People or equipment that lines or tanks share."""

    name: str
    at_once: int = 1


@dataclass(frozen=True)
class Rate:
    line: str
    product: str
    units_per_hour: float
    unit_cost: float = 0
    min_units: float = 0


class Instance:
    """Built from an instance's settings and tables, as in its JSON file; raises `InputError` on bad ones.

    Treat it as read-only. To change a plant, edit `to_dict()` and build another.
    """

    def __init__(self, data: Mapping[str, Any]) -> None:
        data, findings = validate(data)
        if findings.faults:
            raise InputError(findings.faults)
        self._data = data
        self.warnings: tuple[Fault, ...] = tuple(findings.warnings)
        self.name: str = data.get("name", "Unnamed plant")
        self.start = datetime.fromisoformat(data["start"]) if "start" in data else None
        self.warehouse_units: float = data.get("warehouse_units", inf)
        self.overflow_cost: float = data.get("overflow_cost", 0)
        self.currency: str | None = data.get("currency")
        self.unit: str | None = data.get("unit")
        self.answers = read_answers(data.get("answers", ""))
        self.periods = _periods(data["periods"])
        self.horizon = self.periods[-1].end
        self.syrups = _named(Syrup, "syrup", data["syrups"])
        self.without_shortage_cost = frozenset(
            row["product"]
            for row in data["products"]
            if "shortage_cost" not in row and "shortage_cost" not in data
        )
        self.lines = _named(
            Line, "line", (_as_other(row, "pack_change", "changeover") for row in data["lines"])
        )
        self.tanks = _named(Tank, "tank", (_as_other(row, "changeover", "refill") for row in data["tanks"]))
        self.crews = _named(Crew, "crew", data.get("crews", ()))
        self.rates = {(row["line"], row["product"]): Rate(**row) for row in data["rates"]}
        # Keyed by (tank, syrup), for exactly the syrups that each tank may hold.
        self.litre_costs: dict[tuple[str, str], float] = {
            (row["tank"], row["syrup"]): row.get("litre_cost", 0) for row in data.get("tank_syrups", ())
        } or {(tank, syrup): 0 for tank in self.tanks for syrup in self.syrups}
        # Of a unit on its cheapest line and of a litre in its cheapest tank, where there is one.
        self.least_unit_costs = least_of_each((rate.product, rate.unit_cost) for rate in self.rates.values())
        self.least_litre_costs = least_of_each((syrup, cost) for (_, syrup), cost in self.litre_costs.items())
        products = (
            {"shortage_cost": data.get("shortage_cost", 0), "label": row["product"]} | row
            for row in data["products"]
        )
        self.products = _named(Product, "product", products)
        self.default_shortage_cost = max(_LEAST_DEFAULT_SHORTAGE_COST, 2 * self._dearest_price())
        for name in self.without_shortage_cost:
            self.products[name] = replace(self.products[name], shortage_cost=self.default_shortage_cost)
        self.forecast = self._forecast()  # the table `demand`, by product and period
        self.orders = tuple(Order(**row) for row in data.get("orders", ()))
        self.demand_of = self._demand_by_product()
        # All that falls due, by product and period: the orders, and what they leave of the forecast.
        self.demand = {name: own.by_period for name, own in self.demand_of.items()}
        self.line_changeovers = _change_rows("line", data.get("line_changeovers", ()))
        self.tank_changeovers = _change_rows("tank", data.get("tank_changeovers", ()))
        self._pipes = {(row["tank"], row["line"]) for row in data.get("pipes", ())}
        self.stated_downtime: list[dict[str, Any]] = data.get("downtime", [])
        self.calendar = Calendar(data, (*self.lines, *self.tanks, *self.crews), self.start, self.horizon)
        # These three have every line, tank and crew. `downtime` holds the closed hours too.
        self.shifts = self.calendar.shifts
        self.closed, self.downtime = self.calendar.stops(())
        self.bought: tuple[Overtime, ...] = ()  # the overtime that those two take as worked
        self.rules_in_use = self._rules_in_use()

    def to_dict(self) -> dict[str, Any]:
        """A fresh copy of the settings and tables, with only the cells that were filled."""
        return copy.deepcopy(self._data)

    @cached_property
    def fingerprint(self) -> str:
        """Equal for two instances exactly when their settings and tables are."""
        return hashlib.sha256(json.dumps(self._data, sort_keys=True).encode()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.products)} products, {len(self.periods)} periods>"

    def with_overtime(self, bought: Iterable[Overtime]) -> "Instance":
        """The same plant, whose `closed` and `downtime` take just those shifts as worked."""
        if (bought := tuple(bought)) == self.bought:
            return self
        plant = copy.copy(self)
        plant.bought = bought
        plant.closed, plant.downtime = self.calendar.stops(bought)
        return plant

    def as_worked(self, plan: Plan) -> "Instance":
        """With the hours that the plan has. All that looks at a plan's times needs it."""
        return self.with_overtime(plan.overtime)

    def at_most(self) -> "Instance":
        """With all the hours that any plan can have. Bounds and proofs need it."""
        return self.with_overtime(offer.shift for offer in self.calendar.offers)

    @cached_property
    def counts(self) -> dict[str, list[Count]]:
        """Each product's, in order of time. There is one at each period's end."""
        return {
            name: self.demand_of[name].counts(product.levels, product.late_cost is not None)
            for name, product in self.products.items()
        }

    def making_cost(self, product: str) -> float:
        """Of a unit on its cheapest line, from its cheapest tank. 0 where it cannot be made."""
        own = self.products[product]
        if product not in self.least_unit_costs or own.syrup not in self.least_litre_costs:
            return 0.0
        return self.least_unit_costs[product] + own.litres_per_unit * self.least_litre_costs[own.syrup]

    def needed_units(self, product: str) -> float:
        """What must be made to meet all demand, and to end at the safety level."""
        own = self.products[product]
        level = self.demand_of[product].levels_at(self.horizon, own.levels)[0]
        return max(0.0, sum(self.demand[product]) + level - own.opening_stock)

    def line_change(self, line: str, before: str | None, after: str) -> Change:
        if before is None or before == after:
            return Change(0, 0)
        own = self.lines[line]
        usual = Change(own.changeover_hours, own.changeover_cost)
        if self.products[before].pack != self.products[after].pack:
            usual = Change(own.pack_change_hours, own.pack_change_cost)
        return _look_up(self.line_changeovers, line, before, after, usual)

    def tank_change(self, tank: str, before: str | None, after: str) -> Change:
        own = self.tanks[tank]
        if before is None or before == after:
            return _look_up(
                self.tank_changeovers, tank, after, after, Change(own.refill_hours, own.refill_cost)
            )
        usual = Change(own.changeover_hours, own.changeover_cost)
        return _look_up(self.tank_changeovers, tank, before, after, usual)

    @property
    def has_uneven_changeovers(self) -> bool:
        """Whether a line's changeover may depend on the products."""
        return bool(self.line_changeovers) or any(product.pack for product in self.products.values())

    @property
    def is_dated(self) -> bool:
        """Whether units may fall due before a period's end."""
        return not self.rules_in_use.isdisjoint({"orders", "shipping"})

    def has_pipe(self, tank: str, line: str) -> bool:
        return not self._pipes or (tank, line) in self._pipes

    def is_fed(self, line: str, product: str) -> bool:
        """Whether some tank takes the product's syrup and has a pipe to the line."""
        syrup = self.products[product].syrup
        return any((tank, syrup) in self.litre_costs and self.has_pipe(tank, line) for tank in self.tanks)

    @cached_property
    def fed_rates(self) -> list[Rate]:
        """Those at which a line can really bottle."""
        return [rate for pair, rate in self.rates.items() if self.is_fed(*pair)]

    def tanks_for(self, syrup: str) -> list[Tank]:
        return [tank for name, tank in self.tanks.items() if (name, syrup) in self.litre_costs]

    def opening_litres(self, syrup: str) -> float:
        return sum(tank.opening_litres for tank in self.tanks.values() if tank.last_syrup == syrup)

    def hours_up(self, resource: str, start: float, end: float) -> float:
        """The working hours of a line, tank or crew between `start` and `end`, inside the horizon."""
        return hours_in(outside(self.downtime[resource], start, min(end, self.horizon)))

    def crew_of(self, resource: str) -> str | None:
        """The crew that a line or tank needs, if any."""
        return self.lines[resource].crew if resource in self.lines else self.tanks[resource].crew

    def hours_down(self, resource: str, start: float, end: float) -> float:
        """Hours between `start` and `end` in which a line, tank or crew is down or closed."""
        return hours_in(within(self.downtime[resource], start, end))

    def _dearest_price(self) -> float:
        """Of all that the plant gives but for shortage, and of making a unit."""
        tables = (table for table in self._data.values() if isinstance(table, list))
        cells = (cell for row in chain([self._data], *tables) for cell in row.items())
        prices = [cell for column, cell in cells if column.endswith("cost") and column != "shortage_cost"]
        return max([*prices, *map(self.making_cost, self.products)])

    def _forecast(self) -> dict[str, list[float]]:
        position = {period.name: index for index, period in enumerate(self.periods)}
        demand = {product: [0.0] * len(self.periods) for product in self.products}
        for row in self._data["demand"]:
            demand[row["product"]][position[row["period"]]] += row["units"]
        return demand

    def _demand_by_product(self) -> dict[str, Demand]:
        orders = grouped((order.product, order) for order in self.orders)
        trucks: dict[str | None, list[Truck]] = defaultdict(list)
        for row in self._data.get("shipping", ()):
            hours = shipping_hours(row, self.start or datetime.min, self.horizon)
            trucks[row.get("product")] += ((hour, row.get("share", 1)) for hour in hours)
        leaving = {product: sorted(own) for product, own in trucks.items()}
        edges = [0.0, *(period.end for period in self.periods)]
        return {
            name: Demand(edges, forecast, orders[name], leaving.get(name, leaving.get(None)))
            for name, forecast in self.forecast.items()
        }

    def _rules_in_use(self) -> frozenset[str]:
        """Of those beyond the plant options."""
        in_use = {
            "shifts": any(self.closed.values()),
            "pipes": 0 < len(self._pipes) < len(self.tanks) * len(self.lines),
            "steps": any(product.step_units for product in self.products.values())
            or any(syrup.step_litres for syrup in self.syrups.values()),
            "washes": any(line.wash_every_hours < inf for line in self.lines.values()),
            "crews": any(self.crew_of(name) is not None for name in (*self.lines, *self.tanks)),
            "orders": bool(self.orders),
            "shipping": "shipping" in self._data,
            "cover": any(own.levels[1:] != Levels()[1:] for own in self.products.values()),
            "overtime": bool(self.calendar.offers),
            "operators": any(line.operators for line in self.lines.values()),
        }
        return frozenset(rule for rule, is_used in in_use.items() if is_used)


def _periods(rows: list[dict[str, Any]]) -> tuple[Period, ...]:
    edges = list(accumulate((row["hours"] for row in rows), initial=0.0))
    return tuple(Period(row["period"], edges[index], edges[index + 1]) for index, row in enumerate(rows))


def _named(kind: type[Named], key: str, rows: Iterable[dict[str, Any]]) -> dict[str, Named]:
    return {row[key]: kind(row[key], **{name: row[name] for name in row if name != key}) for row in rows}


def _as_other(row: dict[str, Any], change: str, other: str) -> dict[str, Any]:
    """The row with the hours and cost of one kind of change, where empty, taken from another kind."""
    return {f"{change}_{part}": row.get(f"{other}_{part}", 0) for part in ("hours", "cost")} | row


def _change_rows(resource: str, rows: Iterable[dict[str, Any]]) -> ChangeRows:
    return {(row.get(resource), row["from"], row["to"]): (row["hours"], row.get("cost")) for row in rows}


def _look_up(rows: ChangeRows, resource: str, before: str, after: str, usual: Change) -> Change:
    """The resource's own row overrides the general row, which overrides its usual change."""
    hours, cost = usual
    for owner in (None, resource):
        if row := rows.get((owner, before, after)):
            hours, cost = row[0], cost if row[1] is None else row[1]
    return Change(hours, cost)
