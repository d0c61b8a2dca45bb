"""The list of work for each line and each tank."""

from sitlsp.analysis import words
from sitlsp.model.fills import Fill, fills_by_tank
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, Plan
from sitlsp.report.table import ReportTable


def line_lists(instance: Instance, plan: Plan) -> list[ReportTable]:
    runs, tank_of = plan.runs_by_line(), {batch.batch: batch.tank for batch in plan.batches}
    lists = []
    for line in sorted(instance.lines, key=words.natural_key):
        rows, before = [], instance.lines[line].last_product
        for index, run in enumerate(runs[line]):
            changes = before not in (None, run.product)
            hours = instance.line_change(line, before, run.product).hours
            change = _to_the_minute(hours) + (f" from {before}" if index == 0 else "")
            smallest = instance.rates[line, run.product].min_units * (before != run.product)
            rows.append(
                {"Start": words.moment(instance, run.start), "End": words.moment(instance, run.end)}
                | {"Product": run.product, "Units": words.amount(run.units)}
                | {"Smallest campaign": _if_any(smallest), "Tank": tank_of[run.batch], "Batch": run.batch}
                | {"Changeover before": change if changes else ""}
            )
            before = run.product
        units = words.amount(sum(run.units for run in runs[line]))
        note = f"{words.counted(len(rows), 'run')}, {units} units" if rows else "nothing is planned"
        lists.append(ReportTable.of(rows, ("Units", "Smallest campaign"), line, note))
    return lists


def tank_lists(instance: Instance, plan: Plan) -> list[ReportTable]:
    fills, lists = fills_by_tank(instance, plan), []
    for tank in sorted(fills, key=words.natural_key):
        rows = [_batch_row(instance, fill) for fill in fills[tank]]
        litres = words.amount(sum(fill.batch.litres for fill in fills[tank]))
        note = f"{words.counted(len(rows), 'batch')}, {litres} litres" if rows else "nothing is planned"
        lists.append(ReportTable.of(rows, ("Litres", "Dump", "Left over"), tank, note))
    return lists


def _batch_row(instance: Instance, fill: Fill) -> dict[str, str]:
    batch = fill.batch
    return {
        "Start": "Already in the tank" if fill.is_opening else words.moment(instance, batch.start),
        "Ready": words.moment(instance, batch.ready),
        "Last draw": words.moment(instance, fill.last_draw) if fill.runs else "Not used",
        "Batch": batch.batch,
        "Syrup": batch.syrup,
        "Litres": words.amount(batch.litres),
        "Feeds": ", ".join(sorted({run.line for run in fill.runs}, key=words.natural_key)),
        "Dump": _if_any(batch.dumped_litres),
        "Left over": _if_any(fill.left_litres),
    }


def _to_the_minute(hours: float) -> str:
    whole, minutes = divmod(round(60 * hours), 60)
    return " ".join([f"{whole} h"] * (whole > 0) + [f"{minutes} min"] * (minutes > 0 or not whole))


def _if_any(amount: float) -> str:
    return words.amount(amount) if amount > AMOUNT_TOLERANCE else ""
