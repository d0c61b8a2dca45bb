"""Schedules as people type them, and whole plans with edited lists."""

import io
import json
from datetime import datetime
from functools import partial

import openpyxl
import pytest

from sitlsp import InputError, Instance, Result, bundled, read_instance
from sitlsp.files.formats import format_plan, template_workbook
from sitlsp.files.own_plans import parse_own, read_own, read_unedited_plan
from sitlsp.files.schedules import listed_schedule, pasted_schedule
from sitlsp.methods.result import Search
from tests.files.saving import answered
from tests.plants import DATA, good_plan

PLANT = bundled.load("demo-shifts")  # from Monday 4 January 2027, 06:00
F1 = bundled.load("F1")
COLA, TONIC = ("Can line", "Cola 330 ml can"), ("Can line", "Tonic 250 ml can")


def read(text, plant=PLANT):
    return [row[:4] for row in pasted_schedule(plant, text).rows]


@pytest.mark.parametrize(
    "text",
    [
        "line,product,units\nCan line,Cola 330 ml can,12000\nCan line,Tonic 250 ml can,2400",
        "Can line\tCola 330 ml can\t12,000\nCan line\tTonic 250 ml can\t2,400\n",
        "Can line, Cola 330 ml can, 12000\nCan line, Tonic 250 ml can, 2400",
        "can   cola 330ml can   12 000\ncan   TONIC 250 ML CAN   2400 cases",
        "Cola 330 ml can;12.000;Can line\nTonic 250 ml can;2.400;Can line",
        "Programação\n\nLinha;Produto;Qtde;Obs\nCan line;Cola 330 ml can;12.000,0;urgente\n"
        ";Tonic 250 ml can;2400",
        "Line\tProduct\tCases\nCan line\n\tCola 330 ml can\t12000\n\tChangeover\t1\n"
        "\tTonic 250 ml can\t2400\nTotal\t\t14400",
        "line,product,units\nCan line,Cola 330 ml can,120 pallets\nCan line,Orange 2 L,0\n"
        "ditto,Tonic 250 ml can,20 plt",
        "line,product,units\nCan line,Cola 330 ml can,1.200E+04\nCan line,Tonic 250 ml can,2.400e3",
        "Line,SKU,Pallets\nCan line,Cola 330 ml can,120\nCan line,Tonic 250 ml can,20",
    ],
)
def test_a_list_is_read_however_it_is_typed(text):
    assert read(text) == [(*COLA, 12000, 0), (*TONIC, 2400, 0)]


@pytest.mark.parametrize(
    ("header", "cell", "hour"),
    [
        ("period", "Week 2", 168),
        ("Week", "2", 168),
        ("period", "w3", 336),
        ("start", "30.5", 30.5),
        ("start", "2027-01-05 14:00", 32),
        ("Not before", "13/01/2027 06:00", 216),
        ("Day", "Wed", 42),
        ("Date", "2027-01-06", 42),
        ("start", "Tuesday 2 pm", 32),
        ("Day;Start", "2027-01-05;14:00", 32),
        ("Week;Day;Start", "2;Tue;14h", 200),
        ("start", "2027-01-04", 0),
        ("start", "46392.3333333333", 26),
    ],
)
def test_not_before_may_be_a_period_a_day_or_a_time(header, cell, hour):
    assert read(f"line;product;units;{header}\nCan line;Cola 330 ml can;1000;{cell}") == [(*COLA, 1000, hour)]


def test_a_product_with_no_units_is_asked_about():
    text = "line,product,units\nCan line,Cola 330 ml can,\nCan line,Tonic 250 ml can,1200"
    assert len(answered(text, "skip", read=partial(pasted_schedule, PLANT)).rows) == 1


def test_weekdays_go_on_from_the_row_above():
    text = "Can line,Cola 330 ml can,1000,Fri\nCan line,Tonic 250 ml can,1200,Tue"
    assert [row[3] for row in read(text)] == [90, 186]


def test_a_line_may_be_its_number_and_a_product_its_label_or_its_code_without_zeros():
    data = json.loads(json.dumps(F1.to_dict()).replace('"Cola 2 L PET x6"', '"0017"'))
    data["products"][0]["label"] = "Big cola"
    assert read("line,product,units\n1,17,80\nL1,big cola,160", Instance(data)) == [
        ("Line 1", "0017", 80, 0),
        ("Line 1", "0017", 160, 0),
    ]


def test_every_fault_is_named_with_its_cell():
    text = "line,product,units,period\nCan lime,Cola 330 ml,-5,Week 9\nCan line,Cola 2 L,lots,"
    with pytest.raises(InputError) as refusal:
        read(text)
    assert [fault.cell for fault in refusal.value.faults] == ["A2", "B2", "C2", "D2", "C3"]
    assert "did you mean 'Cola 330 ml can'" in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("line,product,units", "has no row"),
        ("line,product\nCan line,Cola 2 L", "column units"),
        ("line,product,units\nCan line,Cola 2 L,1,200", "more cells than the header"),
        ("Can line,Cola 2 L,1,200", "more cells than the header"),
        ("line,product,units,start\nCan line,Cola 2 L,80,soon", "'soon' is not a number"),
    ],
)
def test_what_is_no_schedule_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_rows_from_python_may_have_dates_and_gaps():
    rows = [
        {"line": "Can line", "product": COLA[1], "units": 1000, "start": datetime(2027, 1, 5, 6)},
        {"line": "Can line", "product": TONIC[1], "units": 1200, "start": float("nan")},
    ]
    assert listed_schedule(PLANT, rows).rows == [(*COLA, 1000, 24, 1, True), (*TONIC, 1200, 0, 2, False)]


@pytest.fixture(scope="module")
def workbook():
    return format_plan(F1, Result.checked(F1, good_plan("F1"), Search("")), ".xlsx")


def edited(workbook, sheet, column, change):
    """The first filled cell of that column is changed."""
    book = openpyxl.load_workbook(io.BytesIO(workbook))
    cells = next(cells for cells in book[sheet].columns if cells[0].value == column)
    cell = next(cell for cell in cells[1:] if cell.value)
    cell.value = change(cell.value)
    book.save(content := io.BytesIO())
    return content.getvalue(), cell.coordinate


def test_the_apps_own_workbook_is_taken_as_it_stands(workbook):
    brought = parse_own(F1, "plan.xlsx", workbook)
    assert (len(brought.plan.runs), brought.schedule.warnings) == (len(good_plan("F1").runs), [])
    released = read_own(read_instance(DATA / "release" / "plant.xlsx"), DATA / "release" / "plan.xlsx")
    assert released.plan and not released.schedule.warnings


def test_an_edit_to_the_dispatch_sheet_is_followed_or_named(workbook, tmp_path):
    content, _ = edited(workbook, "line dispatch", "units", lambda units: units + 800)
    brought = parse_own(F1, "plan.xlsx", content)
    assert brought.plan is None
    units = sum(run.units for run in good_plan("F1").runs) + 800
    assert sum(row.units for row in brought.schedule.rows) == pytest.approx(units)
    (tmp_path / "plan.xlsx").write_bytes(content)
    with pytest.raises(InputError, match="sitlsp follow"):
        read_unedited_plan(F1, tmp_path / "plan.xlsx")
    assert read_unedited_plan(F1, tmp_path / "plan.xlsx", {"plan.edits": "skip"}).runs == good_plan("F1").runs


@pytest.mark.parametrize(("sheet", "column"), [("syrup room", "litres"), ("line dispatch", "pallets")])
def test_an_edit_that_cannot_be_used_is_a_question(workbook, sheet, column):
    content, cell = edited(workbook, sheet, column, lambda amount: 2 * amount)
    with pytest.raises(InputError, match=f"{sheet}, cell {cell}"):
        parse_own(F1, "plan.xlsx", content)
    assert parse_own(F1, "plan.xlsx", content, {"plan.edits": "skip"}).plan


def test_a_schedule_is_asked_about_like_any_table():
    text = "line,product,units,status\nCan line,Cola 330 ml can,1000,Done\nCan line,Tonic 250 ml can,1200,"
    (row,) = answered(text, "skip", read=partial(pasted_schedule, PLANT)).rows
    assert row[:3] == (*TONIC, 1200)


def test_a_plan_that_breaks_a_rule_becomes_a_schedule():
    data = good_plan("F1").to_dict() | {"washes": []}
    brought = parse_own(F1, "plan.json", json.dumps(data).encode())
    assert (brought.plan, len(brought.schedule.rows)) == (None, len(data["runs"]))
    assert "rule 18" in str(brought.schedule.warnings[1])


def test_a_plants_rates_are_not_taken_for_a_schedule():
    with pytest.raises(InputError, match="holds a plant, and no sheet called schedule"):
        parse_own(F1, "plant.xlsx", template_workbook())
