"""Anneals lots once more, on slots: parts of each period with equal working hours.

By the period, a syrup's lots are taken to share their batches even when they lie days apart. By the slot
they share only if they run at about the same time, so lines learn to bottle a syrup together. The search
on jobs finds little of that, as it takes several changes of order at once. Slots also tell the lots on
which day they are needed.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import ceil

import numpy as np

from sitlsp.search.dice import Dice
from sitlsp.search.jit import Floats
from sitlsp.search.ledger import Worked, in_periods, with_blanks
from sitlsp.search.lots.annealer import Hours, Lot, LotAnnealer
from sitlsp.search.plant import Plant, with_counts

_ENTRY_SHARE = 0.5  # of a tank's changeover, as a syrup often stays in its tank from slot to slot


class SlotAnnealer(LotAnnealer):
    """It takes and gives lots by the period. Those that it gives wait for their slot."""

    def __init__(self, plant: Plant, dice: Dice, edges: Floats, worked: Worked, hours: Hours) -> None:
        """`edges` are the slots', and `hours` are by slot."""
        self._slots = (len(edges) - 1) // (len(plant.edges) - 1)
        super().__init__(_in_slots(plant, edges, worked), dice, hours)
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


def slot_edges(edges: Floats, worked: Worked, slots: int) -> Floats:
    by_edge = np.interp(edges, *worked)
    by_slot = np.interp(np.arange((len(edges) - 1) * slots + 1) / slots, np.arange(len(edges)), by_edge)
    found = np.ceil(60 * np.interp(by_slot, worked[1], worked[0]) - 1e-3) / 60
    found = np.clip(
        found, *(np.repeat(side, slots)[: len(found)] for side in (edges, np.append(edges[1:], edges[-1])))
    )
    found[::slots] = edges
    return found


def _in_slots(plant: Plant, edges: Floats, worked: Worked) -> Plant:
    """The plant with a period for each slot. Each count falls in its own, and each slot ends with one."""
    slots, counts = (len(edges) - 1) // (len(plant.edges) - 1), plant.counts.copy()
    first = counts["period"] * slots
    inside = np.clip(np.searchsorted(edges, counts["hour"]) - 1, first, first + slots - 1)
    counts["period"] = np.where(counts["is_end"], first + slots - 1, inside)
    inner = np.flatnonzero(np.arange(len(edges) - 1) % slots < slots - 1)
    counts = in_periods(with_blanks(counts, edges[inner + 1], inner), edges, worked)
    counts["is_end"] &= counts["period"] % slots == slots - 1  # the warehouse is priced only then
    return with_counts(plant._replace(edges=edges), counts)
