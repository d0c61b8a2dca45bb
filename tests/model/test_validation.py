from contextlib import suppress
from math import inf, nan

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sitlsp import InputError, Instance, Plan
from sitlsp.model.schema import INSTANCE_TABLES, SETTINGS
from tests.model.paper import plant, plant_data

# An edit, then the column at fault and a part of the cause.
FAULTS = [
    (("settings", 0, {"format": 2}), "format", "format 2 is not known"),
    (("settings", 0, {"start": "next Monday"}), "start", "not a date"),
    (("settings", 0, {"start": "2027-01-04T06:00+01:00"}), "start", "time zone"),
    (("settings", 0, {"start": "9999-12-31T23:00"}), "start", "year 9999"),
    (("settings", 0, {"overflow_cost": None}), "overflow_cost", "warehouse_units needs it"),
    (("periods", 0, {"hours": 0}), "hours", "more than 0"),
    (("periods", 2, {"period": "W1", "hours": 1}), "period", "earlier row"),
    (("syrups", 0, {"shelf_life_hours": 0}), "shelf_life_hours", "more than 0"),
    (("syrups", 1, {"dump_cost": -1}), "dump_cost", "negative"),
    (("products", 0, {"litres_per_unit": 0}), "litres_per_unit", "more than 0"),
    (("products", 0, {"syrup": "cola"}), "syrup", "did you mean 'Cola'?"),
    (("products", 1, {"holding_cost": nan}), "holding_cost", "not a finite"),
    (("products", 1, {"opening_stock": True}), "opening_stock", "not a number"),
    (("products", 2, {"safety_cost": ""}), "safety_cost", "safety_stock needs it"),
    (("lines", 0, {"last_product": 1.5}), "last_product", "not a name"),
    (("lines", 1, {"last_product": "\ud800"}), "last_product", "broken character"),
    (("tanks", 0, {"min_litres": 501}), "min_litres", "above max_litres"),
    (("tanks", 0, {"opening_litres": 501}), "opening_litres", "above max_litres"),
    (("tanks", 0, {"last_syrup": None}), "last_syrup", "opening_litres needs it"),
    (("tanks", 0, {"last_syrup": "Lime"}), "last_syrup", "may not hold"),
    (("tanks", 1, {"max_litres": 0}), "max_litres", "more than 0"),
    (("tanks", 2, {"tank": "T3", "max_litres": 1}), "tank", "gives this one no syrup"),
    (("rates", 0, {"units_per_hour": 0}), "units_per_hour", "more than 0"),
    (("rates", 1, {"units_per_hour": 1e-300}), "units_per_hour", "too near 0"),
    (("rates", 2, {"unit_cost": inf}), "unit_cost", "not a finite"),
    (("rates", 3, {"product": "Bottle"}), "product", "earlier row"),
    (("demand", 0, {"units": None}), "units", "required"),
    (("demand", 1, {"units": "ten"}), "units", "not a number"),
    (("demand", 2, {"period": "W3"}), "period", "not in periods"),
    (("demand", 3, {"units": 1e308}), "units", "too large"),
    (("demand", 4, {"units": 10**400}), "units", "too large"),
    (("tank_syrups", 3, {"tank": "T1", "syrup": "Cola"}), "syrup", "earlier row"),
    (("line_changeovers", 1, {"line": None}), "to", "earlier row"),
    (("tank_changeovers", 0, {"from": "Can"}), "from", "not in syrups"),
    (("downtime", 0, {"end": 1}), "end", "before it starts"),
    (("downtime", 1, {"resource": "L9"}), "resource", "not in lines or tanks"),
]


def faults_of(data):
    with pytest.raises(InputError) as refusal:
        Instance(data)
    return refusal.value.faults


def place(edit, column):
    table, row, _ = edit
    return table, None if table == "settings" else row + 1, column


@pytest.mark.parametrize(("edit", "column", "cause"), FAULTS)
def test_each_fault_has_its_place_and_cause(edit, column, cause):
    (fault,) = faults_of(plant_data(edit))
    assert (fault.table, fault.row, fault.column) == place(edit, column)
    assert cause in fault.cause


def test_all_faults_are_found_at_once():
    edits = {place(edit, column): edit for edit, column, _ in FAULTS}
    found = faults_of(plant_data(*edits.values()))
    assert {(fault.table, fault.row, fault.column) for fault in found} == set(edits)


def test_a_message_names_table_row_name_column_and_cause():
    (fault,) = faults_of(plant_data(("rates", 1, {"unit_cost": -2})))
    assert str(fault) == "rates, row 2 (L1, Bottle), column unit_cost: -2 is negative"


def test_a_line_and_a_tank_cannot_share_a_name():
    (fault,) = faults_of(plant_data(("lines", 9, {"line": "T1"})))
    assert fault.cause == "a line has the same name"


@pytest.mark.parametrize(
    ("rows", "cause"), [(None, "is missing"), ([], "at least one row"), ({"a": 1}, "list of rows")]
)
def test_an_absent_table_is_one_fault(rows, cause):
    (fault,) = faults_of(plant_data() | {"periods": rows})
    assert fault.table == "periods"
    assert cause in fault.cause


def test_the_horizon_is_short_enough_for_exact_times():
    (fault,) = faults_of(plant_data(("periods", 0, {"hours": 1e12})))
    assert str(fault) == "periods, column hours: the periods last 1e+12 hours together; the limit is 1e+09"


def test_names_are_text():
    (fault,) = faults_of(plant_data(("lines", 9, {"line": "007"}), ("downtime", 0, {"resource": 7})))
    assert "'7' is not in" in fault.cause


def test_an_unknown_column_is_a_warning_and_a_misspelt_one_a_fault():
    (warning,) = plant(("products", 0, {"supplier": 3})).warnings
    assert (warning.table, warning.column) == ("products", "supplier")
    (fault,) = faults_of(plant_data(("products", 0, {"holding_cots": 3})))
    assert "did you mean 'holding_cost'" in fault.cause


def test_a_plan_gets_all_of_its_faults():
    with pytest.raises(InputError) as refusal:
        Plan.from_dict({"runs": [{"line": "L", "product": "P", "units": "x", "start": 0, "batch": "B"}, 3]})
    found = [(fault.table, fault.row, fault.column) for fault in refusal.value.faults]
    assert found == [("batches", None, None), ("runs", 1, "units"), ("runs", 1, "end"), ("runs", 2, None)]


junk = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["tank", "x"]), inner),
    max_leaves=3,
)
places = st.sampled_from(
    [("settings", name) for name in (*INSTANCE_TABLES, *(column.name for column in SETTINGS))]
    + [(table.name, column.name) for table in INSTANCE_TABLES.values() for column in table.columns]
)


@given(places, junk)
def test_junk_is_taken_or_refused_but_never_crashes(where, cell):
    for data in (cell, plant_data((where[0], 0, {where[1]: cell}))):
        with suppress(InputError):
            instance = Instance(data)
            assert Instance(instance.to_dict()) == instance
