"""The thesis's sets S1 to S3: five-hour periods in which the tanks' timing decides everything."""

from collections.abc import Iterable
from itertools import permutations, product
from random import Random

from sitlsp.generator.blueprint import Blueprint, Row, deal, draw, numbered, tank_syrups
from sitlsp.generator.size import Size, check_changeover_rows

_COST_PER_CHANGEOVER_HOUR = 1000
_SMALLEST_ORDER, _LARGEST_ORDER = 500, 10_000


def small_plant(dice: Random, size: Size) -> Blueprint:
    check_changeover_rows(size.lines * size.products**2 + size.tanks * size.syrups**2)
    lines, tanks = numbered("L", size.lines), numbered("T", size.tanks)
    products, syrups = numbered("P", size.products), numbered("S", size.syrups)
    tables = {
        "periods": [{"period": name, "hours": 5} for name in numbered("W", size.periods)],
        "syrups": [{"syrup": name, "holding_cost": 1} for name in syrups],
        "products": [
            {
                "product": name,
                "syrup": syrups[index % size.syrups],
                "litres_per_unit": draw(dice, 0.3, 3),
                "holding_cost": 1,
            }
            for index, name in enumerate(products)
        ],
        "lines": [{"line": name, "last_product": dice.choice(products)} for name in lines],
        "tanks": [
            {"tank": name, "min_litres": 1000, "max_litres": 5000, "last_syrup": dice.choice(syrups)}
            for name in tanks
        ],
        "rates": [
            {"line": line, "product": name, "units_per_hour": dice.randint(1000, 2000), "unit_cost": 1}
            for line, name in product(lines, products)
        ],
        "tank_syrups": tank_syrups(tanks, dict.fromkeys(syrups, 1)),
        "line_changeovers": _changeovers(dice, "line", product(lines, permutations(products, 2)), 0.5),
        "tank_changeovers": _changeovers(dice, "tank", product(tanks, product(syrups, syrups)), 1),
    }
    orders = [
        {name: dice.randint(_SMALLEST_ORDER, _LARGEST_ORDER) for name in products}
        for _ in range(size.periods)
    ]
    return Blueprint(tables, deal(products, lines), orders, _SMALLEST_ORDER)


def _changeovers(
    dice: Random, resource: str, changes: Iterable[tuple[str, tuple[str, str]]], least_hours: float
) -> list[Row]:
    rows = []
    for owner, (before, after) in changes:
        hours = draw(dice, least_hours, 2 * least_hours)
        cost = round(hours * _COST_PER_CHANGEOVER_HOUR)
        rows.append({resource: owner, "from": before, "to": after, "hours": hours, "cost": cost})
    return rows
