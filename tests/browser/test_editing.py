"""Uploads in every format, and the Edit page."""

from playwright.sync_api import expect

from sitlsp import read_plan
from sitlsp.files.instance_sheets import template_plant
from tests.browser.grids import add_row, cell, download, downloaded_plant, open_table, paste, type_into
from tests.files.saving import csv_files
from tests.plants import DATA


def upload(visitor, *paths):
    visitor.settle()  # the box of the upload before goes only when the page is done
    visitor.upload(*paths)


def test_every_format_is_uploaded_and_a_refused_file_loses_nothing(visitor, tmp_path):
    visitor.open()
    assert read_plan(download(visitor, "Download the plan (Excel)", tmp_path)).runs
    visitor.go("Plant")
    upload(visitor, download(visitor, "Download a template to fill in", tmp_path))
    visitor.see(template_plant().name)
    for name, content in csv_files(";").items():
        (tmp_path / name).write_bytes(content)
    upload(visitor, *tmp_path.glob("*.csv"))
    expect(visitor.figure("Demand, in units")).to_have_text("1,200")
    (tmp_path / "demand.csv").write_text("Produto;W1;W2\nA;1.500;2")
    upload(visitor, *tmp_path.glob("*.csv"))
    visitor.see("cell B2: '1.500' is ambiguous")
    expect(visitor.figure("Demand, in units")).to_have_text("1,200")
    upload(visitor, DATA / "saved" / "brazilian-excel.zip")
    expect(visitor.figure("Demand, in units")).to_have_text("25,000")


def test_edits_show_faults_survive_a_page_change_and_are_undone(visitor, tmp_path):
    visitor.open("edit")
    before = cell(visitor, 1, 1).text_content()
    type_into(visitor, 0, 1, "0,35")
    expect(visitor.page.get_by_role("button", name="Undo")).to_be_enabled()
    type_into(visitor, 1, 1, "lots")
    visitor.see("'lots' is not a number")
    visitor.go("Solve")
    visitor.see("The Edit page has faults to mend")
    visitor.open("edit")
    expect(cell(visitor, 1, 1)).to_have_text("lots")
    visitor.press("Undo")
    expect(cell(visitor, 1, 1)).to_have_text(before)
    visitor.see("No faults")
    first, second, *_ = downloaded_plant(visitor, tmp_path).forecast.values()
    assert (first[0], second[0]) == (0.35, float(before))


def test_a_plant_is_built_from_nothing_with_weekly_shifts(visitor, tmp_path):
    visitor.open("edit")
    visitor.press("New plant")
    visitor.see("periods: needs at least one row")
    visitor.press("Add periods")
    expect(cell(visitor, 3, 1)).to_have_text("Week 4")
    add_row(visitor, "syrups", "*Cola*")
    add_row(visitor, "products", "0017", ["*Cola*"], "0,35")
    add_row(visitor, "lines", "L1")
    add_row(visitor, "tanks", "T1", "9000")
    add_row(visitor, "rates", ["L1"], ["0017"], "800")
    open_table(visitor, "demand")
    type_into(visitor, 0, 2, "5000")
    open_table(visitor, "downtime")
    visitor.press("Weekly shifts")
    visitor.press("Fill in the shifts")
    expect(cell(visitor, 0, 2)).to_have_text("Mon-Fri")
    visitor.press("Saturdays may be worked")
    visitor.page.get_by_label("A line's shift costs").fill("1,200")
    visitor.press("Offer the shifts")
    expect(cell(visitor, 0, 2)).to_have_text("Sat")
    plant = downloaded_plant(visitor, tmp_path)
    assert [offer.cost for offer in plant.calendar.offers] == [1200] * 4
    assert plant.products["0017"].safety_days == 3
    assert (plant.demand, plant.products["0017"].syrup) == ({"0017": [0, 5000, 0, 0]}, "*Cola*")
    assert plant.horizon - plant.hours_down("L1", 0, plant.horizon) == 4 * 5 * 16
    visitor.go("Plant")
    expect(visitor.figure("Demand, in units")).to_have_text("5,000")


def test_an_upload_shows_what_was_understood_and_a_paste_goes_by_name(visit):
    visitor = visit(permissions=["clipboard-read", "clipboard-write"])
    visitor.open("plant")
    upload(visitor, DATA / "messy" / "subtotal-in-customer-column.xlsx")
    visitor.see("rows that hold totals are left out: 4, 7, 10")
    upload(visitor, DATA / "messy" / "unit-format-min.ods")  # the same plant, from another file
    visitor.see("is converted: 30 is 0.5 hours")
    visitor.open("edit")
    paste(visitor, 0, 0, "Lime 2L\t12,500\t900\r\nCola 2L\t7,000\t6,100\r\n")
    visitor.see("12,500 is read as 12500")
    expect(cell(visitor, 2, 1)).to_have_text("12500")
    visitor.page.wait_for_timeout(500)  # the grid's own paste, had it run too, would come this much later
    expect(cell(visitor, 0, 1)).to_have_text("7000")
    expect(cell(visitor, 1, 1)).to_have_text("4000")
    paste(visitor, 0, 1, "Lime 3L\t1\t2")
    visitor.see("'Lime 3L' in the paste's first column is not in products")
    paste(visitor, 1, 1, "1,500\t2,500")
    expect(cell(visitor, 1, 2)).to_have_text("2500")
    expect(visitor.page.get_by_text("Nothing was changed")).to_have_count(0)
    visitor.go("Plant")
    expect(visitor.figure("Demand, in units")).to_have_text("30,500")
