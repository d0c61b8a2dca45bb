"""Checks each cell of a table against its column, and keeps the ones that are filled and sound."""

import math
import numbers
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from difflib import SequenceMatcher, get_close_matches
from typing import Any

from sitlsp.model import shifts
from sitlsp.model.faults import Fault
from sitlsp.model.questions import Question, as_word, read_answers
from sitlsp.model.schema import FORMAT, Column, Table

Row = dict[str, Any]
# Within these, no sum, product or quotient of a plant's numbers overflows.
SMALLEST_POSITIVE, LARGEST_NUMBER = 1e-9, 1e15
_SUGGESTED_FAULTS = 50  # a near name costs a pass over all names, so only the first faults get one


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def quoted(cell: Any) -> str:
    """A cell as an error message shows it."""
    text = repr(cell)
    return text if len(text) <= 60 else text[:57] + "..."


def is_misspelt(text: str, name: str) -> bool:
    """Whether one slip of the keys makes the text of the name, or two of a long name."""
    slips = 1 + (len(name) >= 12)
    longest = max(len(text), len(name))
    if len(name) < 4 or longest > min(len(text), len(name)) + slips or len({*text} ^ {*name}) > 2 * slips:
        return False
    return (
        longest - sum(block.size for block in SequenceMatcher(None, text, name).get_matching_blocks())
        <= slips
    )


def _clean_name(cell: Any) -> str:
    if isinstance(cell, bool) or not isinstance(cell, str | numbers.Integral):
        raise ValueError(f"{quoted(cell)} is not a name; write it as text")
    try:
        str(cell).encode()
    except UnicodeEncodeError:
        raise ValueError(f"{quoted(cell)} holds a broken character") from None
    return str(cell)


def _clean_number(cell: Any, column: Column) -> float:
    if isinstance(cell, bool) or not isinstance(cell, numbers.Real):
        raise ValueError(f"{quoted(cell)} is {'text, ' if isinstance(cell, str) else ''}not a number")
    try:
        number = float(cell)
    except OverflowError:
        raise ValueError("is too large a number") from None
    if column.least != "any":
        if not math.isfinite(number):
            raise ValueError(f"{number} is not a finite number")
        if number < 0 and column.least != "finite":
            raise ValueError(f"{number:g} is negative")
        if number == 0 and column.least == "above zero":
            raise ValueError("must be more than 0")
        if abs(number) > LARGEST_NUMBER:
            raise ValueError(f"{number:g} is too large; the limit is {LARGEST_NUMBER:g}")
        if number < SMALLEST_POSITIVE and column.least == "above zero":
            raise ValueError(f"{number:g} is too near 0; the limit is {SMALLEST_POSITIVE:g}")
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _clean_clock(cell: Any) -> str:
    try:
        clock = cell if isinstance(cell, datetime) else datetime.fromisoformat(cell)
    except (TypeError, ValueError):
        raise ValueError(f"{quoted(cell)} is not a date and time such as 2027-01-04T06:00") from None
    if clock.tzinfo is not None:
        raise ValueError(f"{quoted(cell)} has a time zone; give the plant's wall clock without one")
    return cell if isinstance(cell, str) else clock.isoformat()


def _clean_date(cell: Any) -> str:
    try:
        return date.fromisoformat(cell.isoformat()[:10] if isinstance(cell, date) else cell).isoformat()
    except (TypeError, ValueError):
        raise ValueError(f"{quoted(cell)} is not a date such as 2027-01-04") from None


def _clean_shift_cell(cell: Any, column: Column) -> str:
    """Days or a time of day, in the one spelling that files are written with."""
    text = cell if isinstance(cell, str) else ""
    try:
        if column.kind == "days":
            return shifts.days_text(shifts.read_days(text))
        return shifts.minutes_text(shifts.read_minutes(text))
    except ValueError as error:
        raise ValueError(f"{quoted(cell)} {error}") from None


def _clean_flag(cell: Any) -> bool:
    if not isinstance(cell, numbers.Real) or cell not in (0, 1):
        raise ValueError(f"{quoted(cell)} is neither true nor false")
    return bool(cell)


def _clean_cell(cell: Any, column: Column) -> Any:
    if column.kind in ("days", "time"):
        return _clean_shift_cell(cell, column)
    if column.kind == "date":
        return _clean_date(cell)
    if column.kind == "flag":
        return _clean_flag(cell)
    if column.kind == "number":
        return _clean_number(cell, column)
    return _clean_name(cell) if column.kind == "name" else _clean_clock(cell)


def row_name(table: Table, row: Mapping[str, Any]) -> str | None:
    names = (row.get(key) for key in table.key)
    joined = ", ".join(str(name)[:60] for name in names if isinstance(name, str | int) and name != "")
    return joined.encode(errors="replace").decode() or None


@dataclass
class Findings:
    """The faults and warnings met so far in one input."""

    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)  # those given, by their questions' keys
    questions: dict[str, Question] = field(default_factory=dict)  # those met, answered or not
    topics: set[Any] = field(default_factory=set)  # of the warnings that are given only once

    def ask(
        self,
        place: Fault,
        about: Iterable[str],
        readings: Mapping[str, str],
        rows: Mapping[int, str] | None = None,
    ) -> str:
        """The word of the reading that was chosen. With no answer it is the first, and the input is refused.

        `place` has the question as its cause. `about` makes its key, which is asked only once.
        """
        return self.put(Question(**vars(place), key=".".join(map(as_word, about)), readings=readings), rows)

    def recall(self, kept: Any) -> None:
        """Takes up the setting `answers` of the file that is being read."""
        self.answers = read_answers(kept if isinstance(kept, str) else "") | self.answers

    def put(self, question: Question, rows: Mapping[int, str] | None = None) -> str:
        answer = self.answers.get(question.key, "")
        first = self.questions.setdefault(question.key, question)
        if first is question and answer not in question.readings:
            self.faults.append(question)
        first.rows.update(rows or {})
        return answer if answer in question.readings else next(iter(question.readings))

    def add(self, table: Table, index: int, row: Mapping[str, Any], column: str | None, cause: str) -> None:
        self.faults.append(Fault(cause, table.name, index + 1, row_name(table, row), column))

    def nearest(self, name: str, known: Iterable[str]) -> str | None:
        if len(self.faults) + len(self.warnings) >= _SUGGESTED_FAULTS:
            return None
        by_folded = {candidate.casefold()[:100]: candidate for candidate in known}
        near = get_close_matches(name.casefold()[:100], by_folded, n=1)
        return by_folded[near[0]] if near else None

    def suggestion(self, name: str, known: Iterable[str]) -> str:
        """The end of a message that offers the nearest known name, if one is near."""
        near = self.nearest(name, known)
        return f"; did you mean {quoted(near)}?" if near else ""


def clean_row(raw: Mapping[str, Any], columns: Iterable[Column]) -> tuple[Row, dict[str, str]]:
    """The row's sound cells, and the cause for each column that is at fault."""
    row, causes = {}, {}
    for column in columns:
        cell = raw.get(column.name)
        if not is_blank(cell):
            try:
                row[column.name] = _clean_cell(cell, column)
            except ValueError as error:
                causes[column.name] = str(error)
        elif column.required:
            causes[column.name] = "is empty, but is required"
    return row, causes


def clean_table(data: Mapping[str, Any], table: Table, findings: Findings) -> list[Row]:
    """The table's rows in their order, each without its empty or faulty cells."""
    raw_rows = data.get(table.name)
    if raw_rows is None or raw_rows == "":
        if table.required:
            findings.faults.append(Fault("this table is missing", table.name))
        return []
    if not isinstance(raw_rows, list | tuple):
        findings.faults.append(Fault("must be a list of rows", table.name))
        return []
    if not raw_rows and not table.may_be_empty:
        findings.faults.append(Fault("needs at least one row", table.name))
    rows: list[Row] = []
    headers: dict[str, None] = {}
    for index, raw in enumerate(raw_rows):
        if not isinstance(raw, Mapping):
            findings.add(table, index, {}, None, f"{quoted(raw)} is not a row of named cells")
            rows.append({})
            continue
        row, causes = clean_row(raw, table.columns)
        for column, cause in causes.items():
            findings.add(table, index, row, column, cause)
        headers.update(dict.fromkeys(raw))
        rows.append(row)
    warn_of_unknown(headers, [column.name for column in table.columns], table.name, findings)
    return rows


def warn_of_unknown(headers: Collection[Any], known: list[str], table: str, findings: Findings) -> None:
    """A misspelt name is a fault, as its figures would be lost."""
    for header in (str(header) for header in headers if header not in known):
        if meant := name_meant(header, known):
            findings.faults.append(Fault(f"is not known; did you mean {meant!r}?", table, column=header[:60]))
        else:
            findings.warnings.append(Fault("is not known, and is ignored", table, column=header[:60]))


def name_meant(header: str, names: Iterable[str]) -> str | None:
    text = re.sub(r"[\W_]", "", header[:100].casefold())
    return next((name for name in names if is_misspelt(text, name.replace("_", ""))), None)


def format_faults(data: Mapping[str, Any]) -> list[Fault]:
    version = data.get("format")
    if is_blank(version) or (version == FORMAT and version is not True):
        return []
    cause = f"format {quoted(version)} is not known; this version of sitlsp reads format {FORMAT}"
    return [Fault(cause, "settings", column="format")]
