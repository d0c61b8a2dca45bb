"""What a planner brings: a whole plan, a schedule, or the app's own workbook with edits in its lists."""

from collections.abc import Iterable
from datetime import datetime
from itertools import groupby
from math import isclose
from pathlib import Path
from typing import Any, NamedTuple

from sitlsp.files.cells.names import name_or_text
from sitlsp.files.containers.sheet import Cell, Sheet, column_letters
from sitlsp.files.formats import plan_in
from sitlsp.files.inputs import Input, open_path, open_tables, open_tables_at
from sitlsp.files.plan_workbook import ABOUT_SHEET, DISPATCH_SHEET, lists_of_work
from sitlsp.files.plants import findings_for
from sitlsp.files.schedules import Schedule, schedule_in
from sitlsp.files.tables.schedule_rows import ScheduleRow
from sitlsp.files.tables.vocabulary import table_of
from sitlsp.model.cells import Findings
from sitlsp.model.checker import check
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan, Run
from sitlsp.model.questions import Answers

_MINUTES = 2 / 60  # by which a listed time may differ from the plan's
_MOST_BROKEN = 3


class Brought(NamedTuple):
    """`plan` is given where it is valid and can be used as it stands. `schedule` is always there."""

    plan: Plan | None
    schedule: Schedule


def read_own(instance: Instance, path: Path, answers: Answers | None = None) -> Brought:
    """Raises `InputError` with all faults of the file."""
    findings = findings_for(instance, answers)
    return _brought(instance, open_tables_at(path, findings), path.name, findings)


def parse_own(instance: Instance, name: str, content: bytes, answers: Answers | None = None) -> Brought:
    findings = findings_for(instance, answers)
    return _brought(instance, open_tables(name, content, findings), name, findings)


def read_unedited_plan(instance: Instance, path: Path, answers: Answers | None = None) -> Plan:
    """For a command that takes only a whole plan, and so asks about the edits that it would not read."""
    findings = findings_for(instance, answers)
    given = open_path(path, findings)
    plan = plan_in(given)
    if given.sheets and check(instance, plan).valid:
        _ask_about_edits(instance, given, plan, findings)
    return plan


def _brought(instance: Instance, given: Input, name: str, findings: Findings) -> Brought:
    titles = [source.title for source in given.sheets or ()]
    if given.sheets and not all(any(table_of(title, [t]) for title in titles) for t in ("runs", "batches")):
        return Brought(None, schedule_in(instance, given.sheets, findings, name))
    plan = plan_in(given)
    if broken := check(instance, plan).broken:
        lead = "is not a valid plan of this plant, so only its runs' order, amounts and starts are kept"
        warnings = [Fault(lead, name), *(Fault(str(rule)) for rule in broken[:_MOST_BROKEN])]
        return Brought(None, Schedule(_rows_of(instance, plan, name), warnings))
    if edited := _edited_dispatch(instance, given, plan, findings):
        cause = "differs from the sheet runs, so its lines, products, units and starts are followed"
        return Brought(None, Schedule(edited.rows, [Fault(cause, DISPATCH_SHEET), *edited.warnings]))
    _ask_about_edits(instance, given, plan, findings)
    return Brought(plan, Schedule(_rows_of(instance, plan, name), []))


def _rows_of(instance: Instance, plan: Plan, name: str) -> list[ScheduleRow]:
    runs = [run for run in enumerate(plan.runs, 1) if 0 < run[1].units < float("inf")]
    known = [(at, run) for at, run in runs if run.line in instance.lines and run.product in instance.products]
    if runs and not known:
        raise InputError([Fault(f"has none of the lines and products of {instance.name}", name)])
    return [
        ScheduleRow(run.line, run.product, run.units, min(max(0.0, run.start), instance.horizon), number)
        for number, run in sorted(runs, key=lambda numbered: numbered[1].start)
    ]


def _edited_dispatch(instance: Instance, given: Input, plan: Plan, findings: Findings) -> Schedule | None:
    sources = [source for source in given.sheets or () if source.title == DISPATCH_SHEET]
    if not sources or not plan.runs:
        return None
    listed = schedule_in(instance, sources, findings, DISPATCH_SHEET)
    return None if _lists_plan(listed.rows, plan) else listed


def _lists_plan(rows: list[ScheduleRow], plan: Plan) -> bool:
    """Whether the rows have the plan's campaigns, to the unit, and each begins within one of its runs."""
    by_line = plan.runs_by_line()
    for line in {row.line for row in rows} | by_line.keys():
        own = [row for row in rows if row.line == line]
        listed, planned = _campaigns(own), _campaigns(by_line[line])
        if len(listed) != len(planned):
            return False
        pairs = zip(listed, planned, strict=True)
        if any(one[0] != other[0] or abs(one[1] - other[1]) > 0.51 for one, other in pairs):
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


def _ask_about_edits(instance: Instance, given: Input, plan: Plan, findings: Findings) -> None:
    """Raises `InputError` with the first cell of each list of work that is not what the plan gives."""
    lists = lists_of_work(instance, plan) if given.sheets else {}
    is_older = all(source.title != ABOUT_SHEET for source in given.sheets or ())
    for source in (each for each in given.sheets or () if each.title in lists):
        sheet, rows = source.read("runs"), lists[source.title]
        # An older version gave each piece of an unbroken run a row.
        in_pieces = is_older and source.title == DISPATCH_SHEET and len(sheet.rows) > len(rows) + 1
        cell = _first_difference(sheet, rows)
        if cell and not (in_pieces and not _edited_dispatch(instance, given, plan, findings)):
            cause = (
                "differs from the sheets runs and batches, which alone are read here; `sitlsp follow` takes "
                f"up the lines, products, units and starts in {DISPATCH_SHEET}; or may the edits be left out?"
            )
            findings.ask(Fault(cause, source.name, cell=cell), ["plan", "edits"], {"skip": "Leave them out"})
    if findings.faults:
        raise InputError(findings.faults)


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
