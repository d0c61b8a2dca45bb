"""An update changes only what its file speaks of."""

import json

import pytest

from sitlsp import InputError, Instance, update
from sitlsp.files.updates import parse_update
from tests.files.messy import BIG, CLEAN, DUE, LIME, SMALL, TABLES, as_workbook

GRID = f"Produto;Semana 1;Semana 2\n{BIG};9000;6100\n{SMALL};4000;900\n{LIME};2500;"
STOPPED = Instance(
    CLEAN.to_dict()
    | {"downtime": [{"resource": "L1", "start": hour, "end": hour + 8} for hour in (0, 20, 216)]}
)


def updated(plant=CLEAN, replace=False, answers=None, **texts):
    files = {f"{name}.{'json' if text[0] in '[{' else 'csv'}": text.encode() for name, text in texts.items()}
    return parse_update(plant, files, replace, answers)


@pytest.mark.parametrize(
    "files",
    [
        {"demand.csv": GRID.encode()},
        {"Nova demanda semana 16.txt": GRID.encode()},
        {
            "demand wk16.xlsx": as_workbook(
                **dict.fromkeys(TABLES), Sheet1=[line.split(";") for line in GRID.splitlines()]
            )["plant.xlsx"]
        },
    ],
)
def test_every_changed_cell_is_told(files):
    instance, (change,) = parse_update(CLEAN, files)
    assert instance.demand == DUE | {BIG: [9000, 6100], LIME: [2500, 0]}
    assert instance.to_dict() | {"demand": None} == CLEAN.to_dict() | {"demand": None}
    assert str(change) == "demand: 1 removed, 1 changed. The total goes from 25,000 to 22,500."
    assert change.cells == [
        ("Cola 2L, W1", "units", "8,200", "9,000"),
        ("Lime 2L, W2", "units", "3,300", "0"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        f"product,period,units\n{BIG},W2,7",
        f"product,W1,W2\n{BIG},,7",
        json.dumps({"demand": [{"product": BIG, "period": "W2", "units": 7}]}),
    ],
)
def test_demand_that_a_file_leaves_out_of_its_periods_is_asked_about_every_time(text):
    kept = updated(demand=text, answers={"others": "keep"}).instance
    assert kept.demand == DUE | {BIG: [8200, 7]}
    zeroed = updated(demand=text, answers={"others": "zero"}).instance
    assert zeroed.demand == {BIG: [8200, 7], SMALL: [4000, 0], LIME: [2500, 0]}
    with pytest.raises(InputError, match="--others keep"):
        updated(kept, demand=text)
    assert updated(demand=text, replace=True).instance.demand == {BIG: [0, 7], SMALL: [0, 0], LIME: [0, 0]}


@pytest.mark.parametrize(
    "text",
    [
        f"product,opening_stock\n{LIME},\n{BIG},50",
        json.dumps(
            {"products": [{"product": LIME, "opening_stock": None}, {"product": BIG, "opening_stock": 50}]}
        ),
    ],
)
def test_only_its_columns_in_its_rows_change(text):
    instance, (change,) = updated(products=text)
    assert change.cells == [(BIG, "opening_stock", "300", "50"), (LIME, "opening_stock", "100", "")]
    assert list(instance.products) == list(CLEAN.products)


def test_files_count_together_and_settings_are_kept_unless_given():
    instance, changes = updated(
        periods=json.dumps({"periods": [{"period": "W3", "hours": 168}]}),
        products="product,syrup,litres_per_unit\nTonic,Lime,1",
        demand="product,W3\nTonic,9000",
        settings="shortage_cost,7",
    )
    assert (instance.name, instance.demand["Tonic"], instance.demand[BIG]) == (
        "clean",
        [0, 0, 9000],
        [*DUE[BIG], 0],
    )
    assert [change.table for change in changes] == ["settings", "periods", "products", "demand"]


@pytest.mark.parametrize("text", ["start,2027-04-13 06:00", '{"start": "2027-04-13T06:00"}'])
@pytest.mark.parametrize("replace", [False, True])
def test_a_new_start_keeps_downtime_on_its_dates(text, replace):
    assert updated(STOPPED, replace, settings=text).instance.downtime["L1"] == [(0, 4), (192, 200)]


def test_a_stop_is_added_or_changed_and_the_others_stay():
    text = "resource,start,end\nL1,2027-04-21 06:00,2027-04-21 08:00\nL1,100,101"
    instance, (change,) = updated(STOPPED, downtime=text)
    assert instance.downtime["L1"] == [(0, 8), (20, 28), (100, 101), (216, 218)]
    assert change.cells[0] == ("L1, 2027-04-21 06:00", "end", "2027-04-21 14:00", "2027-04-21 08:00")
    assert updated(STOPPED, True, downtime=text).instance.downtime["L1"] == [(100, 101), (216, 218)]


def test_other_shifts_of_a_resource_are_asked_about():
    plant = updated(shifts="resource,days,from,to\nL1,Mon-Fri,06:00,22:00").instance
    shorter = updated(plant, shifts="resource,days,from,to\nL1,Mon-Fri,06:00,14:00").instance
    assert [row["to"] for row in shorter.shifts["L1"]] == ["14:00"]
    saturday = "resource,days,from,to\nL1,Sat,06:00,14:00"
    with pytest.raises(InputError, match="on top of the old"):
        updated(plant, shifts=saturday)
    for word, days in {"keep": ["Mon-Fri", "Sat"], "swap": ["Sat"]}.items():
        instance = updated(plant, answers={"shifts.others": word}, shifts=saturday).instance
        assert [row["days"] for row in instance.shifts["L1"]] == days


def test_a_file_with_any_name_is_given_its_table_and_the_plant_keeps_the_answer(tmp_path):
    (tmp_path / "export.csv").write_text(GRID)
    with pytest.raises(InputError, match=r"--answer table\.\S+=demand") as refused:
        update(CLEAN, tmp_path / "export.csv")
    instance = update(
        CLEAN, tmp_path / "export.csv", answers={refused.value.faults[0].key: "demand"}
    ).instance
    assert instance.demand[BIG] == [9000, 6100]
    assert updated(instance, ZSD17=GRID.replace("9000", "9500")).instance.demand[BIG] == [9500, 6100]
    assert updated(ZSD18="Recurso;Início;Fim\nL1;30;40").instance.downtime["L1"] == [(30, 40)]


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ({"demand": "product,W1\nCola 3L,5"}, "demand.csv, row 2 (Cola 3L, W1), column product, cell A2"),
        ({"periods": "period,hours\nW3,168", "replace": True}, "demand, row 1 (Cola 2L, W1), column period"),
        (
            {"products": "product,opening_stock\nTonic,5"},
            "products.csv, row 2 (Tonic), column syrup: is empty",
        ),
        ({"products": f"product,opening_stock\n{BIG},5\n{BIG},6"}, "row 3 (Cola 2L), column product"),
        ({"list": "[]"}, "an object"),
    ],
)
def test_what_does_not_fit_the_plant_is_refused(texts, cause):
    with pytest.raises(InputError) as refused:
        updated(**texts)
    assert cause in str(refused.value)
