"""Sets the hybrid against ts and sa on generated small plants whose batches are awkward.

python -m benchmarks.awkward [--first 0] [--plants 300] [--seconds 2] [--rival-seconds 0.5]

Tanks have minimums or one fixed size, and syrups short lives. Sizes and prices span several powers of ten.
"""

import argparse
import random
from typing import Any

from sitlsp import Instance, solve

MOST_OVER = 0.02


class Dice(random.Random):
    def scale(self, low: float, high: float) -> float:
        return float(f"{low * (high / low) ** self.random():.3g}")

    def maybe(self, chance: float, **cells: Any) -> dict[str, Any]:
        return cells if self.random() < chance else {}


def awkward_plant(seed: int) -> Instance:
    dice = Dice(seed)
    periods, syrups, products, lines, tanks = (
        [f"{letter}{number + 1}" for number in range(dice.randint(1, most))]
        for letter, most in (("W", 5), ("S", 3), ("P", 5), ("L", 3), ("T", 4))
    )
    hours, speed, litres = dice.choice([8, 24, 40, 168]), dice.scale(50, 50_000), dice.scale(0.03, 3)
    setup_cost = dice.scale(10, 3000)
    unit_cost = setup_cost / speed / dice.scale(0.3, 30)
    pairs = [(line, name) for name in products for line in dice.sample(lines, dice.randint(1, len(lines)))]
    order = speed * hours * len(lines) / len(products) * dice.uniform(0.1, 0.7)
    nights = [(line, day) for line in lines for day in range(hours * len(periods) // 24)]
    data = {
        "name": f"awkward-{seed}",
        "periods": [{"period": name, "hours": hours} for name in periods],
        "syrups": [_syrup(dice, name, unit_cost / litres) for name in syrups],
        "products": [_product(dice, name, dice.choice(syrups), litres, unit_cost) for name in products],
        "lines": [_line(dice, name, dice.choice(products), setup_cost) for name in lines],
        "tanks": [_tank(dice, name, speed * litres * dice.scale(1, 30), setup_cost) for name in tanks],
        "rates": [_rate(dice, *pair, speed, unit_cost) for pair in pairs],
        "demand": [
            {"product": product, "period": period, "units": round(order * dice.uniform(0.2, 1.8))}
            for product in products
            for period in periods
            if dice.random() < 0.7
        ],
        "downtime": [
            {"resource": line, "start": 24 * day + 16, "end": 24 * day + 24}
            for line, day in (nights if dice.random() < 0.3 else ())
        ],
    }
    return Instance(data)


def _syrup(dice: Dice, name: str, litre_cost: float) -> dict[str, Any]:
    return {
        "syrup": name,
        **dice.maybe(0.4, holding_cost=litre_cost * dice.scale(0.01, 1)),
        **dice.maybe(0.6, shelf_life_hours=dice.choice([3, 4, 8, 12, 24, 48])),
        **dice.maybe(0.35, dump_cost=litre_cost * dice.choice([0, 0.2, 2])),
    }


def _product(dice: Dice, name: str, syrup: str, litres: float, unit_cost: float) -> dict[str, Any]:
    return {
        "product": name,
        "syrup": syrup,
        "litres_per_unit": litres * dice.choice([0.5, 1, 2]),
        **dice.maybe(0.7, holding_cost=unit_cost * dice.scale(0.01, 0.5)),
        **dice.maybe(0.15, late_cost=unit_cost * dice.scale(0.1, 5)),
    }


def _line(dice: Dice, name: str, product: str, setup_cost: float) -> dict[str, Any]:
    changeover = {"changeover_hours": dice.scale(0.2, 3), "changeover_cost": setup_cost * dice.scale(0.3, 3)}
    return {"line": name, **changeover, **dice.maybe(0.7, last_product=product)}


def _tank(dice: Dice, name: str, litres: float, setup_cost: float) -> dict[str, Any]:
    return {
        "tank": name,
        "max_litres": litres,
        "min_litres": litres * dice.choice([0, 0.1, 0.3, 0.6, 1]),
        "refill_hours": dice.scale(0.2, 3),
        "refill_cost": setup_cost * dice.scale(0.02, 1),
        **dice.maybe(0.5, changeover_hours=dice.scale(1, 4), changeover_cost=setup_cost * dice.scale(0.2, 2)),
    }


def _rate(dice: Dice, line: str, product: str, speed: float, unit_cost: float) -> dict[str, Any]:
    return {
        "line": line,
        "product": product,
        "units_per_hour": speed * dice.scale(0.6, 1.6),
        **dice.maybe(0.6, unit_cost=unit_cost * dice.scale(0.7, 1.4)),
        **dice.maybe(0.15, min_units=speed * dice.scale(0.5, 5)),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--first", type=int, default=0, help="the first plant's seed")
    parser.add_argument("--plants", type=int, default=300)
    parser.add_argument("--seconds", type=float, default=2.0)
    parser.add_argument("--rival-seconds", type=float, default=0.5)
    options = parser.parse_args()
    behind = ahead = 0
    for seed in range(options.first, options.first + options.plants):
        plant = awkward_plant(seed)
        total = solve(plant, seconds=options.seconds, workers=1).total
        rival = min(solve(plant, method, seconds=options.rival_seconds).total for method in ("ts", "sa"))
        ahead += total < (1 - MOST_OVER) * rival
        if total > (1 + MOST_OVER) * rival + 1e-6:
            behind += 1
            print(f"{plant.name}: {total:,.2f} against {rival:,.2f}", flush=True)
    print(f"Of {options.plants} plants, more than {MOST_OVER:.0%} behind on {behind}, and ahead on {ahead}.")


if __name__ == "__main__":
    main()
