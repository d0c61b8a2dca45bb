"""Orders, trucks, cover and overtime in files: as exports have them, as updates, and as they are written."""

import json
from datetime import date, datetime
from functools import partial

import pytest

from sitlsp import InputError, Instance, bundled, read_plan
from sitlsp.files.formats import format_instance, parse_instance, write_start_plan
from sitlsp.files.updates import parse_update
from sitlsp.model.advice import all_warnings
from tests.files.saving import PLANT, answered, csv_files, refusal, tables_in, workbook
from tests.plants import DATA

DATED = {
    "settings": [["setting", "value"], ["start", "2027-01-18 06:00"]],  # a Monday
    "shipping": [
        ["days", "at", "product"],
        ["Mon-Tue", "18:00", None],
        ["Tue", "09:00", None],
        ["Mon", "12:00", "B"],
    ],
}
HEADER = "order,customer,product,due,units\n"
ORDERED = parse_instance(
    csv_files(**DATED, orders=HEADER + "S1,North,A,12,10\nS2,South,A,36,20\nS2,South,B,36,5\n,,A,0,7")
)


def dues(files):
    return [order.due for order in parse_instance(files).orders]


def update(text, *words, name="orders.csv"):
    return answered({name: text.encode()}, *words, read=partial(parse_update, ORDERED))


@pytest.mark.parametrize(
    ("product", "due", "hour"),
    [
        ("A", "-24", -24),
        ("A", "0.25", 0.25),
        ("A", "2027-01-19 10:30", 28.5),
        ("A", "19/01/2027", 36),  # that day's last truck
        ("A", "Jan 20 2027", 66),  # no truck, so the day's end
        ("B", "2027-01-18", 6),  # its own trucks
        ("B", "2027-01-19", 42),
        ("A", "2027-01-15", -54),
        ("A", "46406", 36),
    ],
)
def test_when_an_order_is_due(product, due, hour):
    assert dues(csv_files(**DATED, orders=f"product,due,units\n{product},{due},5")) == [hour]


def test_midnight_is_a_time_only_beside_other_times():
    def cells(*moments):
        return workbook(**DATED, orders=[["product", "due", "units"], *(["A", each, 5] for each in moments)])

    assert dues(cells(date(2027, 1, 19))) == dues(cells(datetime(2027, 1, 19))) == [36]
    assert dues(cells(datetime(2027, 1, 19), datetime(2027, 1, 19, 7))) == [18, 25]
    typed = csv_files(**DATED, orders="product,due,units\nA,19.01.2027 00:00:00,5")
    assert [answered(typed, word).orders[0].due for word in ("day", "midnight")] == [36, 18]


@pytest.mark.parametrize(
    "text",
    [
        "Order No,Order date,Customer name,Item,Material,Delivery date,Order qty,UoM,Status\n"
        "0042,2027-01-02,Total,10,A,2027-01-19,1500,un,Open\n0043,2027-01-02,B,10,A,2027-01-19,9,un,Cancelled",
        "Carteira\n\nNº do pedido;Cliente;Produto;Data de entrega;Hora;Quantidade\n"
        "0042;Total;A;19/01/2027;18h;1500\n;Soma do cliente;;;;1500\nTotal geral;;;;;1500",
        "Sales order,Sold-to,SKU,Due date,Delivery week,Quantity (thousands)\n0042,Total,A,19-Jan-27,3,1.5",
    ],
)
def test_an_export_reads_as_it_comes(text):
    wanted = [{"product": "A", "due": 36, "units": 1500, "order": "0042", "customer": "Total"}]
    assert tables_in(csv_files(**DATED, Pedidos=text))["orders"] == wanted
    assert update(text, "zero", name="export 0118.csv").instance.to_dict()["orders"][1:] == wanted


@pytest.mark.parametrize(
    ("text", "word", "wanted"),
    [
        ("product,Requested date,Promised date,units\nA,2027-01-18,2027-01-19,5", "promised-date", [(36, 5)]),
        ("product,Date,ETD,units\nA,2027-01-14,2027-01-19,5", "etd", [(36, 5)]),
        ("product,Time,Due date,units\nA,09:12,2027-01-19,5", "skip", [(36, 5)]),
        ("product,due,Quantity,Open quantity\nA,12,5,3", "use", [(12, 3)]),
        ("product,due,units,status\nA,12,5,Open\nA,13,6,Delivered", "skip", [(12, 5)]),
        ("product,due,units,order\nA,12,5,S1\nA,12,5,S1", "once", [(12, 5)]),
        ("product,due,units,plant\nA,12,5,X1\nA,13,6,X2", "x2-not-x1", [(13, 6)]),
        ("product,due,units\nA,01/02/2027,5", "day-first", [(348, 5)]),
        ("product,due,units\nA,2026-01-19,5", "2027", [(36, 5)]),
    ],
)
def test_doubts_about_an_export_are_questions(text, word, wanted):
    orders = answered(csv_files(**DATED, orders=text), word).orders
    assert [(order.due, order.units) for order in orders] == wanted


def test_a_date_needs_a_start_and_a_time_its_date():
    assert "has no start" in refusal(csv_files(orders="product,due,units\nA,2027-01-19,5"))
    assert "has no date" in refusal(csv_files(**DATED, orders="product,due date,time,units\nA,,18,5"))


@pytest.mark.parametrize(
    "rows", [PLANT["demand"], [["product", "W1", "W2"], ["A", 500, None], ["B", None, 700]]]
)
@pytest.mark.parametrize("title", ["orders", "Pedidos"])
def test_orders_by_period_are_still_the_demand(title, rows):
    assert parse_instance(workbook(demand=None, **{title: rows})) == parse_instance(workbook())


def test_orders_with_both_periods_and_dates_are_a_question():
    files = csv_files(**DATED, demand=None, orders="product,Delivery date,Week,Qty\nA,2027-01-19,W2,5")
    assert [answered(files, word).demand["A"] for word in ("orders", "demand")] == [[5, 0], [0, 5]]


@pytest.mark.parametrize(
    "sheet",
    [
        {"orders": [["Supplier", "Phone"], ["Sugar mill", "555"]]},
        {"Purchase orders": [["Supplier", "Quantity"], ["Sugar mill", 5]]},
        {"shipping": [["Carrier", "Days", "Price"], ["Rail", 3, 90]]},
        {"overtime": [["Employee", "Date", "Hours"], ["E1", date(2027, 1, 4), 2]]},
    ],
)
def test_a_workbooks_own_list_is_left_out_with_a_note(sheet):
    plant = parse_instance(workbook(**sheet))
    assert plant == parse_instance(workbook())
    assert "is ignored" in str(*plant.warnings)


def test_the_other_tables_in_portuguese():
    tables = tables_in(
        csv_files(
            settings=DATED["settings"],
            products="Produto;Xarope;Litros por unidade;Estoque de segurança (dias);Estoque final;"
            "Custo de segurança;Cobertura máxima (semanas);Custo de excesso\n"
            "A;Cola;2;2,5;40;1;3;0,2\nB;Lime;1",
            lines="Linha;Operadores\nL1;Equipe A\nL2;",
            Equipes="Equipe\nEquipe A",
            Turnos="Recurso;Dias;De;Até;Primeiro dia;Último dia\nL1;Seg a Sex;6h;22h;18/01/2027;01/02/2027",
            Expedição="Dias;Horário;Participação (%)\nSeg a Qui;18h;15%\nSex;12:00;40%",
            **{"Horas extras": "Recurso;Dias;Início;Fim;Custo (R$)\nL1;Sábado;6h;14h;1.200,50"},
        )
    )
    levels = {"safety_days": 2.5, "closing_stock": 40, "max_days": 21, "excess_cost": 0.2}
    assert tables["products"][0].items() >= levels.items()
    assert tables["lines"][0]["operators"] == "Equipe A"
    assert (tables["shifts"][0]["first_day"], tables["shifts"][0]["last_day"]) == ("2027-01-18", "2027-02-01")
    assert [[*row.values()] for row in tables["shipping"]] == [["Mon-Thu", "18:00", 15], ["Fri", "12:00", 40]]
    assert [*tables["overtime"][0].values()] == ["L1", "Sat", "06:00", "14:00", 1200.5]


def test_an_export_updates_orders_by_number_and_asks_about_the_others():
    text = "order,product,due,units\nS1,A,2027-01-19,11\nS3,B,50,1"
    kept, dropped = (update(text, word) for word in ("keep", "zero"))
    assert [order.units for order in kept.instance.orders] == [20, 5, 7, 11, 1]
    assert [(order.customer, order.units) for order in dropped.instance.orders] == [
        (None, 7),
        ("North", 11),
        (None, 1),
    ]
    assert kept.changes[0].cells[0] == ("S1, A", "due", "2027-01-18 18:00", "2027-01-19 18:00")
    assert not dropped.instance.answers  # the next file may hold only new orders


def test_an_export_that_speaks_of_every_order_asks_nothing():
    text = "order,product,due,units,status\nS1,A,12,10,Cancelled\nS2,A,36,20,Open\nS2,B,36,5,Open"
    assert [order.units for order in update(text).instance.orders] == [7, 20, 5]


def test_an_answer_about_demand_removes_no_orders():
    files = {"demand.csv": b"product,W1,W2\nA,1,2", "orders.csv": (HEADER + "S1,North,A,12,10").encode()}
    with pytest.raises(InputError, match=r"--answer orders\.others=keep"):
        parse_update(ORDERED, files, answers={"others": "zero"})
    del files["orders.csv"]
    for replace in (False, True):
        assert len(parse_update(ORDERED, files, replace, {"others": "zero"}).instance.orders) == 4


def test_orders_keep_their_dates_under_a_new_start():
    plant, changes = update(json.dumps({"start": "2027-01-19T06:00"}), name="new.json")
    assert [order.due for order in plant.orders] == [-12, 12, 12, -24]
    assert [change.table for change in changes] == ["settings"]


def test_new_trucks_come_on_top_or_in_place():
    rows = [
        update("days,at\nSat,10:00", word, name="shipping.csv").instance.to_dict()["shipping"]
        for word in ("keep", "swap")
    ]
    assert [[row["days"] for row in each] for each in rows] == [
        ["Mon,Tue", "Tue", "Mon", "Sat"],
        ["Mon", "Sat"],
    ]


@pytest.mark.parametrize("suffix", [".xlsx", ".zip"])
@pytest.mark.parametrize("name", ["G1", "H2"])
def test_own_output_comes_back_with_no_warning(name, suffix):
    data = bundled.load(name).to_dict()
    data["orders"] += [
        *data["orders"][:5],
        data["orders"][0] | {"due": -1.125, "extra": True, "customer": "Total"},
    ]
    data["shifts"][0] |= {"first_day": "2027-01-02", "last_day": "2027-06-05"}
    plant = parse_instance({f"plant{suffix}": format_instance(Instance(data), suffix)})
    assert (plant, all_warnings(plant)) == (Instance(data), [])


def test_a_plans_overtime_comes_back_from_a_workbook(tmp_path):
    plan = read_plan(DATA / "hours" / "cases" / "plans" / "saturday-needs-the-syrup-room.json")
    write_start_plan(plan, tmp_path / "plan.xlsx")
    assert read_plan(tmp_path / "plan.xlsx").overtime == plan.overtime != ()
