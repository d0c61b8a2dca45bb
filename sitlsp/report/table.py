"""A table of text, as the report prints it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import pandas as pd

from sitlsp.analysis import words


@dataclass(frozen=True)
class ReportTable:
    columns: list[str]
    rows: list[list[str]]
    numeric: Collection[int] = ()  # the columns that are set to the right
    title: str = ""
    headings: Mapping[int, str] = field(default_factory=dict)  # each above the row of that index
    left_out: int = 0

    @classmethod
    def of(cls, table: pd.DataFrame, most: int | None = None) -> "ReportTable":
        """Its numbers are rounded. Rows past the `most` are only counted."""
        right = [index for index, name in enumerate(table.columns) if table[name].dtype.kind in "if"]
        rows = [
            ["" if pd.isna(cell) else cell if isinstance(cell, str) else words.amount(cell) for cell in row]
            for row in table[:most].itertuples(index=False, name=None)
        ]
        return cls(list(table.columns), rows, right, left_out=len(table) - len(rows))

    @classmethod
    def of_figures(cls, figures: pd.DataFrame) -> "ReportTable":
        """From a column of text for each plan."""
        rows = [[str(label), *cells] for label, *cells in figures.itertuples(name=None)]
        return cls(["", *figures.columns], rows, range(1, len(figures.columns) + 1))
