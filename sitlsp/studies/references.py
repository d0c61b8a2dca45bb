"""The Z* that a user supplies for a study's plants, such as each plant's own estimate of its cost."""

from collections.abc import Collection, Mapping
from pathlib import Path

from sitlsp.analysis import words
from sitlsp.files.cells.names import name_or_text
from sitlsp.files.cells.numbers import decimal_mark, is_figure, read_number
from sitlsp.files.containers.sheet import Cell, SheetRow
from sitlsp.files.inputs import open_tables_at
from sitlsp.model.cells import Findings, quoted
from sitlsp.model.faults import Fault, InputError
from sitlsp.studies.records import Outline

_LARGEST = 1e15
_LAYOUT = "a row for each plant, with its name and then its Z*"


def read_references(path: Path, plants: Collection[str]) -> dict[str, float]:
    """From a CSV file or a workbook's first sheet. Raises `InputError` with all of its faults."""
    sheets = open_tables_at(path, Findings()).sheets
    if not sheets or path.is_dir():
        raise InputError([Fault(f"must be a CSV file or a workbook with {_LAYOUT}", path.name)])
    rows = sheets[0].read("demand").rows  # the table whose limits on size are the most generous
    rows = rows[1:] if rows and _is_header(rows[0], plants) else rows
    if not rows:
        raise InputError([Fault(f"names no plant; it needs {_LAYOUT}", path.name)])
    marks = {decimal_mark(cell) for row in rows for cell in _cells(row)[1:] if isinstance(cell, str)} - {None}
    mark = marks.pop() if len(marks) == 1 else None
    totals, faults = {}, []
    first_rows: dict[str, int] = {}
    for row in rows:
        first, *figures = _cells(row)
        name = name_or_text(first)
        try:
            if name not in plants:
                known = words.listed(list(plants), most=8)
                raise ValueError(f"the study has no plant {quoted(name)}; it has {known}")
            if first_rows.setdefault(name, row.number) != row.number:
                raise ValueError(f"{quoted(name)} already stands in row {first_rows[name]}")
            if len(figures) > 1:
                raise ValueError(f"has {len(row.cells)} cells; give only the name and one number")
            if figures:
                totals[name] = _checked(read_number(figures[0], "cost", mark))
        except ValueError as error:
            faults.append(Fault(str(error), path.name, row.number))
    if faults:
        raise InputError(faults)
    return totals


def check_references(totals: Mapping[str, float]) -> None:
    faults = []
    for name, total in totals.items():
        try:
            _checked(total)
        except ValueError as error:
            faults.append(Fault(str(error), name))
    if faults:
        raise InputError(faults)


def doubts_about(totals: Mapping[str, float], outline: Outline) -> list[str]:
    """An estimate under the floor often leaves out a kind of cost, or is in thousands."""
    return [
        f"The Z* of {name}, {words.amount(total)}, is not above the {words.amount(floor)} that bottling "
        "and syrup alone cost there. So that plant has a deviation, but no gap."
        for name, total in totals.items()
        if total <= (floor := outline.plants[name].floor)
    ]


def _cells(row: SheetRow) -> list[Cell]:
    return [cell for _, cell in sorted(row.cells.items())]


def _is_header(row: SheetRow, plants: Collection[str]) -> bool:
    first, *rest = _cells(row)
    return bool(rest) and name_or_text(first) not in plants and not any(map(is_figure, rest))


def _checked(total: float) -> float:
    if not 0 < total < _LARGEST:
        raise ValueError(f"Z* must be a number above 0 and under 1e15, not {total:g}")
    return total
