import shutil

import pytest
import xlsxwriter

from sitlsp import InputError
from sitlsp.studies.references import read_references
from sitlsp.studies.store import StudyStore
from tests.plants import DATA

PLANTS = ("A1", "Fábrica", "17")


def read(tmp_path, text, name="z.csv"):
    (tmp_path / name).write_bytes(text.encode("cp1252"))
    return read_references(tmp_path / name, PLANTS)


@pytest.mark.parametrize(
    "text",
    [
        "A1,1250.5\nFábrica,2000\n",
        'plant,Z*\r\nA1,"1,250.50"\r\nFábrica,2000\r\n17,\r\n',
        "Planta;Custo\nA1;R$ 1.250,50\nFábrica;2.000\n",
        "A1\t1250,5\n\nFábrica\t2e3",
    ],
)
def test_a_file_is_read_as_people_write_it(text, tmp_path):
    assert read(tmp_path, text) == {"A1": 1250.5, "Fábrica": 2000}


def test_a_workbook_is_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "z.xlsx") as book:
        book.add_worksheet().write_row("B2", [17, 1250.5])
    assert read_references(tmp_path / "z.xlsx", PLANTS) == {"17": 1250.5}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A2,5", "z.csv, row 1: the study has no plant 'A2'; it has A1, Fábrica and 17"),
        ("A1,5\nA1,6", "row 2: 'A1' already stands in row 1"),
        ("A1,high", "'high' is not a number"),
        ("A1,0", "above 0"),
        ("A1,1e999", "under 1e15"),
        ("A1,1.250", "ambiguous"),
        ("A1,1,250,000", "has 4 cells"),
        ("plant,Z*", "names no plant"),
        ("", "names no plant"),
        ('{"A1": 5}', "must be a CSV file or a workbook"),
    ],
)
def test_a_bad_file_is_refused_with_place_and_cause(text, cause, tmp_path):
    with pytest.raises(InputError) as refusal:
        read(tmp_path, text)
    assert cause in str(refusal.value)


def test_a_released_study_takes_a_z_star_which_lasts_until_it_is_deleted(tmp_path):
    store = StudyStore(shutil.copytree(DATA / "release" / "home", tmp_path / "home"))
    (entry,) = store.entries()
    totals = dict.fromkeys(entry.outline.plants, 7000.0)
    assert store.references(entry.id) == {}
    store.set_references(entry.id, totals)
    assert (store.entries(), store.results(entry.id).references) == ([entry], totals)
    store.discard_runs(entry.id)
    assert store.references(entry.id) == totals
    store.delete(entry.id)
    assert store.references(entry.id) == {}
