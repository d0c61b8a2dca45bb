"""Joins run slots, batch slots and stock into one program, and reads a plan from its solution."""

from collections import defaultdict
from dataclasses import dataclass

from sitlsp.linear.balances import add_balance, add_warehouse
from sitlsp.linear.program import Program, Terms, Values, scaled, terms
from sitlsp.methods.mip.counts import SlotCounts
from sitlsp.methods.mip.lines import RunSlot, add_run_slots
from sitlsp.methods.mip.tanks import BatchSlot, add_batch_slots, close_batch_slot
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Batch, Plan, Run


@dataclass(frozen=True)
class SlotModel:
    instance: Instance
    program: Program
    runs: list[RunSlot]
    batches: list[BatchSlot]
    links: list[list[int]]  # by run slot and batch slot: whether the one draws from the other


def build_slot_model(instance: Instance, counts: SlotCounts) -> SlotModel:
    program, runs, batches, drawable = Program(), [], [], 0.0
    for line, rates in counts.rates.items():
        runs += add_run_slots(program, instance, rates, counts.shifts[line])
        speeds = (rate.units_per_hour * instance.products[rate.product].litres_per_unit for rate in rates)
        drawable += max(speeds) * instance.horizon
    for tank, syrups in counts.syrups.items():
        batches += add_batch_slots(
            program, instance, instance.tanks[tank], syrups, counts.batches[tank], drawable
        )
    links = [_add_draws(program, instance, run, batches) for run in runs]
    for index, batch in enumerate(batches):
        close_batch_slot(program, instance, batch)
        if not batch.is_opening:
            program.at_most([*batch.used, *terms((own[index] for own in links), -1)], 0)
    made = defaultdict(list)
    for run in runs:
        for rate, units in run.units.items():
            made[rate.product, run.shift.period].append(units)
    periods = range(len(instance.periods))
    balances = [
        add_balance(program, instance, name, [made[name, t] for t in periods]) for name in instance.products
    ]
    add_warehouse(program, instance, balances)
    return SlotModel(instance, program, runs, batches, links)


def _add_draws(program: Program, instance: Instance, run: RunSlot, batches: list[BatchSlot]) -> list[int]:
    """A run draws from one batch, after it is ready and by its last draw."""
    litres: dict[str, Terms] = defaultdict(list)
    most, shift = 0.0, run.shift
    for rate, units in run.units.items():
        product = instance.products[rate.product]
        litres[product.syrup].append((units, product.litres_per_unit))
        most = max(most, rate.units_per_hour * product.litres_per_unit * (shift.end - shift.start))
    links, down = [program.binary() for _ in batches], shift.hours_down_before
    program.equal([*terms(links), (run.used, -1)], 0)
    for batch, link in zip(batches, links, strict=True):
        draws = {syrup: program.variable() for syrup in batch.contents if syrup in litres}
        for syrup, drawn in draws.items():
            litres[syrup].append((drawn, -1))
            batch.contents[syrup].draws.append((shift.period, drawn))
        program.at_most([*terms(draws.values()), (link, -min(most, batch.most_litres))], 0)
        program.at_most([(link, 1), *scaled(batch.used, -1)], 0)
        program.at_most(
            [(batch.ready, 1), (run.start, -1), (link, instance.horizon - down)], instance.horizon
        )
        program.at_most([(run.end, 1), (batch.last_draw, -1), (link, shift.end)], shift.end - down)
    for balance in litres.values():
        program.equal(balance, 0)
    return links


def read_plan(model: SlotModel, values: Values) -> Plan:
    """Each batch is ready just as it is first drawn from."""
    runs, first_draws = [], dict[int, float]()
    for slot, links in zip(model.runs, model.links, strict=True):
        if values[slot.used] > 0.5:
            rate = max(slot.units, key=lambda rate: values[slot.units[rate]])
            units, index = float(values[slot.units[rate]]), int(values[links].argmax())
            start = max(slot.shift.start, float(values[slot.start]) + slot.shift.hours_down_before)
            end = start + units / rate.units_per_hour
            runs.append(Run(rate.line, rate.product, units, start, end, f"B{index + 1}"))
            first_draws[index] = min(start, first_draws.get(index, start))
    batches = [
        _read_batch(slot, f"B{index + 1}", 0.0 if slot.is_opening else first_draws[index], values)
        for index, slot in enumerate(model.batches)
        if slot.is_opening or index in first_draws
    ]
    return Plan(tuple(batches), tuple(runs))


def _read_batch(slot: BatchSlot, name: str, ready: float, values: Values) -> Batch:
    syrup = max(slot.contents, key=lambda syrup: values[slot.contents[syrup].chosen])
    content, hours = slot.contents[syrup], float(values[slot.ready] - values[slot.start])
    dumped = max(0.0, float(values[content.dumped]))
    return Batch(
        name, slot.tank.name, syrup, float(values[content.litres]), max(0.0, ready - hours), ready, dumped
    )
