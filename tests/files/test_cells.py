"""Numbers, dates, codes and encodings as people type and save them."""

import io
import json
from datetime import date, datetime, time, timedelta
from functools import partial

import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from sitlsp import read_instance
from tests.files.messy import said
from tests.files.saving import (
    PLANT,
    answered,
    csv_files,
    in_code_page,
    refusal,
    tables_in,
    warnings_of,
    workbook,
)
from tests.plants import DATA

START = [["setting", "value"], ["start", "2027-03-01T06:00"]]


def tank(cell, column="max_litres"):
    others = {"max_litres": 9000} | {column: cell}
    return [["tank", *others], ["T1", *others.values()]]


def down(*windows):
    return [["resource", "start", "end"], *(["L1", *window] for window in windows)]


def windows_in(files):
    return [(row["start"], row["end"]) for row in tables_in(files)["downtime"]]


@pytest.mark.parametrize("name", ["brazilian-excel.zip", "weekly-meeting.xlsx"])
def test_saved_files_equal_their_clean_twin(name):
    clean = read_instance(DATA / "saved" / "clean.json").to_dict()
    assert read_instance(DATA / "saved" / name).to_dict() | {"name": "clean"} == clean


@pytest.mark.parametrize(
    ("column", "text", "number"),
    [
        *[
            ("max_litres", text, 12500.5)
            for text in ("12.500,50", "12,500.5", "12\xa0500,5", "12'500.5", "1,25005E+04")
        ],
        ("max_litres", "0,35", 0.35),
        ("max_litres", "0,350", 0.35),
        ("max_litres", "1234,567", 1234.567),
        ("max_litres", "1.500.000", 1_500_000),
        ("max_litres", "1,50,000", 150_000),
        ("max_litres", " ５０００ L", 5000),
        ("refill_cost", "R$ 1.450,50", 1450.5),
        ("refill_cost", "-", 0),
        ("refill_hours", "0:30", 0.5),
        ("refill_hours", "37:15:00", 37.25),
        ("refill_hours", "1h30", 1.5),
        ("refill_hours", "12:15:00 AM", 0.25),
        ("refill_hours", "45 min", 0.75),
        ("refill_hours", "2,5 h", 2.5),
    ],
)
def test_typed_numbers(column, text, number):
    assert tables_in(csv_files(";", tanks=tank(text, column)))["tanks"][0][column] == number


@pytest.mark.parametrize(
    "text",
    ["1.2.3", "12,34,5", "1 2", "5%", "5 kg", "10²", "1_000", "nan", "inf", "1e999", "0:30", "(5)", "-"],
)
def test_what_is_no_amount_is_refused_at_its_cell(text):
    assert "tanks.csv, row 2 (T1), column max_litres, cell B2: " in refusal(csv_files(";", tanks=tank(text)))


@pytest.mark.parametrize(
    "files",
    [csv_files(";", tanks=tank("1.500")), csv_files(",", tanks=tank("1.500")), workbook(tanks=tank("1.500"))],
)
def test_an_ambiguous_number_is_named(files):
    assert "cell B2: '1.500' is ambiguous: it may be 1.5 or 1500" in refusal(files)


def test_the_rest_of_the_file_settles_a_number_only_for_its_likely_reading():
    for save in (partial(csv_files, ";"), workbook):
        comma, point = (
            save(tanks=tank("1.500"), periods=[["period", "hours"], ["W1", hours], ["W2", 40]])
            for hours in ("37,5", "37.5")
        )
        assert tables_in(comma)["tanks"][0]["max_litres"] == 1500
        assert answered(point, "decimals").tanks["T1"].max_litres == 1.5


def test_files_saved_elsewhere_or_in_two_minds_settle_nothing():
    resaved = csv_files(",", periods="period,hours\nW1,37.5\nW2,40", tanks="tank;max_litres\nT1;1.500")
    mixed = csv_files(";", periods="period;hours\nW1;37.5\nW2;37,5", tanks=tank("1.500"))
    assert "ambiguous" in refusal(resaved)
    assert "ambiguous" in refusal(mixed)


def test_three_places_between_commas_are_a_fraction_of_an_hour_but_a_question_in_an_amount():
    assert tables_in(csv_files(tanks=tank("1.125", "refill_hours")))["tanks"][0]["refill_hours"] == 1.125
    assert answered(csv_files(tanks=tank("1.125")), "thousands").tanks["T1"].max_litres == 1125


@pytest.mark.parametrize("header", ["period,hours", "period,hours,"])
def test_a_decimal_comma_between_commas_is_not_cut_off(header):
    assert "periods.csv, row 2" in refusal(csv_files(periods=f"{header}\nW1,37,5\nW2,40"))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *[
            (encoding, "Guaraná Limão")
            for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ],
        *[
            (page, name)
            for page in ("cp1252", "mac_roman", "cp850")
            for name in ("Guaraná Limão", "Maçã", "Pêssego Açaí")
        ],
        ("cp1252", "Joe’s Café® – 2 L"),
        ("cp1250", "Żółta pomarańcza"),
        ("cp1251", "Лимонад Буратино"),
        ("cp932", "メロンソーダ"),
    ],
)
def test_encodings(encoding, name):
    files = csv_files(syrups=f"syrup\r\nCola\r\nLime\r\n{name}\r\n".encode(encoding))
    instance = in_code_page(files, encoding)
    assert list(instance.syrups)[2] == name
    assert ("is not UTF-8" in said(instance)) == (not encoding.startswith("utf"))


def test_a_few_accents_that_fit_two_code_pages_are_a_question():
    text = json.dumps(tables_in(csv_files()) | {"name": "São João"}, ensure_ascii=False)
    assert "encoding=cp1252: São, João" in refusal({"plant.json": text.encode("cp1252")})


def test_a_stray_byte_does_not_garble_utf8():
    text = "syrup\nCola\nLime\nLimão\n".encode() + b"Caf\xe9"
    assert "syrups.csv, row 5: has a byte that is not utf-8" in refusal(csv_files(syrups=text))


def test_stray_spaces_and_split_accents_are_tidied():
    tidy = tables_in(csv_files(syrups="syrup\n\xa0Cola \nLime\u200b\nLima\u0303o \xa0Zero"))
    assert [row["syrup"] for row in tidy["syrups"]] == ["Cola", "Lime", "Limão Zero"]


def test_codes_in_a_workbook_are_read_as_shown():
    def pad(book):
        book["syrups"]["A4"].number_format = "0000"

    syrups = [*PLANT["syrups"], [17], [17], ["NA"], ["123456789012345678"], [date(2027, 1, 4)]]
    read = [row["syrup"] for row in tables_in(workbook(pad, syrups=syrups))["syrups"]]
    assert read[2:] == ["0017", "17", "NA", "123456789012345678", "2027-01-04"]


def test_a_code_that_excel_has_rounded_is_refused():
    assert "cell A4" in refusal(workbook(syrups=[*PLANT["syrups"], [123456789012345678]]))
    assert "cell A4" in refusal(csv_files(";", syrups=[*PLANT["syrups"], ["1,23457E+17"]]))


@pytest.mark.parametrize(("cell", "hours"), [(time(0, 20), 1 / 3), (timedelta(hours=37.5), 37.5)])
def test_a_workbooks_times_are_hours(cell, hours):
    assert tables_in(workbook(tanks=tank(cell, "refill_hours")))["tanks"][0]["refill_hours"] == hours


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("#DIV/0!", "error #DIV/0!"),
        ("=1+1", "no saved value"),
        (date(2027, 5, 1), "is a date"),
        (True, "not a number"),
    ],
)
def test_a_spoiled_optional_cell_is_not_taken_for_empty(cell, cause):
    message = refusal(workbook(tanks=tank(cell, "refill_hours")))
    assert "cell C2" in message
    assert cause in message


def formula_workbook(**saved):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, rows in PLANT.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        sheet.write_formula("C2", "=2*400", **saved)
    return {"plant.xlsx": content.getvalue()}


def test_a_formula_gives_its_saved_value_but_not_a_placeholder():
    assert tables_in(formula_workbook(value=800))["demand"][0]["units"] == 800
    assert "cell C2: is a formula with no saved value" in refusal(formula_workbook())


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2027-03-13 18:30",
            "2027/03/13 18:30:00",
            "13/03/2027 18:30",
            "3/13/2027 6:30 PM",
            "13.03.27 18h30",
        ),
        *("13-Mar-2027 18:30", "Sat, March 13, 2027 6:30 pm", "13 de março de 2027 às 18:30"),
    ],
)
def test_typed_dates(text):
    assert windows_in(csv_files(";", settings=START, downtime=down([0, text]))) == [(0, 300.5)]


@pytest.mark.parametrize("epoch", [None, CALENDAR_MAC_1904])
def test_a_workbooks_dates(epoch):
    def set_epoch(book):
        book.epoch = epoch or book.epoch

    start = [["Setting", "Value"], ["Start", datetime(2027, 3, 1, 6)]]
    files = workbook(
        set_epoch, settings=start, downtime=down([datetime(2027, 3, 1, 22), datetime(2027, 3, 2, 6, 20)])
    )
    assert windows_in(files) == [(16, 24 + 1 / 3)]
    assert tables_in(files)["start"] == "2027-03-01T06:00"


def test_an_ambiguous_date_is_named_unless_another_settles_it():
    vague = ["03/04/2027 06:00", "03/04/2027 08:00"]
    assert "cell B2: '03/04/2027 06:00' is ambiguous" in refusal(
        csv_files(settings=START, downtime=down(vague))
    )
    assert windows_in(csv_files(settings=START, downtime=down(vague, [0, "13/03/2027 00:00"])))[0] == (
        792,
        794,
    )
    assert windows_in(csv_files(settings=START, downtime=down(vague, [0, "03/13/2027 00:00"])))[0] == (72, 74)


def test_dates_need_a_start_and_no_zone():
    assert "the plant has no start" in refusal(csv_files(downtime=down([0, "2027-03-02 06:00"])))
    assert "time zone" in refusal(csv_files(settings=START, downtime=down([0, "2027-03-02T06:00+01:00"])))


def test_downtime_with_its_day_in_a_column_of_its_own():
    nights = [["Equipamento", "Data", "Hora de início", "Hora fim"], ["L1", "2027-03-01", "22:00", "06:00"]]
    assert windows_in(csv_files(settings=START, downtime=nights)) == [(16, 24)]


def test_downtime_from_before_the_start_is_cut_and_a_bare_last_day_is_a_question():
    files = csv_files(settings=START, downtime=down(["2027-02-27", "2027-03-02"]))
    assert answered(files, "back").downtime["L1"] == [(0, 18)]
    assert answered(files, "down").downtime["L1"] == [(0, 42)]


def test_dates_with_dots_and_dates_that_lost_their_format():
    assert windows_in(csv_files(settings=START, downtime=down([0, "02.03.2027 06:00"]))) == [(0, 24)]
    files = workbook(settings=START, downtime=down([46448.25, 46448.354166666664], [50_000, 50_001]))
    assert windows_in(files) == [(24, 26.5), (50_000, 50_001)]
    assert "cell B2: is read as a spreadsheet's number for a date" in warnings_of(files)
