"""Files of new tables, such as demand and orders, read into a plant that has just been rolled forward.

They were often exported with the days that are over still in them, which must not come round again.
"""

from collections.abc import Callable, Mapping
from itertools import takewhile
from math import inf, isclose, nextafter
from typing import Any

from sitlsp.analysis import words
from sitlsp.files.tables.merging import identity
from sitlsp.files.updates import TableChange, Update, table_changes
from sitlsp.model.cells import Findings, Row
from sitlsp.model.faults import Fault, InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE
from sitlsp.model.plausibility import implausible
from sitlsp.model.schema import INSTANCE_TABLES
from sitlsp.planner.period_end import tidy

_CARRIED = {
    *("start", "downtime", "opening_stock", "last_product", "campaign_units", "hours_since_wash"),
    *("last_syrup", "opening_litres", "opening_age_hours", "opening_ready_hours"),
}
Updater = Callable[[Instance], Update]  # reads files of tables into the plant that it is given


def with_new_tables(
    carried: Instance, past: list[Row], gone: Mapping[str, float], update: Updater, findings: Findings
) -> tuple[Instance, list[str]]:
    """The plant, and remarks. The `past` periods are there while the files are read.

    `gone` is what has left of the first period's forecast, where that has begun.
    """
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
    if dropped := drop_demand(new, over):
        remarks.append(f"The new demand of periods that are past is left out: {words.units(read, dropped)}.")
    after = Instance(new)
    is_earlier = carried.start and after.start and after.start < carried.start
    if is_earlier or any(row not in past for row in over):
        _refuse_undoing(table_changes(carried, after))
    _settle_begun_period(carried, after, new, gone, findings)
    _settle_past_orders(carried, new, findings)
    if findings.faults:
        raise InputError(findings.faults)
    return Instance(new), remarks


def drop_demand(data: dict[str, Any], periods: list[Row]) -> float:
    """Returns the units dropped."""
    names = {row["period"] for row in periods}
    dropped = sum(row["units"] for row in data["demand"] if row["period"] in names)
    data["demand"] = [row for row in data["demand"] if row["period"] not in names]
    return dropped


def lower_demand(data: dict[str, Any], period: int, by: Mapping[str, float]) -> None:
    left, name = dict(by), data["periods"][period]["period"]
    for row in data["demand"]:
        if row["period"] == name and (units := min(row["units"], left.get(row["product"], 0.0))):
            left[row["product"]] -= units
            row["units"] = tidy(row["units"] - units)


def _settle_begun_period(
    carried: Instance, after: Instance, new: dict[str, Any], gone: Mapping[str, float], findings: Findings
) -> None:
    """A figure that is the old one for the whole period raises no doubt."""
    pairs = {
        name: (carried.forecast[name][0], after.forecast[name][0])
        for name, units in gone.items()
        if units and name in after.forecast and after.forecast[name][0] != carried.forecast[name][0]
    }
    period = after.periods[0].name
    cause = f"{period} has begun; is its new demand for all of it, or for what is left of it?"
    readings = {"all": "For all of it: take off what has left", "rest": "For what is left of it"}
    if (
        all(isclose(now, before + gone[name]) for name, (before, now) in pairs.items() if now)
        or findings.ask(Fault(cause, "demand"), ["demand", "begun"], readings) == "all"
    ):
        lower_demand(new, 0, {name: gone[name] for name in pairs})


def _settle_past_orders(carried: Instance, new: dict[str, Any], findings: Findings) -> None:
    table = INSTANCE_TABLES["orders"]
    still_open = {identity(table, row) for row in carried.to_dict().get("orders", ())}

    def is_back(row: Row) -> bool:
        return row["due"] <= HOURS_TOLERANCE and identity(table, row) not in still_open

    if back := list(filter(is_back, new.get("orders", ()))):
        names = words.listed(list(dict.fromkeys(row.get("order") or row["product"] for row in back)))
        cause = f"the files list orders that were due by {words.moment(carried, 0)} ({names}); are they open?"
        readings = {"open": "Still open: they are overdue", "shipped": "Shipped: leave them out"}
        if findings.ask(Fault(cause, "orders"), ["orders", "past"], readings) == "shipped":
            new["orders"] = [row for row in new["orders"] if not is_back(row)]


def _refuse_undoing(changes: list[TableChange]) -> None:
    """For files that are of the time before the roll."""
    names = (name for change in changes for cell in change.cells for name in (change.table, cell.column))
    if undone := list(dict.fromkeys(name for name in names if name in _CARRIED)):
        raise InputError(
            f"the files are of the plant before the roll, and would undo its {words.listed(undone)}; "
            "give only the tables that are new, such as demand, and not the whole plant"
        )
