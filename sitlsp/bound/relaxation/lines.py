"""A line in the relaxation: its setups, what it makes in each period, and its hours."""

from dataclasses import dataclass

import numpy as np

from sitlsp.bound.relaxation.crews import Duty
from sitlsp.bound.relaxation.families import Family, add_families
from sitlsp.bound.relaxation.frame import Frame
from sitlsp.bound.relaxation.hours import hours_up, limit_hours
from sitlsp.bound.relaxation.setups import Step, add_setups, change_arcs
from sitlsp.bound.relaxation.washes import add_washes
from sitlsp.linear.program import Program, Terms, terms
from sitlsp.model.instance import Line, Rate
from sitlsp.model.matrices import HOURS
from sitlsp.model.steps import smallest_campaign


@dataclass(frozen=True)
class LineModel:
    rates: list[Rate]  # a rate's position is its node in the steps
    steps: list[Step]
    units: list[list[int]]  # by period and node
    families: list[list[Family]]  # by node
    bottling: Duty
    changing: Duty


def add_line(frame: Frame, rates: list[Rate]) -> LineModel:
    program, instance, most_direct = frame.program, frame.instance, frame.detail.most_direct
    line, products = instance.lines[rates[0].line], [rate.product for rate in rates]
    matrix = frame.matrices.line(line.name, products)
    at_first = [int(product == line.last_product) for product in products]
    if not any(at_first):
        first_changes = [instance.line_change(line.name, line.last_product, product) for product in products]
        matrix, at_first = np.concatenate([matrix, [first_changes]]), [*at_first, 1]
    arcs = change_arcs(matrix, len(rates), most_direct)
    steps = add_setups(program, arcs, at_first, len(rates), len(instance.periods))
    units, working = [], []
    possible = hours_up(instance, line.name, frame.first_syrup_at)
    for step, most in zip(steps, possible, strict=True):
        units.append([program.variable(rate.unit_cost) for rate in rates])
        working.append([(made, 1 / rate.units_per_hour) for made, rate in zip(units[-1], rates, strict=True)])
        program.at_most(working[-1], most)
        for made_hours, visit in zip(working[-1], step.visits, strict=True):
            program.at_most([made_hours, (visit, -most)], 0)
    longest = matrix[:, :, HOURS].max()
    _limit_line_hours(frame, line, steps, working, longest)
    model = LineModel(
        rates,
        steps,
        units,
        add_families(program, matrix, len(rates), steps, most_direct > 0),
        Duty(line.operators, [line.name], working),
        Duty(line.crew, [line.name], [step.hours for step in steps], longest),
    )
    _limit_family_hours(program, model, working, possible)
    for node, rate in enumerate(rates):
        if least := smallest_campaign(instance, rate):
            _add_smallest_campaigns(program, model, node, least)
    return model


def _limit_line_hours(
    frame: Frame, line: Line, steps: list[Step], working: list[Terms], longest: float
) -> None:
    """A wash may go on during a changeover, so beside them it counts only for what the `longest` leaves."""
    program, available = frame.program, frame.hours.of([line.name])
    changing = [step.hours for step in steps]
    washes = add_washes(program, frame.instance, line, steps, working)
    if washes and line.wash_hours:
        limit_hours(
            program, working, [[(count, line.wash_hours)] for count in washes], available, line.wash_hours
        )
    if washes and line.wash_hours > longest:
        changing = [[*changing[t], (count, line.wash_hours - longest)] for t, count in enumerate(washes)]
        longest = line.wash_hours
    limit_hours(program, working, changing, available, longest)


def _limit_family_hours(
    program: Program, line: LineModel, working: list[Terms], available: list[float]
) -> None:
    """The products of a family share the hours of the part of the line's flow that reaches it."""
    for family in {family.nodes: family for own in line.families for family in own[:-1]}.values():
        for t, hours in enumerate(available):
            there = terms([family.opening[t], family.entries[t]], -hours)
            program.at_most([*(working[t][node] for node in family.nodes), *there], 0)


def _add_smallest_campaigns(program: Program, line: LineModel, node: int, least: float) -> None:
    """Each change to the product brings a duty to make `least`, which only a kept setup carries on."""
    due = program.variable(high=0)
    for step, units in zip(line.steps, line.units, strict=True):
        still_due = program.variable(high=0 if step is line.steps[-1] else least)
        program.at_most([(still_due, 1), (step.closing[node], -least)], 0)
        program.at_least([(units[node], 1), (still_due, 1), (due, -1), (step.entries[node], -least)], 0)
        due = still_due
