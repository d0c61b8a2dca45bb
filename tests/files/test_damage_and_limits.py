import contextlib
import json
import random
import tracemalloc

import pytest

from sitlsp import InputError, read_instance
from sitlsp.files import limits
from sitlsp.files.containers.archives import zipped
from sitlsp.files.formats import parse_instance
from tests.files.saving import PLANT, csv_files, in_code_page, refusal, tables_in, unzipped, workbook

CLEAN = tables_in(csv_files())
BOOK = workbook()["plant.xlsx"]
WHOLE_FILES = {"p.xlsx": BOOK, "p.zip": zipped(csv_files()), "p.json": json.dumps(CLEAN).encode()}
PERIODS_PART = "xl/worksheets/sheet1.xml"


def with_part(path, change):
    parts = unzipped(BOOK)
    return {"plant.xlsx": zipped(parts | {path: change(parts[path])})}


def damaged(content, dice):
    at = dice.randrange(len(content))
    noise = dice.choice([b"", b'"', b"-", b"9" * 30, b"\n", b",", b"\x00", dice.randbytes(2)])
    return content[:at] + noise + content[at + dice.choice([0, 1, 1, 9, len(content)]) :]


@pytest.mark.parametrize("name", ["p.xlsx", "p.zip"])
def test_a_damaged_archive_is_refused_or_read_right(name):
    dice = random.Random(1)
    for _ in range(150):
        with contextlib.suppress(InputError):
            assert tables_in({name: damaged(WHOLE_FILES[name], dice)}) == CLEAN


def test_damage_inside_any_format_is_an_input_error_at_worst():
    dice, refused = random.Random(2), 0
    grids = {
        "demand": [["product", "W1", "W2"], ["A", 1, 2]],
        "line_changeovers": [["from", "A", "B"], ["A", 0, 1], ["B", 1, 0]],
        "settings": [["setting", "value"], ["start", "13/03/2027 06:00"]],
        "downtime": [["resource", "start", "end"], ["L1", "14/03/2027 06:00", "15/03/2027"]],
    }
    inputs = {"": csv_files(**grids), "p.xlsx": unzipped(BOOK), "p.json": {"p.json": WHOLE_FILES["p.json"]}}
    for _ in range(150):
        for packed_as, files in inputs.items():
            name = dice.choice(list(files))
            files = files | {name: damaged(files[name], dice)}
            try:
                parse_instance({packed_as: zipped(files)} if packed_as == "p.xlsx" else files)
            except InputError:
                refused += 1
    assert refused > 200


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"p.xlsx": b""}, "the file is empty"),
        ({"p.xlsx": BOOK[:2000]}, "damaged or cut short"),
        ({"p.xlsx": b"period,hours"}, "not a real .xlsx file"),
        ({"p.xls": b"\xd0\xcf\x11\xe0 and so on"}, "save it as .xlsx"),
        ({"p.ods": zipped({"content.xml": b""})}, "damaged"),
        ({"p.xlsb": zipped({"xl/workbook.bin": b""})}, "save it as .xlsx"),
        ({"demand.csv": b"product,period,units"}, "is one table"),
        (csv_files() | workbook(), "give it alone"),
        (csv_files(demand=BOOK), "demand.csv: is not a CSV file"),
        (csv_files(demand=""), "demand.csv: is empty"),
        (workbook(**dict.fromkeys(PLANT), Sheet1=[[1]]), "found: Sheet1"),
        ({"p.zip": zipped({"inner.zip": WHOLE_FILES["p.zip"]})}, "a zip inside a zip"),
        ({"p.json": b'{"format": 1' + b"0" * 5000 + b"}"}, "thousands of digits"),
        (with_part(PERIODS_PART, lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml), "damaged"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_the_wrong_kind_of_file_says_what_to_do(files, cause):
    assert cause in refusal(files)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_json_in_other_encodings(encoding):
    text = json.dumps(CLEAN | {"name": "São João"}, ensure_ascii=False)
    assert in_code_page({"p.json": text.encode(encoding)}, encoding).name == "São João"


def with_periods(count):
    rows = [["period", "hours"], *([f"W{number + 1}", 1] for number in range(count))]
    data = CLEAN | {"periods": [{"period": name, "hours": hours} for name, hours in rows[1:]]}
    return [csv_files(periods=rows), workbook(periods=rows), {"p.json": json.dumps(data).encode()}]


def test_ten_thousand_periods_are_the_most_in_every_format():
    assert len(parse_instance(with_periods(10_000)[0]).periods) == 10_000
    for files in with_periods(10_001):
        message = refusal(files)
        assert message.startswith("periods")
        assert "more than the limit of 10,000 rows" in message


def test_a_plant_too_large_to_hold_is_refused_though_each_table_is_small():
    data = CLEAN | {"products": [{}] * 3000, "periods": [{}] * 3000}
    assert "products × periods is more than the limit" in refusal({"p.json": json.dumps(data).encode()})


@pytest.mark.parametrize("depth", [25, 100_000])
def test_nesting(depth):
    assert "limit of 20 levels" in refusal({"p.json": b'{"x":' + b"[" * depth + b"]" * depth + b"}"})
    assert "damaged" in refusal(with_part(PERIODS_PART, lambda _: b"<a>" * depth))


def test_large_inputs_are_refused_before_they_are_in_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 10 * limits.MEGABYTE)
    packed = {"p.zip": zipped(csv_files(demand=b" " * 11 * limits.MEGABYTE))}
    with (tmp_path / "p.json").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    tracemalloc.start()
    assert refusal(packed) == "demand.csv: unpacked, the input is more than the limit of 10 MB"
    with pytest.raises(InputError, match="limit of 50 MB"):
        read_instance(tmp_path / "p.json")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < limits.MEGABYTE


def test_cells_count_over_all_tables(monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 40)
    for files in (csv_files(), {"p.xlsx": BOOK}):
        assert "more than the limit of" in refusal(files)


def test_a_cell_in_the_far_corner_costs_nothing():
    def stray(book):
        book["demand"]["XFD1048576"] = "x"

    assert tables_in(workbook(stray)) == CLEAN
