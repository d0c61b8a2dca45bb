"""Warnings about a valid instance that is probably not what its planner meant."""

import numpy as np

from sitlsp.model.faults import Fault
from sitlsp.model.floor_advice import floor_warnings
from sitlsp.model.grouping import grouped
from sitlsp.model.instance import Instance
from sitlsp.model.matrices import COST, HOURS, ChangeMatrices
from sitlsp.model.plausibility import implausible

_MOST_COMPARISONS = 200_000_000  # bounds the check to about a second on a line with very many products


def all_warnings(instance: Instance) -> list[Fault]:
    """Those from reading the instance, and on implausible figures, token runs and floor rules."""
    return [
        *dict.fromkeys((*instance.warnings, *implausible(instance))),
        *token_run_warnings(instance),
        *floor_warnings(instance),
    ]


def token_run_warnings(instance: Instance) -> list[Fault]:
    """A product with no smallest campaign can bridge a costly changeover with a run of almost nothing."""
    if not instance.has_uneven_changeovers:
        return []
    made_on = grouped(instance.rates)
    matrices = ChangeMatrices(instance)
    bridges = ((line, _find_bridge(instance, matrices, line, made)) for line, made in made_on.items())
    return [
        Fault(
            f"on line {line}, a token run of {bridge[1]} dodges the changeover from {bridge[0]} to "
            f"{bridge[2]}; give {bridge[1]} a smallest campaign to rule that out",
            "rates",
            column="min_units",
        )
        for line, bridge in bridges
        if bridge
    ]


def _find_bridge(
    instance: Instance, matrices: ChangeMatrices, line: str, made: list[str]
) -> tuple[str, str, str] | None:
    last = instance.lines[line].last_product
    names = made if last is None or last in made else [*made, last]
    matrix = matrices.line(line, names)
    free = [index for index, product in enumerate(made) if not instance.rates[line, product].min_units]
    for via in free[: max(1, _MOST_COMPARISONS // matrix.size)]:
        for part in (COST, HOURS):
            direct = matrix[:, : len(made), part]
            dodged = direct > matrix[:, via, part, None] + direct[via] + 1e-9 * (1 + direct)
            if dodged.any():
                before, after = np.argwhere(dodged)[0]
                return names[before], names[via], names[after]
    return None
