from dataclasses import replace

import openpyxl

from sitlsp import Result, bundled
from sitlsp.files.formats import format_plan
from sitlsp.files.own_plans import read_own, read_unedited_plan
from sitlsp.methods.result import Search
from sitlsp.model.dispatch import line_shifts
from tests.plants import case, optimal_plan


def in_halves(plan):
    run, *others = plan.runs
    middle, half = (run.start + run.end) / 2, run.units / 2
    halves = replace(run, end=middle, units=half), replace(run, start=middle, units=half)
    return replace(plan, runs=(*halves, *others))


def test_an_unbroken_run_from_one_batch_is_one_row():
    plant, plan = case("thirds"), optimal_plan("thirds")
    assert line_shifts(plant, in_halves(plan)) == line_shifts(plant, plan)


def test_a_workbook_marks_overtime_says_that_it_is_issued_and_reads_back(tmp_path):
    plant, result = bundled.load(bundled.PEAK_DEMO), bundled.demo_result(bundled.PEAK_DEMO)
    path, issued = tmp_path / "plan.xlsx", "Issued 4 Jan 2027 08:15, no. 3"
    path.write_bytes(format_plan(plant, result, ".xlsx", issued))
    book = openpyxl.load_workbook(path)
    assert {sheet.oddHeader.right.text for sheet in book} == {book["about"]["B2"].value} == {issued}
    header, *rows = book["line dispatch"].values
    days = {row[1].weekday() for row in rows if row[header.index("overtime")]}
    assert days == {5}
    brought = read_own(plant, path)
    assert (brought.plan, brought.schedule.warnings) == (read_unedited_plan(plant, path), [])


def test_an_older_workbook_with_a_run_in_pieces_draws_no_question(tmp_path, monkeypatch):
    plant, plan, path = case("thirds"), in_halves(optimal_plan("thirds")), tmp_path / "plan.xlsx"
    with monkeypatch.context() as older:
        older.setattr("sitlsp.model.dispatch.unbroken", lambda runs, hours: runs)
        older.setattr("sitlsp.files.plan_workbook.ABOUT_SHEET", "notes")
        path.write_bytes(format_plan(plant, Result.checked(plant, plan, Search("")), ".xlsx"))
    assert len(read_unedited_plan(plant, path).runs) == len(plan.runs)
