import io
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from sitlsp import InputError, Instance, Plan, Result, read_plan
from sitlsp.files.formats import format_plan, write_plan
from sitlsp.methods.result import Search
from sitlsp.model.campaigns import campaigns
from tests.plants import OPTIMA, bundled, case, good_plan, optimal_plan

OPTION_WORDS = ("dump", "owed", "late", "safety", "warehouse", "overflow", "pallets", "kits", "washing")


def sheets_of(instance, plan):
    content = format_plan(instance, Result.checked(instance, plan, Search("ts")), ".xlsx")
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(content))}


def options_shown(instance, plan):
    sheets = sheets_of(instance, plan)
    text = str([list(sheets), sheets["costs"], *(rows[0] for rows in sheets.values())])
    return {word for word in OPTION_WORDS if word in text}


@pytest.mark.parametrize("name", [*OPTIMA, "C2", "H2"])
def test_a_plan_comes_back_to_the_last_digit(name, tmp_path):
    instance, plan = (case(name), optimal_plan(name)) if name in OPTIMA else (bundled(name), good_plan(name))
    for path in (tmp_path / "plan.xlsx", tmp_path / "plan.json"):
        write_plan(instance, Result.checked(instance, plan, Search("ts")), path)
        assert read_plan(path) == plan


def test_each_lines_list_prints_on_its_own_pages():
    instance = bundled("F1")
    content = format_plan(instance, Result.checked(instance, good_plan("F1"), Search("ts")), ".xlsx")
    sheet = openpyxl.load_workbook(io.BytesIO(content))["line dispatch"]
    lines = [cell.value for cell in sheet["A"]]
    rows_before = [lines.index(name) for name in dict.fromkeys(lines[1:])]
    assert [each.id for each in sheet.row_breaks.brk] == rows_before[1:]
    assert not sheet.sheet_properties.pageSetUpPr.fitToPage  # which would override them


def test_the_sheets_for_people_agree_with_the_plan():
    instance, plan = Instance(bundled("S1-I2").to_dict() | {"start": "2027-01-04T06:00"}), good_plan("S1-I2")
    sheets = sheets_of(instance, plan)
    header, *runs = sheets["line dispatch"]
    assert list(sheets)[:2] == ["line dispatch", "syrup room"]
    whole_campaigns = sum(round(campaign.units) for campaign in campaigns(instance, plan))
    assert sum(run[header.index("units")] or 0 for run in runs) == whole_campaigns
    assert [run[:2] for run in runs] == sorted(run[:2] for run in runs)
    assert all(run[1] >= datetime(2027, 1, 4, 6) for run in runs)
    assert len(sheets["syrup room"]) == len(plan.batches) + 1
    assert len(sheets["stock"]) == len(instance.products) * len(instance.periods) + 1
    assert dict(sheets["costs"])["total cost"] == Result.checked(instance, plan, Search("ts")).total


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("thirds", set()),
        ("dump-the-rest", {"dump"}),
        ("late-is-allowed", {"owed", "late"}),
        ("whole-pallets", {"pallets"}),
        ("whole-kits", {"kits", "dump"}),
        ("wash-is-due", {"washing"}),
    ],
)
def test_only_the_options_in_use_are_shown(name, words):
    assert options_shown(case(name), optimal_plan(name)) == words


def test_safety_stock_and_the_warehouse_are_shown():
    instance = Instance(case("safety-stock").to_dict() | {"warehouse_units": 5, "overflow_cost": 1})
    assert options_shown(instance, optimal_plan("safety-stock")) == {"safety", "warehouse", "overflow"}


def test_orders_cover_and_overtime_have_their_sheets():
    instance, plan = bundled("H2"), good_plan("H2")
    sheets = sheets_of(instance, plan)
    assert len(sheets["orders and shortages"]) == len(instance.orders) + 1
    assert {row[0] for row in sheets["days of cover"][1:]} == set(instance.products)
    assert sum(row[-1] for row in sheets["shifts to call in"][1:]) == dict(sheets["costs"])["overtime"]


def test_a_fault_in_an_edited_plan_names_its_cell(tmp_path):
    instance, path = case("thirds"), tmp_path / "plan.xlsx"
    write_plan(instance, Result.checked(instance, optimal_plan("thirds"), Search("ts")), path)
    book = openpyxl.load_workbook(path)
    book["runs"]["C2"] = "many"
    book.save(path)
    with pytest.raises(InputError, match=r"runs, row 2 .* cell C2: 'many' is not a number"):
        read_plan(path)


def test_an_empty_plan_says_so():
    assert sheets_of(case("no-demand"), Plan())["line dispatch"] == [("Nothing is planned.",)]


def test_washes_changeover_starts_and_pins_come_back(tmp_path):
    instance, plan = bundled("F1"), good_plan("F1")
    plan = replace(plan, runs=(replace(plan.runs[0], pinned=True), *plan.runs[1:]))
    assert plan.washes
    assert any(run.changeover_start is not None for run in plan.runs)
    write_plan(instance, Result.checked(instance, plan, Search("ts")), tmp_path / "plan.xlsx")
    assert read_plan(tmp_path / "plan.xlsx") == plan
