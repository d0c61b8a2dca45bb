"""The thesis's industrial sets A and B, and the set C, which adds what real plants have."""

from itertools import permutations
from math import ceil
from random import Random

from sitlsp.generator.blueprint import Blueprint, Row, deal, draw, numbered, orders_for_hours, tank_syrups
from sitlsp.generator.size import Size, check_changeover_rows
from sitlsp.model.grouping import grouped

_WEEK_HOURS = 144
_COST_PER_CHANGEOVER_HOUR = 1000
_SMALLEST_ORDER, _LARGEST_ORDER = 47, 180_000
_PACKS_ON_A_LINE = 3
_PACK_HOURS, _LIGHT_WASH_HOURS, _DEEP_WASH_HOURS = 1.5, 0.5, 0.75


def industrial_plant(dice: Random, size: Size) -> Blueprint:
    """Few syrups and products carry most of the demand; a product has one line, or two."""
    lines, tanks = numbered("L", size.lines), numbered("T", size.tanks)
    products, syrups = numbered("P", size.products), numbered("S", size.syrups)
    queues = deal(dice.sample(products, len(products)), lines)
    speeds = {name: float(dice.randint(50, 2000)) for name in products}
    rates = _rates(dice, queues, speeds)
    tables = {
        "periods": [{"period": name, "hours": _WEEK_HOURS} for name in numbered("W", size.periods)],
        "syrups": [{"syrup": name, "holding_cost": 1} for name in syrups],
        "products": _products(dice, products, syrups),
        "lines": [
            {"line": line, "last_product": dice.choice(queue or products), **_change("changeover", 0.5)}
            for line, queue in queues.items()
        ],
        "tanks": [
            {"tank": name, "min_litres": 1000, "max_litres": 24_000, "last_syrup": dice.choice(syrups)}
            | _change("refill", 1)
            | _change("changeover", 2)
            for name in tanks
        ],
        "rates": rates,
        "tank_syrups": tank_syrups(tanks, dict.fromkeys(syrups, 1)),
    }
    return Blueprint(tables, queues, _orders(dice, queues, speeds, size.periods), _SMALLEST_ORDER)


def realistic_plant(dice: Random, size: Size) -> Blueprint:
    """Adds changeovers by pack and flavour, downtime, shelf life, opening stock and unlike tanks."""
    blueprint = industrial_plant(dice, size)
    tables = blueprint.tables
    for syrup in tables["syrups"]:
        syrup.update(holding_cost=0.3, shelf_life_hours=dice.choice([36, 48, 72]))
    for product in tables["products"]:
        product["holding_cost"] = draw(dice, 0.1, 0.3)
        if dice.random() < 0.6:
            product["opening_stock"] = round(
                blueprint.orders[0].get(product["product"], 0) * dice.uniform(0, 0.4)
            )
    for tank in tables["tanks"]:
        most = dice.choice([12_000, 24_000])
        tank.update(min_litres=most // 8, max_litres=most)
    _vary_rates(dice, tables["rates"], tables["products"])
    _add_pack_changeovers(dice, blueprint)
    tables["downtime"] = _maintenance(dice, size)
    return blueprint


def _change(kind: str, hours: float) -> Row:
    return {f"{kind}_hours": hours, f"{kind}_cost": hours * _COST_PER_CHANGEOVER_HOUR}


def _products(dice: Random, products: list[str], syrups: list[str]) -> list[Row]:
    popularity = [1 / (rank + 1) for rank in range(len(syrups))]
    flavours = [
        *range(len(syrups)),
        *dice.choices(range(len(syrups)), popularity, k=len(products) - len(syrups)),
    ]
    return [
        {"product": name, "syrup": syrups[flavour], "litres_per_unit": draw(dice, 0.3, 3), "holding_cost": 1}
        for name, flavour in zip(products, sorted(flavours), strict=True)
    ]


def _rates(dice: Random, queues: dict[str, list[str]], speeds: dict[str, float]) -> list[Row]:
    pairs = {(line, name): speeds[name] for line, queue in queues.items() for name in queue}
    stand_ins = [(dice.choice(list(queues)), name) for name in speeds if dice.random() < 0.55]
    stand_ins += [(line, dice.choice(list(speeds))) for line, queue in queues.items() if not queue]
    for line, name in stand_ins:
        pairs.setdefault((line, name), max(50, round(speeds[name] * dice.uniform(0.7, 1))))
    return [
        {"line": line, "product": name, "units_per_hour": speed, "unit_cost": 1}
        for (line, name), speed in pairs.items()
    ]


def _orders(
    dice: Random, queues: dict[str, list[str]], speeds: dict[str, float], periods: int
) -> list[dict[str, int]]:
    usual = {name: speed * dice.lognormvariate(0, 1.1) for name, speed in speeds.items()}
    orders: list[dict[str, int]] = [{} for _ in range(periods)]
    for queue in queues.values():
        load = dice.uniform(0.5, 0.75)
        for due in orders:
            weights = {name: usual[name] * dice.uniform(0.4, 1.6) for name in queue if dice.random() < 0.9}
            wished = orders_for_hours(weights, speeds, _WEEK_HOURS * load * dice.uniform(0.8, 1.2))
            due |= {name: min(max(units, _SMALLEST_ORDER), _LARGEST_ORDER) for name, units in wished.items()}
    return orders


def _vary_rates(dice: Random, rates: list[Row], products: list[Row]) -> None:
    litres_per_unit = {row["product"]: row["litres_per_unit"] for row in products}
    for rate in rates:
        # At 100 litres an hour, any tank's smallest batch is bottled within the shortest shelf life.
        slowest = ceil(100 / litres_per_unit[rate["product"]])
        rate.update(units_per_hour=max(rate["units_per_hour"], slowest), unit_cost=draw(dice, 0.9, 1.1))


def _add_pack_changeovers(dice: Random, blueprint: Blueprint) -> None:
    """A new pack takes longest. The wash between flavours is deeper in one direction than in the other."""
    strength = {row["syrup"]: dice.random() for row in blueprint.tables["syrups"]}
    flavour = {row["product"]: strength[row["syrup"]] for row in blueprint.tables["products"]}
    pack = {name: dice.randrange(_PACKS_ON_A_LINE) for name in flavour}
    made_on = grouped((rate["line"], rate["product"]) for rate in blueprint.tables["rates"])
    check_changeover_rows(sum(len(made) ** 2 for made in made_on.values()))
    rows = blueprint.tables["line_changeovers"] = []
    for before, after in dict.fromkeys(pair for made in made_on.values() for pair in permutations(made, 2)):
        wash = _DEEP_WASH_HOURS if flavour[before] > flavour[after] else _LIGHT_WASH_HOURS
        hours = wash * (flavour[before] != flavour[after]) + _PACK_HOURS * (pack[before] != pack[after])
        hours = max(hours, _LIGHT_WASH_HOURS)
        rows.append({"from": before, "to": after, "hours": hours, "cost": hours * _COST_PER_CHANGEOVER_HOUR})
    for line in blueprint.tables["lines"]:
        line["last_product"] = dice.choice(made_on[line["line"]])
        line.update(_change("changeover", _PACK_HOURS + _DEEP_WASH_HOURS))
    for queue in blueprint.queues.values():
        queue.sort(key=lambda name: (pack[name], flavour[name]))


def _maintenance(dice: Random, size: Size) -> list[Row]:
    """A line loses a shift in every second week, and a tank a day in every tenth."""
    rows = []
    for resources, chance, hours in (
        (numbered("L", size.lines), 0.5, 8),
        (numbered("T", size.tanks), 0.1, 24),
    ):
        for resource in resources:
            for week in range(size.periods):
                if dice.random() < chance:
                    start = week * _WEEK_HOURS + dice.randint(0, _WEEK_HOURS - hours)
                    rows.append({"resource": resource, "start": start, "end": start + hours})
    return rows
