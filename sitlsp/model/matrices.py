"""Changeovers as arrays, for code that needs all of them at once. The checker does not use these."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sitlsp.model.instance import ChangeRows, Instance

HOURS, COST = 0, 1
Matrix = NDArray[np.float64]
_RowsByOwner = dict[str | None, dict[str, list[tuple[str, float, float | None]]]]


class ChangeMatrices:
    """Each matrix is indexed [before, after, HOURS or COST], in the order of the names asked for."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._line_rows = _by_owner(instance.line_changeovers)
        self._tank_rows = _by_owner(instance.tank_changeovers)

    def line(self, line: str, products: Sequence[str]) -> Matrix:
        own = self._instance.lines[line]
        matrix = np.full(
            (len(products), len(products), 2), (own.changeover_hours, own.changeover_cost), float
        )
        numbers: dict[str | None, int] = {}
        packs = np.array(
            [numbers.setdefault(self._instance.products[name].pack, len(numbers)) for name in products]
        )
        matrix[packs[:, None] != packs] = own.pack_change_hours, own.pack_change_cost
        _override(matrix, self._line_rows, line, products)
        matrix[np.diag_indices(len(products))] = 0
        return matrix

    def tank(self, tank: str, syrups: Sequence[str]) -> Matrix:
        own = self._instance.tanks[tank]
        matrix = np.full((len(syrups), len(syrups), 2), (own.changeover_hours, own.changeover_cost), float)
        matrix[np.diag_indices(len(syrups))] = own.refill_hours, own.refill_cost
        _override(matrix, self._tank_rows, tank, syrups)
        return matrix

    def tank_kind(self, tank: str) -> tuple[object, ...]:
        """Equal for tanks that are sure to have the same matrix."""
        own = self._instance.tanks[tank]
        if tank in self._tank_rows:
            return (tank,)
        return own.refill_hours, own.refill_cost, own.changeover_hours, own.changeover_cost


def _by_owner(rows: ChangeRows) -> _RowsByOwner:
    grouped: _RowsByOwner = {}
    for (owner, before, after), (hours, cost) in rows.items():
        grouped.setdefault(owner, defaultdict(list))[before].append((after, hours, cost))
    return grouped


def _override(matrix: Matrix, rows: _RowsByOwner, resource: str, names: Sequence[str]) -> None:
    position = {name: index for index, name in enumerate(names)}
    for owner in (None, resource):
        owned = rows.get(owner, {})
        for before, row in position.items():
            for after, hours, cost in owned.get(before, ()):
                if (column := position.get(after)) is not None:
                    matrix[row, column, HOURS] = hours
                    if cost is not None:
                        matrix[row, column, COST] = cost
