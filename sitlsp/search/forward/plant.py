"""A plant as the forward search reads it: the other searches' arrays, with the floor rules added."""

from math import inf
from typing import NamedTuple

import numpy as np

from sitlsp.model.campaigns import TOKEN_HOURS
from sitlsp.model.instance import Instance
from sitlsp.model.windows import outside
from sitlsp.search.jit import Floats, Ints, Records, record_type
from sitlsp.search.plant import NONE, Plant, index_of, rate_indices
from sitlsp.search.start_state import StartState

# A resource's windows are the hours in which it is up. The last of them is a sentinel, at infinity.
# `worked` is the resource's working hours before the window.
WINDOW = record_type("start end worked")
LINE = record_type(
    "wash_every wash_hours wash_cost", "first_window end_window first_rate end_rate crew operators"
)
TANK = record_type("min_litres", "first_window end_window kind crew")
CREW = record_type(ints="first_window end_window at_once")
SYRUP = record_type("holding_cost shelf_life dump_cost step_litres", "first_holder end_holder", "may_dump")
# `hours_left` is the rest of a changeover to this rate that `began` before the start; else it is infinite.
# `unit_price` is a unit with its cheapest syrup, and `batch_units` what the smallest batch makes.
# A campaign of less than `token_units` is too short to serve as a shortcut between two others.
RATE = record_type(
    "units_per_hour hours_per_unit litres_per_unit unit_cost unit_price holding_cost min_units step_units "
    "batch_units token_units first_hours first_cost hours_left began",
    "line product syrup row column",
    "can_be_shortcut",
)
# One syrup in one tank. `max_litres` is in whole steps, and 0 where the tank cannot take the syrup.
FILL = record_type("litre_cost max_litres")
# `hour` is the start. `first_day_end` is the first midnight after it.
SITE = record_type("hour horizon warehouse_units overflow_cost first_day_end", flags="has_overtime")


class ForwardPlant(NamedTuple):
    site: Records
    edges: Floats
    grid: Floats  # the same, or finer where demand is dated. Moves aim at the slots between these hours
    lines: Records
    tanks: Records
    crews: Records
    syrups: Records
    products: Records
    rates: Records
    fills: Records  # [tank, syrup]
    pipes: Records  # [line, tank]: whether the line may draw from the tank
    line_changes: Records
    tank_changes: Records
    windows: Records
    makers: Ints
    holders: Ints
    counts: Records
    dated: Ints  # the counts in order of time
    issued: Floats  # [day, rate]: the units of a plan to keep close to; no days where there is none


def forward_plant(
    instance: Instance, start_state: StartState, plant: Plant, allows_tokens: bool = False
) -> ForwardPlant:
    """The search makes no token run, but a planner may ask for one."""
    lines, tanks, syrups = _like(plant.lines, LINE), _like(plant.tanks, TANK), _like(plant.syrups, SYRUP)
    crews = np.zeros(len(instance.crews), CREW)
    crews["at_once"] = [min(crew.at_once, len(lines) + len(tanks)) for crew in instance.crews.values()]
    crew_at = index_of(instance.crews)
    lines["crew"] = [crew_at.get(line.crew or "", NONE) for line in instance.lines.values()]
    tanks["crew"] = [crew_at.get(tank.crew or "", NONE) for tank in instance.tanks.values()]
    lines["operators"] = [crew_at.get(line.operators or "", NONE) for line in instance.lines.values()]
    lines["wash_every"] = [line.wash_every_hours for line in instance.lines.values()]
    lines["wash_hours"] = [line.wash_hours for line in instance.lines.values()]
    lines["wash_cost"] = [line.wash_cost for line in instance.lines.values()]
    syrups["step_litres"] = [syrup.step_litres for syrup in instance.syrups.values()]
    windows = _windows(instance, start_state.hour, [*lines, *tanks, *crews])
    fills = _fills(plant, syrups["step_litres"])
    pipes = np.array([[instance.has_pipe(tank, line) for tank in instance.tanks] for line in instance.lines])
    rates = _rates(instance, start_state, plant, fills)
    rates["token_units"] *= not allows_tokens
    site = (
        start_state.hour,
        instance.horizon,
        plant.warehouse_units,
        plant.overflow_cost,
        inf,
        bool(instance.calendar.offers),
    )
    return ForwardPlant(
        np.array([site], SITE),
        plant.edges,
        plant.edges,
        lines,
        tanks,
        crews,
        syrups,
        plant.products,
        rates,
        fills,
        pipes,
        plant.line_changes,
        plant.tank_changes,
        windows,
        plant.makers,
        plant.holders,
        plant.counts,
        np.lexsort((plant.counts["hour"], plant.counts["period"])).astype(np.int32),
        np.zeros((0, len(plant.rates))),
    )


def with_hours(instance: Instance, plant: ForwardPlant) -> ForwardPlant:
    """The plant with that instance's working hours, as when it has bought other overtime."""
    lines, tanks, crews = plant.lines.copy(), plant.tanks.copy(), plant.crews.copy()
    windows = _windows(instance, float(plant.site["hour"][0]), [*lines, *tanks, *crews])
    return plant._replace(lines=lines, tanks=tanks, crews=crews, windows=windows)


def with_issued(
    instance: Instance, plant: ForwardPlant, units: dict[tuple[str, str, int], float], first_day_end: float
) -> ForwardPlant:
    """The plant with the units to keep steady, given by line, product and day."""
    rates = rate_indices(instance, plant.rates)
    issued = np.zeros((1 + max((day for _, _, day in units), default=0), len(rates)))
    for (line, product, day), amount in units.items():
        if (line, product) in rates:
            issued[day, rates[line, product]] = amount
    site = plant.site.copy()
    site["first_day_end"] = first_day_end
    return plant._replace(site=site, issued=issued)


def _like(table: Records, kind: np.dtype) -> Records:
    """A table of another type, with the fields that the two have in common."""
    copy = np.zeros(len(table), kind)
    for field in set(kind.names or ()) & set(table.dtype.names or ()):
        copy[field] = table[field]
    return copy


def _windows(instance: Instance, hour: float, resources: list[Records]) -> Records:
    rows: list[tuple[float, float, float]] = []
    for name, resource in zip([*instance.lines, *instance.tanks, *instance.crews], resources, strict=True):
        resource["first_window"] = len(rows)
        worked = 0.0
        for start, end in outside(instance.downtime[name], hour, instance.horizon):
            rows.append((start, end, worked))
            worked += end - start
        rows.append((inf, inf, worked))
        resource["end_window"] = len(rows)
    return np.array(rows, WINDOW)


def _fills(plant: Plant, step_litres: Floats) -> Records:
    fills = np.zeros(plant.fills.shape, FILL)
    fills["litre_cost"] = plant.fills["litre_cost"]
    most = plant.tanks["max_litres"][:, None]
    steps = np.where(step_litres > 0, step_litres, 1.0)
    most = np.where(step_litres > 0, np.floor((most + 1e-6) / steps) * steps, most)
    is_usable = plant.fills["allowed"] & (most >= plant.tanks["min_litres"][:, None] - 1e-6)
    fills["max_litres"] = np.where(is_usable, most, 0.0)
    return fills


def _rates(instance: Instance, start_state: StartState, plant: Plant, fills: Records) -> Records:
    rates = _like(plant.rates, RATE)
    products = list(instance.products.values())
    states = list(start_state.lines.values())
    is_usable = fills["max_litres"] > 0
    litre_costs = np.nan_to_num(np.where(is_usable, fills["litre_cost"], inf).min(axis=0), posinf=0.0)
    least_litres = np.nan_to_num(
        np.where(is_usable, plant.tanks["min_litres"][:, None], inf).min(axis=0), posinf=0.0
    )
    rates["unit_price"] = rates["unit_cost"] + rates["litres_per_unit"] * litre_costs[rates["syrup"]]
    rates["batch_units"] = least_litres[rates["syrup"]] / rates["litres_per_unit"]
    rates["holding_cost"] = plant.products["holding_cost"][rates["product"]]
    rates["step_units"] = np.array([product.step_units for product in products])[rates["product"]]
    needs = np.array([instance.needed_units(name) for name in instance.products])[rates["product"]]
    rates["token_units"] = np.minimum(
        TOKEN_HOURS * rates["units_per_hour"], np.where(needs > 1e-3, needs, inf)
    )
    rates["can_be_shortcut"] = _shortcuts(plant)
    rates["hours_left"] = inf
    for index, (line, product) in enumerate(rates[["line", "product"]].tolist()):
        change = states[line].change
        if change and change.product == products[product].name:
            rates["began"][index] = change.began
            rates["hours_left"][index] = change.hours_left
    return rates


def _shortcuts(plant: Plant) -> Records:
    """By rate: whether going through it is quicker or cheaper than some changeover of its line."""
    found = np.zeros(len(plant.rates), bool)
    for first, end in plant.lines[["first_rate", "end_rate"]].tolist():
        for field in ("hours", "cost") if end > first else ():
            row, size = plant.rates["row"][first], end - first
            onward = plant.line_changes[field][row : row + size**2].reshape(size, size)
            direct = np.vstack([onward, plant.rates[f"first_{field}"][first:end]])
            for via in range(size):
                found[first + via] |= (direct[:, via, None] + onward[via] < direct - 1e-9).any()
    return found
