"""Sheets, headers, grids and matrices as people lay them out, and where their faults are reported."""

import pytest

from sitlsp import read_instance
from sitlsp.files.containers.archives import zipped
from tests.files.saving import PLANT, answered, csv_files, refusal, tables_in, warnings_of, workbook

CLEAN = tables_in(csv_files())
BOTH = pytest.mark.parametrize("save", [csv_files, workbook])


def changes(files, table="line_changeovers"):
    rows = tables_in(files)[table]
    return {(row.get(table[:4]), row["from"], row["to"]): (row["hours"], row.get("cost")) for row in rows}


@pytest.mark.parametrize("separator", [",", ";", "\t", "|", " ; "])
def test_titles_empty_rows_and_extras_change_nothing(separator):
    def untidy(name, rows):
        header = [None, *(f" {cell.upper().replace('_', '  ')}\xa0" for cell in rows[0]), "Remark"]
        body = [line for row in rows[1:] for line in ([None, *row, "ok"], [None] * 3)]
        return [[name], ["Printed 4 January, 2027, by planning, for all"], [], header, *body]

    tables = {name: untidy(name, rows) for name, rows in PLANT.items()} | {"notes": [["call the supplier"]]}
    assert tables_in(csv_files(separator, **tables)) == CLEAN
    assert tables_in(workbook(**tables)) == CLEAN


@BOTH
def test_portuguese(save):
    headers = {
        "Períodos": ["Período", "Horas"],
        "XAROPES": ["Nome"],
        "Produtos": ["Produto", "Xarope", "Litros por unidade"],
        "Linhas": ["Linha", "Tempo de troca (h)"],
        "Tanques": ["Tanque", "Capacidade máxima"],
        "Taxas": ["Linha", "Produto", "Unidades/hora"],
        "Demanda": ["Produto", "Período", "Quantidade"],
    }
    tables = {
        name: [header, *rows[1:]]
        for (name, header), rows in zip(headers.items(), PLANT.values(), strict=True)
    }
    tables["Trocas de linha"] = [["De", "Para", "Horas", "Custo"], ["A", "B", 2, 30]]
    tables["Configurações"] = [
        ["Parâmetro", "Valor"],
        ["Custo de falta", 7],
        ["Data de início", "2027-01-04"],
    ]
    extra = {
        "shortage_cost": 7,
        "start": "2027-01-04",
        "line_changeovers": [{"from": "A", "to": "B", "hours": 2, "cost": 30}],
    }
    files = save(**dict.fromkeys(PLANT), **tables)
    assert tables_in(files) == CLEAN | extra
    assert "ignored" not in warnings_of(files)


def test_a_ratio_the_other_way_up_is_not_the_column():
    rates = [["line", "product", "hours per unit"], ["L1", "A", 100]]
    assert "column units_per_hour: the header lacks this column" in refusal(csv_files(rates=rates))


def test_a_lone_column_keeps_its_commas_and_drops_its_title():
    read = tables_in(csv_files(";", syrups="Syrups\n\nSyrup\nCola\nLime\nCola 1,5"))
    assert [row["syrup"] for row in read["syrups"]] == ["Cola", "Lime", "Cola 1,5"]


def test_excels_separator_line_and_the_end_mark_of_dos():
    assert tables_in(csv_files(periods='sep=;\n"period"; "hours"\n"W1";48\nW2;48\n\x1a')) == CLEAN


def test_an_open_quote_does_not_swallow_rows():
    assert "syrups.csv, row 4: a quotation mark" in refusal(csv_files(syrups='syrup\nCola\nLime\n"Tea\nSoda'))


@BOTH
def test_a_totals_row_is_not_a_period(save):
    files = save(periods=[*PLANT["periods"], ["Total", 80]])
    assert tables_in(files) == CLEAN
    assert "row 4 (Total): is taken for a total" in warnings_of(files)


@pytest.mark.parametrize(
    "rows",
    [[["Plant data"], ["name", "Sul"], ["Shortage cost", 7]], [["name", "shortage_cost"], ["Sul", 7]]],
)
def test_settings_without_a_header_or_across(rows):
    assert tables_in(workbook(settings=rows)) == CLEAN | {"name": "Sul", "shortage_cost": 7}


@BOTH
@pytest.mark.parametrize("corner", ["Product", None, "Product \\ Period"])
def test_demand_as_a_grid(save, corner):
    grid = [
        ["Demand"],
        [corner, "About", "w1", "W 2", "Total"],
        ["A", "big", 500, "-", 500],
        ["B", "can", None, 700, 700],
    ]
    assert tables_in(save(demand=[*grid, ["Total", None, 500, 700, 1200]])) == CLEAN


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        (["W1", "Wx2", "Price"], "cell C1: 'Wx2' is not in periods; did you mean 'W2'?"),
        (["W1", "W2", "W3"], "cell D1: 'W3' is not in periods"),
        (["W1", "W2", "W2"], "cell D1: stands twice"),
        (["W1", None, "Total"], "cell C1: has numbers under it"),
    ],
)
def test_no_column_of_a_grid_is_dropped_in_silence(header, cause):
    assert cause in refusal(workbook(demand=[["product", *header], ["A", 1, 2, 3]]))


def test_a_mistyped_product_in_a_grid_is_one_fault():
    message = refusal(workbook(demand=[["product", "W1", "W2"], ["a", 1, 2]]))
    assert (
        message == "demand, row 2 (a, W1), column product, cell A2: 'a' is not in products; did you mean 'A'?"
    )


@BOTH
@pytest.mark.parametrize("corner", ["From \\ To", "de/para", "from", None])
def test_changeovers_as_a_matrix(save, corner):
    matrix = [["Changeovers"], [corner, "a", "B"], ["A", "-", "0:30"], ["B", 2, 0]]
    assert changes(save(line_changeovers=matrix)) == {
        (None, "A", "B"): (0.5, None),
        (None, "B", "A"): (2, None),
    }


def test_a_matrix_with_to_down_the_side():
    assert changes(workbook(line_changeovers=[["To \\ From", "A", "B"], ["A", None, 3]])) == {
        (None, "B", "A"): (3, None)
    }


def test_a_matrix_that_may_run_either_way_is_refused():
    assert "which way" in refusal(workbook(line_changeovers=[["To\nFrom", "A", "B"], ["A", None, 3]]))
    turned = [[None, "From"], [None, "A", "B"], ["A", None, 3]]
    assert changes(workbook(line_changeovers=turned)) == {(None, "B", "A"): (3, None)}


def test_a_list_with_a_mistyped_header_is_not_taken_for_a_matrix():
    files = workbook(line_changeovers=[["from", "to", "huors"], ["A", "B", 3]])
    assert answered(files, "hours").line_changeovers == {(None, "A", "B"): (3, None)}


@BOTH
def test_matrices_of_hours_and_costs_and_for_one_line(save):
    def matrix(figure):
        return [[None, "A", "B"], ["A", None, figure], ["B"]]

    stacked = [["Hours"], *matrix(1), [], ["Custo (R$)"], *matrix(50), [], ["Hours on L2"], *matrix(4)]
    assert changes(save(line_changeovers=stacked)) == {(None, "A", "B"): (1, 50), ("L2", "A", "B"): (4, None)}
    assert changes(save(line_changeovers=matrix(1), line_changeover_costs=matrix(50))) == {
        (None, "A", "B"): (1, 50)
    }
    assert "already gives the hours" in refusal(save(line_changeovers=[*matrix(1), [], *matrix(50)]))
    assert "column hours" in refusal(save(line_changeovers=[["Costs"], *matrix(50)]))
    assert changes(save(line_changeovers=[["In minutes"], *matrix(45)])) == {(None, "A", "B"): (0.75, None)}


def test_a_matrix_of_numeric_codes_with_a_tank_column():
    tables = {
        "syrups": [["syrup"], [1], [2]],
        "products": [PLANT["products"][0], ["A", 1, 2], ["B", 2, 1]],
        "tank_changeovers": [["tank", "from", 1, 2], ["T1", 1, 1, 2], [None, 2, 2, 1]],
    }
    assert changes(workbook(**tables), "tank_changeovers") == {
        ("T1", "1", "1"): (1, None),
        ("T1", "1", "2"): (2, None),
        (None, "2", "1"): (2, None),
        (None, "2", "2"): (1, None),
    }


def test_a_merged_cell_counts_for_each_of_its_rows():
    rows = [["line", "from", "to", "hours"], ["L2", "A", "B", 1], [None, "B", "A", 2]]
    files = workbook(lambda book: book["line_changeovers"].merge_cells("A2:A3"), line_changeovers=rows)
    assert list(changes(files)) == [("L2", "A", "B"), ("L2", "B", "A")]


def test_all_faults_come_at_once_at_their_places():
    products = [
        ["Our products"],
        [],
        ["Product", "Syrup", "Litres per unit"],
        ["A", "Colla", 2],
        [],
        ["B", "Lime", "one"],
    ]
    files = workbook(
        products=None,
        Produtos=products,
        tanks=[["tank", "max_litrs"], ["T1", 9000]],
        rates=None,
        ratse=PLANT["rates"],
    )
    assert {line for line in refusal(files).splitlines() if "--answer" not in line} == {
        "Produtos, row 4 (A), column Syrup, cell B4: 'Colla' is not in syrups; did you mean 'Cola'?",
        "Produtos, row 6 (B), column Litres per unit, cell C6: 'one' is not a number",
        "tanks, row 1, column max_litrs, cell B1: is not known; does it mean max_litres?",
        "ratse: is not named after a table; which one does it hold?",
    }


def test_what_is_ignored_is_named():
    warnings = warnings_of(
        workbook(notes=[["call"]], syrups=[["syrup", "Supplier"], ["Cola", 1], ["Lime", 1, 2]])
    )
    assert "notes: is not one of the tables, and is ignored" in warnings
    assert "cell B1: is not known, and is ignored" in warnings
    assert "cell C3: this column has no header" in warnings


def test_a_table_or_a_column_given_twice_is_refused():
    assert "holds demand too" in refusal(workbook(Demanda=PLANT["demand"]))
    assert "already read as hours" in refusal(
        workbook(periods=[["period", "hours", "Hours"], ["W1", 1, 2], ["W2", 1, 2]])
    )


def test_a_folder_and_its_zip_with_the_clutter_that_systems_add(tmp_path):
    files = {f"Plant - {name.upper()}": content for name, content in csv_files().items()}
    files |= {"._demand.csv": b"\x00\x05", ".DS_Store": b"\x00", "readme.pdf": b"%PDF"}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    packed = {f"plant/{name}": content for name, content in files.items()}
    packed |= {"__MACOSX/plant/demand.csv": b"\x00", "plant/old/demand.csv": b"stale"}
    assert read_instance(tmp_path).to_dict() == tables_in({"plant.zip": zipped(packed)}) == CLEAN
    assert tables_in({"mail.zip": zipped(workbook())}) == CLEAN


def test_csv_files_named_after_their_workbook():
    assert tables_in({f"week-12-{name}": content for name, content in csv_files().items()}) == CLEAN
