"""What a line, or a group of tanks, is set up for, as a flow from setup to setup through the periods."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sitlsp.exact.program import Program, Terms, scaled, terms
from sitlsp.model.matrices import COST, HOURS, Matrix


class Arc(NamedTuple):
    before: int
    after: int
    hours: float
    cost: float


@dataclass(frozen=True)
class Step:
    """One period's variables, by node. A change belongs to the period in which its run or first draw starts."""

    opening: list[int]  # how many lines or tanks begin the period with this setup
    closing: list[int]
    entries: list[int]  # how many changes lead to it
    visits: list[int]  # whether it is used
    changes: dict[tuple[int, int], int]
    hours: Terms


def change_arcs(matrix: Matrix, usable: int, by_pair: bool) -> list[Arc]:
    """The changes between a matrix's nodes, of which the first `usable` can be changed to.

    Unless `by_pair`, and wherever it loses nothing, they pass through one more node, the hub: leaving
    and entering are then priced apart, together at no more than any direct change.
    """
    pairs = [(before, after) for before in range(usable, len(matrix)) for after in range(usable)]
    arcs = []
    if usable > 1:
        inner = matrix[:usable, :usable].copy()
        inner[np.diag_indices(usable)] = np.nan
        entering = np.nanmin(inner, axis=0)
        leaving = np.nanmin(inner - entering, axis=1)
        if by_pair and (usable <= 3 or np.nanmax(inner - entering - leaving[:, None]) > 0):
            pairs += [(a, b) for a in range(usable) for b in range(usable) if a != b]
        else:
            hub = len(matrix)
            arcs += [Arc(node, hub, *leaving[node].tolist()) for node in range(usable)]
            arcs += [Arc(hub, node, *entering[node].tolist()) for node in range(usable)]
    return arcs + [Arc(a, b, float(matrix[a, b, HOURS]), float(matrix[a, b, COST])) for a, b in pairs]


def add_setups(
    program: Program, arcs: list[Arc], at_first: Sequence[int], usable: int, periods: int
) -> list[Step]:
    """`at_first` counts the lines or tanks at each node at hour 0."""
    opening = [program.variable(low=count, high=count) for count in at_first]
    steps = []
    for _ in range(periods):
        steps.append(_add_step(program, arcs, opening, usable, sum(at_first)))
        opening = steps[-1].closing
    return steps


def _add_step(program: Program, arcs: list[Arc], opening: list[int], usable: int, count: int) -> Step:
    hub = len(opening)
    changes = {(arc.before, arc.after): program.variable(arc.cost) for arc in arcs}
    arriving: list[list[int]] = [[] for _ in range(hub + 1)]
    leaving: list[list[int]] = [[] for _ in range(hub + 1)]
    for (before, after), change in changes.items():
        leaving[before].append(change)
        arriving[after].append(change)
    entries = [_total(program, variables) for variables in arriving]
    closing = [program.variable(high=count, integer=True) for _ in opening]
    program.equal([(entries[hub], 1), *terms(leaving[hub], -1)], 0)
    # `still` is how many keep their setup throughout: they cannot visit any other.
    still, moving = [program.variable() for _ in opening], program.variable()
    program.equal(terms([*still, moving]), count)
    for node in range(hub):
        program.equal(
            [*terms([opening[node], entries[node]]), *terms([closing[node], *leaving[node]], -1)], 0
        )
        program.at_most([(closing[node], 1), (entries[node], -1), (still[node], -1)], 0)
    visits = [program.binary() for _ in range(usable)]
    for node, visit in enumerate(visits):
        program.at_most([(visit, 1), (opening[node], -1), (entries[node], -1)], 0)
        program.at_most([(visit, 1), (still[node], -1), (moving, -1)], 0)
    hours = [(changes[arc.before, arc.after], arc.hours) for arc in arcs if arc.hours]
    return Step(opening, closing, entries, visits, changes, hours)


def _total(program: Program, variables: list[int]) -> int:
    if len(variables) == 1:
        return variables[0]
    total = program.variable()
    program.equal([(total, -1), *terms(variables)], 0)
    return total


def limit_hours(
    program: Program, working: list[Terms], changing: list[Terms], available: list[float], most_ahead: float
) -> None:
    """Fits work and changes into each period. A change may be made ahead, over any number of period ends."""
    ahead = [program.variable(high=most_ahead * (0 < t < len(available))) for t in range(len(available) + 1)]
    for t, hours in enumerate(available):
        changing_now = [*changing[t], (ahead[t], -1), (ahead[t + 1], 1)]
        program.at_most(working[t] + changing_now, hours)
    for t in range(1, len(available)):
        program.at_most([(ahead[t], 1), (ahead[t + 1], -1), *scaled(changing[t], -1)], 0)
