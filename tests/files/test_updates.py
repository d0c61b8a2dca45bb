"""Some tables of a plant are replaced by those in other files."""

import json

import pytest

from sitlsp import InputError
from sitlsp.files.updates import parse_update
from tests.files.messy import BIG, CLEAN, LIME, SMALL, TABLES, as_workbook

GRID = f"Produto;Semana 1;Semana 2\n{BIG};9000;6100\n{SMALL};4000;900\n{LIME};2500;".encode()


@pytest.mark.parametrize(
    "files",
    [
        {"demand.csv": GRID},
        {"Nova demanda semana 16.txt": GRID},
        {
            "demand wk16.xlsx": as_workbook(
                **dict.fromkeys(TABLES), Sheet1=[line.split(";") for line in GRID.decode().splitlines()]
            )["plant.xlsx"]
        },
    ],
)
def test_new_demand_replaces_the_old_and_the_changes_are_told(files):
    instance, (change,) = parse_update(CLEAN, files)
    assert instance.demand == {BIG: [9000, 6100], SMALL: [4000, 900], LIME: [2500, 0]}
    assert instance.to_dict() | {"demand": None} == CLEAN.to_dict() | {"demand": None}
    assert str(change) == (
        "demand: 1 removed (Lime 2L, W2), 1 changed (Cola 2L, W1). The total goes from 25,000 to 22,500."
    )


def test_files_count_together_and_settings_are_kept_unless_given():
    files = {
        "periods.json": json.dumps({"periods": [{"period": "W3", "hours": 168}]}).encode(),
        "demand.csv": f"product,W3\n{BIG},9000".encode(),
        "settings.csv": b"start,2027-04-26 06:00",
        "downtime.csv": b"resource,start,end\nL1,2027-04-27 06:00,2027-04-27 08:00",
    }
    instance, changes = parse_update(CLEAN, files)
    assert (instance.name, instance.demand[BIG], instance.downtime["L1"]) == ("clean", [9000], [(24, 26)])
    assert [change.table for change in changes] == ["settings", "periods", "demand", "downtime"]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (
            {"demand.csv": b"product,W1\nCola 3L,5"},
            "demand.csv, row 2 (Cola 3L, W1), column product, cell A2",
        ),
        ({"periods.csv": b"period,hours\nW3,168"}, "demand, row 1 (Cola 2L, W1), column period"),
        ({"export.csv": GRID}, "no sheet or CSV file is named after a table"),
        ({"list.json": b"[]"}, "an object"),
    ],
)
def test_what_does_not_fit_the_plant_is_refused(files, cause):
    with pytest.raises(InputError) as refused:
        parse_update(CLEAN, files)
    assert cause in str(refused.value)
