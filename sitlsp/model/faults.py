"""What is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an input. `row` counts from 1."""

    cause: str
    table: str | None = None
    row: int | None = None
    row_name: str | None = None
    column: str | None = None
    cell: str | None = None  # in a spreadsheet, such as C7

    def __str__(self) -> str:
        row = None if self.row is None else f"row {self.row}"
        if row and self.row_name:
            row += f" ({self.row_name})"
        parts = (self.table, row, self.column and f"column {self.column}", self.cell and f"cell {self.cell}")
        place = ", ".join(part for part in parts if part)
        return f"{place}: {self.cause}" if place else self.cause


class InputError(ValueError):
    """An input that cannot be used, with all of its faults."""

    def __init__(self, faults: Iterable[Fault] | str) -> None:
        self.faults = (Fault(faults),) if isinstance(faults, str) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
