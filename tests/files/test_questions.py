"""Each kind of doubt is a question, each answer gives its own plant, and a harmless file asks nothing."""

import json
from functools import partial

import pytest
from openpyxl.styles import Font

from sitlsp import InputError, Instance
from sitlsp.files.formats import format_instance, parse_instance
from sitlsp.files.updates import parse_update
from tests.files.messy import BIG, CLEAN, DUE, LIME, SMALL, TABLES, as_csv, as_workbook, said
from tests.files.saving import answered, refusal, workbook

BOTH = pytest.mark.parametrize("save", [as_csv, as_workbook])
ROWS = [[name, f"W{week}", units] for name, due in DUE.items() for week, units in enumerate(due, 1)]
STOP = [["resource", "start", "end"], ["L1", "2027-04-21 06:00", "2027-04-21 14:00"]]


def labelled(header, usual, odd):
    """The clean demand under one label, and 3,000 more under another."""
    return [["product", "period", "units", header], *([*row, usual] for row in ROWS), [BIG, "W1", 3000, odd]]


def listed(header, cells):
    return [["product", "period", *header], *([*row[:2], *cells(row[2])] for row in ROWS)]


def updated(plant, files, answers=None):
    return parse_update(plant, files, answers=answers).instance


@BOTH
@pytest.mark.parametrize(
    ("header", "usual", "odd", "words"),
    [
        ("Situação", "Aberto", "Cancelado pelo cliente", []),
        ("Cancelled", "no", "yes", []),
        ("Situação", "Aberto", "Faturado", ["skip"]),
        ("Status", None, "Z9", ["skip"]),
        ("Status", "Open", "Not cancelled yet?", ["skip"]),
        ("Tipo de pedido", "Venda", "Bonificação", ["skip"]),
        ("Doc", "Order", "Quotation", ["skip"]),
        ("Remarks", None, "cancelled by phone", ["skip"]),
        ("Deletion flag", None, "L", ["skip"]),
        ("Cancelled on", None, "2027-04-01", ["skip"]),
        ("Active", "Y", "N", ["skip"]),
        ("Série", "Previsão", "Realizado", ["skip"]),
        ("Cenário", "Base", "Otimista", ["base-not-otimista"]),
        ("Fábrica", "Recife", "Natal", ["recife-not-natal"]),
        ("Site", "Recife", "Natal", ["recife-not-natal"]),
        ("Snapshot date", "2027-04-09", "2027-04-02", ["2027-04-09-not-2027-04-02"]),
        ("Export date", "2027-04-09", "2027-04-02", ["2027-04-09-not-2027-04-02"]),
        ("Ano", "2027", "2026", ["2027-not-2026"]),
        ("Obs", None, "já faturado, não produzir", ["skip"]),
        ("Include", "x", None, ["skip"]),
        ("Firmness", "F", "T", ["f-not-t"]),
    ],
)
def test_a_row_that_a_label_may_rule_out(save, header, usual, odd, words):
    assert answered(save(demand=labelled(header, usual, odd)), *words).demand == DUE


@BOTH
@pytest.mark.parametrize(
    "labels",
    [
        ("Cliente", "Norte", "Closed Loop Ltd"),
        ("Order no", "SO-1", "SO-2"),
        ("Status", "Open", "Confirmed"),
        ("Notes", None, "call first"),
        ("Notes", None, "special offer, delivered by truck"),
        ("Sales rep", "Ana", "Rui"),
        ("Delivery date", "2027-04-14", "2027-04-15"),
        ("Plant", "Recife", "Recife"),
    ],
)
def test_harmless_labels_add_up(save, labels):
    assert answered(save(demand=labelled(*labels))).demand[BIG] == [11200, 6100]


@BOTH
def test_a_status_counts_in_every_table(save):
    stops = [
        [*STOP[0], "Status"],
        [*STOP[1], "Planned"],
        ["L1", 1, 5, "Cancelled"],
        ["L1", 7, 9, "Postponed"],
    ]
    assert answered(save(downtime=stops), "skip").downtime["L1"] == [(216, 224)]


@BOTH
def test_rows_exported_twice(save):
    files = save(demand=[["Produto", "Semana", "Qtd"], *ROWS, ["Produto", "Semana", "Qtd"], *ROWS])
    assert answered(files, "once").demand == DUE
    assert answered(files, "add").demand[BIG] == [16400, 12200]


@pytest.mark.parametrize("suffix", [".xlsx", ".zip"])
def test_a_plant_with_equal_rows_is_written_so_that_it_asks_nothing(suffix):
    data = CLEAN.to_dict()
    plant = Instance(data | {"demand": data["demand"] * 2})
    again = parse_instance({f"plant{suffix}": format_instance(plant, suffix)})
    assert (again.demand, said(again)) == (plant.demand, "")


@BOTH
def test_two_sheets_of_one_table(save):
    files = save(**{"demand new": [TABLES["demand"][0], [BIG, 1, 2]]})
    assert [answered(files, word).demand[BIG] for word in ("skip", "demand")] == [DUE[BIG], [1, 2]]
    stops = [["Line", "From", "To"], STOP[1]]
    assert "holds downtime, as" in refusal(save(downtime=STOP, **{"Maintenance plan": stops}))
    assert answered(save(**{"demand notes": [["who", "what"], ["Ana", "call"]]})).demand == DUE


@BOTH
def test_a_column_that_qualifies_the_others(save):
    rates = [[*row, 0.8 if number else "Eficiência"] for number, row in enumerate(TABLES["rates"])]
    assert answered(save(rates=rates), "skip").rates == CLEAN.rates
    for header, cell in (("repeat", "yes"), ("Every", "week"), ("Pattern", "weekly")):
        assert f"column {header}" in refusal(save(downtime=[[*STOP[0], header], [*STOP[1], cell]]))


@pytest.mark.parametrize("header", ["units/min", "Unidades por min", "units_per_min"])
def test_a_rate_per_min_is_no_minimum(header):
    rate = updated(CLEAN, {"rates.csv": f"line,product,{header}\nL1,{BIG},30".encode()}).rates["L1", BIG]
    assert (rate.units_per_hour, rate.min_units) == (1800, 0)


@pytest.mark.parametrize(("header", "usual", "odd"), [("LVORM", None, "X"), ("Probability", None, "30%")])
def test_a_mark_on_one_of_several_orders(header, usual, odd):
    rows = [[*row, number or "Order no"] for number, row in enumerate(labelled(header, usual, odd))]
    assert answered(as_csv(demand=rows), "skip").demand == DUE


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("lines", "line,changeover_cost\nl 1,5"),
        ("periods", "period,hours\nSemana 2,100"),
        ("syrups", "syrup,dump_cost\nLIME,1"),
    ],
)
def test_an_update_that_spells_a_name_otherwise(table, text):
    files, read = {f"{table}.csv": text.encode()}, partial(updated, CLEAN)
    same, new = (len(getattr(answered(files, word, read=read), table)) for word in ("same", "new"))
    assert (same, new) == (len(getattr(CLEAN, table)), same + 1)


def test_an_update_that_may_move_a_stop():
    read = partial(updated, parse_instance(as_csv(downtime=STOP)))
    files = {"downtime.csv": b"resource,start,end\nL1,2027-04-21 08:00,2027-04-21 16:00"}
    found = [answered(files, word, read=read).downtime["L1"] for word in ("keep", "swap")]
    assert found == [[(216, 226)], [(218, 226)]]


def test_an_update_none_of_whose_figures_are_read():
    with pytest.raises(InputError, match=r"column Leistung.*cannot be read"):
        updated(CLEAN, {"rates.csv": b"line,product,Leistung\nL1,Cola 2L,9600"})


def test_an_answer_about_the_periods_hides_no_other_doubt():
    files = as_csv(periods=[*TABLES["periods"], ["W4", 168], ["W6", 168]])
    assert len(answered(files, "same", "same").periods) == 4


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("opening_stock", "on_hand"),
        ("changeover_hours", "changeover_minutes"),
        ('"start"', '"start_date"'),
        ('"units": 900', '"units": 900, "uom": "pallets"'),
        ('"units": 900', '"units": 900, "status": "cancelled"'),
    ],
)
def test_a_key_in_json_that_a_sheet_would_act_on(old, new):
    text = json.dumps(CLEAN.to_dict())
    assert answered({"plant.json": text.replace(old, new).encode()}, "skip").demand == DUE
    assert (
        answered({"plant.json": text.replace('"units": 900', '"units": 900, "note": "x"').encode()}) == CLEAN
    )


@pytest.mark.parametrize(("page", "name"), [("cp1250", "Jabłko"), ("cp1252", "Pêche"), ("cp1253", "Λεμόνι")])
def test_the_files_of_a_folder_share_their_code_page(page, name):
    files = {at: each.decode().replace("Lime", name).encode(page) for at, each in as_csv().items()}
    assert name in parse_instance(files, {"encoding": page}).syrups


@BOTH
def test_the_unit_of_a_column_that_is_not_read(save):
    demand = listed(["units", "Price", "Currency", "Weight", "UoM"], lambda units: [units, 2, "EUR", 9, "kg"])
    assert answered(save(demand=demand)).demand == DUE
    assert "EUR" in refusal(save(demand=listed(["units", "Currency"], lambda units: [units, "EUR"])))


def hide_row(book):
    book["demand"].row_dimensions[2].hidden = True


def squeeze_row(book):
    book["demand"].row_dimensions[2].height = 0.75


def hide_column(book):
    book["demand"].column_dimensions["B"].hidden = True


def strike(book):
    book["demand"]["B2"].font = Font(strike=True)


@pytest.mark.parametrize(
    ("change", "left"),
    [(hide_row, [0, 0]), (squeeze_row, [0, 0]), (hide_column, [0, 6100]), (strike, [0, 6100])],
)
def test_what_is_hidden_or_struck_out(change, left):
    files = workbook(change, **TABLES)
    assert [answered(files, word).demand[BIG] for word in ("count", "skip")] == [DUE[BIG], left]


def test_a_hidden_sheet():
    files = workbook(lambda book: setattr(book["Paradas"], "sheet_state", "hidden"), **TABLES, Paradas=STOP)
    assert [answered(files, word).downtime["L1"] for word in ("count", "skip")] == [[(216, 224)], []]


def test_a_stock_merged_over_products():
    instance = answered(as_workbook(merges=["products!D2:D3"]), "shared")
    assert [product.opening_stock for product in instance.products.values()] == [150, 150, 100]


@BOTH
@pytest.mark.parametrize("title", ["downtme", "Paradsa", "Downtime April", "Stillstand"])
def test_a_table_under_another_name(save, title):
    assert answered(save(**{title: STOP}), "downtime").downtime["L1"] == [(216, 224)]


@BOTH
@pytest.mark.parametrize("header", ["openning_stock", "Estoque incial", "Stock on hand", "Saldo"])
def test_a_column_under_another_name(save, header):
    products = [[*TABLES["products"][0][:3], header], *TABLES["products"][1:]]
    assert answered(save(products=products), "opening_stock").products == CLEAN.products


@BOTH
def test_shifts_are_never_dropped_for_a_header(save):
    row = ["L1", "Mon-Fri", "06:00", "22:00"]
    assert answered(save(shifts=[["resource", "dyas", "from", "to"], row]), "days").shifts["L1"]
    assert "lacks the column" in refusal(save(shifts=[["Anlage", "Tage", "from", "to"], row]))
    data = CLEAN.to_dict() | {"shifts": [dict(zip(("resource", "dyas", "from", "to"), row, strict=True))]}
    assert "did you mean 'days'" in refusal({"plant.json": json.dumps(data).encode()})


@BOTH
@pytest.mark.parametrize(
    "demand",
    [
        listed(["units"], lambda units: [f"{units} cx"]),
        listed(["units", None], lambda units: [units, "cx"]),
        listed(["units", "Qty in"], lambda units: [units, "cases"]),
        listed(["Qtd", "UM"], lambda units: [units, "CX"]),
        listed(["units", "Packaging unit"], lambda units: [units, "cases"]),
        [["product", "Unit", "W1", "W2"], *([name, "caixas", *due] for name, due in DUE.items())],
        [["product", "W1", "W2"], *([name, *(f"{units} cx" for units in due)] for name, due in DUE.items())],
    ],
)
def test_demand_in_a_pack_that_the_plant_may_not_count(save, demand):
    assert answered(save(demand=demand), "same").demand == DUE
    assert answered(save(demand=demand, settings=[*TABLES["settings"], ["unit", "cases"]])).demand == DUE
    assert "cases" in refusal(save(demand=demand, settings=[*TABLES["settings"], ["unit", "bottles"]]))


@BOTH
@pytest.mark.parametrize("header", ["Overdue", "Atrasado", "Past due", "Rückstand", "Backlog"])
@pytest.mark.parametrize("at", [1, 2, 3])
def test_an_overdue_column_among_the_weeks(save, header, at):
    grid = [[*row[:at], 500 if number else header, *row[at:]] for number, row in enumerate(TABLES["demand"])]
    assert answered(save(demand=grid), "first").demand[SMALL] == [4500, 900]
    assert answered(save(demand=grid), "skip").demand == DUE


@BOTH
@pytest.mark.parametrize(
    ("cells", "word", "windows"),
    [
        ({"start": "2026-04-21 06:00", "end": "2026-04-21 14:00"}, "2027", [(216, 224)]),
        ({"start": "2026-04-21 06:00", "end": "2026-04-21 14:00"}, "2026", []),
        ({"start": "2027-04-21 06:00", "end": "2028-04-21 14:00"}, "2027", [(216, 224)]),
        ({"Data": "21/04/2072", "Início": "6h", "Fim": "14h"}, "2027", [(216, 224)]),
        ({"start": "2027-04-12 06:00", "end": "2027-04-12 06:00"}, "24", [(0, 24)]),
        ({"date": None, "start": 10, "end": 12}, "hours", [(10, 12)]),
        ({"start": "14h", "end": "18h"}, "hours", [(14, 18)]),
        ({"date": "2027-04-13", "start": 0, "end": 1}, "24", [(18, 42)]),
    ],
    ids=str,
)
def test_downtime_that_may_mean_another_time(save, cells, word, windows):
    files = save(downtime=[["resource", *cells], ["L1", *cells.values()]])
    assert answered(files, word).downtime["L1"] == windows


@BOTH
def test_a_unit_that_is_left_open(save):
    lines = [["Linha", "Troca"], ["L1", 45]]
    assert answered(save(lines=lines), "minutes").lines["L1"].changeover_hours == 0.75
    syrups = [["Xarope", "Validade"], ["Cola", 3], ["Lime", 2]]
    assert answered(save(syrups=syrups), "days").syrups == CLEAN.syrups
    rates = [["line", "product", "speed"], *([*row[:2], row[2] / 60] for row in TABLES["rates"][1:])]
    assert answered(save(rates=rates), "per-minute").rates == CLEAN.rates
    matrix = [["From/To", BIG, LIME], [BIG, None, 90], [LIME, 30]]
    assert answered(save(line_changeovers=matrix), "minutes").line_change("L1", BIG, LIME).hours == 1.5


@BOTH
def test_a_figure_per_day_or_per_year_goes_by_the_calendar(save):
    rates = [["line", "product", "Unidades por dia"], ["L1", BIG, 19200]]
    shifts = [["resource", "days", "from", "to"], ["L1", "Mon-Fri", "06:00", "22:00"]]
    assert answered(save(rates=rates)).rates["L1", BIG].units_per_hour == 800
    assert answered(save(rates=rates, shifts=shifts), "shifts").rates["L1", BIG].units_per_hour == 1200
    syrups = [["syrup", "Custo de estocagem (R$/ano)"], ["Cola", 365], ["Lime", 0]]
    assert answered(save(syrups=syrups)).syrups["Cola"].holding_cost == pytest.approx(7)


def test_an_update_asks_about_a_figure_that_can_hardly_be_meant():
    files = {"lines.csv": b"line,changeover_hours\nL1,45"}
    with pytest.raises(InputError, match="are these minutes"):
        updated(CLEAN, files)


def test_the_plant_keeps_an_answer_for_the_next_export_of_that_shape():
    def export(*labels):
        return {"demand.csv": as_csv(demand=labelled(*labels))["demand.csv"]}

    plant = updated(CLEAN, export("Status", "Open", "Closed"), {"demand.status.closed": "skip"})
    plant = parse_instance({"plant.xlsx": format_instance(plant, ".xlsx")})
    again = updated(plant, export("Status", "Open", "Closed"))
    assert again.demand == DUE
    assert "Answered: Leave them out" in said(again)
    with pytest.raises(InputError, match="On hold"):
        updated(plant, export("Status", "Open", "On hold"))
    plant = updated(plant, export("Version", "v2", "v1"), {"demand.version": "v2-not-v1"})
    with pytest.raises(InputError, match="v3"):
        updated(plant, export("Version", "v3", "v2"))
