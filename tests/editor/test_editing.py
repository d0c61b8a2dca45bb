from datetime import time

import pytest
from hypothesis import given, settings

from sitlsp import InputError
from sitlsp.editor.draft import empty_draft, plant_of, with_periods
from sitlsp.editor.grids import DemandGrid, Edits, SettingsGrid, TableGrid, period_pages
from sitlsp.editor.history import History
from sitlsp.editor.shifts import ShiftPattern, with_shifts
from sitlsp.files.formats import format_tables, parse_instance
from sitlsp.files.instance_sheets import template_plant
from sitlsp.model.schema import INSTANCE_TABLES
from sitlsp.model.windows import hours_in, within
from tests.plants import bundled, random_floor_plants

WEEKENDS = [
    {"resource": line, "start": at, "end": at + 56} for at in (112, 280) for line in ("Bottles", "Cans")
]
PLANT = template_plant().to_dict() | {"downtime": WEEKENDS}
del PLANT["shifts"], PLANT["overtime"]
WEEKDAYS = ShiftPattern(range(5), time(6), time(22))


def edited(draft, table, *edits, **more):
    return TableGrid(draft, table).edited(Edits(*edits, **more))


def faults_of(draft):
    with pytest.raises(InputError) as refused:
        plant_of(draft)
    return str(refused.value)


def test_a_plant_is_built_from_nothing():
    draft = empty_draft()
    assert "periods: needs at least one row" in faults_of(draft)
    draft = with_periods(draft, 2, 168)
    for table, row in {
        "syrups": {"syrup": " Cola "},
        "products": {"product": "0017", "syrup": "Cola", "litres_per_unit": "0,35"},
        "lines": {"line": "L1", "changeover_hours": "0:30"},
        "tanks": {"tank": "T1", "max_litres": "12.500,5"},
        "rates": {"line": "L1", "product": "0017", "units_per_hour": "900"},
    }.items():
        draft = edited(draft, table, added_rows=[row, {}])
    plant = plant_of(DemandGrid(draft, period_pages(draft)[0]).edited(Edits({0: {"period 1": "4000"}})))
    assert plant.demand == {"0017": [0, 4000]}
    assert (plant.products["0017"].litres_per_unit, plant.lines["L1"].changeover_hours) == (0.35, 0.5)
    assert plant.tanks["T1"].max_litres == 12_500.5


@settings(max_examples=20)
@given(random_floor_plants)
def test_retyping_every_cell_as_shown_changes_nothing(plant):
    draft = plant.to_dict() | {"start": "2027-01-04T06:00"}
    tables = (TableGrid(draft, name) for name in INSTANCE_TABLES)
    for grid in (SettingsGrid(draft), DemandGrid(draft, period_pages(draft)[0]), *tables):
        keys = [column.key for column in grid.columns]
        retyped = {position: dict(zip(keys, row, strict=True)) for position, row in enumerate(grid.rows)}
        assert plant_of(grid.edited(Edits(retyped))) == plant_of(draft)


def test_a_new_name_is_followed_everywhere_and_the_old_draft_is_untouched():
    plant = plant_of(edited(PLANT, "products", {0: {"product": "Cola XL"}}))
    assert plant.demand["Cola XL"] == [60_000, 75_000]
    assert plant.lines["Bottles"].last_product == "Cola XL"
    assert template_plant().to_dict()["products"] == PLANT["products"]


def test_names_that_only_change_rows_keep_their_demand_and_rates():
    draft = edited(PLANT, "products", {0: {"product": "Lemon 2 L"}, 2: {"product": "Cola 2 L"}})
    assert (draft["demand"], draft["rates"]) == (PLANT["demand"], PLANT["rates"])


def test_a_name_that_is_taken_is_a_fault_and_merges_nothing():
    draft = edited(PLANT, "products", {0: {"product": "Lemon 2 L"}})
    assert "an earlier row has the same product" in faults_of(draft)
    assert draft["demand"] == PLANT["demand"]
    assert DemandGrid(draft, ["Week 1"]).rows[-1] == ["Cola 2 L", "60000"]
    assert edited(PLANT, "tanks", {0: {"tank": "Cans"}})["tank_syrups"] == PLANT["tank_syrups"]


def test_deleting_a_product_takes_its_rows_along_but_a_syrup_leaves_its_products():
    plant = plant_of(edited(PLANT, "products", deleted_rows=[0]))
    assert (len(plant.rates), plant.lines["Bottles"].last_product, plant.line_changeovers) == (2, None, {})
    assert "(Lemon 2 L), column syrup: 'Lemon' is not in syrups" in faults_of(
        edited(PLANT, "syrups", deleted_rows=[1])
    )


@pytest.mark.parametrize(
    ("text", "cause"), [("1.500", "is ambiguous"), ("lots", "not a number"), ("1e999", "too large")]
)
def test_what_cannot_be_read_stays_in_its_cell_and_in_a_download(text, cause):
    draft = edited(PLANT, "tanks", {1: {"max_litres": text}})
    assert cause in faults_of(draft)
    assert TableGrid(draft, "tanks").rows[1][2] == text
    with pytest.raises(InputError, match="tanks, row 3"):
        parse_instance({"draft.xlsx": format_tables(draft, ".xlsx")})


def test_demand_rows_for_one_cell_show_as_their_sum_and_are_replaced_together():
    grid = DemandGrid(PLANT | {"demand": PLANT["demand"] * 2}, ["Week 1", "Week 2"])
    assert grid.rows[0] == ["Cola 2 L", "120000", "150000"]
    assert plant_of(grid.edited(Edits({0: {"period 0": "5", "period 1": None}}))).demand["Cola 2 L"] == [5, 0]


def test_downtime_and_the_start_are_dates():
    assert TableGrid(PLANT, "downtime").rows[0][2] == "Fri 2027-01-08 22:00"
    assert edited(PLANT, "downtime", {0: {"start": "2027-01-08 12:30", "end": "150"}})["downtime"][0] == {
        "resource": "Bottles",
        "start": 102.5,
        "end": 150,
    }
    assert SettingsGrid(PLANT).edited(Edits({1: {"value": "13/02/2027 6:00"}}))["start"] == "2027-02-13T06:00"
    assert "ambiguous" in faults_of(SettingsGrid(PLANT).edited(Edits({1: {"value": "03/04/2027"}})))


def test_undo_and_redo():
    history = History({"step": 1}).then({"step": 2}).then({"step": 2}).then({"step": 3})
    assert history.undone().undone().undone().draft == {"step": 1}
    assert history.undone().redone() == history
    assert history.undone().then({"step": 4}).redone().draft == {"step": 4}


@pytest.mark.parametrize(
    ("pattern", "start", "windows"),
    [
        (WEEKDAYS, "2027-01-04T00:00", [(0, 6), (22, 30), (46, 54), (70, 78), (94, 102), (118, 168)]),
        (WEEKDAYS, "2027-01-08T12:00", [(10, 66), (82, 90), (106, 114), (130, 138), (154, 162)]),
        (ShiftPattern(range(5), time(6), time(6)), "2027-01-04T06:00", [(120, 168)]),
        (ShiftPattern([6], time(22), time(5, 30)), "2027-01-04T00:00", [(5.5, 166)]),
        (ShiftPattern(range(7), time(6, 20), time(6, 20)), "2027-01-04T00:00", []),
    ],
)
def test_a_weeks_closed_hours(pattern, start, windows):
    plant = plant_of(with_shifts(PLANT | {"start": start}, ["Cans"], pattern, keeps_old=False))
    assert within(plant.closed["Cans"], 0, 168) == windows


def test_shifts_replace_or_join_only_those_of_the_chosen_lines_and_crews():
    def hours_closed(draft):
        return [hours_in(plant_of(draft).closed[name]) for name in ("Can line", "Fitters", "Syrup room")]

    draft = bundled("demo-shifts").to_dict()
    saturday = ShiftPattern([5], time(6), time(14))
    assert hours_closed(with_shifts(draft, ["Can line", "Fitters"], saturday, keeps_old=True)) == [
        240,
        240,
        264,
    ]
    assert hours_closed(with_shifts(draft, ["Fitters"], saturday, keeps_old=False)) == [264, 480, 264]
    del draft["start"]
    with pytest.raises(InputError, match="give the plant a start"):
        with_shifts(draft, ["Fitters"], saturday, keeps_old=False)


def test_a_crew_is_renamed_and_deleted_everywhere():
    draft = bundled("demo-shifts").to_dict()
    plant = plant_of(TableGrid(draft, "crews").edited(Edits({0: {"crew": "Mechanics"}}, deleted_rows=[1])))
    assert (plant.crew_of("Can line"), plant.crew_of("Tank 1")) == ("Mechanics", None)
    assert plant.closed["Mechanics"] == plant.closed["Can line"]
