"""A table of text, as the report prints it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True)
class ReportTable:
    columns: list[str]
    rows: list[list[str]]
    numeric: Collection[int] = ()  # the columns that are set to the right
    title: str = ""
    note: str = ""
    headings: Mapping[int, str] = field(default_factory=dict)  # each above the row of that index

    @classmethod
    def of(
        cls, rows: Sequence[dict[str, str]], numeric: Collection[str] = (), title: str = "", note: str = ""
    ) -> "ReportTable":
        """Leaves out a column that is empty in every row, as that of a plant option which is not in use."""
        columns = [name for name in (rows[0] if rows else ()) if any(row[name] for row in rows)]
        right = [index for index, name in enumerate(columns) if name in numeric]
        return cls(columns, [[row[name] for name in columns] for row in rows], right, title, note)

    @classmethod
    def of_figures(cls, figures: pd.DataFrame) -> "ReportTable":
        """From a column of text for each plan."""
        rows = [[str(label), *cells] for label, *cells in figures.itertuples(name=None)]
        return cls(["", *figures.columns], rows, range(1, len(figures.columns) + 1))
