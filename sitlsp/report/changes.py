"""The list of changes against an issued plan, as one HTML file to print for the lines and the syrup room."""

from itertools import groupby

from sitlsp.analysis import words
from sitlsp.planner.changes import Changes
from sitlsp.report.document import page
from sitlsp.report.table import ReportTable


def changes_html(found: Changes, plan_name: str, issued_name: str, standing: str = words.DRAFT) -> str:
    tables = [
        _table([row | {"Line": ""} for row in rows], line)
        for line, rows in groupby(found.rows("campaign"), lambda row: row["Line"])
    ]
    others = {"Syrup room": found.rows("batch"), "Overtime": found.rows("shift")}
    tables += (_table(rows, title) for title, rows in others.items() if rows)
    parts = {"headline": found.summary(), "tables": tables, "later": found.later_in_words()}
    names = f"{plan_name}, against {issued_name}"
    return page("changes.html", found.instance, words.horizon(found.instance), names, standing, parts)


def _table(rows: list[dict[str, str]], title: str) -> ReportTable:
    columns = [name for name in rows[0] if any(row[name] for row in rows)]
    return ReportTable(columns, [[row[name] for name in columns] for row in rows], title=title)
