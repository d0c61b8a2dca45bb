"""Reads a plan from a solution of the slot model."""

from dataclasses import replace

from sitlsp.linear.program import Values
from sitlsp.methods.mip.model import Slot, SlotModel
from sitlsp.model.campaigns import unbroken
from sitlsp.model.openings import opening_batches, with_opening_ready
from sitlsp.model.plan import Batch, Plan, Run

_NO_UNITS = 1e-6
_NO_HOURS = 1e-9


def read_plan(model: SlotModel, values: Values) -> Plan:
    """Each batch is ready just as it is first drawn from."""
    batches: dict[str, Batch] = {}
    held: dict[str, str] = {}  # the batch in each tank
    runs: dict[str, list[Run]] = {line: [] for line in model.instance.lines}

    def dump(tank: str, dumped: list[int]) -> None:
        if (litres := float(values[dumped].sum())) > _NO_UNITS:
            batches[held[tank]] = replace(batches[held[tank]], dumped_litres=litres)

    for batch in opening_batches(model.instance):
        batches[batch.batch], held[batch.tank] = batch, batch.batch
        dump(batch.tank, model.dumped_at_first[batch.tank])
    for slot in model.slots:
        for tank_name, feed in slot.feeds.items():
            syrup = next((own for own, new in feed.new_batch.items() if values[new] > 0.5), None)
            if syrup is not None:
                held[tank_name] = f"B{len(batches) + 1}"
            fed = _read_runs(slot, tank_name, held[tank_name], values) if tank_name in held else []
            if syrup is not None:
                name, ready = held[tank_name], min(run.start for run in fed)
                start = max(0.0, ready - sum(hours * float(values[made]) for made, hours in feed.step.hours))
                batches[name] = Batch(name, tank_name, syrup, float(values[feed.mixed[syrup]]), start, ready)
            for run in fed:
                runs[run.line].append(run)
            dump(tank_name, feed.dumped)
    joined = (run for own in runs.values() for run in unbroken(own, _NO_HOURS))  # which only slots divide
    return with_opening_ready(model.instance, Plan(tuple(batches.values()), tuple(joined)))


def _read_runs(slot: Slot, tank: str, batch: str, values: Values) -> list[Run]:
    runs = []
    for run in slot.runs.values():
        start = max(slot.stretch.start, float(values[run.start]) + run.hours_down_before)
        for (rate, feeder), made in run.units.items():
            if feeder == tank and (units := float(values[made])) > _NO_UNITS:
                runs.append(
                    Run(rate.line, rate.product, units, start, start + units / rate.units_per_hour, batch)
                )
    return runs
