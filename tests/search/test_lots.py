"""The search on lots: its running score against pricing from scratch, and its moves."""

from itertools import permutations

import pytest
from hypothesis import given, settings

from sitlsp import Instance
from sitlsp.search.dice import new_dice
from sitlsp.search.lots.annealer import Lot, LotAnnealer, first_lots
from sitlsp.search.plant import build_plant, rate_indices
from sitlsp.search.start_state import start_state_of
from tests.plants import random_plants

HOT, PENALTY = (100.0, 100.0), (50.0, 50.0)


@settings(max_examples=100)
@given(random_plants)
def test_the_lot_sheets_running_score_equals_a_fresh_pricing(instance):
    plant = build_plant(instance, start_state_of(instance))
    annealer = LotAnnealer(plant, new_dice(1, 0))
    annealer.begin(first_lots(plant), HOT, PENALTY)
    annealer.advance(2000, 0.0, 1.0)
    running = annealer.score
    annealer.advance(0, 1.0, 1.0)
    assert running == pytest.approx(annealer.score, abs=1e-3)


def twin_lines_with_each_others_packs():
    packs = {"can": ["c1", "c2", "c3"], "bottle": ["b1", "b2", "b3"]}
    products = [*packs["can"], *packs["bottle"]]
    instance = Instance(
        {
            "periods": [{"period": "W1", "hours": 35}],
            "syrups": [{"syrup": "S"}],
            "products": [{"product": name, "syrup": "S", "litres_per_unit": 1} for name in products],
            "lines": [{"line": "L1", "last_product": "c1"}, {"line": "L2", "last_product": "b1"}],
            "tanks": [{"tank": "T", "max_litres": 10_000}],
            "rates": [
                {"line": li, "product": p, "units_per_hour": 10} for li in ("L1", "L2") for p in products
            ],
            "line_changeovers": [
                {"line": line, "from": old, "to": new, "hours": 0, "cost": 1 if old[0] == new[0] else 1000}
                for line in ("L1", "L2")
                for old, new in permutations(products, 2)
            ],
            "demand": [{"product": name, "period": "W1", "units": 100} for name in products],
        }
    )
    plant = build_plant(instance, start_state_of(instance))
    rates = rate_indices(instance, plant.rates)
    lots = [
        Lot(100, rates[li, name], 0) for li, pack in (("L1", "bottle"), ("L2", "can")) for name in packs[pack]
    ]
    return plant, lots


def test_twin_lines_that_have_each_others_packs_trade_their_lots():
    plant, lots = twin_lines_with_each_others_packs()
    annealer = LotAnnealer(plant, new_dice(1, 0))
    annealer.begin(lots, (0.01, 0.01), (1000.0, 1000.0))
    annealer.advance(2000, 0.0, 1.0)
    assert annealer.score == pytest.approx(4)
