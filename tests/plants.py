"""Plants for tests: the files kept with them, and random small ones with any plant option."""

import csv
import random
from pathlib import Path

from hypothesis import strategies

from sitlsp import Instance, read_instance, read_plan

DATA = Path(__file__).parent / "data"
INSTANCES = Path(__file__).parent.parent / "instances"
with (DATA / "cases" / "optima.csv").open() as rows:
    OPTIMA = {row["instance"]: float(row["optimum"]) for row in csv.DictReader(rows)}


def case(name):
    """A tiny plant whose optimum is known."""
    return read_instance(DATA / "cases" / f"{name}.json")


def optimal_plan(name):
    return read_plan(DATA / "cases" / "plans" / f"{name}.json")


def bundled(name):
    return read_instance(INSTANCES / f"{name}.json")


def good_plan(name):
    """A good plan of S1-I2, S3-I5, B3 or C2, never tidied, or of C2-options."""
    return read_plan(DATA / "plans" / f"{name}.json")


class _Dice(random.Random):
    def size(self, low, high):
        """Round numbers half the time, so that windows and limits meet exactly."""
        return self.choice([low, high, (low + high) / 2]) if self.random() < 0.5 else self.uniform(low, high)

    def maybe(self, chance, **cells):
        return cells if self.random() < chance else {}


def random_plant(seed):
    """A small valid plant. Demand may be absent or impossible, and each option is on in about a third."""
    dice = _Dice(seed)
    periods, syrups, products, lines, tanks = (
        [f"{letter}{n + 1}" for n in range(dice.randint(1, most))]
        for letter, most in (("W", 4), ("S", 3), ("P", 4), ("L", 3), ("T", 3))
    )
    hours = [dice.size(2, 12) for _ in periods]
    allowed = {tank: dice.sample(syrups, dice.randint(1, len(syrups))) for tank in tanks}
    pairs = [(line, product) for line in lines for product in products if dice.random() < 0.75]
    due = [(product, period) for product in products for period in periods if dice.random() < 0.6]
    scale = dice.choice([0, 100, 100, 300, 300, 300, 1500])
    data = {
        "name": f"random-{seed}",
        "shortage_cost": dice.choice([5, 100, 10_000, 10_000]),
        **dice.maybe(0.3, warehouse_units=dice.size(0, 300), overflow_cost=dice.size(0, 20)),
        "periods": [{"period": name, "hours": length} for name, length in zip(periods, hours, strict=True)],
        "syrups": [_syrup(dice, name) for name in syrups],
        "products": [_product(dice, name, syrups) for name in products],
        "lines": [_line(dice, name, products) for name in lines],
        "tanks": [_tank(dice, name, syrups, allowed[name]) for name in tanks],
        "rates": [_rate(dice, *pair) for pair in pairs],
        "demand": [{"product": p, "period": t, "units": dice.size(0, scale)} for p, t in due],
        "tank_syrups": [
            {"tank": tank, "syrup": syrup, "litre_cost": dice.size(0, 1)}
            for tank in tanks
            for syrup in allowed[tank]
        ],
        "line_changeovers": _changeovers(dice, "line", lines, products),
        "tank_changeovers": _changeovers(dice, "tank", tanks, syrups),
        "downtime": [_window(dice, lines + tanks, sum(hours)) for _ in range(dice.choice([0, 0, 1, 2, 5]))],
    }
    return Instance(data)


random_plants = strategies.integers(0, 10**9).map(random_plant)


def _syrup(dice, name):
    return {
        "syrup": name,
        "holding_cost": dice.size(0, 1),
        **dice.maybe(0.3, shelf_life_hours=dice.size(1, 9)),
        **dice.maybe(0.3, dump_cost=dice.size(0, 2)),
    }


def _product(dice, name, syrups):
    return {
        "product": name,
        "syrup": dice.choice(syrups),
        "litres_per_unit": dice.size(0.5, 2.5),
        "holding_cost": dice.size(0, 1),
        **dice.maybe(0.3, opening_stock=dice.size(0, 200)),
        **dice.maybe(0.2, shortage_cost=dice.size(0, 50)),
        **dice.maybe(0.3, late_cost=dice.size(0, 4)),
        **dice.maybe(0.3, safety_stock=dice.size(0, 100), safety_cost=dice.size(0, 6)),
    }


def _line(dice, name, products):
    return {
        "line": name,
        "changeover_hours": dice.size(0, 2),
        "changeover_cost": dice.size(0, 200),
        **dice.maybe(0.6, last_product=dice.choice(products)),
    }


def _tank(dice, name, syrups, allowed):
    most = dice.size(200, 1000)
    return {
        "tank": name,
        "max_litres": most,
        "refill_hours": dice.size(0, 2),
        "refill_cost": dice.size(0, 200),
        **dice.maybe(0.6, min_litres=dice.size(0, most)),
        **dice.maybe(0.6, changeover_hours=dice.size(0, 3), changeover_cost=dice.size(0, 400)),
        **dice.maybe(0.5, last_syrup=dice.choice(syrups)),
        **dice.maybe(
            0.3,
            last_syrup=dice.choice(allowed),
            opening_litres=dice.size(0, most),
            opening_age_hours=dice.size(0, 4),
        ),
    }


def _rate(dice, line, product):
    return {
        "line": line,
        "product": product,
        "units_per_hour": dice.size(50, 250),
        "unit_cost": dice.size(0, 1),
        **dice.maybe(0.25, min_units=dice.size(0, 600)),
    }


def _changeovers(dice, resource, owners, names):
    chance = dice.choice([0, 0.2, 0.6])
    return [
        {resource: owner, "from": before, "to": after, "hours": dice.size(0, 3)}
        | dice.maybe(0.7, cost=dice.size(0, 400))
        for owner in (None, *owners)
        for before in names
        for after in names
        if dice.random() < chance
    ]


def _window(dice, resources, horizon):
    start = dice.size(0, horizon)
    return {"resource": dice.choice(resources), "start": start, "end": start + dice.size(0, 4)}
