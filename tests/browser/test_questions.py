"""A file that leaves a doubt is asked about on the page, and an update shows what it changes."""

import json
import sqlite3
from contextlib import closing

from playwright.sync_api import expect

from sitlsp.workspace.store import Store
from tests.files.messy import BIG, DUE, TABLES, as_workbook

HEADER = ["product", "period", "units", "status"]
ROWS = [[name, f"W{week}", units, "Open"] for name, due in DUE.items() for week, units in enumerate(due, 1)]


def test_a_question_its_kept_answer_the_preview_and_a_failed_save(visitor, server, tmp_path):
    settings = [TABLES["settings"][0], ["name", "Asked plant"]]
    book = as_workbook(settings=settings, demand=[HEADER, *ROWS, [BIG, "W1", 3000, "*Closed*"]])
    (tmp_path / "plant.xlsx").write_bytes(book["plant.xlsx"])
    page = visitor.page
    visitor.open("plant")
    visitor.upload(tmp_path / "plant.xlsx")
    visitor.see("says '*Closed*'; do such rows count?")
    expect(page.locator(".st-key-refusal td").last).to_have_text("Cola 2L | W1 | 3000 | *Closed*")
    expect(page.get_by_role("heading", name="Asked plant")).to_have_count(0)
    visitor.press("Leave them out")
    expect(page.get_by_role("heading", name="Asked plant")).to_be_visible()
    expect(visitor.figure("Demand, in units")).to_have_text("25,000")

    rows = [["product", "status", "W1"], [BIG, "Open", 9000], [BIG, "*Closed*", 500]]
    (tmp_path / "ZSD0042.csv").write_text("\n".join(json.dumps(row)[1:-1] for row in rows))
    visitor.settle()
    visitor.press("Update a table")
    dialog = page.get_by_role("dialog")
    dialog.locator("input[type=file]").set_input_files(tmp_path / "ZSD0042.csv")
    visitor.press("Read it as demand")
    visitor.press("Set their demand to 0")
    visitor.press("Take my answers back")
    visitor.press("Read it as demand")
    visitor.press("Keep their demand")
    visitor.see("The total goes from 25,000 to 25,800")
    expect(dialog.locator("td")).to_have_text(["demand", "Cola 2L, W1", "units", "8,200", "9,000"])
    with closing(sqlite3.connect(server.home / "sitlsp.db", isolation_level=None)) as database:
        database.execute(
            "CREATE TRIGGER full BEFORE INSERT ON instances BEGIN SELECT RAISE(FAIL, 'full'); END"
        )
        try:
            visitor.press("Apply it")
            visitor.see("The update could not be saved, so the plant is unchanged.")
        finally:
            database.execute("DROP TRIGGER full")
    expect(visitor.figure("Demand, in units")).to_have_text("25,000")
    visitor.press("Apply it")
    expect(page).to_have_title("Schedule · sitlsp")
    store = Store(server.home)
    assert store.plant(store.entries("plants")[0].id).demand == DUE | {BIG: [9000, 6100]}
