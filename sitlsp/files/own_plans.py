"""What a planner brings: a whole plan, a schedule, or the app's own workbook with edits in its lists."""

from collections.abc import Iterable
from datetime import datetime
from itertools import groupby
from math import isclose
from pathlib import Path
from typing import Any, NamedTuple

from sitlsp.files.cells.names import name_or_text
from sitlsp.files.containers.inputs import Input, open_path, open_tables, open_tables_at
from sitlsp.files.containers.sheet import Cell, Sheet, column_letters
from sitlsp.files.formats import plan_in
from sitlsp.files.plan_workbook import DISPATCH_SHEET, lists_of_work
from sitlsp.files.schedules import Schedule, schedule_in
from sitlsp.files.tables.schedule_rows import ScheduleRow
from sitlsp.files.tables.vocabulary import table_of
from sitlsp.model.checker import check
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan, Run

_MINUTES = 2 / 60  # by which a listed time may differ from the plan's
_MOST_BROKEN = 3


class Brought(NamedTuple):
    """`plan` is given where it is valid and can be used as it stands. `schedule` is always there."""

    plan: Plan | None
    schedule: Schedule


def read_own(instance: Instance, path: Path) -> Brought:
    """Raises `InputError` with all faults of the file."""
    return _brought(instance, open_tables_at(path), path.name)


def parse_own(instance: Instance, name: str, content: bytes) -> Brought:
    return _brought(instance, open_tables(name, content), name)


def read_plan_and_edits(instance: Instance, path: Path) -> tuple[Plan, list[Fault]]:
    """For a command that takes only a whole plan, and so must name the edits that it does not read."""
    given = open_path(path)
    plan = plan_in(given)
    if not given.sheets or not check(instance, plan).valid:
        return plan, []
    try:
        is_edited = _edited_dispatch(instance, given, plan) is not None
    except InputError:
        is_edited = True
    cause = "differs from the sheet runs, which alone is read here; `sitlsp follow` uses it"
    return plan, [Fault(cause, DISPATCH_SHEET)] if is_edited else _unread_edits(instance, given, plan)


def _brought(instance: Instance, given: Input, name: str) -> Brought:
    titles = [source.title for source in given.sheets or ()]
    if given.sheets and not all(any(table_of(title, [t]) for title in titles) for t in ("runs", "batches")):
        return Brought(None, schedule_in(instance, given.sheets, given.warnings, name))
    plan = plan_in(given)
    if broken := check(instance, plan).broken:
        lead = "is not a valid plan of this plant, so only its runs' order, amounts and starts are kept"
        warnings = [Fault(lead, name), *(Fault(str(rule)) for rule in broken[:_MOST_BROKEN])]
        return Brought(None, Schedule(_rows_of(instance, plan, name), warnings))
    if edited := _edited_dispatch(instance, given, plan):
        cause = "differs from the sheet runs, so its lines, products, units and starts are followed"
        return Brought(None, Schedule(edited.rows, [Fault(cause, DISPATCH_SHEET), *edited.warnings]))
    return Brought(plan, Schedule(_rows_of(instance, plan, name), _unread_edits(instance, given, plan)))


def _rows_of(instance: Instance, plan: Plan, name: str) -> list[ScheduleRow]:
    runs = [run for run in enumerate(plan.runs, 1) if 0 < run[1].units < float("inf")]
    known = [(at, run) for at, run in runs if run.line in instance.lines and run.product in instance.products]
    if runs and not known:
        raise InputError([Fault(f"has none of the lines and products of {instance.name}", name)])
    return [
        ScheduleRow(run.line, run.product, run.units, min(max(0.0, run.start), instance.horizon), number)
        for number, run in sorted(runs, key=lambda numbered: numbered[1].start)
    ]


def _edited_dispatch(instance: Instance, given: Input, plan: Plan) -> Schedule | None:
    sources = [source for source in given.sheets or () if source.title == DISPATCH_SHEET]
    if not sources or not plan.runs:
        return None
    listed = schedule_in(instance, sources, [], DISPATCH_SHEET)
    return None if _lists_plan(listed.rows, plan) else listed


def _lists_plan(rows: list[ScheduleRow], plan: Plan) -> bool:
    """Whether the rows have the plan's campaigns, to the unit, and each begins within one of its runs."""
    by_line = plan.runs_by_line()
    for line in {row.line for row in rows} | by_line.keys():
        own = [row for row in rows if row.line == line]
        listed, planned = _campaigns(own), _campaigns(by_line[line])
        if len(listed) != len(planned):
            return False
        if any(
            one[0] != other[0] or abs(one[1] - other[1]) > 0.51
            for one, other in zip(listed, planned, strict=True)
        ):
            return False
        for row in own:
            runs = (run for run in by_line[line] if run.product == row.product)
            if not any(run.start - _MINUTES <= row.not_before <= run.end for run in runs):
                return False
    return True


def _campaigns(work: Iterable[ScheduleRow | Run]) -> list[tuple[str, float]]:
    """Each one's product and units. A list leaves out one of less than a unit."""
    sums = [(name, sum(each.units for each in group)) for name, group in groupby(work, lambda w: w.product)]
    return [(name, units) for name, units in sums if units > 0.5]


def _unread_edits(instance: Instance, given: Input, plan: Plan) -> list[Fault]:
    """The first cell of each list of work that is not what the plan gives."""
    lists = lists_of_work(instance, plan) if given.sheets else {}
    found = []
    for source in given.sheets or ():
        if source.title in lists and (cell := _first_difference(source.read("runs"), lists[source.title])):
            cause = "differs from the plan, and is not read; edit units or start on the sheet line dispatch"
            found.append(Fault(cause, source.name, cell=cell))
    return found


def _first_difference(sheet: Sheet, rows: list[dict[str, Any]]) -> str | None:
    """None also for the lists of an older version, which have other columns."""
    if not sheet.rows or not rows or not set(sheet.rows[0].cells.values()) <= rows[0].keys():
        return None
    header, *body = sheet.rows
    for row, planned in zip(body, rows, strict=False):
        for index, column in header.cells.items():
            if not _is_same(row.cells.get(index), planned[str(column)]):
                return f"{column_letters(index)}{row.number}"
    return None if len(body) == len(rows) else f"A{min(len(body), len(rows)) + 2}"


def _is_same(cell: Cell | None, planned: Any) -> bool:
    if cell is None or planned is None:
        return cell is planned
    if isinstance(planned, datetime):
        return not isinstance(cell, datetime) or abs((cell - planned).total_seconds()) < 3600 * _MINUTES
    if isinstance(planned, str):
        return name_or_text(cell).split() == planned.split()
    return isinstance(cell, float) and isclose(cell, planned, rel_tol=1e-6, abs_tol=1e-3)
