"""Plants for tests: the files kept with them, and random small ones with any plant option."""

import csv
import random
from pathlib import Path

from hypothesis import strategies

from sitlsp import Instance, read_instance, read_plan

DATA = Path(__file__).parent / "data"
INSTANCES = Path(__file__).parent.parent / "instances"


def _optima(folder):
    with (folder / "optima.csv").open() as rows:
        return {row["instance"]: float(row["optimum"]) for row in csv.DictReader(rows)}


OPTIMA = _optima(DATA / "cases")
FLOOR_OPTIMA = _optima(DATA / "floor" / "cases")
DATED_OPTIMA = _optima(DATA / "days" / "cases") | _optima(DATA / "hours" / "cases")


def _folder_of(name):
    return next(DATA.glob(f"**/cases/{name}.json")).parent


def case(name):
    """A tiny plant whose optimum is known: one of OPTIMA, FLOOR_OPTIMA or DATED_OPTIMA."""
    return read_instance(_folder_of(name) / f"{name}.json")


def optimal_plan(name):
    return read_plan(_folder_of(name) / "plans" / f"{name}.json")


def bundled(name):
    return read_instance(INSTANCES / f"{name}.json")


def good_plan(name):
    """A good plan of S1-I2, S3-I5, B3, C2, C2-options or F1."""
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
    for tank in data["tanks"]:
        if "opening_litres" in tank:
            tank |= dice.maybe(0.4, opening_ready_hours=dice.size(0, 4))
    return Instance(data)


def random_floor_plant(seed):
    """The same plant with floor rules, each of which is on in about half."""
    dice = _Dice(seed + 1)
    data = random_plant(seed).to_dict() | {"start": "2027-01-04T06:00"}
    lines = [row["line"] for row in data["lines"]]
    tanks = [row["tank"] for row in data["tanks"]]
    crews = dice.choice([[], [], ["C1"], ["C1", "C2"]])
    data["crews"] = [{"crew": crew, "at_once": dice.choice([1, 1, 2])} for crew in crews]
    stepped, packed, washed = (dice.choice([0, 0.7]) for _ in range(3))
    for row in data["syrups"]:
        row |= dice.maybe(stepped, step_litres=dice.choice([25, 50, 100]))
    for row in data["products"]:
        row |= dice.maybe(stepped, step_units=dice.choice([10, 25, 60]))
        row |= dice.maybe(packed, pack=dice.choice(["can", "bottle"]))
    for row in data["lines"]:
        row |= dice.maybe(packed, pack_change_hours=dice.size(0, 3), pack_change_cost=dice.size(0, 400))
        row |= dice.maybe(stepped / 2, campaign_units=dice.size(0, 90))
        row |= dice.maybe(washed, **_wash(dice))
    for row in data["lines"] + data["tanks"] if crews else ():
        row |= dice.maybe(0.7, crew=dice.choice(crews))
    if dice.random() < 0.5:
        feeding = {line: dice.sample(tanks, dice.randint(1, len(tanks))) for line in lines}
        data["pipes"] = [{"tank": tank, "line": line} for line in lines for tank in feeding[line]]
    data["shifts"] = [_shift(dice, lines + tanks + crews) for _ in range(dice.choice([0, 0, 1, 3]))]
    return Instance(data)


def random_dated_plant(seed):
    """The same again with orders, trucks, cover, overtime and operators, each on in about half."""
    dice = _Dice(seed + 2)
    data = random_floor_plant(seed).to_dict()
    for row in data["periods"] if dice.random() < 0.3 else ():
        row["hours"] *= 4
    horizon, products = (
        sum(row["hours"] for row in data["periods"]),
        [row["product"] for row in data["products"]],
    )
    data["orders"] = [
        {"product": dice.choice(products), "due": dice.size(-4, horizon + 4), "units": dice.size(0, 300)}
        | dice.maybe(0.3, extra=True)
        for _ in range(dice.choice([0, 0, 2, 6]))
    ]
    data["shipping"] = [
        {"days": dice.choice(["Mon-Sun", "Tue,Thu"]), "at": f"{dice.randrange(24):02}:00"}
        | dice.maybe(0.5, share=dice.size(1, 3))
        | dice.maybe(0.3, product=dice.choice(products))
        for _ in range(dice.choice([0, 0, 1, 4]))
    ]
    covered = dice.choice([0, 0.5])
    for row in data["products"]:
        row |= dice.maybe(covered, safety_days=dice.size(0, 0.5), safety_cost=dice.size(0, 6))
        row |= dice.maybe(covered, closing_stock=dice.size(0, 100), safety_cost=dice.size(0, 6))
        row |= dice.maybe(covered, max_days=dice.size(0, 1), excess_cost=dice.size(0, 3))
    if dice.random() < 0.5:
        data["crews"] = [*data.get("crews", ()), {"crew": "Operators", "at_once": dice.choice([1, 1, 2])}]
        for row in data["lines"]:
            row |= dice.maybe(0.8, operators=dice.choice(data["crews"])["crew"])
    resources = [row[kind] for kind in ("line", "tank", "crew") for row in data.get(f"{kind}s", ())]
    data["shifts"] = [*data.get("shifts", ()), *(_shift(dice, resources) for _ in range(dice.choice([0, 2])))]
    for row in data["shifts"]:
        row |= dice.maybe(0.1, first_day="2027-01-05") or dice.maybe(0.1, last_day="2027-01-04")
    in_shifts = [row["resource"] for row in data["shifts"]]
    offers = range(dice.choice([0, 2, 5]) if in_shifts else 0)
    data["overtime"] = [_shift(dice, in_shifts) | {"cost": dice.size(0, 400)} for _ in offers]
    return Instance(data)


random_plants = strategies.integers(0, 10**9).map(random_plant)
random_floor_plants = strategies.integers(0, 10**9).map(random_floor_plant)
random_dated_plants = strategies.integers(0, 10**9).map(random_dated_plant)


def _wash(dice):
    return {
        "wash_every_hours": dice.size(1, 9),
        "wash_hours": dice.size(0, 2),
        "wash_cost": dice.size(0, 200),
        "hours_since_wash": dice.size(0, 8),
    }


def _shift(dice, resources):
    opens = dice.choice([0, 6, 6, 8, 12, 22])
    return {
        "resource": dice.choice(resources),
        "days": dice.choice(["Mon-Fri", "Mon-Fri", "Sun-Thu", "Mon,Wed"]),
        "from": f"{opens:02}:00",
        "to": f"{(opens + dice.choice([4, 8, 16])) % 24:02}:30",
    }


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
