"""Totals and past figures are left out of demand, or asked about."""

import pytest

from tests.files.messy import BIG, CLEAN, DUE, LIME, SMALL, TABLES, as_csv, as_workbook, read, said
from tests.files.saving import answered, refusal

BOTH = pytest.mark.parametrize("save", [as_csv, as_workbook])
GRID = ["product", "customer", "W1", "W2"]
ALL = [14700, 10300]


def split(total, first=lambda name: [name, "North"], second=lambda name: [name, "South"], is_on_top=False):
    """Each product in two rows, and a row of their total."""
    for name, due in DUE.items():
        parts = [[*first(name), *(units - 500 for units in due)], [*second(name), 500, 500]]
        yield from [[*total(name), *due], *parts] if is_on_top else [*parts, [*total(name), *due]]


def as_list(grid):
    rows = (
        [*row[:-2], period, units]
        for row in grid[1:]
        for period, units in zip(("W1", "W2"), row[-2:], strict=True)
    )
    return [[*grid[0][:-2], "period", "units"], *rows]


SUBTOTALS = [
    *(
        [GRID, *split(lambda name, mark=mark: [name, mark])]
        for mark in (
            "Total",
            "SUBTOTAL",
            "*",
            "Resultado",
            "Total do produto",
            "All customers",
            "Soma:",
            None,
        )
    ),
    [GRID, *split(lambda name: [name, "Total"], is_on_top=True)],
    [GRID, *split(lambda name: [f"{name} Total", None]), ["Grand Total", None, *ALL]],
    [GRID, *split(lambda name: [f"Total {name}", None]), ["Overall Result", None, *ALL]],
    [GRID, *split(lambda name: [None, "Total"]), [None, "Total geral", *ALL]],
    [GRID, *split(lambda name: [f"{name} Total", None], second=lambda name: [None, "South"])],
    [GRID, *split(lambda name: [name, "*"]), [LIME, "**", *ALL]],
    [
        [None, *GRID],
        *(
            [row[1] and "*", row[0], None, *row[2:]] if row[1] == "*" else [None, *row]
            for row in split(lambda name: [name, "*"])
        ),
        ["**", None, None, *ALL],
    ],
    [
        ["Material", "Índice", "W1", "W2"],
        *split(
            lambda name: [name, "Demanda total"],
            lambda name: [name, "Previsão"],
            lambda name: [name, "Pedidos"],
        ),
    ],
]


@BOTH
@pytest.mark.parametrize("lay_out", [list, as_list])
@pytest.mark.parametrize("rows", SUBTOTALS, ids=lambda rows: str(rows[3]))
def test_subtotals_are_left_out(save, lay_out, rows):
    instance = read(save, demand=lay_out(rows))
    assert instance.demand == CLEAN.demand
    assert "left out" in said(instance)


@BOTH
def test_a_customer_called_total_is_demand(save):
    rows = [GRID, [BIG, "North", 8000, 6000], [BIG, "Total Atacado", 200, 100], [SMALL, "Total", 4000, 900]]
    instance = read(save, demand=rows)
    assert (instance.demand[BIG], instance.demand[SMALL]) == (DUE[BIG], DUE[SMALL])


@pytest.mark.parametrize("name", ["All Natural Lime", "**Cola 2L**", "Cola Total Zero"])
def test_an_unknown_product_is_never_dropped_as_a_total(name):
    assert "is not in products" in refusal(as_csv(demand=[*TABLES["demand"], [name, 5, 6]]))


@BOTH
def test_the_only_figure_for_a_product_and_period_counts(save):
    rows = [GRID, [BIG, "North", 8200, None], [BIG, "Todos", None, 6100], [LIME, "South", 2500, 3300]]
    instance = read(save, demand=rows)
    assert (instance.demand[BIG], instance.demand[LIME]) == (DUE[BIG], DUE[LIME])


@BOTH
def test_a_total_that_does_not_add_up_is_a_question(save):
    files = save(demand=[GRID, [BIG, "North", 8200, 6100], [BIG, "Total", 9000, 6100]])
    assert answered(files, "parts").demand[BIG] == DUE[BIG]
    assert answered(files, "total").demand[BIG] == [9000, 6100]


@BOTH
@pytest.mark.parametrize("lay_out", [list, as_list])
@pytest.mark.parametrize("caption", ["Last year", "Ano anterior (realizado)", "2026, for comparison"])
def test_past_figures_are_left_out(save, lay_out, caption):
    now = lay_out(TABLES["demand"])
    past = lay_out([TABLES["demand"][0], [BIG, 1, 2], [LIME, 3, 4]])
    for rows in ([*now, [], [caption], *past], [[caption], *past, [], ["This year"], *now]):
        instance = read(save, demand=rows)
        assert instance.demand == CLEAN.demand
        assert caption in said(instance)
    cornered = [*TABLES["demand"], [], [caption, "W1", "W2"], [BIG, 1, 2]]
    assert read(save, demand=cornered).demand == CLEAN.demand
    tagged = [GRID, *([name, "Plan", *due] for name, due in DUE.items()), [BIG, caption, 1, 2]]
    assert answered(save(demand=lay_out(tagged)), "skip").demand == CLEAN.demand


@BOTH
@pytest.mark.parametrize("lay_out", [list, as_list])
def test_other_blocks_are_a_question_and_have_their_own_unit(save, lay_out):
    export = lay_out([TABLES["demand"][0], [BIG, 1, 2]])
    files = save(demand=[["Home"], *lay_out(TABLES["demand"]), [], ["Export (thousands)"], *export])
    assert answered(files, "all").demand[BIG] == [9200, 8100]
    assert answered(files, "home-not-export-thousands").demand == CLEAN.demand


@BOTH
def test_totals_with_no_label_or_over_periods(save):
    assert read(save, demand=[*TABLES["demand"], [None, *ALL]]).demand == CLEAN.demand
    rows = [*as_list(TABLES["demand"]), [BIG, "Total", 14300], [None, None, 25000]]
    assert read(save, demand=rows).demand == CLEAN.demand
    assert read(save, periods=[*TABLES["periods"], ["Total hours", 336]]) == CLEAN


@BOTH
@pytest.mark.parametrize("kinds", [("orders", "forecast", "total"), ("Pedidos", "Previsão", "Total")])
def test_several_columns_under_each_period(save, kinds):
    body = [
        [name, *(cell for units in due for cell in (500, units - 500, units))] for name, due in DUE.items()
    ]
    rows = [["product", "W1", None, None, "W2", None, None], [None, *kinds * 2], *body]
    instance = read(save, demand=rows, merges=["demand!B1:D1", "demand!E1:G1", "demand!A1:A2"])
    assert instance.demand == CLEAN.demand


def measures(header, **times):
    """Each product with a row for each label, which holds so many times its demand."""
    rows = (
        [name, label, *(units * by for units in due)]
        for name, due in DUE.items()
        for label, by in times.items()
    )
    return [["product", header, "W1", "W2"], *rows]


@pytest.mark.parametrize("lay_out", [list, as_list])
@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (measures("Key figure", Demand=1, Production=2, Stock=3), []),
        (measures("Values", Quantity=1, Revenue=3, Litres=2), []),
        (measures("Status", open=1, cancelled=2), []),
        (measures("Year", **{"2026": 2, "2027": 1}), ["2027-not-2026"]),
        (measures("Region", Norte=0.25, Sul=0.75, Brasil=1), ["skip"]),
        (measures("Region", Gesamt=1, Nord=0.25, Ost=0.75), ["skip"]),
    ],
)
def test_other_measures_and_sums_by_any_name_do_not_count(lay_out, rows, words):
    assert answered(as_csv(demand=lay_out(rows)), *words).demand == CLEAN.demand


def test_a_customer_that_is_the_sum_of_others_by_chance_counts():
    rows = measures("customer", A=0.25, B=0.25, C=0.5)
    rows[1][2] += 1
    assert read(as_csv, demand=rows).demand[BIG] == [8201, 6100]


def test_last_year_is_left_out_where_this_year_has_no_figure():
    rows = [GRID, [BIG, "Plan", 8200, None], [BIG, "Last year", 1, 2], [LIME, "Last year", 3, 4]]
    instance = answered(as_csv(demand=rows), "skip")
    assert (instance.demand[BIG], instance.demand[LIME]) == ([8200, 0], [0, 0])


def test_a_subtotal_of_one_row_among_others():
    rows = [
        ["product", "region", "customer", "W1", "W2"],
        *([BIG, "North", customer, 4000, 3000] for customer in "AB"),
        [BIG, "North Total", None, 8000, 6000],
        [BIG, "South", "C", 200, 100],
        [BIG, "South Total", None, 200, 100],
    ]
    assert read(as_csv, demand=rows).demand[BIG] == DUE[BIG]
    grid = TABLES["demand"]
    families = [*grid[:3], [None, 12200, 7000], grid[3], [None, *DUE[LIME]]]
    assert read(as_csv, demand=families).demand == CLEAN.demand


@BOTH
def test_a_block_of_totals_or_of_an_earlier_year(save):
    grid = TABLES["demand"]
    half = [grid[0], *([name, *(units / 2 for units in due)] for name, due in DUE.items())]
    assert read(save, demand=[["North"], *half, ["South"], *half, ["Total"], *grid]).demand == CLEAN.demand
    assert answered(save(demand=[[2027], *grid, [], [2026], *half]), "2027-not-2026").demand == CLEAN.demand


def test_a_title_that_speaks_of_all_makes_no_total():
    rows = [["Demand, all customers"], *TABLES["demand"], ["Promotion"], TABLES["demand"][0], [BIG, 8200, 2]]
    assert answered(as_csv(demand=rows), "all").demand[BIG] == [16400, 6102]


def test_a_forecast_is_read_if_alone_and_else_asked_about():
    rows = as_list(TABLES["demand"])[1:]
    assert read(as_csv, demand=[["product", "period", "forecast"], *rows]) == CLEAN
    both = [["product", "period", "orders", "forecast"], *([*row, 5] for row in rows)]
    assert answered(as_csv(demand=both), "skip").demand == CLEAN.demand
    assert answered(as_csv(demand=both), "use").demand[BIG] == [5, 5]


def test_a_merge_over_one_period_and_product_is_no_doubt():
    rows = [["product", "W1", None, "W2"], [BIG, 8200, None, 6100], [], [LIME, 2500, None, 3300]]
    instance = read(as_workbook, demand=rows, merges=["demand!B1:C1", "demand!B2:C3", "demand!A2:A3"])
    assert (instance.demand[BIG], said(instance)) == (DUE[BIG], "")


@pytest.mark.parametrize(
    ("word", "due"), {"each": [8200, 8200], "shared": [4100, 4100], "first": [8200, 0]}.items()
)
def test_a_figure_merged_over_periods_is_a_question(word, due):
    across = as_workbook(demand=[["product", "W1", "W2"], [BIG, 8200]], merges=["demand!B2:C2"])
    rows = [["product", "period", "units"], [BIG, "W1", 8200], [None, "W2"]]
    down = as_workbook(demand=rows, merges=["demand!C2:C3", "demand!A2:A3"])
    assert [answered(files, word).demand[BIG] for files in (across, down)] == [due, due]
