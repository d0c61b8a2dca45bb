"""Families of products: those between which a line changes more cheaply than to any other, as in one pack."""

from typing import NamedTuple

import numpy as np

from sitlsp.bound.relaxation.components import components
from sitlsp.bound.relaxation.setups import Step
from sitlsp.linear.program import Program, terms
from sitlsp.model.matrices import COST, HOURS, Matrix

_MOST_LEVELS = 3
_LEAST_RISE = 1.5  # from the dearest change that joins a family to the cheapest that leaves it


class Family(NamedTuple):
    nodes: frozenset[int]
    opening: list[int]  # by period, whether the line begins it set up for one of the products
    entries: list[int]  # how many changes lead to them from others


def add_families(
    program: Program, matrix: Matrix, usable: int, steps: list[Step], are_priced: bool
) -> list[list[Family]]:
    """For each product, its families from the widest down to the product alone.

    Unless changes `are_priced` one by one, no family is cheaper to stay in than any other set.
    """
    families: list[list[Family]] = [[] for _ in range(usable)]
    for nodes in clusters(matrix[:usable, :usable]) if are_priced else ():
        family = _add_family(program, nodes, steps)
        for node in nodes:
            families[node].append(family)
    for node, own in enumerate(families):
        own.append(
            Family(
                frozenset([node]),
                [step.opening[node] for step in steps],
                [step.entries[node] for step in steps],
            )
        )
    return families


def clusters(matrix: Matrix) -> list[frozenset[int]]:
    """The sets that cheap changes join, at the widest gaps between prices. The largest come first."""
    prices = matrix[:, :, COST if matrix[:, :, COST].any() else HOURS]
    prices = np.maximum(prices, prices.T)
    levels = np.unique(prices[~np.eye(len(prices), dtype=bool)])
    found: set[frozenset[int]] = set()
    widest = np.argsort(-np.diff(levels))[:_MOST_LEVELS]
    for level in levels[widest[levels[widest + 1] > _LEAST_RISE * levels[widest]]]:
        labels = components(len(prices), *np.nonzero(prices <= level))
        found |= {frozenset(np.flatnonzero(labels == label).tolist()) for label in np.unique(labels)}
    return sorted((c for c in found if 1 < len(c) < len(prices)), key=lambda c: (-len(c), min(c)))


def _add_family(program: Program, nodes: frozenset[int], steps: list[Step]) -> Family:
    family = Family(nodes, [], [])
    for step in steps:
        entering = [change for (a, b), change in step.changes.items() if b in nodes and a not in nodes]
        family.opening.append(program.total(terms(step.opening[node] for node in nodes)))
        family.entries.append(program.total(terms(entering)))
    return family
