"""The kinds of change that a scenario is made of. Every `percent` is of the base plant's figure."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from math import ceil
from typing import NamedTuple

from sitlsp.analysis import words
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE
from sitlsp.model.shifts import WEEK_HOURS
from sitlsp.model.windows import Window, merge_windows
from sitlsp.scenarios import tables as edit
from sitlsp.scenarios.hours import (
    add_downtime,
    lengthen_period,
    lift_downtime,
    on_shifts,
    open_hours,
)
from sitlsp.scenarios.tables import Tables, rows_where


class Setting(NamedTuple):
    """What a change is made in. Its times are those of `base`.

    In a re-plan `hour` is above 0, and the tables that it edits have been rolled to begin at that hour.
    """

    base: Instance
    hour: float

    def is_over(self, period: str) -> bool:
        return any(each.name == period and each.end <= self.hour for each in self.base.periods)


@dataclass(frozen=True)
class PlantChange(ABC):
    """`price` is what the change itself costs within the horizon. It is no part of any plan's total."""

    price: float = field(default=0, kw_only=True)

    def full_price(self, setting: Setting) -> float:
        return self.price

    @abstractmethod
    def apply(self, tables: Tables, setting: Setting) -> None:
        """Edits the tables in place."""

    @abstractmethod
    def describe(self, base: Instance) -> str:
        """A few plain words, fit to name a scenario."""


@dataclass(frozen=True)
class Factor(PlantChange):
    """A change that scales some figures, and so can be swept."""

    percent: float

    @property
    @abstractmethod
    def subject(self) -> str: ...

    def describe(self, base: Instance) -> str:
        by = f"{'up' if self.percent > 100 else 'down'} {abs(self.percent - 100):g}%"
        return f"{self.subject} {'unchanged' if self.percent == 100 else by}"


@dataclass(frozen=True)
class Demand(Factor):
    """Scales the forecast and the orders alike. What is overdue has been ordered already, and stays."""

    product: str | None = None
    syrup: str | None = None
    period: str | None = None

    def apply(self, tables: Tables, setting: Setting) -> None:
        chosen = rows_where(tables, "products", product=self.product, syrup=self.syrup)
        products = {row["product"] for row in chosen}
        ahead = [each for each in setting.base.periods if each.end > setting.hour]
        periods = [each for each in ahead if self.period in (None, each.name)]
        names, first, last = {each.name for each in periods}, periods[0].start, periods[-1].end
        first, last = max(0.0, first - setting.hour), last - setting.hour
        rows = [row for row in tables["demand"] if row["period"] in names]
        rows += (row for row in tables.get("orders", ()) if first < row["due"] - HOURS_TOLERANCE <= last)
        edit.scale((row for row in rows if row["product"] in products), "units", self.percent)

    @property
    def subject(self) -> str:
        what = self.product or (self.syrup and f"all {self.syrup} products")
        scope = (f" for {what}" if what else "") + (f" in {self.period}" if self.period else "")
        return f"Demand{scope}"


@dataclass(frozen=True)
class RushOrder(PlantChange):
    product: str
    period: str
    units: float

    def apply(self, tables: Tables, setting: Setting) -> None:
        row = {"product": self.product, "units": self.units}
        if not self.units:
            return
        if setting.base.is_dated:  # orders or trucks would use up or spread a forecast
            due = next(each.end for each in setting.base.periods if each.name == self.period) - setting.hour
            tables.setdefault("orders", []).append(row | {"due": due, "extra": True})
        else:
            tables["demand"].append(row | {"period": self.period})

    def describe(self, base: Instance) -> str:
        return f"Rush order: {words.count(self.units)} of {self.product} by the end of {self.period}"


@dataclass(frozen=True)
class Outage(PlantChange):
    resource: str
    start: float
    hours: float

    def apply(self, tables: Tables, setting: Setting) -> None:
        start = self.start - setting.hour
        if start < 0 and start + self.hours <= 0:
            raise InputError("those hours have passed")
        add_downtime(tables, self.resource, max(0.0, start), start + self.hours)

    def describe(self, base: Instance) -> str:
        return f"{self.resource} down for {words.duration(self.hours)} from {words.moment(base, self.start)}"


@dataclass(frozen=True)
class ExtraShift(PlantChange):
    """Work in hours that are now down or closed, on one line, tank or crew or on all.

    A line's or tank's crew and operators come in with it. `price` is for each time that the shift is worked.
    """

    start: float
    hours: float
    resource: str | None = None
    weekly: bool = False

    def windows(self, setting: Setting) -> list[Window]:
        """Each time that it is still to be worked, in the hours of the tables."""
        weeks = ceil((setting.base.horizon - self.start) / WEEK_HOURS) if self.weekly else 1
        starts = (self.start + week * WEEK_HOURS - setting.hour for week in range(weeks))
        return [(max(0.0, start), start + self.hours) for start in starts if start + self.hours > 0]

    def full_price(self, setting: Setting) -> float:
        return self.price * len(self.windows(setting))

    def apply(self, tables: Tables, setting: Setting) -> None:
        if not (windows := self.windows(setting)):
            raise InputError("those hours have passed")
        gains = [lift_downtime(tables, self.resource, *window) for window in windows]
        for name in on_shifts(tables):
            if self.resource in (None, name) or name in edit.crews_of(tables, self.resource):
                gains.append(open_hours(tables, name, merge_windows(windows)))
        if not any(gains):
            raise InputError(f"{self.resource or 'the plant'} already works in all of those hours")

    def describe(self, base: Instance) -> str:
        where = f" on {self.resource}" if self.resource else ""
        when = f"{'every week from' if self.weekly else 'from'} {words.moment(base, self.start)}"
        return f"Extra shift of {words.duration(self.hours)}{where} {when}"


@dataclass(frozen=True)
class LongerPeriod(PlantChange):
    """An extra shift, for a plant whose periods count only its working hours."""

    period: str
    hours: float

    def apply(self, tables: Tables, setting: Setting) -> None:
        if setting.base.rules_in_use & {"shipping", "overtime"}:
            raise InputError("trucks and overtime go by the clock; open hours that are now closed instead")
        lengthen_period(tables, self.period, self.hours)

    def describe(self, base: Instance) -> str:
        return f"Extra shift of {words.duration(self.hours)} at the end of {self.period}"


@dataclass(frozen=True)
class Speed(Factor):
    line: str | None = None

    def apply(self, tables: Tables, setting: Setting) -> None:
        if not self.percent:
            raise InputError("a line's speed must stay above 0")
        edit.scale(rows_where(tables, "rates", line=self.line), "units_per_hour", self.percent)

    @property
    def subject(self) -> str:
        return f"Speed of {self.line or 'all lines'}"


@dataclass(frozen=True)
class Changeovers(Factor):
    """The hours of the lines' changeovers, or with `of_tanks` of cleaning and preparing batches."""

    resource: str | None = None
    of_tanks: bool = False
    with_cost: bool = False

    def apply(self, tables: Tables, setting: Setting) -> None:
        kind = "tank" if self.of_tanks else "line"
        if self.resource is not None and edit.kind_of(tables, self.resource) != kind:
            raise InputError(f"{self.resource} is not a {kind}")
        for part in ("hours", "cost") if self.with_cost else ("hours",):
            edit.scale_changeovers(tables, kind, self.resource, part, self.percent)

    @property
    def subject(self) -> str:
        what, everywhere = ("Preparation", "all tanks") if self.of_tanks else ("Changeover", "all lines")
        parts = "time and cost" if self.with_cost else "time"
        return f"{what} {parts} of {self.resource or everywhere}"


@dataclass(frozen=True)
class Addition(PlantChange):
    """One more line or tank, with the figures, hours, overtime, pipes and crews of `like` in the base."""

    like: str
    name: str
    litres: float | None = None

    def apply(self, tables: Tables, setting: Setting) -> None:
        if not self.name.strip():
            raise InputError("the new line or tank needs a name")
        for kind in ("line", "tank", "crew"):
            if rows_where(tables, f"{kind}s", **{kind: self.name}):
                raise InputError(f"the plant already has a {kind} called {self.name}")
        row = edit.copy_resource(tables, self.like, self.name)
        if self.litres is not None and "max_litres" in row:
            row["min_litres"] = self.litres * (row.get("min_litres", 0) / row["max_litres"])
            row["max_litres"] = self.litres

    def describe(self, base: Instance) -> str:
        size = "" if self.litres is None else f" of {words.amount(self.litres)} litres"
        return f"{self.name}{size} added, like {self.like}"


@dataclass(frozen=True)
class Removal(PlantChange):
    resource: str

    def apply(self, tables: Tables, setting: Setting) -> None:
        kind = edit.kind_of(tables, self.resource)
        if setting.hour:
            add_downtime(tables, self.resource, 0, setting.base.horizon - setting.hour)
        elif len(tables[f"{kind}s"]) == 1:
            raise InputError(f"a plant needs at least one {kind}")
        elif stranded := edit.lines_fed_only_by(tables, self.resource):
            raise InputError(
                f"no other tank has a pipe to {words.listed(stranded)}; add one in this scenario"
            )
        else:
            edit.remove_resource(tables, self.resource)

    def describe(self, base: Instance) -> str:
        return f"{self.resource} removed"


@dataclass(frozen=True)
class Prices(Factor):
    """Every price behind one cost component."""

    component: str

    def apply(self, tables: Tables, setting: Setting) -> None:
        if self.component == "restocking":
            raise InputError("it has no price of its own, but follows those of bottling and syrup")
        edit.scale_prices(tables, self.component, self.percent)

    @property
    def subject(self) -> str:
        return f"Cost of {words.COMPONENT_NAMES.get(self.component, '?').lower()}"


@dataclass(frozen=True)
class Dumping(PlantChange):
    syrup: str
    litre_cost: float = 0

    def apply(self, tables: Tables, setting: Setting) -> None:
        rows_where(tables, "syrups", syrup=self.syrup)[0]["dump_cost"] = self.litre_cost

    def describe(self, base: Instance) -> str:
        return f"{self.syrup} may be dumped at {self.litre_cost:g} a litre"


@dataclass(frozen=True)
class Waiver(PlantChange):
    """Lowers a smallest campaign."""

    line: str
    product: str
    units: float

    def apply(self, tables: Tables, setting: Setting) -> None:
        for row in rows_where(tables, "rates", line=self.line, product=self.product):
            row["min_units"] = min(self.units, row.get("min_units", 0))

    def describe(self, base: Instance) -> str:
        return f"{self.line} may stop {self.product} after {words.units(base, self.units)}"


@dataclass(frozen=True)
class PlanChange(PlantChange):
    """A change to what is kept of the base plan, and not to the plant."""

    def apply(self, tables: Tables, setting: Setting) -> None:
        pass


@dataclass(frozen=True)
class Replan(PlanChange):
    """The other changes apply from `hour`, to the plant as the base plan leaves it then.

    `run` is the id of that plan in the store.
    """

    hour: float
    run: str | None = None

    def describe(self, base: Instance) -> str:
        return f"Re-plan from {words.moment(base, self.hour)}"


@dataclass(frozen=True)
class WriteOff(PlanChange):
    """Found only in older saved re-plans. Now any batch that stands at that hour may go unused."""

    batch: str
    cost: float

    def describe(self, base: Instance) -> str:
        return f"Batch {self.batch} may be written off"
