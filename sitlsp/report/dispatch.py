"""The list of work for each line, and for the syrup room."""

from sitlsp.analysis import dispatch, words
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.report.table import ReportTable


def line_lists(instance: Instance, plan: Plan) -> list[ReportTable]:
    runs = plan.runs_by_line()
    return [
        _table(instance, parts, line, words.units(instance, sum(run.units for run in runs[line])))
        for line, parts in dispatch.line_lists(instance, plan).items()
    ]


def syrup_room_list(instance: Instance, plan: Plan) -> ReportTable:
    litres = words.amount(sum(batch.litres for batch in plan.batches))
    note = f"{words.counted(len(plan.batches), 'batch')}, {litres} litres"
    return _table(instance, dispatch.syrup_room_list(instance, plan), "All tanks", note)


def _table(instance: Instance, parts: list[dispatch.Part], title: str, note: str) -> ReportTable:
    columns = dispatch.columns_in_use(parts)
    rows: list[list[str]] = []
    headings = {}
    for part in parts:
        headings[len(rows)] = part.title
        rows += ([row[name] for name in columns] for row in part.rows)
    numeric = [index for index, name in enumerate(columns) if name in dispatch.NUMERIC]
    headers = [dispatch.header(instance, name) for name in columns]
    return ReportTable(headers, rows, numeric, title, note if rows else "nothing is planned", headings)
