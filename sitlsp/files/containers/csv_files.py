"""CSV files in and out."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from sitlsp.files import limits
from sitlsp.files.containers.quoting import csv_name, tidy
from sitlsp.files.containers.sheet import Cell, Sheet, SheetRow
from sitlsp.model.faults import Fault, InputError

_SEPARATORS = "\t;,|"
_NO_SEPARATOR = "\x1f"
_DECLARED = re.compile(r'"?sep=(.)"?[ \t;,]*(\r\n|\r|\n)', re.IGNORECASE)
_FENCE = re.compile(r"```\w*")  # around a table that was copied from a chat
_LINE_CHARACTERS = 1_000_000
_SAMPLE_CHARACTERS = 300_000


def read_csv(
    name: str, text: str, table: str, count_headers: Callable[[list[str]], int], budget: limits.CellBudget
) -> Sheet:
    """`count_headers` tells how many of the table's columns a row names."""
    if declared := _DECLARED.match(text):  # Excel obeys this line and does not show it
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _find_separator(text[:_SAMPLE_CHARACTERS], table, count_headers)
    if max(text.count("\n"), text.count("\r")) > limits.SHEET_ROWS:
        limits.check_rows(table, limits.SHEET_ROWS, name)
    sheet = Sheet(name, [], separator)
    reader = csv.reader(_lines(name, text), delimiter=separator, skipinitialspace=True, strict=True)
    number = filled = 0
    try:
        for number, fields in enumerate(reader, 1):
            if not any(fields) or (len(fields) == 1 and _FENCE.fullmatch(fields[0])):
                continue
            if any(fields[limits.SHEET_COLUMNS :]):
                raise limits.past_limit("has", limits.SHEET_COLUMNS, "columns", sheet.name)
            texts = ((index, tidy(field)) for index, field in enumerate(fields) if field)
            cells: dict[int, Cell] = {index: text for index, text in texts if text}
            if cells:
                sheet.rows.append(SheetRow(number, cells))
                filled += len(cells)
                budget.require(filled, sheet.name)
                limits.check_rows(table, len(sheet.rows), sheet.name, limits.HEADER_ROWS)
                if len(sheet.rows) <= limits.HEADER_ROWS:
                    sheet.widths[number] = len(fields)
    except csv.Error as error:
        if "limit" in str(error):
            cause = (
                f"a cell is longer than the limit of {csv.field_size_limit():,} characters; is a quote open?"
            )
        else:
            cause = 'a quotation mark (") is not closed, or has text after it'
        raise InputError([Fault(cause, sheet.name, number + 1)]) from None
    budget.spend(filled, sheet.name)
    return sheet


def _lines(name: str, text: str) -> Iterator[str]:
    for line in re.finditer(r"[^\r\n]*(?:\r\n|\r|\n)", text if text.endswith("\n") else text + "\n"):
        if line.end() - line.start() > _LINE_CHARACTERS:
            raise limits.past_limit("a row has", _LINE_CHARACTERS, "characters", name)
        yield line[0]


def _find_separator(sample: str, table: str, count_headers: Callable[[list[str]], int]) -> str:
    """The one that brings out the most headers. Counting signs would be misled by decimal commas."""
    filled = (line for line in re.split("[\r\n]+", sample) if line.strip(_SEPARATORS + " "))
    lines = [line[:20_000] for line in islice(filled, limits.HEADER_ROWS)]

    def merit(separator: str) -> tuple[int, int]:
        rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]
        split = [row for row in rows if len(row) > 1]
        return max(map(count_headers, split), default=0), len(split)

    merits = {separator: merit(separator) for separator in _SEPARATORS}
    best = max(merits, key=merits.__getitem__)
    is_one_column = table in ("syrups", "lines") and not merits[best][0]
    return _NO_SEPARATOR if is_one_column else best


def format_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    """With commas and decimal points, and the byte-order mark that tells Excel it is UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([_field(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _field(cell: Any) -> str:
    if cell is None:
        return ""
    if isinstance(cell, str):
        return csv_name(cell)
    digits = repr(cell)
    may_be_thousands = re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", digits)  # as 1.125 may
    return f"{digits}0" if may_be_thousands else digits
