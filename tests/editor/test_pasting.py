import pytest

from sitlsp import InputError
from sitlsp.editor.draft import plant_of
from sitlsp.editor.grids import DemandGrid, Edits, SettingsGrid, TableGrid
from sitlsp.editor.pasted_rows import Place, pasted_rows
from sitlsp.editor.pasting import pasted_by_row, pasted_demand
from sitlsp.files.instance_sheets import template_plant
from sitlsp.model.schema import INSTANCE_TABLES
from tests.files.messy import BIG, CLEAN, DUE, LIME, SMALL

DRAFT = CLEAN.to_dict()
PERIODS = ["W1", "W2"]


@pytest.mark.parametrize(
    "text",
    [
        "Lime 2L\t12,500\t900\r\ncola 2l\t7,000\t\r\n",
        "Lime 2L\t12.500\t900,0\nCola 2L\t7.000\t-\nTotal\t19.500\t900\n",
        "Produto\tSemana 2\tSemana 1\tTotal\nLime 2L\t900\t12 500\t13400\nCola 2L\t\t7000\t7000",
        "\tW1\tW2\nLime 2L\t12000\t400\nCola 2L\t7000\t\nLime 2L\t500\t500",
    ],
)
def test_pasted_rows_go_to_their_products(text):
    draft, note = pasted_demand(DRAFT, text, PERIODS)
    assert plant_of(draft).demand == {BIG: [7000, 0], SMALL: DUE[SMALL], LIME: [12_500, 900]}
    assert "20,400 units in all" in note


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "Lime 3L\t1\t2",
            "'Lime 3L' in the paste's first column is not in products; did you mean 'Lime 2L'?",
        ),
        ("\tW1\tW3\nLime 2L\t1\t2", "'W3' in the paste's first row is not in periods"),
        ("Lime 2L\t1\t2\t3", "more columns of figures than the 2 periods"),
        ("Lime 2L\t1,500\t2.500", "Lime 2L, W1: '1,500' is ambiguous"),
        ("\t\n", "needs a product's name"),
    ],
)
def test_a_paste_that_does_not_fit_is_refused(text, cause):
    with pytest.raises(InputError) as refused:
        pasted_demand(DRAFT, text, PERIODS)
    assert cause in str(refused.value)


def test_figures_pasted_together_settle_each_other_and_no_later_edit_changes_them():
    grid = DemandGrid(DRAFT, PERIODS)
    edits = {0: {"period 0": "12,500", "period 1": "900"}}
    assert plant_of(grid.edited(Edits(edits))).demand[BIG] == [12_500, 900]
    edits[1] = {"period 0": "1,250", "period 1": "0,5"}
    demand = plant_of(grid.edited(Edits(edits))).demand
    assert (demand[BIG], demand[SMALL]) == ([12_500, 900], [1.25, 0.5])


def test_a_paste_into_any_table_is_settled_as_a_whole():
    edits = Edits({0: {"max_litres": "12.500", "refill_hours": "1,5"}})
    assert TableGrid(DRAFT, "tanks").edited(edits)["tanks"][0]["max_litres"] == 12_500


TEMPLATE = template_plant().to_dict()


def pasted(table, text, row=0, column=1):
    return pasted_rows(TEMPLATE, TableGrid(TEMPLATE, table), text, Place(row, column)).draft


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("table", [name for name, each in INSTANCE_TABLES.items() if not each.may_repeat])
def test_a_table_pasted_over_itself_in_another_order_changes_nothing(table, first):
    rows = TableGrid(TEMPLATE, table).rows[::-1]
    text = "".join("\t".join(cell or "" for cell in row[first:]) + "\r\n" for row in rows)
    assert pasted(table, text, column=first) == TEMPLATE


def test_a_pasted_name_that_is_new_adds_a_row_and_renames_none():
    draft = pasted("products", "Apple 1 L\tcola\t0,2\n\t\t\nlemon 2l\tLemon\t0,3\n")
    assert [(row["product"], row["syrup"], row["litres_per_unit"]) for row in draft["products"][2:]] == [
        ("Lemon 2 L", "Lemon", 0.3),
        ("Apple 1 L", "Cola", 0.2),
    ]
    assert (draft["products"][:2], draft["demand"]) == (TEMPLATE["products"][:2], TEMPLATE["demand"])


def test_an_empty_cell_in_a_pasted_column_keeps_its_row():
    column = [each.name for each in INSTANCE_TABLES["lines"].columns].index("last_product") + 1
    lines = pasted("lines", "\r\ncola 350 ml\r\n", column=column)["lines"]
    assert [line.get("last_product") for line in lines] == [None, "Cola 350 ml"]


def test_pasted_settings_go_by_their_names():
    draft = SettingsGrid(TEMPLATE).pasted("Setting\tValue\nshortage_cost\t12\nname\tNorth\n", 0)
    assert draft == TEMPLATE | {"shortage_cost": 12, "name": "North"}


def by_row(text, first):
    return pasted_by_row(text, {"A": 0, "B": 1}, ["Product", "Planned", "Made", "Stock"], first, (2, 3))


@pytest.mark.parametrize(
    ("text", "first"),
    [("b\t1\nA\t2\nTotal\t3", 2), ("Item\tmade\nB\t1\nA\t2", 0), ("B\t7\t1\nA\t7\t2", 0)],
)
def test_figures_with_names_go_to_their_rows_and_to_the_column_meant(text, first):
    assert by_row(text, first) == {(1, 2): "1", (0, 2): "2"}


@pytest.mark.parametrize(
    ("text", "first", "cause"),
    [
        ("B\t1", 0, "click in the column"),
        ("C\t1", 2, "'C' in the paste's first column is not in"),
        ("B\t1\nB\t2", 2, "more cells for 'B'"),
        ("B\t1\t2", 3, "more cells for 'B'"),
    ],
)
def test_figures_with_no_clear_place_are_refused(text, first, cause):
    with pytest.raises(InputError, match=cause):
        by_row(text, first)
