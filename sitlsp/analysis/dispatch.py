"""The dispatch lists as rows of text, for the Schedule page and the report. An unused column stays empty."""

from itertools import groupby
from math import inf
from typing import NamedTuple

from sitlsp.analysis import words
from sitlsp.model.dispatch import LineTask, Mix, Shift, line_shifts, mixes
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Plan

Row = dict[str, str]
NUMERIC = ("Amount", "Campaign", "Pallets", "Litres", "Kits", "Dump", "Left over")


class Part(NamedTuple):
    """The rows of one day or shift."""

    title: str
    rows: list[Row]


def line_lists(instance: Instance, plan: Plan, until: float = inf) -> dict[str, list[Part]]:
    labels = words.labels(instance)
    shifts = line_shifts(instance, plan)
    return {
        line: [
            Part(_title(instance, shift), [_task_row(instance, task, labels) for task in shift.tasks])
            for shift in shifts[line]
            if shift.tasks[0].start < until - HOURS_TOLERANCE
        ]
        for line in words.in_order(shifts)
    }


def _title(instance: Instance, shift: Shift) -> str:
    day = words.day(instance, shift.start)
    if not instance.shifts[shift.line]:
        return day
    kind = "overtime" if shift.is_overtime else "shift"
    return f"{day}, {kind} from {words.time_of_day(instance, shift.start)}"


def _task_row(instance: Instance, task: LineTask, labels: dict[str, str]) -> Row:
    step = instance.products[task.product].step_units if task.product else 0
    work = {"bottle": "Bottle", "wash": "Wash", "changeover": "Change over to"}[task.work]
    return {
        "Start": words.time_of_day(instance, task.start),
        "End": words.time_of_day(instance, task.end),
        "Work": work,
        "Product": labels[task.product] if task.product else "",
        "Amount": f"{task.units:,}" * (task.work == "bottle"),
        "Campaign": f"{task.campaign_units:,}" * bool(task.campaign_units),
        "Pallets": f"{round(task.campaign_units / step, 1):,g} × {step:,g}"
        if step and task.campaign_units
        else "",
        "Tank": task.tank or "",
        "Batch": task.batch or "",
    }


def syrup_room_list(instance: Instance, plan: Plan, until: float = inf) -> list[Part]:
    """By the day on which each batch is started."""
    due = (mix for mix in mixes(instance, plan) if mix.fill.batch.start < until - HOURS_TOLERANCE)
    by_day = groupby(due, lambda mix: words.day(instance, mix.fill.batch.start))
    return [Part(day, [_mix_row(instance, mix) for mix in own]) for day, own in by_day]


def _mix_row(instance: Instance, mix: Mix) -> Row:
    fill = mix.fill
    batch = fill.batch
    work = "Clean, mix" if mix.before else "Mix"
    return {
        "Start": words.time_of_day(instance, batch.start),
        "Ready": words.time_of_day(instance, batch.ready),
        "Tank": batch.tank,
        "Work": "In the tank" if fill.is_opening else work,
        "Syrup": batch.syrup,
        "Litres": words.amount(batch.litres),
        "Kits": "" if mix.kits is None else f"{mix.kits:,}",
        "Batch": batch.batch,
        "Feeds": ", ".join(mix.feeds),
        "Last draw": words.moment(instance, fill.last_draw) if fill.runs else "Not used",
        "Dump": _if_any(batch.dumped_litres),
        "Left over": _if_any(fill.left_litres),
    }


def _if_any(litres: float) -> str:
    return words.amount(litres) if litres > AMOUNT_TOLERANCE else ""


def columns_in_use(parts: list[Part]) -> list[str]:
    rows = [row for part in parts for row in part.rows]
    return [name for name in (rows[0] if rows else ()) if any(row[name] for row in rows)]


def header(instance: Instance, column: str) -> str:
    """A column's name for this plant."""
    return {"Amount": words.unit_name(instance).capitalize(), "Campaign": "Whole campaign"}.get(
        column, column
    )
