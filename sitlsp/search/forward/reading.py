"""Reads the plan off the log of a forward timing."""

from collections import defaultdict
from dataclasses import replace
from itertools import count

from sitlsp.model.instance import Instance
from sitlsp.model.openings import with_opening_ready
from sitlsp.model.plan import Batch, Plan, Run, Wash
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import State
from sitlsp.search.start_state import StartState


def read_log(instance: Instance, start_state: StartState, plant: ForwardPlant, log: State) -> Plan:
    """The past and the log as one plan. New batches are numbered as their preparation starts."""
    past = start_state.past
    batches = {batch.batch: batch for batch in past.batches}
    names = {}
    for index, state in enumerate(start_state.tanks.values()):
        if state.batch:
            dumped = float(log.batches["spare_litres"][index] * log.batches["is_dumped"][index])
            names[index] = state.batch.batch
            batches[names[index]] = replace(state.batch, dumped_litres=state.batch.dumped_litres + dumped)
    for index, batch in _new_batches(instance, plant, log, set(batches)).items():
        names[index] = batch.batch
        batches[batch.batch] = batch
    lines = list(instance.lines)
    washes = (Wash(lines[line], start, end) for start, end, line in sorted(log.washes.tolist()))
    runs = sorted(_runs(instance, plant, log, names), key=lambda run: run.start)
    plan = Plan(tuple(batches.values()), (*past.runs, *runs), (*past.washes, *washes), instance.bought)
    return with_opening_ready(instance, plan)


def _new_batches(instance: Instance, plant: ForwardPlant, log: State, taken: set[str]) -> dict[int, Batch]:
    drawn: dict[int, float] = defaultdict(float)
    litres = log.runs["units"] * plant.rates["litres_per_unit"][log.runs["rate"]]
    for batch, amount in zip(log.runs["batch"].tolist(), litres.tolist(), strict=True):
        drawn[batch] += amount
    tanks = list(instance.tanks)
    syrups = list(instance.syrups)
    rows = log.batches.tolist()
    names = (name for number in count(1) if (name := f"B{number}") not in taken)
    batches = {}
    for index in sorted(range(len(tanks), len(rows)), key=lambda index: rows[index][0]):
        start, ready, spare, tank, syrup, is_dumped = rows[index]
        amount = _rounded(drawn[index] + spare)
        times = max(0.0, start), ready
        batches[index] = Batch(next(names), tanks[tank], syrups[syrup], amount, *times, spare * is_dumped)
    return batches


def _runs(instance: Instance, plant: ForwardPlant, log: State, names: dict[int, str]) -> list[Run]:
    """Runs that follow each other with one product and batch become one, unless a wash parts them."""
    lines = list(instance.lines)
    products = list(instance.products)
    rates = plant.rates[["line", "product"]].tolist()
    wash_ends = {(line, round(end, 6)) for _, end, line in log.washes.tolist()}
    by_line: dict[int, list[Run]] = defaultdict(list)
    for units, start, end, change_start, rate, batch in log.runs.tolist():
        line, product = rates[rate]
        runs = by_line[line]
        run = Run(lines[line], products[product], units, start, end, names[batch])
        if (
            runs
            and (runs[-1].product, runs[-1].batch) == (run.product, run.batch)
            and start - runs[-1].end < 1e-8
            and (line, round(start, 6)) not in wash_ends
        ):
            runs[-1] = replace(runs[-1], units=runs[-1].units + units, end=end)
        elif units > 0:
            runs.append(replace(run, changeover_start=change_start) if change_start >= 0 else run)
    return [replace(run, units=_rounded(run.units)) for runs in by_line.values() for run in runs]


def _rounded(amount: float) -> float:
    """An amount that is whole but for the noise of timing is written as whole."""
    return float(round(amount)) if amount > 0.5 and abs(amount - round(amount)) < 1e-7 else amount
