"""What a line, or a group of tanks, is set up for, as a flow from setup to setup through the periods."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sitlsp.linear.program import Program, Terms, terms
from sitlsp.model.matrices import COST, Matrix


class Arc(NamedTuple):
    before: int
    after: int
    hours: float
    cost: float


@dataclass(frozen=True)
class Step:
    """One period's variables, by node. A change belongs to the period in which the work after it starts."""

    opening: list[int]  # how many lines or tanks begin the period with this setup
    closing: list[int]
    entries: list[int]  # how many changes lead to it
    visits: list[int]  # whether it is used
    changes: dict[tuple[int, int], int]
    hours: Terms


def change_arcs(matrix: Matrix, usable: int, most_direct: int) -> list[Arc]:
    """The changes between a matrix's nodes, of which the first `usable` can be changed to.

    Into each node, at most the `most_direct` cheapest changes get arcs of their own. The rest pass through
    one more node, the hub, at the least that any of them takes. So do the worst, which loses nothing.
    """
    inner, is_change = matrix[:usable, :usable], ~np.eye(usable, dtype=bool)
    worst = np.where(is_change[:, :, None], inner, -np.inf).max(axis=0)
    direct = is_change & (inner < worst).any(axis=2)
    if most_direct < usable - 1:
        costs = np.where(is_change, inner[:, :, COST], np.inf)
        direct &= costs < np.sort(costs, axis=0)[most_direct]
    by_hub, hub, arcs = is_change & ~direct, len(matrix), []
    if by_hub.sum() <= 2 * usable:
        direct = is_change
    else:
        least = np.where(by_hub[:, :, None], inner, np.inf).min(axis=0).tolist()
        arcs += [Arc(node, hub, 0, 0) for node in range(usable) if by_hub[node].any()]
        arcs += [Arc(hub, node, *least[node]) for node in range(usable) if by_hub[:, node].any()]
    pairs = np.argwhere(direct).tolist() + [[a, b] for a in range(usable, hub) for b in range(usable)]
    return arcs + [Arc(a, b, *matrix[a, b].tolist()) for a, b in pairs]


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
    entries = [own[0] if len(own) == 1 else program.total(terms(own)) for own in arriving]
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
