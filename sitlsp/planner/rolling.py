"""Rolls a plant forward: the next plant is this one as its plan leaves it at some hour."""

import numbers
from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta
from typing import Any, NamedTuple

from sitlsp.analysis import words
from sitlsp.files.updates import TableChange, table_changes
from sitlsp.model.cells import Findings, Row
from sitlsp.model.checker import check
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.model.period_doubts import period_doubts
from sitlsp.model.plan import HOURS_TOLERANCE, Plan, Run
from sitlsp.model.questions import Answers, answers_text
from sitlsp.model.windows import merge_windows, outside
from sitlsp.planner.actuals import Actuals
from sitlsp.planner.new_periods import new_periods
from sitlsp.planner.new_tables import Updater, drop_demand, lower_demand, with_new_tables
from sitlsp.planner.period_end import PeriodEnd, tidy
from sitlsp.planner.positions import Position, forecast_gone, open_orders, positions
from sitlsp.planner.recurring_stops import recurring_stops

MOST_NEW_PERIODS = 1000


class Rolled(NamedTuple):
    instance: Instance
    plan: Plan  # what remains of the plan: a start for `solve`, which may need mending
    notes: list[str]  # what was under way, owed or lost
    changes: list[TableChange]  # that the update made


def roll(
    instance: Instance,
    plan: Plan,
    *,
    at: float,
    add_periods: int = 0,
    actuals: Actuals | None = None,
    update: Updater | None = None,
    answers: Answers | None = None,
) -> Rolled:
    """The plant as a valid plan leaves it `at` that hour, which is its hour 0.

    Of the `actuals`, stock that was counted goes before what follows from the units made.
    What is owed becomes overdue orders. Raises `InputError`.
    """
    hour = hour_of(instance, at=at)
    _check(instance, plan, hour, add_periods)
    actuals = actuals or Actuals()
    periods = sum(period.end <= hour for period in instance.periods)
    end = PeriodEnd(instance, plan, hour)
    held = positions(instance, plan, hour, actuals.made)
    data = instance.to_dict()
    past = data["periods"][:periods]
    data["periods"] += new_periods(instance, add_periods, periods)
    stops = list(recurring_stops(instance, sum(row["hours"] for row in data["periods"])))
    data["downtime"] = [*instance.stated_downtime, *end.downtime(), *stops]
    data["shifts"] = [*data.get("shifts", ()), *end.shifts_under_way()]
    data["orders"], owed_forecast = open_orders(instance, hour, held)
    del data["periods"][:periods]
    drop_demand(data, past)
    lower_demand(data, 0, gone := forecast_gone(instance, periods, hour))
    _move_calendar(instance, data, hour)
    for row in data["products"]:
        row["opening_stock"] = actuals.stock.get(row["product"], held[row["product"]].stock)
    for row in data["lines"]:
        row |= end.line_cells(row["line"])
    for row in data["tanks"]:
        row |= end.tank_cells(row["tank"])
    data["answers"] = answers_text({**instance.answers, **actuals.answers}) or None
    carried = Instance(data)
    findings = Findings(answers=dict(answers or {}))
    following, remarks = with_new_tables(carried, past, gone, update, findings) if update else (carried, [])
    changes = table_changes(carried, following) if update else []
    if not any(change.table == "downtime" for change in changes):
        following = _with_stops_in_later_periods(instance, carried, following, hour)
    notes = [*end.under_way(), *_shortfalls(instance, held), *actuals.remarks, *remarks]
    if stops:
        names = words.listed(list(dict.fromkeys(row["resource"] for row in stops)))
        notes.append(f"The recurring downtime of {names} goes on in the new periods.")
    rest = end.rest(carried)
    if doubts := [doubt for doubt in period_doubts(following) if doubt.key not in following.answers]:
        # As when a short last week is last no more. The next plant must open with no question.
        kept = answers_text({**following.answers, **{doubt.key: "same" for doubt in doubts}})
        following = Instance(following.to_dict() | {"answers": kept})
        notes += (f"{doubt.cause.partition(';')[0]}." for doubt in doubts)
    if freed := _pins_past_a_wash(carried, rest):
        rest = replace(
            rest, runs=tuple(replace(run, pinned=False) if run in freed else run for run in rest.runs)
        )
        names = words.listed(list(dict.fromkeys(f"{run.product} on {run.line}" for run in freed)))
        notes.append(f"No longer pinned, as the next wash falls due sooner and needs the room: {names}.")
    return Rolled(_with_orders(following, owed_forecast), rest, notes, changes)


def hour_of(instance: Instance, periods: int = 1, at: float | None = None) -> float:
    """The end of so many periods, or else that hour. Raises `InputError` where the plan does not reach it."""
    count = len(instance.periods)
    if at is None:
        if not isinstance(periods, numbers.Integral) or not 1 <= periods <= count:
            raise InputError(
                f"the periods to roll past must be from 1 to the plant's {count}, not {periods!r}"
            )
        return instance.periods[periods - 1].end
    if periods != 1:
        raise InputError("give the periods to roll past or the hour to roll to, but not both")
    if not (isinstance(at, numbers.Real) and HOURS_TOLERANCE < at <= instance.horizon + HOURS_TOLERANCE):
        raise InputError(f"the hour to roll to must be above 0 and at most {instance.horizon:g}, not {at!r}")
    return next((each.end for each in instance.periods if abs(each.end - at) <= HOURS_TOLERANCE), float(at))


def _pins_past_a_wash(instance: Instance, plan: Plan) -> list[Run]:
    """A wash under way counts from hour 0, so a pinned run may now end too late, with no room for another."""
    freed = []
    washes, downtime = plan.washes_by_line(), instance.as_worked(plan).downtime
    for name, runs in plan.runs_by_line().items():
        line, pins = instance.lines[name], [run for run in runs if run.pinned]
        taken = merge_windows([*downtime[name], *((run.start, run.end) for run in pins)])
        for run in pins:
            due = run.end - line.wash_every_hours - HOURS_TOLERANCE  # a wash must end after this hour
            if due > -line.hours_since_wash and not any(due <= wash.end < run.end for wash in washes[name]):
                gaps = outside(taken, max(0.0, due - line.wash_hours), run.start)
                freed += [run] * all(end - start < line.wash_hours for start, end in gaps)
    return freed


def _check(instance: Instance, plan: Plan, hour: float, added: int) -> None:
    count = len(instance.periods)
    if not isinstance(added, numbers.Integral) or not 0 <= added <= MOST_NEW_PERIODS:
        raise InputError(f"the periods to add must be a whole number from 0 to {MOST_NEW_PERIODS:,}")
    if hour == instance.horizon and not added:
        raise InputError(f"no period would be left of the plant's {count}; add one, or roll past fewer")
    check_valid(instance, plan)


def check_valid(instance: Instance, plan: Plan) -> None:
    if broken := check(instance, plan).broken:
        lead = Fault(f"only a valid plan can be rolled forward, and on {instance.name} this one breaks:")
        raise InputError([lead, *(Fault(str(rule)) for rule in broken)])


def _move_calendar(instance: Instance, data: dict[str, Any], hour: float) -> None:
    for period in instance.periods:
        if period.start < hour < period.end:
            data["periods"][0]["hours"] = tidy(period.end - hour)
    if instance.start:
        start = instance.start + timedelta(hours=hour)
        data["start"] = start.isoformat(timespec="auto" if start.second or start.microsecond else "minutes")
    data["downtime"] = _earlier(data["downtime"], hour)


def _earlier(downtime: Iterable[Row], hours: float) -> list[Row]:
    moved = (row | {side: max(0, tidy(row[side] - hours)) for side in ("start", "end")} for row in downtime)
    return [row for row in moved if row["end"] > 0]


def _with_stops_in_later_periods(
    instance: Instance, carried: Instance, following: Instance, hour: float
) -> Instance:
    """Files may add periods too."""
    if following.start != carried.start or following.horizon <= carried.horizon:
        return following
    data = following.to_dict()
    data["downtime"] = data.get("downtime", []) + [
        row | {"start": max(row["start"], carried.horizon)}
        for row in _earlier(recurring_stops(instance, hour + following.horizon), hour)
        if row["end"] > carried.horizon and row["resource"] in following.downtime
    ]
    return Instance(data)


def _with_orders(instance: Instance, rows: list[Row]) -> Instance:
    data = instance.to_dict()
    orders = [*data.get("orders", ()), *(row for row in rows if row["product"] in instance.products)]
    return Instance(data | {"orders": orders})


def _shortfalls(instance: Instance, held: dict[str, Position]) -> list[str]:
    labels = words.labels(instance)
    fates = {"owed": "Still owed, as overdue orders", "lost": "Unmet, and lost"}
    notes = []
    for kind, fate in fates.items():
        short = {name: units for name, position in held.items() if (units := getattr(position, kind))}
        if short:
            parts = [f"{words.units(instance, units)} of {labels[name]}" for name, units in short.items()]
            notes.append(f"{fate}: {words.listed(parts)}.")
    return notes
