import json

import pytest

from sitlsp import check, read_instance, read_plan
from tests.cli.running import assert_refused, sitlsp
from tests.plants import DATA

F1_PLAN = DATA / "plans" / "F1.json"
BUDGET = ("--evaluations", 2000)


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_roll_then_plan_on_steadily(tmp_path, suffix):
    plant, rest, plan = (tmp_path / f"{name}{suffix}" for name in ("next", "rest", "plan"))
    (tmp_path / "demand.csv").write_text("product,period,units\nCola 2 L PET x6,Week 5,8000")
    new = ("--add-periods", 1, "--with", tmp_path / "demand.csv")
    rolled = sitlsp("roll", "F1", F1_PLAN, "--out", plant, "--plan-out", rest, *new)
    assert "Mon 11 Jan to" in rolled.stdout and "Week 5: units 0 -> 8,000" in rolled.stdout
    assert check(read_instance(plant), read_plan(rest)).valid
    solved = sitlsp(
        "solve", plant, "--start", rest, "--steady", "--firm", 168, "--workers", 1, *BUDGET, "--out", plan
    )
    assert "before Mon 18 Jan" in solved.stdout
    assert sitlsp("check", plant, plan).exit_code == 0


def test_roll_to_wednesday_with_what_was_counted(tmp_path):
    out, stock = tmp_path / "next.json", tmp_path / "stock.csv"
    stock.write_text("Material;On hand\nCola 2 L PET x6;1234")
    arguments = ("roll", "F1", F1_PLAN, "--at", 54, "--stock", stock, "--out", out)
    assert_refused(sitlsp(*arguments), "--answer stock.others=keep")
    assert "Wed 6 Jan to" in sitlsp(*arguments, "--others", "keep").stdout
    assert read_instance(out).products["Cola 2 L PET x6"].opening_stock == 1234


def test_roll_refuses_to_lose_anything(tmp_path):
    out = tmp_path / "next.json"
    assert_refused(sitlsp("roll", "F1", F1_PLAN, "--out", out, "--periods", 4), "no period would be left")
    assert_refused(sitlsp("roll", "demo", F1_PLAN, "--out", out), "only a valid plan")
    assert_refused(sitlsp("roll", "F1", F1_PLAN, "--out", F1_PLAN), "replace the input")
    assert_refused(sitlsp("roll", "F1", F1_PLAN, "--out", out, "--plan-out", out), "a file each")
    assert not out.exists()


def test_follow_prices_a_part_of_a_schedule_and_the_report_claims_no_saving(tmp_path):
    schedule, own, report = tmp_path / "mine.csv", tmp_path / "own.json", tmp_path / "report.html"
    schedule.write_text("Line;Product;Qty\n1;Cola 2 L PET x6;8.000\n2;Cola 350 ml can x24;5000")
    followed = sitlsp("follow", "F1", schedule, "--out", own, *BUDGET)
    assert "Row 3 (5,000 units of Cola 350 ml can x24 on Line 2) is left out" in followed.stdout
    assert sum(run["units"] for run in json.loads(own.read_text())["runs"]) == pytest.approx(8000)
    sitlsp("report", "F1", F1_PLAN, "--own", own, "--out", report, "--proof-seconds", 0)
    first_page = report.read_text(encoding="utf-8").split("</section>")[0]
    assert "No saving is stated" in first_page and "not like for like" in first_page
    schedule.write_text("line,product,units\nLine 7,Cola 2 L PET x6,80")
    assert_refused(sitlsp("follow", "F1", schedule), "mine.csv, row 2, column line, cell A2")
