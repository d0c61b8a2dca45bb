"""An instance as the arrays that kernels read. Lines, tanks, syrups and products keep their order."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from math import inf
from typing import Any, NamedTuple

import numpy as np

from sitlsp.model.instance import Instance
from sitlsp.model.matrices import HOURS, ChangeMatrices, Matrix
from sitlsp.model.windows import Window, outside
from sitlsp.search.jit import Floats, Ints, Records, inlined, record_type
from sitlsp.search.ledger import Worked, counts_of, in_periods
from sitlsp.search.start_state import StartState

NONE = -1

# `first_*` and `end_*` bound a slice of another array.
LINE = record_type("owed_units", "first_window end_window first_rate end_rate opening_rate")
TANK = record_type(
    "min_litres max_litres opening_litres opening_ready opening_until",
    "first_window end_window kind last_syrup opening_period",
    "may_dump_opening must_draw_opening",
)
SYRUP = record_type("holding_cost shelf_life dump_cost", "first_holder end_holder", "may_dump")
# A search's penalty on one of a product's unmet units is at least its `least_penalty`.
PRODUCT = record_type(
    "litres_per_unit holding_cost opening_stock shortage_cost late_cost safety_cost least_penalty",
    "syrup first_maker end_maker first_count end_count",
    "may_be_late",
)
# A rate is one product on one line. `first_start` and `first_cost` hold if it is the line's first run;
# `earliest` holds after any other products. Its changeover to `other` is at `row + other.column`.
RATE = record_type(
    "units_per_hour hours_per_unit litres_per_unit units_per_litre unit_cost min_units "
    "earliest first_start first_hours first_cost",
    "line product syrup row column",
)
# One syrup in one tank. `reserve_hours` is left for its preparation after a downtime.
FILL = record_type("litre_cost first_hours first_cost earliest_ready reserve_hours", flags="allowed")
CHANGE = record_type("hours cost")
WINDOW = record_type("start end")


class Plant(NamedTuple):
    edges: Floats  # period t lasts from edges[t] to edges[t + 1]; none lies before the start
    lines: Records
    tanks: Records
    syrups: Records
    products: Records
    rates: Records  # in order of line
    fills: Records  # [tank, syrup]
    line_changes: Records
    tank_changes: Records  # [kind of tank, before, after]
    windows: Records
    makers: Ints  # each product's rates
    holders: Ints  # each syrup's tanks
    need_from: Floats  # [product, period]: units to make for this and later periods, safety stock included
    counts: Records
    warehouse_units: float
    overflow_cost: float


def index_of(names: Iterable[str]) -> dict[str, int]:
    return {name: index for index, name in enumerate(names)}


def rate_indices(instance: Instance, rates: Records) -> dict[tuple[str, str], int]:
    lines, products = list(instance.lines), list(instance.products)
    pairs = rates[["line", "product"]].tolist()
    return {(lines[line], products[product]): index for index, (line, product) in enumerate(pairs)}


@inlined
def rate_on(plant: Any, rate: int, line: int) -> int:
    """That line's rate for the same product, or NONE. Either kernel's plant will do."""
    product = plant.products[plant.rates[rate].product]
    for maker in range(product.first_maker, product.end_maker):
        if plant.rates[plant.makers[maker]].line == line:
            return plant.makers[maker]
    return NONE


def build_plant(instance: Instance, start_state: StartState) -> Plant:
    matrices = ChangeMatrices(instance)
    edges = np.maximum([0.0, *(period.end for period in instance.periods)], start_state.hour)
    lines, tanks = np.zeros(len(instance.lines), LINE), _tanks(instance, start_state, edges)
    windows = _windows(instance, start_state.hour, lines, tanks)
    fills, tank_changes = _fills(instance, start_state, matrices, tanks)
    rates, line_changes = _rates(instance, start_state, matrices, lines, fills["allowed"].sum(axis=0))
    syrups, products = _syrups(instance), _products(instance)
    makers = np.argsort(rates["product"], kind="stable").astype(np.int32)
    _mark_slices(products, "maker", np.bincount(rates["product"], minlength=len(products)))
    holders = np.nonzero(fills["allowed"].T)[1].astype(np.int32)
    _mark_slices(syrups, "holder", fills["allowed"].sum(axis=0))
    counts = in_periods(counts_of(instance, start_state.past, edges), edges, work_done(instance, edges[0]))
    _mark_slices(products, "count", np.bincount(counts["product"]))
    need_from = np.array([_need_from(product, counts, edges[0]) for product in products])
    limits = float(instance.warehouse_units), float(instance.overflow_cost)
    resources = lines, tanks, syrups, products, rates, fills, line_changes, tank_changes, windows
    return Plant(edges, *resources, makers, holders, need_from, counts, *limits)


def work_done(instance: Instance, start: float) -> Worked:
    """Closed hours add a trifle, so that the work always rises."""
    windows = [
        window
        for line in instance.lines
        for window in outside(instance.downtime[line], start, instance.horizon)
    ]
    opens, closes = np.sort(np.reshape(windows, (-1, 2)).T)
    hours = np.unique([start, *opens, *closes, instance.horizon])
    working = np.searchsorted(opens, hours, "right") - np.searchsorted(closes, hours, "right")
    return hours, np.cumsum([0.0, *(working[:-1] + 1e-4) * np.diff(hours)])


def with_counts(plant: Plant, counts: Records) -> Plant:
    products = plant.products.copy()
    _mark_slices(products, "count", np.bincount(counts["product"]))
    return plant._replace(counts=counts, products=products)


def _mark_slices(table: Records, name: str, counts: Records | list[int]) -> None:
    table[f"end_{name}"] = np.cumsum(counts)
    table[f"first_{name}"] = table[f"end_{name}"] - counts


def _windows(instance: Instance, hour: float, lines: Records, tanks: Records) -> Records:
    by_resource = [
        [(start, end) for start, end in instance.downtime[name] if start < instance.horizon and end > hour]
        for name in (*instance.lines, *instance.tanks)
    ]
    counts = [len(windows) for windows in by_resource]
    _mark_slices(lines, "window", counts[: len(lines)])
    _mark_slices(tanks, "window", counts[len(lines) :])
    for field in ("first_window", "end_window"):
        tanks[field] += lines["end_window"][-1]
    return np.array([window for windows in by_resource for window in windows], WINDOW)


def _syrups(instance: Instance) -> Records:
    rows = [
        (s.holding_cost, s.shelf_life_hours, s.dump_cost or 0, 0, 0, s.dump_cost is not None)
        for s in instance.syrups.values()
    ]
    return np.array(rows, SYRUP)


def _products(instance: Instance) -> Records:
    table, syrup_at = np.zeros(len(instance.products), PRODUCT), index_of(instance.syrups)
    products = instance.products.values()
    for field in PRODUCT.names or ():
        if PRODUCT[field] == np.float64 and field != "least_penalty":
            table[field] = [getattr(product, field) or 0 for product in products]
    table["syrup"] = [syrup_at[product.syrup] for product in products]
    table["may_be_late"] = [product.late_cost is not None for product in products]
    return table


def _tanks(instance: Instance, start_state: StartState, edges: Floats) -> Records:
    table, syrup_at = np.zeros(len(instance.tanks), TANK), index_of(instance.syrups)
    for row, (name, tank) in zip(table, instance.tanks.items(), strict=True):
        state = start_state.tanks[name]
        row["min_litres"], row["max_litres"] = tank.min_litres, tank.max_litres
        row["last_syrup"] = NONE if state.syrup is None else syrup_at[state.syrup]
        if state.batch:
            ready = max(state.batch.ready, start_state.hour)
            next_down = min(
                (down for down, back in instance.downtime[name] if back > start_state.hour), default=inf
            )
            row["opening_litres"], row["opening_ready"] = state.litres, ready
            row["opening_until"] = min(state.spoils_at, next_down, instance.horizon)
            row["opening_period"] = min(bisect_right(edges, ready), len(edges) - 1) - 1
            row["may_dump_opening"], row["must_draw_opening"] = state.may_dump, state.must_draw
    return table


def _quickest(first_hours: Floats, hours: Matrix) -> Floats:
    """The fewest hours to reach each item from the opening state, by any chain of changeovers."""
    while True:
        shorter = np.minimum(first_hours, (first_hours[:, None] + hours).min(axis=0, initial=inf))
        if not (shorter < first_hours).any():
            return first_hours
        first_hours = shorter


def _fills(
    instance: Instance, start_state: StartState, matrices: ChangeMatrices, tanks: Records
) -> tuple[Records, Records]:
    syrups = list(instance.syrups)
    fills = np.zeros((len(tanks), len(syrups)), FILL)
    tank_at, syrup_at = index_of(instance.tanks), index_of(syrups)
    places = tuple(np.array([(tank_at[tank], syrup_at[syrup]) for tank, syrup in instance.litre_costs]).T)
    fills["allowed"][places], fills["litre_cost"][places] = True, list(instance.litre_costs.values())
    kinds: dict[object, int] = {}
    changes: list[Matrix] = []
    for name, tank, row in zip(instance.tanks, tanks, fills, strict=True):
        tank["kind"] = kinds.setdefault(matrices.tank_kind(name), len(kinds))
        if len(changes) < len(kinds):
            changes.append(matrices.tank(name, syrups))
        matrix, allowed = changes[tank["kind"]], row["allowed"]
        row["first_hours"], row["first_cost"] = (
            matrix.diagonal() if tank["last_syrup"] == NONE else matrix[tank["last_syrup"]].T
        )
        hours = matrix[:, :, HOURS][np.ix_(allowed, allowed)]
        row["earliest_ready"][allowed] = start_state.hour + _quickest(row["first_hours"][allowed], hours)
        # Outliers stand for changes that are all but forbidden; reserving for them would idle the tank.
        choices = np.vstack([hours, row["first_hours"][allowed]])
        usual = choices <= 4 * np.median(choices, axis=0) + 2
        row["reserve_hours"][allowed] = np.where(usual, choices, 0).max(axis=0)
    return fills, np.array(changes).view(CHANGE)[..., 0].copy()


def _after_uptime(windows: list[Window], hour: float, hours: float) -> float:
    """When work of that many hours, begun at `hour` and paused by downtime, is done."""
    for down, back in windows:
        if hour + hours <= down:
            break
        if back > hour:
            hours -= max(0.0, down - hour)
            hour = back
    return hour + hours


def _rates(
    instance: Instance,
    start_state: StartState,
    matrices: ChangeMatrices,
    lines: Records,
    tank_counts: Records,
) -> tuple[Records, Records]:
    """Leaves out the products whose syrup no tank takes."""
    product_at, syrup_at = index_of(instance.products), index_of(instance.syrups)
    made_on = defaultdict(list)
    for line, product in instance.rates:
        if tank_counts[syrup_at[instance.products[product].syrup]]:
            made_on[line].append(product)
    _mark_slices(lines, "rate", [len(made_on[line]) for line in instance.lines])
    rows: list[tuple[float, ...]] = []
    changes, offset = [np.zeros((0, 2))], 0
    for index, line in enumerate(instance.lines):
        made, state, windows = made_on[line], start_state.lines[line], instance.downtime[line]
        matrix = matrices.line(line, made)
        first = [instance.line_change(line, state.product, product) for product in made]
        quickest = _quickest(np.array([change.hours for change in first], float), matrix[:, :, HOURS])
        lines[index]["owed_units"] = state.owed_units
        lines[index]["opening_rate"] = (
            len(rows) + made.index(state.product) if state.product in made else NONE
        )
        for column, name in enumerate(made):
            rate, product = instance.rates[line, name], instance.products[name]
            first_start = _after_uptime(windows, start_state.hour, first[column].hours)
            earliest = min(first_start, _after_uptime(windows, start_state.hour, quickest[column]))
            speed, litres = rate.units_per_hour, product.litres_per_unit
            amounts = speed, 1 / speed, litres, 1 / litres, rate.unit_cost, rate.min_units
            indices = index, product_at[name], syrup_at[product.syrup], offset + column * len(made), column
            rows.append((*amounts, earliest, first_start, *first[column], *indices))
        changes.append(matrix.reshape(-1, 2))
        offset += len(made) ** 2
    return np.array(rows, RATE), np.concatenate(changes).view(CHANGE)[:, 0].copy()


def _need_from(product: Records, counts: Records, start: float) -> Floats:
    own = counts[product["first_count"] : product["end_count"]]
    levels = own["safety_level"] * (product["safety_cost"] > product["holding_cost"])
    position = (product["opening_stock"] - levels) - own["due"].cumsum()
    # Demand that was lost before the start is no longer needed, and what is owed is needed from then on.
    if (is_past := own["hour"] <= start).any():
        lost = 0.0 if product["may_be_late"] else max(0.0, -(position + levels)[is_past].min())
        position = np.where(is_past, 0, position + lost)
    need_by = np.maximum.accumulate(np.maximum(0, -position))[own["is_end"]]
    return need_by[-1] - np.append(0.0, need_by)
