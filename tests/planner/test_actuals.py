"""Exports of what was made and counted, and the review that comes of them."""

import pytest

from sitlsp import InputError, Instance, roll
from sitlsp.files.actuals import kind_of
from sitlsp.planner.actuals import read_actuals
from sitlsp.planner.review import Output, review, slow_lines, with_rates
from tests.planner import test_edits

PLANT = Instance(test_edits.PLANT.to_dict() | {"start": "2027-01-04T06:00", "unit": "cases"})
PLAN = test_edits.PLAN  # 300 each of A, B and C on L1, in three hours each
ALL = "A,400\nB,300\nC,300"


def read(kind, text, answers=None, plant=PLANT):
    return read_actuals(plant, PLAN, 12, {kind: ("export.csv", text.encode())}, {}, answers)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("made", f"product,units\n{ALL}"),
        (
            "made",
            "Material,Order quantity,Produced\na,300,250\nA,300,200\nA,0,-50\nB,300,300\n"
            "C,300,300\nTotal,,1000",
        ),
        (
            "made",
            "Apontamentos\nData;Linha;Produto;Quantidade\n04/01/2027;Linha 1;A;400,0\n"
            "04/01/2027;1;B;300\n04/01/2027;1;C;300",
        ),
        ("made", "product\tqty\tstatus\nA\t400 cases\t\nA\t70\tCancelled\nB\t300\t\nC\t300\t"),
        ("stock", "SKU,Location,On hand\nA,Bay 1,150\nA,Bay 2,250\nB,Bay 1,300\nC,Bay 1,300"),
    ],
)
def test_an_export_is_read_as_it_comes(kind, text):
    assert getattr(read(kind, text, {"made.dates": "day-first"}), kind) == {"A": 400, "B": 300, "C": 300}


@pytest.mark.parametrize(
    ("kind", "text", "word", "units"),
    [
        ("made", "product,units\nB,300\nC,300", "zero", 0),
        ("made", "product,units\nB,300\nC,300", "keep", None),
        ("made", f"product,units\n{ALL}\nCaps,9000", "skip", 400),
        ("made", f"product,units\n{ALL}\n{ALL}", "once", 400),
        ("made", "product,units\nA,1.200\nB,300\nC,300".replace(",", ";"), "thousands", 1200),
        ("made", "product,units,date\nA,5,2027-01-04\nA,7,2027-01-03\nB,1,\nC,1,", "skip", 5),
        ("made", "product,units,plant\nA,5,North\nA,7,South\nB,1,North\nC,1,North", "north-not-south", 5),
        ("stock", "product,units,date\nA,5,2027-01-04\nA,7,2027-01-03", "latest", 5),
        ("stock", "product,units,date\nA,5,2027-01-20", "same", 5),
        ("stock", "product,units (pallets)\nA,5", "same", 5),
    ],
)
def test_a_doubt_is_a_question(kind, text, word, units):
    with pytest.raises(InputError) as error:
        read(kind, text)
    (question,) = error.value.faults
    assert getattr(read(kind, text, {question.key: word}), kind).get("A") == units


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("product,units\nB,5\nA,many", "B3.*not a number"),
        ("product,units\nA,-5", "below 0"),
        ("product,units", "no row"),
        ("{}", "not a table"),
    ],
)
def test_a_bad_export_is_refused_with_its_place(text, cause):
    with pytest.raises(InputError, match=cause):
        read("stock", text)


def test_after_a_roll_to_wednesday_an_export_of_the_whole_week_is_asked_about():
    plant, rest, *_ = roll(PLANT, PLAN, at=6)
    with pytest.raises(InputError, match="any days before Mon 4 Jan 12:00"):
        read_actuals(plant, rest, 6, {"made": ("made.csv", f"product,units\n{ALL}".encode())}, {})


def test_answers_are_kept_for_the_next_export_but_not_those_on_what_it_leaves_out(tmp_path):
    (tmp_path / "made.csv").write_text("product;units\nA;1.200")
    (tmp_path / "stock.csv").write_text("product,units\nA,7")
    files = {"made": tmp_path / "made.csv", "stock": tmp_path / "stock.csv"}
    plant = roll(PLANT, PLAN, **files, others="keep", answers={"made.units.point": "thousands"}).instance
    assert (plant.products["A"].opening_stock, plant.answers) == (7, {"made.units.point": "thousands"})


@pytest.mark.parametrize(
    ("name", "header", "kind"),
    [
        ("production wk 12.csv", "product,units", "made"),
        ("Estoque.csv", "product,units", "stock"),
        ("export.csv", "Line,Material,Qty", "made"),
        ("export.csv", "Material,On hand", "stock"),
        ("export.csv", "Order,Line,Material,Qty,Customer", ""),
        ("demand.csv", "product,period,units", ""),
        ("products.csv", "product,opening_stock", ""),
        ("production rates.csv", "line,product,units_per_hour", ""),
    ],
)
def test_an_upload_is_told_by_its_name_or_headers(name, header, kind):
    assert kind_of(name, f"{header}\n".encode()) == kind


def test_the_review_has_planned_against_made_and_offers_a_rate_that_is_missed_twice():
    week = review(PLANT, PLAN, 12, read("made", "line,product,units\nL1,A,270\nL1,B,270\nL2,B,50\nL1,C,0"))
    assert week.outputs[1:3] == [Output("L1", "B", 300, 270, 3), Output("L2", "B", 0, 50, 0)]
    assert (week.attainment, week.service) == pytest.approx((540 / 900, 570 / 900))
    assert (slow_lines(PLANT, [week]), slow_lines(PLANT, [week, week])) == ({}, {"L1": 0.9})
    measured = with_rates(PLANT, {"L1": 0.9})
    assert (measured.rates["L1", "C"].units_per_hour, slow_lines(measured, [week, week])) == (90, {})
    stopped = review(PLANT, PLAN, 12, read("made", "product,units,hours\nA,200,2\nB,200,2\nC,200,2"))
    assert slow_lines(PLANT, [week, stopped]) == {}
