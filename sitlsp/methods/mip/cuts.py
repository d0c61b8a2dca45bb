"""Rows that cut off fractions of batches and setups. They leave every plan, also one with unmet demand."""

from collections import defaultdict
from itertools import groupby, pairwise
from math import ceil

from sitlsp.bound.relaxation.frame import first_syrup_at
from sitlsp.linear.program import Terms, scaled, terms
from sitlsp.methods.mip.lines import RunSlot
from sitlsp.methods.mip.model import SlotModel

_LONGEST_SPAN = 4  # periods; longer ones add little, and their rows would grow with the horizon

RunsByPeriod = list[list[RunSlot]]


def add_cuts(model: SlotModel) -> None:
    _add_line_hours(model)
    _forbid_needless_slots(model)
    for syrup in dict.fromkeys(syrup for _, syrup in model.instance.litre_costs):
        _add_batch_counts(model, syrup)
    periods = range(len(model.instance.periods))
    runs: dict[str, RunsByPeriod] = defaultdict(lambda: [[] for _ in periods])
    for slot in model.slots:
        for line, run in slot.runs.items():
            runs[line][slot.stretch.period].append(run)
    for product in model.instance.products:
        makers = [own for line, own in runs.items() if (line, product) in model.instance.rates]
        for first in periods:
            for last in periods[first : first + _LONGEST_SPAN]:
                _add_setup_needs(model, product, makers, first, last)


def _add_line_hours(model: SlotModel) -> None:
    """A line has a stretch's hours once for all its slots, and none before the first syrup can be ready."""
    first_syrup = first_syrup_at(model.instance)
    for stretch, group in groupby(model.slots, lambda slot: slot.stretch):
        slots = list(group)
        for line in slots[0].runs:
            hours = [summand for slot in slots for summand in slot.runs[line].hours()]
            model.program.at_most(hours, max(0.0, stretch.end - max(first_syrup, stretch.start)))


def _forbid_needless_slots(model: SlotModel) -> None:
    """Two slots in a row with the same batch and the same products would do as one."""
    for before, slot in pairwise(model.slots):
        if slot.rank:
            changes = [change for run in slot.runs.values() for change in run.step.changes.values()]
            for tank, feed in slot.feeds.items():
                news = terms([*changes, *feed.new_batch.values()], -1)
                model.program.at_most([(before.feeds[tank].used, 1), (feed.used, 1), *news], 1)


def _not_made(model: SlotModel, product: str, first: int, last: int) -> Terms:
    """The units due in these periods that are made before them, after them, or never."""
    balance = model.balances[product]
    return terms([*balance.ahead[:first][-1:], *balance.lost[first : last + 1], *balance.behind[last]])


def _add_batch_counts(model: SlotModel, syrup: str) -> None:
    """Demand that takes 2.1 batches by a period's end gets three, or the tenth of a batch goes short."""
    instance, program = model.instance, model.program
    tanks = [instance.tanks[tank] for tank, own in instance.litre_costs if own == syrup]
    products = [own for own in instance.products.values() if own.syrup == syrup]
    size = max(tank.max_litres for tank in tanks)
    litres = -sum(tank.opening_litres for tank in tanks if tank.last_syrup == syrup)
    batches: list[int] = []
    for t, slots in groupby(model.slots, lambda slot: slot.stretch.period):
        feeds = (feed for slot in slots for feed in slot.feeds.values())
        batches += (feed.new_batch[syrup] for feed in feeds if syrup in feed.new_batch)
        due = litres + sum(
            sum(model.balances[own.name].due[: t + 1]) * own.litres_per_unit for own in products
        )
        if (needed := ceil(due / size - 1e-6)) > 0:
            last_part = min(size, due - (needed - 1) * size)
            short = [
                summand
                for own in products
                for summand in scaled(_not_made(model, own.name, 0, t), own.litres_per_unit / last_part)
            ]
            program.at_least([*terms(batches), *short], needed)


def _add_setup_needs(
    model: SlotModel, product: str, makers: list[RunsByPeriod], first: int, last: int
) -> None:
    """A line meets demand of these periods only if it begins them set up, or changes over in time."""
    program, due = model.program, model.balances[product].due
    if not due[last]:
        return
    shares = []
    for by_period in makers:
        runs = [(t, run) for t in range(first, last + 1) for run in by_period[t]]
        if runs:
            shares.append(program.variable())
            before = runs[0][1].step.before
            reach = [(before[product], sum(due[first : last + 1]))] if product in before else []
            made: Terms = []
            for t, run in runs:
                reach += scaled(run.step.entries(product), sum(due[t : last + 1]))
                made += run.made(product)
            program.at_least([*reach, (shares[-1], -1)], 0)
            program.at_least([*made, (shares[-1], -1)], 0)
    program.at_least([*terms(shares), *_not_made(model, product, first, last)], sum(due[first : last + 1]))
