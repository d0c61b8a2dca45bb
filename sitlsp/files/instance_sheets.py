"""An instance written out as a workbook or as CSV files, and the template."""

from collections import Counter
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

from sitlsp.files.containers.csv_files import format_csv
from sitlsp.files.containers.workbook_writer import Book
from sitlsp.files.tables.sheet_names import GUIDE_SHEET
from sitlsp.model.instance import Instance
from sitlsp.model.schema import INSTANCE_TABLES, SETTINGS

_TIPS = (
    ("demand", "May also be a grid: a product in each row, and the periods across the top."),
    ("orders", "With a start in settings, due may be a date and time. A date alone means its last truck."),
    ("products", "For safety_cost, try ten times the holding_cost, and for excess_cost three times."),
    ("line_changeovers", "May also be a matrix of hours: from down the side, to across the top."),
    ("downtime", "With a start in settings, start and end may be dates and times."),
    ("shifts", "Needs a start in settings. Give a row for each shift, or one for the whole working day."),
    ("any", "A unit in a header, such as Changeover (min) or Capacity (hl), is converted."),
    ("any", "Hours may be typed as 0:30. Format a column of codes as text, or 0017 turns into 17."),
)


def _sheets(data: Mapping[str, Any]) -> Iterator[tuple[str, list[str], list[list[Any]]]]:
    """Every table with every column, so that a planner can fill in more."""
    yield "settings", ["setting", "value"], [[column.name, data.get(column.name)] for column in SETTINGS]
    for name, table in INSTANCE_TABLES.items():
        headers = [column.name for column in table.columns]
        rows = [[row.get(header) for header in headers] for row in data.get(name, ())]
        yield name, headers, _without_twins(rows) if name == "demand" else rows


def _without_twins(rows: list[list[Any]]) -> list[list[Any]]:
    """Several pairs of equal rows would be read as an export made twice, so these are added up."""
    counts = Counter(map(tuple, rows))
    if sum(count > 1 for count in counts.values()) < 2 or not all(isinstance(row[2], Real) for row in rows):
        return rows
    return _without_twins([[*key, units * count] for (*key, units), count in counts.items()])


def instance_csv_files(data: Mapping[str, Any]) -> dict[str, bytes]:
    return {f"{name}.csv": format_csv([headers, *rows]) for name, headers, rows in _sheets(data)}


def instance_workbook(data: Mapping[str, Any]) -> bytes:
    book = Book()
    book.add_sheet(GUIDE_SHEET, dict.fromkeys(["sheet", "column", "needed", "meaning"], "text"), _guide())
    for name, headers, rows in _sheets(data):
        columns = INSTANCE_TABLES[name].columns if name in INSTANCE_TABLES else ()
        texts = {column.name for column in columns if column.kind in ("name", "days", "time", "date")}
        sheet = book.add_sheet(
            name, {header: "text" if header in texts else "general" for header in headers}, rows
        )
        for index, column in enumerate(columns):  # Excel shows this as a tip while the column is selected
            tip = {"validate": "any", "input_title": column.name, "input_message": column.meaning}
            sheet.data_validation(0, index, 0, index, tip)
    return book.content()


def _guide() -> list[list[str]]:
    rows = [["settings", column.name, "optional", column.meaning] for column in SETTINGS]
    for name, table in INSTANCE_TABLES.items():
        needed = "required" if table.required else "in each row, if any"
        rows += [[name, c.name, needed if c.required else "optional", c.meaning] for c in table.columns]
    return rows + [[sheet, "(tip)", "optional", tip] for sheet, tip in _TIPS]


def template_plant() -> Instance:
    """A small made-up plant that shows a row of every table."""

    def rows(table: str, *cells: tuple[Any, ...]) -> dict[str, list[dict[str, Any]]]:
        headers = [column.name for column in INSTANCE_TABLES[table].columns]
        return {table: [dict(zip(headers, row, strict=False)) for row in cells]}

    cola, can, lemon = "Cola 2 L", "Cola 350 ml", "Lemon 2 L"
    due = {cola: (60_000, 75_000), can: (140_000, 120_000), lemon: (30_000, 45_000)}
    cover = {"safety_days": 2, "safety_cost": 0.2}
    products = rows(
        "products",
        (cola, "Cola", 0.35, 0.02, 30_000),
        (can, "Cola", 0.06, 0.01, 45_000),
        (lemon, "Lemon", 0.4, 0.02, 15_000),
    )["products"]
    return Instance(
        {"name": "Example plant", "start": "2027-01-04T06:00", "shortage_cost": 20}
        | rows("periods", ("Week 1", 168), ("Week 2", 168))
        | rows("syrups", ("Cola", 0.02), ("Lemon", 0.02, 72))
        | {"products": [row | cover for row in products]}
        | rows("lines", ("Bottles", cola, 2, 600), ("Cans", can, 1, 300))
        | rows(
            "tanks",
            ("T1", 20_000, 4000, "Cola", 1, 150, 3, 450),
            ("T2", 12_000, 2000, "Lemon", 1, 120, 2.5, 400),
        )
        | rows(
            "rates", ("Bottles", cola, 2400, 0.12), ("Bottles", lemon, 2200, 0.12), ("Cans", can, 9000, 0.05)
        )
        | rows(
            "demand", *((name, f"Week {n}", units) for name in due for n, units in enumerate(due[name], 1))
        )
        | rows("orders", (lemon, 84, 8000, None, "SO-1001", "Wholesale"))
        | rows("shipping", ("Mon-Fri", "18:00"))
        | rows("tank_syrups", ("T1", "Cola", 0.8), ("T2", "Cola", 0.8), ("T2", "Lemon", 0.7))
        | rows("line_changeovers", ("Bottles", lemon, cola, 1, 300))
        | rows("tank_changeovers", (None, "Lemon", "Cola", 1.5, 250))
        | rows("downtime", ("Bottles", 48, 56))
        | rows("shifts", ("Bottles", "Mon-Fri", "06:00", "22:00"), ("Cans", "Mon-Fri", "06:00", "22:00"))
        | rows("overtime", ("Bottles", "Sat", "06:00", "14:00", 1200))
        | rows("pipes", ("T1", "Bottles"), ("T1", "Cans"), ("T2", "Bottles"), ("T2", "Cans"))
        | rows("crews", ("Fitters", 1))
    )
