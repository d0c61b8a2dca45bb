"""Can we take this order? Short steady searches look for a plan that makes it and keeps every other date."""

import math
import numbers
import threading
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sitlsp import failures
from sitlsp.analysis import words
from sitlsp.analysis.figures import cost_spent
from sitlsp.analysis.prices import has_prices
from sitlsp.methods.result import Result, Search
from sitlsp.methods.solve import solve
from sitlsp.model.cells import Findings, quoted
from sitlsp.model.costs import floor_cost
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Plan
from sitlsp.model.service import Output, claims
from sitlsp.model.stock import Counted, count_ledger
from sitlsp.planner.changes import Changes, changes
from sitlsp.planner.new_tables import lower_demand

EVALUATIONS = 30_000  # of each search
_SLIGHT = 0.005  # of the avoidable cost: to save no more than this, the plan is left as it is
_LATER_ROUNDS = 2  # of two searches, which close in on the earliest time


@dataclass(frozen=True)
class Promise:
    """`instance` has the order, due as asked or else at `hour`, and `result` is its plan.

    Where no way was found, `hour` is None, and they are the plant and plan as they were.
    """

    on_time: bool
    hour: float | None  # from which the order is complete
    extra_cost: float | None  # apart from making its units; never below 0
    instance: Instance
    result: Result
    changes: Changes
    hurt: dict[str, float]  # the other units that are now late or unmet, by product
    order: dict[str, Any]

    @property
    def plan(self) -> Plan:
        return self.result.plan

    def to_dict(self) -> dict[str, Any]:
        answer = {"on_time": self.on_time, "hour": self.hour, "extra_cost": self.extra_cost}
        return answer | {"hurt": self.hurt, "plan": self.result.to_dict()}

    def verdict(self) -> str:
        plant, labels = self.instance, words.labels(self.instance)
        what = f"{words.units(plant, self.order['units'])} of {labels[self.order['product']]}"
        due = words.moment(plant, self.order["due"])
        if self.hour is None:
            return f"No: no way was found to have {what} by {due}, or before the plan ends."
        when = f"are complete by {words.moment(plant, self.hour)}" if self.hour else "are in stock"
        if self.on_time:
            return f"Yes: we can ship {what} at {due}, and they {when}."
        return f"No: no way was found by {due}. At the earliest found, {what} {when}."

    def in_words(self) -> str:
        if self.extra_cost is None:
            return self.verdict()
        plant, labels = self.instance, words.labels(self.instance)
        named = [f"{words.units(plant, units)} of {labels[name]}" for name, units in self.hurt.items()]
        others = (
            f"Late or unmet for it: {words.listed(named)}." if named else "Nothing else is later or shorter."
        )
        cost = words.money(plant, self.extra_cost) if round(self.extra_cost, 2) else "no"
        cost = f"Apart from making the units, this plan costs {cost} more." * has_prices(plant)
        return " ".join(filter(None, [self.verdict(), others, cost, self.changes.summary()]))


def promise(
    instance: Instance,
    plan: Plan,
    product: str,
    units: float,
    due: float,
    *,
    extra: bool = True,
    may_hurt: bool = False,
    order: str | None = None,
    customer: str | None = None,
    evaluations: int = EVALUATIONS,
    stop: threading.Event | None = None,
) -> Promise:
    """Whether a new order can be met by the hour `due`, with nothing else later or shorter than in `plan`.

    Unless it is `extra`, it uses up the forecast. With `may_hurt`, other demand gives way if it must.
    Raises `InputError` on a bad order or an invalid plan.
    """
    if product not in instance.products:
        hint = Findings().suggestion(str(product), instance.products)
        raise InputError(f"{quoted(product)} is not in products{hint}")
    if not (isinstance(units, numbers.Real) and 0 < units < math.inf):
        raise InputError(f"the units must be a number above 0, not {units!r}")
    if not (isinstance(due, numbers.Real) and HOURS_TOLERANCE < due <= instance.horizon + HOURS_TOLERANCE):
        ends = f"hour {instance.horizon:g}, {words.moment(instance, instance.horizon)}"
        raise InputError(
            f"the order must be due after hour 0, and by the plan's end ({ends}), not at {due!r}"
        )
    given = Result.checked(instance, plan, Search("hybrid"))
    row = {"product": product, "units": float(units), "due": min(float(due), instance.horizon)}
    row |= {"extra": extra, "order": order, "customer": customer}
    return _Enquiry(instance, given, row, evaluations, stop or threading.Event()).answer(may_hurt)


class _Enquiry:
    def __init__(
        self, plant: Instance, given: Result, order: dict[str, Any], evaluations: int, stop: threading.Event
    ) -> None:
        self._plant, self._given, self._order = plant, given, order
        self._product, self._units, self._due = order["product"], order["units"], order["due"]
        self._evaluations, self._stop = evaluations, stop
        self._others = plant if order["extra"] else self._with_less_forecast()  # all demand but the order
        self._before = count_ledger(self._others, given.plan)

    def answer(self, may_hurt: bool) -> Promise:
        due, horizon = self._due, self._plant.horizon
        as_it_is = self._on_time(self._given)
        slight = _SLIGHT * (cost_spent(self._plant, self._given).total - floor_cost(self._plant))
        if as_it_is and (as_it_is.extra_cost or 0) <= max(0.0, slight):
            return as_it_is
        found = [self._given, *self._searched_for(due, due)]
        if timely := list(filter(None, [as_it_is, *map(self._on_time, found[1:])])):
            return min(timely, key=lambda each: each.result.total)
        for each in (
            self._searched(self._pressed, self._pressed) if may_hurt and self._is_in_reach(due) else ()
        ):
            own = (
                claim for claim in claims(self._pressed, each.plan) if claim.order is self._pressed.orders[-1]
            )
            if not (claim := next(own)).missed:
                return self._promise(each, claim.covered, due)
        failed = due
        for _ in range(_LATER_ROUNDS):
            earliest = min(map(self._earliest, found))
            step = (min(earliest, horizon) - failed) / 4
            hours = failed + step, min(horizon, failed + step * (2 if earliest < math.inf else 4))
            found += self._searched_for(*hours)
            earliest = min(map(self._earliest, found))
            failed = max(failed, *(hour * (hour < earliest and hour < horizon) for hour in hours))
        best = min(found, key=self._earliest)
        if (hour := self._earliest(best)) < math.inf:
            return self._promise(best, hour, hour)
        unchanged = changes(self._plant, self._given.plan, self._given.plan)
        return Promise(False, None, None, self._plant, self._given, unchanged, {}, self._order)

    def _on_time(self, found: Result) -> Promise | None:
        spans = self._ready(found.plan)
        is_timely = any(
            first <= self._due + HOURS_TOLERANCE and self._due <= last + HOURS_TOLERANCE
            for first, last in spans
        )
        return self._promise(found, min(self._due, spans[0][0]), self._due) if is_timely else None

    def _is_in_reach(self, hour: float) -> bool:
        """Whether the lines could have the order by then, if they made nothing else."""
        plant = self._plant.at_most()
        rates = (rate for rate in plant.fed_rates if rate.product == self._product)
        most = sum(rate.units_per_hour * plant.hours_up(rate.line, 0, hour) for rate in rates)
        return plant.products[self._product].opening_stock + most >= self._units - AMOUNT_TOLERANCE

    def _period(self, hour: float) -> int:
        return bisect_left([period.end for period in self._plant.periods], hour - HOURS_TOLERANCE)

    def _with_less_forecast(self) -> Instance:
        """Without the forecast that the order uses up."""
        index, tables = self._period(self._due), self._plant.to_dict()
        used = min(self._units, self._plant.demand_of[self._product].unordered[index])
        lower_demand(tables, index, {self._product: used})
        return Instance(tables)

    def _with_order(self, hour: float) -> dict[str, Any]:
        """One that is put off to a later period takes its part of the forecast with it."""
        is_moved = self._period(hour) != self._period(self._due)
        tables = (self._others if is_moved else self._plant).to_dict()
        row = self._order | {"due": hour, "extra": self._order["extra"] or is_moved}
        return tables | {"orders": [*tables.get("orders", ()), row]}

    def _promised(self, hour: float) -> Instance:
        """The plant to search: just what the plan delivers is due, and the order, and none of it may wait."""
        tables = self._others.to_dict()
        tables |= {"demand": [], "shipping": None, "shortage_cost": None}
        tables["orders"] = [{"product": self._product, "due": hour, "units": self._units}]
        for row in tables["products"]:
            row |= {"late_cost": None, "shortage_cost": None}
            stock = row.get("opening_stock", 0)
            for each in self._before[row["product"]]:
                if (units := stock + each.made - each.stock) > AMOUNT_TOLERANCE:
                    tables["orders"].append({"product": row["product"], "due": each.at.hour, "units": units})
                stock = each.stock
        return Instance(tables)

    @cached_property
    def _pressed(self) -> Instance:
        """The plant to search where the order goes before all other products."""
        tables = self._with_order(self._due)
        dearest = max(
            self._plant.default_shortage_cost, *(p.shortage_cost for p in self._plant.products.values())
        )
        for row in tables["products"]:
            if row["product"] == self._product:
                price = 20 * dearest
                row |= {"shortage_cost": price, "late_cost": price if "late_cost" in row else None}
        return Instance(tables)

    def _searched_for(self, *hours: float) -> list[Result]:
        return self._searched(*(self._promised(hour) for hour in hours if self._is_in_reach(hour)))

    def _searched(self, *plants: Instance) -> list[Result]:
        def search(seed: int, plant: Instance) -> Result:
            limits: dict[str, Any] = {"evaluations": self._evaluations, "workers": 1, "stop": self._stop}
            return solve(plant, start=self._given.plan, steady=True, seed=seed, prove=False, **limits)

        with ThreadPoolExecutor(2, "sitlsp-promise") as pool:
            futures = [pool.submit(failures.carried(search, *job)) for job in enumerate(plants, 1)]
        return [future.result() for future in futures]

    def _earliest(self, result: Result) -> float:
        """After the hour that was asked for."""
        return min((first for first, _ in self._ready(result.plan) if first > self._due), default=math.inf)

    def _ready(self, plan: Plan) -> list[tuple[float, float]]:
        """The spans of hours in which the order could leave under that plan, and hurt nothing else."""
        ledger = count_ledger(self._others, plan)
        if not all(_can_spare(0.0, counts, self._before[name]) for name, counts in ledger.items()):
            return []
        return list(
            self._spans(ledger[self._product], Output(r for r in plan.runs if r.product == self._product))
        )

    def _spans(self, counts: list[Counted], output: Output) -> Iterator[tuple[float, float]]:
        since, stock = 0.0, self._plant.products[self._product].opening_stock
        for index, each in enumerate(counts):
            is_made = stock + each.made >= self._units - AMOUNT_TOLERANCE
            if is_made and _can_spare(self._units, counts[index:], self._before[self._product][index:]):
                hour = output.reaches(output.by(since) + self._units - stock + 0.9 * AMOUNT_TOLERANCE)
                # Just at the last count, the order would go before that count's forecast.
                first = max(hour if stock < self._units else 0.0, since + (since > 0) / 60)
                minute = math.ceil(60 * first - 1e-4) / 60
                yield (
                    min(each.at.hour, self._due if first <= self._due + HOURS_TOLERANCE < minute else minute),
                    each.at.hour,
                )
            since, stock = each.at.hour, each.stock - each.owed

    def _promise(self, found: Result, hour: float | None, due: float) -> Promise:
        plant, given = Instance(self._with_order(due)), self._given
        result = Result.checked(plant, found.plan, replace(found.search, history=()))
        cost = cost_spent(plant, result).total - cost_spent(self._plant, given).total
        # What the search saves on its way could have been saved without the order too.
        cost = max(0.0, cost - floor_cost(plant) + floor_cost(self._plant))
        more: dict[str, float] = defaultdict(float)
        for sign, own, plan in ((1, plant, result.plan), (-1, self._plant, given.plan)):
            for claim in claims(own, plan):
                more[claim.product] += sign * claim.missed
        hurt = {name: units for name, units in more.items() if units > 10 * AMOUNT_TOLERANCE}
        moved = changes(plant, given.plan, result.plan, self._plant)
        return Promise(due == self._due, hour, round(cost, 6), plant, result, moved, hurt, self._order)


def _can_spare(units: float, counts: list[Counted], before: list[Counted]) -> bool:
    """Whether, with so many units taken at the first of these counts, none lacks more than it did before."""
    for now, then in zip(counts, before, strict=True):
        lacking = max(0.0, units - now.stock)
        if max(now.owed, now.unmet) + lacking > max(then.owed, then.unmet) + AMOUNT_TOLERANCE:
            return False
        units -= lacking * (not then.owed)  # what is lost is not asked for again
    return True
