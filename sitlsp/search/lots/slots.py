"""Anneals lots once more, on slots: equal parts of each period.

By the period, a syrup's lots are taken to share their batches even when they lie days apart. By the slot
they share only if they run at about the same time, so lines learn to bottle a syrup together. The search
on jobs finds little of that, as it takes several changes of order at once.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import ceil

import numpy as np

from sitlsp.search.dice import Dice
from sitlsp.search.jit import Floats
from sitlsp.search.lots.annealer import Lot, LotAnnealer
from sitlsp.search.plant import Plant

_ENTRY_SHARE = 0.5  # of a tank's changeover, as a syrup often stays in its tank from slot to slot


class SlotAnnealer(LotAnnealer):
    """It takes and gives lots by the period. Those that it gives wait for their slot."""

    def __init__(self, plant: Plant, dice: Dice, lost_hours: Floats, slots: int) -> None:
        self._slots = slots
        super().__init__(_in_slots(plant, slots), dice, np.repeat(lost_hours, slots, axis=1) / slots)
        self._blends["entry_cost"] *= _ENTRY_SHARE

    def begin(
        self, lots: Sequence[Lot], temperatures: tuple[float, float], penalties: tuple[float, float]
    ) -> None:
        lines = self._plant.rates["line"].tolist()
        cells = groupby(lots, lambda lot: (lines[lot.rate], lot.period))
        super().begin([part for _, own in cells for part in self._spread(list(own))], temperatures, penalties)

    def lots(self) -> list[Lot]:
        lots = []
        for (rate, period), group in groupby(
            super().lots(), lambda lot: (lot.rate, lot.period // self._slots)
        ):
            own = list(group)
            hour = self._plant.edges[own[0].period] if own[0].period % self._slots else 0.0
            lots.append(Lot(sum(lot.units for lot in own), rate, period, float(hour)))
        return lots

    def _spread(self, lots: list[Lot]) -> Iterator[Lot]:
        """A line's lots of one period, evenly over its slots."""
        hours = np.array([lot.units * self._rates["hours_per_unit"][lot.rate] for lot in lots])
        ends = (hours.cumsum() * self._slots / hours.sum()).tolist()
        for lot, start, end in zip(lots, [0.0, *ends], ends, strict=False):
            for slot in range(int(start), min(self._slots, ceil(end)) if end > start else 0):
                share = (min(end, slot + 1) - max(start, slot)) / (end - start)
                yield Lot(lot.units * share, lot.rate, lot.period * self._slots + slot)


def _in_slots(plant: Plant, slots: int) -> Plant:
    """The plant with a period for each slot. Each count falls in its own, and each slot ends with one."""
    periods, products = len(plant.edges) - 1, plant.products.copy()
    edges = np.interp(np.arange(periods * slots + 1) / slots, np.arange(periods + 1), plant.edges)
    inner = np.flatnonzero(np.arange(periods * slots) % slots < slots - 1)
    blanks = np.zeros((len(products), len(inner)), plant.counts.dtype)
    blanks["product"], blanks["period"], blanks["hour"] = (
        np.arange(len(products))[:, None],
        inner,
        edges[inner + 1],
    )
    counts = plant.counts.copy()
    counts["period"] = counts["period"] * slots + slots - 1
    counts = np.concatenate([counts, blanks.ravel()], dtype=counts.dtype)
    counts = counts[np.lexsort((counts["period"], counts["product"]))]
    counts["share"] = 1.0
    products["end_count"] = np.bincount(counts["product"]).cumsum()
    products["first_count"] = np.r_[0, products["end_count"][:-1]]
    return plant._replace(edges=edges, counts=counts, products=products)
