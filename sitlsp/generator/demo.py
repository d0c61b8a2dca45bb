"""The demo: an invented plant with everyday flavours and packs, whose orders are drawn at random.

A unit is a case. One litre of syrup makes six of drink.
"""

from itertools import permutations
from random import Random
from typing import NamedTuple

from sitlsp.generator.blueprint import Blueprint, Row, orders_for_hours, tank_syrups
from sitlsp.generator.floor import two_shifts
from sitlsp.generator.size import Size
from sitlsp.model.faults import InputError


class _Flavour(NamedTuple):
    litre_cost: float
    shelf_life_hours: float
    popularity: float
    lingers: bool  # its taste or colour needs a deep rinse before a milder flavour
    packs: tuple[str, ...]


class _Pack(NamedTuple):
    litres_per_case: float
    case_cost: float
    cases_per_hour: dict[str, float]  # by line, the usual line first


_PACKS = {
    "330 ml can": _Pack(1.32, 2.9, {"Can line": 900}),
    "250 ml can": _Pack(1.0, 2.6, {"Can line": 1000}),
    "500 ml": _Pack(2.0, 2.4, {"Small PET line": 560}),
    "1.5 L": _Pack(1.5, 1.1, {"Large PET line": 820, "Small PET line": 600}),
    "2 L": _Pack(2.0, 1.25, {"Large PET line": 700}),
}
_FLAVOURS = {
    "Lemon-lime": _Flavour(0.58, 48, 3, False, ("330 ml can", "500 ml", "1.5 L")),
    "Tonic": _Flavour(0.66, 72, 1.5, False, ("250 ml can", "1.5 L")),
    "Orange": _Flavour(0.84, 24, 3.5, False, ("330 ml can", "500 ml", "2 L")),
    "Diet cola": _Flavour(0.41, 36, 4.5, True, ("330 ml can", "500 ml", "2 L")),
    "Cola": _Flavour(0.62, 72, 8, True, ("330 ml can", "500 ml", "1.5 L", "2 L")),
    "Ginger ale": _Flavour(0.71, 48, 1.5, True, ("250 ml can", "500 ml")),
}
_PRODUCTS = {
    f"{flavour} {pack}": (flavour, pack)
    for pack in _PACKS
    for flavour in _FLAVOURS
    if pack in _FLAVOURS[flavour].packs
}
_LINES = ("Can line", "Small PET line", "Large PET line")
_TANK_LITRES = {"Tank 1": 30_000, "Tank 2": 30_000, "Tank 3": 20_000, "Tank 4": 20_000, "Tank 5": 12_000}
_WEEK_HOURS, _WORKING_HOURS = 168, 120
_WEEKLY_LOADS = (0.83, 0.9, 0.84)  # of the working hours, before changeovers; every third week is a promotion
_COST_PER_CHANGEOVER_HOUR = 480
_FLAVOUR_CHANGE_HOURS, _DEEP_RINSE_HOURS, _PACK_CHANGE_HOURS = 0.75, 1.5, 2.5

# With the floor rules.
_TWO_SHIFT_SHARE = 0.54  # of the orders, as two shifts with washes have fewer hours
_CASES_PER_PALLET = {"330 ml can": 100, "250 ml can": 120, "500 ml": 60, "1.5 L": 100, "2 L": 80}
_SMALLEST_CAMPAIGN_PALLETS = 10
_WASH_EVERY_HOURS = dict(zip(_LINES, (72, 48, 48), strict=True))
_PIPES = dict(zip(_TANK_LITRES, (_LINES[1:], _LINES[::2], _LINES[:2], _LINES, _LINES[:2]), strict=True))

DEMO_SIZE = Size(len(_LINES), len(_TANK_LITRES), len(_PRODUCTS), len(_FLAVOURS), periods=3)


def demo_plant(dice: Random, size: Size) -> Blueprint:
    if vars(size) | {"periods": DEMO_SIZE.periods} != vars(DEMO_SIZE):
        raise InputError(
            "the demo has its own lines, tanks, products and syrups; only its periods can change"
        )
    queues: dict[str, list[str]] = {line: [] for line in _LINES}
    for name, (_, pack) in _PRODUCTS.items():
        queues[next(iter(_PACKS[pack].cases_per_hour))].append(name)
    orders = [_orders(dice, queues, _WEEKLY_LOADS[week % 3]) for week in range(size.periods)]
    tables = {
        "start": "2027-01-04T06:00",
        "shortage_cost": 15,
        "periods": [{"period": f"Week {week + 1}", "hours": _WEEK_HOURS} for week in range(size.periods)],
        "syrups": [
            {"syrup": name, "holding_cost": 0.02, "shelf_life_hours": flavour.shelf_life_hours}
            for name, flavour in _FLAVOURS.items()
        ],
        "products": [_product(dice, name, orders[0][name]) for name in sorted(_PRODUCTS)],
        "lines": [{"line": line, "last_product": queue[0]} for line, queue in queues.items()],
        "tanks": [_tank(name, last) for name, last in zip(_TANK_LITRES, list(_FLAVOURS)[4::-1], strict=True)],
        "rates": _rates(),
        "tank_syrups": tank_syrups(_TANK_LITRES, {name: kind.litre_cost for name, kind in _FLAVOURS.items()}),
        "line_changeovers": _changeovers(),
        "downtime": [
            {"resource": line, "start": week * _WEEK_HOURS + _WORKING_HOURS, "end": (week + 1) * _WEEK_HOURS}
            for line in _LINES
            for week in range(size.periods)
        ],
    }
    return Blueprint(tables, queues, orders, smallest_order=500)


def _orders(dice: Random, queues: dict[str, list[str]], load: float) -> dict[str, int]:
    orders: dict[str, int] = {}
    for line, queue in queues.items():
        weights = {name: _FLAVOURS[_PRODUCTS[name][0]].popularity * dice.uniform(0.7, 1.3) for name in queue}
        speeds = {name: _PACKS[_PRODUCTS[name][1]].cases_per_hour[line] for name in queue}
        orders |= orders_for_hours(weights, speeds, _WORKING_HOURS * load * dice.uniform(0.97, 1.03))
    return {name: round(cases, -2) for name, cases in orders.items()}


def _product(dice: Random, name: str, first_order: int) -> Row:
    flavour, pack = _PRODUCTS[name]
    return {
        "product": name,
        "syrup": flavour,
        "litres_per_unit": _PACKS[pack].litres_per_case,
        "holding_cost": round(0.06 + 0.03 * _PACKS[pack].litres_per_case, 2),
        "opening_stock": round(first_order * dice.uniform(0, 0.25), -2),
    }


def _tank(name: str, last_syrup: str) -> Row:
    return {
        "tank": name,
        "max_litres": _TANK_LITRES[name],
        "min_litres": _TANK_LITRES[name] // 5,
        "last_syrup": last_syrup,
        "refill_hours": 2,
        "refill_cost": 150,
        "changeover_hours": 3.5,
        "changeover_cost": 420,
    }


def _rates() -> list[Row]:
    rows = []
    for name, (_, pack) in _PRODUCTS.items():
        for rank, (line, speed) in enumerate(_PACKS[pack].cases_per_hour.items()):
            cost = round(_PACKS[pack].case_cost + 0.08 * rank, 2)
            rows.append({"line": line, "product": name, "units_per_hour": speed, "unit_cost": cost})
    return rows


def _changeovers() -> list[Row]:
    rows = []
    for before, after in permutations(_PRODUCTS, 2):
        (old_flavour, old_pack), (new_flavour, new_pack) = _PRODUCTS[before], _PRODUCTS[after]
        if _PACKS[old_pack].cases_per_hour.keys() & _PACKS[new_pack].cases_per_hour.keys():
            rinse = _DEEP_RINSE_HOURS if _needs_deep_rinse(before, after) else _FLAVOUR_CHANGE_HOURS
            hours = rinse * (old_flavour != new_flavour) + _PACK_CHANGE_HOURS * (old_pack != new_pack)
            rows.append(
                {"from": before, "to": after, "hours": hours, "cost": hours * _COST_PER_CHANGEOVER_HOUR}
            )
    return rows


def _needs_deep_rinse(before: str, after: str) -> bool:
    return _FLAVOURS[_PRODUCTS[before][0]].lingers and not _FLAVOURS[_PRODUCTS[after][0]].lingers


def demo_floor_rules(dice: Random, blueprint: Blueprint) -> None:
    """Two shifts, whole pallets and kits, washes, a team of fitters and one syrup room."""
    tables = blueprint.tables
    tables |= {"currency": "€", "unit": "cases", "crews": [{"crew": "Fitters"}, {"crew": "Syrup room"}]}
    tables["shifts"] = two_shifts([*_LINES, "Fitters", "Syrup room"])
    tables["pipes"] = [{"tank": tank, "line": line} for tank, lines in _PIPES.items() for line in lines]
    # The shifts take the weekends' place. What is left is a morning of maintenance in the second week.
    tables["downtime"] = [{"resource": _LINES[0], "start": _WEEK_HOURS + 48, "end": _WEEK_HOURS + 52}]
    tables["line_changeovers"] = [
        row
        for row in tables["line_changeovers"]
        if _needs_deep_rinse(row["from"], row["to"]) and _PRODUCTS[row["from"]][1] == _PRODUCTS[row["to"]][1]
    ]
    for syrup in tables["syrups"]:
        syrup |= {"step_litres": 500, "dump_cost": 0.1}
    for product in tables["products"]:
        pack = _PRODUCTS[product["product"]][1]
        product |= {"pack": pack, "step_units": _CASES_PER_PALLET[pack]}
        product["opening_stock"] = round(product["opening_stock"] * _TWO_SHIFT_SHARE, -2)
    for rate in tables["rates"]:
        rate["min_units"] = _SMALLEST_CAMPAIGN_PALLETS * _CASES_PER_PALLET[_PRODUCTS[rate["product"]][1]]
    for line in tables["lines"]:
        line |= _floor_line(dice, line["line"])
    for tank in tables["tanks"]:
        tank |= {"crew": "Syrup room", "refill_hours": 1, "changeover_hours": 1.5}
    blueprint.orders = [
        {name: int(round(cases * _TWO_SHIFT_SHARE, -2)) for name, cases in due.items()}
        for due in blueprint.orders
    ]


def _floor_line(dice: Random, name: str) -> Row:
    return {
        "changeover_hours": _FLAVOUR_CHANGE_HOURS,
        "changeover_cost": _FLAVOUR_CHANGE_HOURS * _COST_PER_CHANGEOVER_HOUR,
        "pack_change_hours": _PACK_CHANGE_HOURS,
        "pack_change_cost": _PACK_CHANGE_HOURS * _COST_PER_CHANGEOVER_HOUR,
        "wash_every_hours": _WASH_EVERY_HOURS[name],
        "wash_hours": 2,
        "wash_cost": 350,
        "hours_since_wash": dice.randint(4, 20),
        "crew": "Fitters",
    }
