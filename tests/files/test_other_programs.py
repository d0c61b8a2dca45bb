"""The files in tests/data/messy, other programs' cells, and other formats.

The .xls and .ods files there are LibreOffice 7.4's copies of the .xlsx files of the same names.
"""

import csv
import random
import re
from contextlib import suppress

import pytest

from sitlsp import InputError, read_instance
from sitlsp.files import limits
from sitlsp.files.containers.archives import zipped
from sitlsp.files.formats import parse_instance
from sitlsp.files.inputs import open_path
from sitlsp.model.cells import Findings
from tests.files.messy import BIG, CLEAN, as_workbook, said
from tests.files.saving import answered, refusal, unzipped
from tests.plants import DATA

MESSY = DATA / "messy"
EXPECTED = list(csv.reader((MESSY / "expected.csv").read_text().splitlines()))[1:]
COPIES = sorted(path for path in MESSY.iterdir() if path.suffix in (".xls", ".ods") and path.stem != "html")


@pytest.mark.parametrize(("name", "twin", "refusal_words"), [row[:3] for row in EXPECTED])
def test_each_messy_file_is_read_right_or_refused_with_its_cause(name, twin, refusal_words):
    files = {name: (MESSY / name).read_bytes()}
    if twin:
        assert (
            answered(files, *["sort"] * name.startswith("weeks-sorted")).demand
            == read_instance(MESSY / twin).demand
        )
        assert name.startswith("weeks-sorted") or read_instance(MESSY / name) == read_instance(MESSY / twin)
    else:
        assert all(word in refusal(files) for word in refusal_words.split())


def test_the_clean_files_raise_no_warning():
    assert [said(read_instance(path)) for path in MESSY.glob("*clean.json")] == [""] * 6
    assert said(CLEAN) == ""


def with_cells(sheet, old, new):
    parts = unzipped(as_workbook()["plant.xlsx"])
    path = f"xl/worksheets/sheet{sheet}.xml"
    changed, count = re.subn(old, new, parts[path].decode())
    assert count
    return {"plant.xlsx": zipped(parts | {path: changed.encode()})}


LINES, DEMAND, SETTINGS = 4, 7, 8
B2 = r'<c r="B2".*?</c>'


@pytest.mark.parametrize(
    ("sheet", "old", "new"),
    [
        (DEMAND, B2, '<c r="B2" t="inlineStr"><is><r><t>82</t></r><r><t>00</t></r></is><v>8200</v></c>'),
        (DEMAND, B2, '<c r="B2"><v>8200</v><is><t>8,2 k</t></is></c>'),
        (DEMAND, B2, '<c r="B2" t="str"><f>82*100</f><v>8200</v></c>'),
        (DEMAND, r'<c r="\w+"', lambda found: found[0].lower()),
        (DEMAND, r' r="\w+"', ""),
        (LINES, B2, '<c r="B2" t="d"><v>PT0H30M</v></c>'),
        (DEMAND, r'(<row r="1".*?</row>)(.*</row>)', r"\2\1"),
        (DEMAND, '(<c r="C2")', r'</row><row r="2">\1'),
        (DEMAND, B2, '<c r="B2"><v>8200</v><extLst><ext><v>1</v></ext></extLst></c>'),
        (LINES, B2, '<c r="B2" t="d"><v>PT0.5H</v></c>'),
        (LINES, B2, '<c r="B2" t="d"><v>00:30:00.000</v></c>'),
        (LINES, B2, '<c r="B2" t="d"><v>1899-12-30T00:30:00Z</v></c>'),
        (LINES, B2, '<c r="B2" t="d"><v>1899-12-31T00:30:00</v></c>'),
        (SETTINGS, r'<c r="B3".*?</c>', '<c r="B3" t="d"><v>2027-04-12T06:00:00Z</v></c>'),
        (SETTINGS, r'<c r="B3".*?</c>', '<c r="B3" t="d"><v>2027-04-12T05:59:59.99999979045242400</v></c>'),
    ],
)
def test_cells_as_the_standard_allows_them(sheet, old, new):
    assert parse_instance(with_cells(sheet, old, new)) == CLEAN


def test_a_formula_that_gives_empty_text_is_an_empty_cell():
    files = with_cells(DEMAND, B2, '<c r="B2" t="str"><f>""</f><v></v></c>')
    assert parse_instance(files).demand[BIG] == [0, 6100]


@pytest.mark.parametrize("content", ["<html><table>".encode("utf-16"), b"%PDF-1.7", b"product\tW1\nA\t5\n"])
@pytest.mark.parametrize("name", ["export.xls", "export.xml"])
def test_another_format_is_refused_with_the_way_out(name, content):
    assert "as .xlsx" in refusal({name: content})


def test_a_strict_workbook():
    def strict(part):
        part = part.replace(
            b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"
        )
        return part.replace(
            b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument"
        )

    parts = unzipped(as_workbook()["plant.xlsx"])
    assert (
        parse_instance({"plant.xlsx": zipped({path: strict(part) for path, part in parts.items()})}) == CLEAN
    )


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_what_is_hidden_or_struck_out_is_marked(suffix):
    shown, hidden = open_path(DATA / "marks" / f"marks.{suffix}", Findings()).sheets
    assert (shown.is_hidden, hidden.is_hidden) == (False, True)
    sheet = shown.read("demand")
    assert (sheet.hidden_rows, sheet.hidden_columns, sheet.struck) == ({3}, {1, 2}, {(4, 0), (4, 3)})


@pytest.mark.parametrize("formula", ["82*100", "SUM(sales!B2:B9)"])
def test_arithmetic_with_an_empty_value_was_never_calculated(formula):
    assert "no saved value" in refusal(with_cells(DEMAND, B2, f'<c r="B2" t="str"><f>{formula}</f><v/></c>'))


def test_a_workbook_is_known_by_its_content():
    parts = unzipped(as_workbook()["plant.xlsx"])
    renamed = {
        path.replace("workbook.xml", "workbook2.xml"): part.replace(b"workbook.xml", b"workbook2.xml")
        for path, part in parts.items()
    }
    assert parse_instance({"plant.csv": zipped(renamed)}) == CLEAN


@pytest.mark.parametrize("path", COPIES, ids=lambda path: path.name)
def test_xls_and_ods_are_read_as_xlsx_is(path):
    copy, original = read_instance(path), read_instance(path.with_suffix(".xlsx"))
    assert (copy, copy.warnings) == (original, original.warnings)


@pytest.mark.parametrize("path", COPIES[:2], ids=lambda path: path.suffix)
def test_xls_and_ods_are_held_to_the_limits_and_may_be_damaged(path, monkeypatch):
    content, dice = path.read_bytes(), random.Random(3)
    for _ in range(40):
        at = dice.randrange(len(content))
        with suppress(InputError):
            assert parse_instance({path.name: content[:at] + dice.randbytes(2) + content[at + 2 :]}).products
    assert "damaged" in refusal({path.name: content[:3000]})
    monkeypatch.setattr(limits, "CELLS", 40)
    assert "more than the limit of" in refusal({path.name: content})


def with_ods(old, new):
    parts = unzipped((MESSY / "unit-format-min.ods").read_bytes())
    changed, count = re.subn(old, new, parts["content.xml"].decode(), count=1)
    assert count
    return {"plant.ods": zipped(parts | {"content.xml": changed.encode()})}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("<table:table-row ", '<table:table-row table:number-rows-repeated="900000000" ', "limit of"),
        ("<table:table-cell ", '<table:table-cell table:number-columns-repeated="900000000" ', "limit of"),
        ("<text:p>clean", "<a>" * 300, "damaged"),
        ("<office:document-content", '<!DOCTYPE a [<!ENTITY b "c">]><office:document-content', "damaged"),
        (
            r'office:value-type="float" office:value="8200".*?</text:p>',
            'table:formula="of:=1/0" office:value-type="string"><text:p>#DIV/0!</text:p>',
            "error #DIV/0!",
        ),
    ],
)
def test_what_an_ods_file_is_refused_for(old, new, cause):
    assert cause in refusal(with_ods(old, new))


def test_an_ods_cell_is_its_text_without_its_comment():
    note = "<office:annotation><text:p>ask sales</text:p></office:annotation>"
    text = '<text:p>Our<text:s text:c="900000000"/><text:span>plant</text:span></text:p>'
    assert parse_instance(with_ods("<text:p>clean</text:p>", note + text)).name == "Our plant"
