"""The clean plant of tests/data/messy as rows of cells, for tests that type its tables in other ways."""

from typing import NamedTuple

from sitlsp.files.formats import parse_instance
from tests.files.saving import csv_files, workbook

BIG, SMALL, LIME = "Cola 2L", "Cola 1L", "Lime 2L"
DUE = {BIG: [8200, 6100], SMALL: [4000, 900], LIME: [2500, 3300]}
TABLES = {
    "settings": [["setting", "value"], ["name", "clean"], ["start", "2027-04-12T06:00"]],
    "periods": [["period", "hours"], ["W1", 168], ["W2", 168]],
    "syrups": [["syrup", "shelf_life_hours"], ["Cola", 72], ["Lime", 48]],
    "products": [
        ["product", "syrup", "litres_per_unit", "opening_stock"],
        [BIG, "Cola", 0.5, 300],
        [SMALL, "Cola", 0.25, 200],
        [LIME, "Lime", 0.5, 100],
    ],
    "lines": [["line", "changeover_hours", "changeover_cost"], ["L1", 0.5, 400]],
    "tanks": [["tank", "max_litres", "refill_hours", "refill_cost"], ["T1", 12000, 1, 300]],
    "rates": [
        ["line", "product", "units_per_hour"],
        ["L1", BIG, 1200],
        ["L1", SMALL, 1800],
        ["L1", LIME, 900],
    ],
    "demand": [["product", "W1", "W2"], *([name, *due] for name, due in DUE.items())],
}


class Shown(NamedTuple):
    """A number in a format. In a CSV file it is the text that the format shows."""

    number: float
    code: str
    text: str


def as_workbook(merges=(), **tables):
    """`merges` are such as "lines!B1:C1"."""

    def finish(book):
        for name, rows in tables.items():
            for row, cells in enumerate(rows or (), 1):
                for column, cell in enumerate(cells, 1):
                    if isinstance(cell, Shown):
                        book[name].cell(row, column).number_format = cell.code
        for merge in merges:
            name, cells = merge.split("!")
            book[name].merge_cells(cells)

    return workbook(finish, **_with(tables, lambda cell: cell.number if isinstance(cell, Shown) else cell))


def as_csv(merges=(), **tables):
    """With semicolons and decimal commas. A merge leaves its other cells empty, as they are given."""

    def typed(cell):
        if isinstance(cell, Shown):
            return cell.text
        return str(cell).replace(".", ",") if isinstance(cell, float) else cell

    def padded(rows):
        return [[*row, *[None] * (max(map(len, rows)) - len(row))] for row in rows]

    return csv_files(";", **{name: rows and padded(rows) for name, rows in _with(tables, typed).items()})


def _with(tables, change):
    return {
        name: rows and [[change(cell) for cell in row] for row in rows]
        for name, rows in (TABLES | tables).items()
    }


def read(save, **tables):
    return parse_instance(save(**tables))


def said(instance):
    return "\n".join(map(str, instance.warnings))


CLEAN = read(as_workbook)
