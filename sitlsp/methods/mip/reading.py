"""Reads a plan from a solution of the slot model."""

from dataclasses import replace

from sitlsp.linear.program import Values
from sitlsp.methods.mip.model import Slot, SlotModel
from sitlsp.model.openings import with_opening_ready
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

    for tank in model.instance.tanks.values():
        if tank.opening_litres:
            name = held[tank.name] = f"B{len(batches) + 1}"
            batches[name] = Batch(name, tank.name, str(tank.last_syrup), tank.opening_litres, 0.0, 0.0)
            dump(tank.name, model.dumped_at_first[tank.name])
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
                _append(runs[run.line], run)
            dump(tank_name, feed.dumped)
    plan = Plan(tuple(batches.values()), tuple(run for own in runs.values() for run in own))
    return with_opening_ready(model.instance, plan)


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


def _append(runs: list[Run], run: Run) -> None:
    """A run that only the slots divide becomes one again."""
    if (
        runs
        and (runs[-1].product, runs[-1].batch) == (run.product, run.batch)
        and abs(run.start - runs[-1].end) < _NO_HOURS
    ):
        runs[-1] = replace(runs[-1], units=runs[-1].units + run.units, end=run.end)
    else:
        runs.append(run)
