"""Rolls a plant forward: the next plant is this one as its plan leaves it after some periods."""

import numbers
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import timedelta
from itertools import takewhile
from math import inf, isfinite, nextafter
from typing import Any, NamedTuple

from sitlsp.analysis import words
from sitlsp.files.updates import TableChange, Update, table_changes
from sitlsp.model.cells import Findings, Row, quoted
from sitlsp.model.checker import check
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.model.period_doubts import period_doubts
from sitlsp.model.plan import AMOUNT_TOLERANCE, HOURS_TOLERANCE, Plan, Run
from sitlsp.model.plausibility import implausible
from sitlsp.model.questions import answers_text
from sitlsp.model.stock import units_made
from sitlsp.model.windows import merge_windows, outside
from sitlsp.planner.new_periods import new_periods
from sitlsp.planner.period_end import PeriodEnd, tidy
from sitlsp.planner.recurring_stops import recurring_stops

MOST_NEW_PERIODS = 1000
_CARRIED = {
    *("start", "downtime", "opening_stock", "last_product", "campaign_units", "hours_since_wash"),
    *("last_syrup", "opening_litres", "opening_age_hours", "opening_ready_hours"),
}
Updater = Callable[[Instance], Update]  # reads files of tables into the plant that it is given


class Position(NamedTuple):
    """A product at the end of the periods that are rolled past."""

    made: float
    stock: float
    owed: float
    lost: float


class Rolled(NamedTuple):
    instance: Instance
    plan: Plan  # what remains of the plan: a start for `solve`, which may need mending
    notes: list[str]  # what was under way, owed or lost
    changes: list[TableChange]  # that the update made


def roll(
    instance: Instance,
    plan: Plan,
    periods: int = 1,
    *,
    add_periods: int = 0,
    made: Mapping[str, float] | None = None,
    stock: Mapping[str, float] | None = None,
    update: Updater | None = None,
) -> Rolled:
    """The plant as a valid plan leaves it after so many periods, with the others and `add_periods` new ones.

    `made` gives the units really made of any product, and `stock` those counted, which go before them.
    What is owed becomes demand of the first period. Raises `InputError`.
    """
    _check(instance, plan, periods, add_periods, {"made": made or {}, "stock": stock or {}})
    hour = instance.periods[periods - 1].end
    end = PeriodEnd(instance, plan, hour)
    held = positions(instance, plan, periods, made or {})
    data = instance.to_dict()
    past = data["periods"][:periods]
    data["periods"] += new_periods(instance, add_periods, periods)
    stops = list(recurring_stops(instance, sum(row["hours"] for row in data["periods"])))
    data["downtime"] = [*instance.stated_downtime, *end.downtime(), *stops]
    del data["periods"][:periods]
    _drop_demand(data, past)
    _move_calendar(instance, data, hour)
    for row in data["products"]:
        row["opening_stock"] = (stock or {}).get(row["product"], held[row["product"]].stock)
    for row in data["lines"]:
        row |= end.line_cells(row["line"])
    for row in data["tanks"]:
        row |= end.tank_cells(row["tank"])
    carried = Instance(data)
    following, remarks = _updated(carried, past, update) if update else (carried, [])
    changes = table_changes(carried, following) if update else []
    if not any(change.table == "downtime" for change in changes):
        following = _with_stops_in_later_periods(instance, carried, following, hour)
    notes = [*end.under_way(), *_shortfalls(instance, held, following.periods[0].name), *remarks]
    if stops:
        names = words.listed(list(dict.fromkeys(row["resource"] for row in stops)))
        notes.append(f"The recurring downtime of {names} goes on in the new periods.")
    rest = end.rest(carried)
    if doubts := [doubt for doubt in period_doubts(following) if doubt.key not in following.answers]:
        # As when a short last week is last no more. The next plant must open with no question.
        answers = answers_text({**following.answers, **{doubt.key: "same" for doubt in doubts}})
        following = Instance(following.to_dict() | {"answers": answers})
        notes += (f"{doubt.cause.partition(';')[0]}." for doubt in doubts)
    if freed := _pins_past_a_wash(carried, rest):
        rest = replace(
            rest, runs=tuple(replace(run, pinned=False) if run in freed else run for run in rest.runs)
        )
        names = words.listed(list(dict.fromkeys(f"{run.product} on {run.line}" for run in freed)))
        notes.append(f"No longer pinned, as the next wash falls due sooner and needs the room: {names}.")
    return Rolled(_with_owed(following, held), rest, notes, changes)


def _pins_past_a_wash(instance: Instance, plan: Plan) -> list[Run]:
    """A wash under way counts from hour 0, so a pinned run may now end too late, with no room for another."""
    freed = []
    washes = plan.washes_by_line()
    for name, runs in plan.runs_by_line().items():
        line, pins = instance.lines[name], [run for run in runs if run.pinned]
        taken = merge_windows([*instance.downtime[name], *((run.start, run.end) for run in pins)])
        for run in pins:
            due = run.end - line.wash_every_hours - HOURS_TOLERANCE  # a wash must end after this hour
            if due > -line.hours_since_wash and not any(due <= wash.end < run.end for wash in washes[name]):
                gaps = outside(taken, max(0.0, due - line.wash_hours), run.start)
                freed += [run] * all(end - start < line.wash_hours for start, end in gaps)
    return freed


def positions(instance: Instance, plan: Plan, periods: int, made: Mapping[str, float]) -> dict[str, Position]:
    """What was made beyond the plan counts for the last period, and what was not comes off the latest."""
    found = {}
    for name, planned in units_made(instance, plan).items():
        product = instance.products[name]
        total = left = made.get(name, sum(planned[:periods]))
        level, lost = product.opening_stock, 0.0
        for index, due in enumerate(instance.demand[name][:periods]):
            units = left if index == periods - 1 else min(left, planned[index])
            left -= units
            level += units - due
            if product.late_cost is None and level < 0:
                lost -= level
                level = 0.0
        found[name] = Position(total, *(_amount(units) for units in (level, -level, lost)))
    return found


def _amount(units: float) -> float:
    return tidy(units) if units > AMOUNT_TOLERANCE else 0.0


def _check(
    instance: Instance, plan: Plan, periods: int, added: int, corrections: dict[str, Mapping[str, float]]
) -> None:
    count = len(instance.periods)
    if not isinstance(added, numbers.Integral) or not 0 <= added <= MOST_NEW_PERIODS:
        raise InputError(f"the periods to add must be a whole number from 0 to {MOST_NEW_PERIODS:,}")
    if not isinstance(periods, numbers.Integral) or not 1 <= periods <= count:
        raise InputError(f"the periods to roll past must be from 1 to the plant's {count}, not {periods!r}")
    if periods == count and not added:
        raise InputError(f"no period would be left of the plant's {count}; add one, or roll past fewer")
    if broken := check(instance, plan).broken:
        lead = Fault(f"only a valid plan can be rolled forward, and on {instance.name} this one breaks:")
        raise InputError([lead, *(Fault(str(rule)) for rule in broken)])
    findings = Findings()
    for table, amounts in corrections.items():
        for name, units in amounts.items():
            if name not in instance.products:
                hint = findings.suggestion(str(name), instance.products)
                findings.faults.append(Fault(f"{quoted(name)} is not in products{hint}", table))
            elif not (isinstance(units, numbers.Real) and isfinite(units) and float(units) >= 0):
                findings.faults.append(Fault(f"{name} needs 0 units or more, not {quoted(units)}", table))
    if findings.faults:
        raise InputError(findings.faults)


def _drop_demand(data: dict[str, Any], periods: list[Row]) -> float:
    """Returns the units dropped."""
    names = {row["period"] for row in periods}
    dropped = sum(row["units"] for row in data["demand"] if row["period"] in names)
    data["demand"] = [row for row in data["demand"] if row["period"] not in names]
    return dropped


def _move_calendar(instance: Instance, data: dict[str, Any], hour: float) -> None:
    if instance.start:
        start = instance.start + timedelta(hours=hour)
        data["start"] = start.isoformat(timespec="auto" if start.second or start.microsecond else "minutes")
    data["downtime"] = _earlier(data["downtime"], hour)


def _earlier(downtime: Iterable[Row], hours: float) -> list[Row]:
    moved = (row | {side: max(0, tidy(row[side] - hours)) for side in ("start", "end")} for row in downtime)
    return [row for row in moved if row["end"] > 0]


def _updated(carried: Instance, past: list[Row], update: Updater) -> tuple[Instance, list[str]]:
    """The files may still list the past periods, so these are there while they are read."""
    data = carried.to_dict()
    coming = {period.name for period in carried.periods}
    # A hair longer than they were, which shows whether a file has spoken of them.
    past = [row | {"hours": nextafter(row["hours"], inf)} for row in past if row["period"] not in coming]
    read = update(Instance(data | {"periods": [*past, *data["periods"]]})).instance
    new = read.to_dict()
    remarks = [str(each) for each in read.warnings if each not in implausible(read)]
    names = {row["period"] for row in past}
    over = list(takewhile(lambda row: row["period"] in names, new["periods"]))
    del new["periods"][: len(over)]
    if dropped := _drop_demand(new, over):
        remarks.append(f"The new demand of periods that are past is left out: {words.units(read, dropped)}.")
    after = Instance(new)
    is_earlier = carried.start and after.start and after.start < carried.start
    if is_earlier or any(row not in past for row in over):
        _refuse_undoing(table_changes(carried, after))
    return after, remarks


def _refuse_undoing(changes: list[TableChange]) -> None:
    """For files that are of the time before the roll."""
    names = (name for change in changes for cell in change.cells for name in (change.table, cell.column))
    if undone := list(dict.fromkeys(name for name in names if name in _CARRIED)):
        raise InputError(
            f"the files are of the plant before the roll, and would undo its {words.listed(undone)}; "
            "give only the tables that are new, such as demand, and not the whole plant"
        )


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


def _with_owed(instance: Instance, held: dict[str, Position]) -> Instance:
    data = instance.to_dict()
    data["demand"] += (
        {"product": name, "period": instance.periods[0].name, "units": position.owed}
        for name, position in held.items()
        if position.owed and name in instance.products
    )
    return Instance(data)


def _shortfalls(instance: Instance, held: dict[str, Position], first_period: str) -> list[str]:
    labels = words.labels(instance)
    fates = {"owed": f"Still owed, and added to the demand of {first_period}", "lost": "Unmet, and lost"}
    notes = []
    for kind, fate in fates.items():
        short = {name: units for name, position in held.items() if (units := getattr(position, kind))}
        if short:
            parts = [f"{words.units(instance, units)} of {labels[name]}" for name, units in short.items()]
            notes.append(f"{fate}: {words.listed(parts)}.")
    return notes
