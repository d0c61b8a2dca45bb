from itertools import product
from math import inf

import pytest
from hypothesis import given, settings

from sitlsp import Instance
from sitlsp.model.advice import token_run_warnings
from sitlsp.model.matrices import ChangeMatrices
from tests.model.paper import plant
from tests.plants import random_plants


def test_empty_cells_take_their_defaults():
    instance = plant(("settings", 0, {"shortage_cost": "", "warehouse_units": None, "tank_syrups": []}))
    assert instance.products["Can"].shortage_cost == 10_000
    assert instance.warehouse_units == instance.syrups["Lime"].shelf_life_hours == inf
    assert instance.litre_costs["T1", "Lime"] == 0
    assert instance.tank_change("T1", "Cola", "Lime") == (1, 10)  # as a refill


def test_hours_and_cost_each_come_from_the_first_row_that_gives_them():
    instance = plant(("line_changeovers", 9, {"from": "Can", "to": "Can", "hours": 5}))
    assert instance.line_change("L1", "Can", "Bottle") == (2, 45)
    assert instance.line_change("L2", "Can", "Bottle") == (9, 45)
    assert instance.line_change("L1", "Bottle", "Can") == (1, 30)
    assert instance.line_change("L1", "Can", "Can") == instance.line_change("L1", None, "Can") == (0, 0)
    assert instance.tank_change("T1", None, "Cola") == (1.5, 12)
    assert instance.tank_change("T2", "Lime", "Lime") == (1, 10)


def test_demand_rows_add_up_and_downtime_windows_join():
    instance = plant()
    assert instance.demand["Can"] == [40, 90]
    assert instance.downtime["L1"] == [(2, 7)]
    assert instance.hours_down("L1", 6, 9) == 1


def test_editing_a_copy_of_the_tables_leaves_the_instance_alone():
    instance = plant()
    instance.to_dict()["demand"].clear()
    assert instance == plant() != plant(("demand", 0, {"units": 31}))


@settings(max_examples=30)
@given(random_plants)
def test_matrices_agree_with_single_look_ups(instance):
    matrices = ChangeMatrices(instance)
    for owners, names, matrix_of, change in (
        (instance.lines, list(instance.products), matrices.line, instance.line_change),
        (instance.tanks, list(instance.syrups), matrices.tank, instance.tank_change),
    ):
        for owner in owners:
            expected = [list(change(owner, *pair)) for pair in product(names, names)]
            assert matrix_of(owner, names).reshape(-1, 2).tolist() == expected


def test_a_token_run_is_warned_of_until_it_has_a_minimum():
    bridge = {"line": "L1", "product": "Keg", "units_per_hour": 1}
    costly = ("line_changeovers", 0, {"cost": 61})
    (warning,) = token_run_warnings(plant(costly, ("rates", 9, bridge)))
    assert "token run of Keg dodges the changeover from Can to Bottle" in warning.cause
    assert not token_run_warnings(plant(costly, ("rates", 9, bridge | {"min_units": 5})))
    assert not token_run_warnings(plant(("rates", 9, bridge)))


@pytest.mark.parametrize(
    ("table", "cells", "price"),
    [
        ("lines", {"wash_cost": 4000}, 10_000),
        ("lines", {"changeover_cost": 70_000}, 140_000),
        ("rates", {"unit_cost": 6000}, 2 * (6000 + 2 * 1000)),
    ],
)
def test_the_default_shortage_price_is_twice_the_dearest_other(table, cells, price):
    data = {
        "periods": [{"period": "W1", "hours": 10}],
        "syrups": [{"syrup": "S"}],
        "products": [
            {"product": "P", "syrup": "S", "litres_per_unit": 2},
            {"product": "Q", "syrup": "S", "litres_per_unit": 900, "shortage_cost": 1e6},
        ],
        "lines": [{"line": "L"}],
        "tanks": [{"tank": "T", "max_litres": 100}],
        "tank_syrups": [{"tank": "T", "syrup": "S", "litre_cost": 1000}],
        "rates": [{"line": "L", "product": "P", "units_per_hour": 1}],
        "demand": [],
    }
    data[table][0] |= cells
    assert [product.shortage_cost for product in Instance(data).products.values()] == [price, 1e6]
