import pytest

from sitlsp import InputError
from sitlsp.editor.draft import plant_of
from sitlsp.editor.grids import DemandGrid, Edits, TableGrid
from sitlsp.editor.pasting import pasted_demand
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
