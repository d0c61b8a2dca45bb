"""Switches on every plant option, sized against the plant's own demand so that each one matters."""

from random import Random

from sitlsp.generator.blueprint import Blueprint

_CAMPAIGN_SHARE_OF_PERIOD = 0.02
_WAREHOUSE_TO_SAFETY_STOCK = 1.5


def switch_on_options(dice: Random, blueprint: Blueprint) -> None:
    _add_stock_options(dice, blueprint)
    _add_syrup_options(dice, blueprint)
    hours = blueprint.tables["periods"][0]["hours"] * _CAMPAIGN_SHARE_OF_PERIOD
    for rate in blueprint.tables["rates"]:
        rate["min_units"] = round(rate["units_per_hour"] * hours * dice.uniform(0.5, 1.5))


def _some(dice: Random, rows: list[dict], share: float) -> list[dict]:
    return dice.sample(rows, max(1, round(share * len(rows))))


def _add_stock_options(dice: Random, blueprint: Blueprint) -> None:
    """Each cost is a few times the holding cost, so that paying it is sometimes the best choice."""
    products = blueprint.tables["products"]
    for product in _some(dice, products, 0.4):
        product["late_cost"] = round(product["holding_cost"] * dice.uniform(1.5, 5), 2)
    for product in _some(dice, products, 0.5):
        usual_order = sum(due.get(product["product"], 0) for due in blueprint.orders) / len(blueprint.orders)
        product["safety_stock"] = max(blueprint.smallest_order, round(usual_order * dice.uniform(0.2, 0.5)))
        product["safety_cost"] = round(product["holding_cost"] * dice.uniform(1.5, 4), 2)
    safety_stock = sum(product.get("safety_stock", 0) for product in products)
    blueprint.tables["warehouse_units"] = round(safety_stock * _WAREHOUSE_TO_SAFETY_STOCK)
    blueprint.tables["overflow_cost"] = round(3 * max(product["holding_cost"] for product in products), 2)


def _add_syrup_options(dice: Random, blueprint: Blueprint) -> None:
    shelf_life = {syrup["syrup"]: syrup.get("shelf_life_hours", 0) for syrup in blueprint.tables["syrups"]}
    for syrup in _some(dice, blueprint.tables["syrups"], 0.6):
        syrup["dump_cost"] = round(dice.uniform(0.05, 0.3), 2)
    for tank in _some(dice, blueprint.tables["tanks"], 0.4):
        tank["opening_litres"] = round(tank["max_litres"] * dice.uniform(0.2, 0.8), -2)
        tank["opening_age_hours"] = round(shelf_life[tank["last_syrup"]] * dice.uniform(0.1, 0.6))
