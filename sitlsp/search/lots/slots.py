"""Anneals lots once more, on slots: a few parts of each period.

By the period, a syrup's lots are taken to share their batches even when they lie days apart. By the slot
they share only if they run at about the same time, so lines learn to bottle a syrup together, and to be
done with it before its tank is wanted. The search on jobs finds little of that, as it takes several changes
of order at once. Slots also tell the lots on which day they are needed.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from math import ceil

import numpy as np

from sitlsp.search.dice import Dice
from sitlsp.search.jit import Floats
from sitlsp.search.ledger import Worked, in_periods, with_blanks
from sitlsp.search.lots.annealer import Hours, Lot, LotAnnealer
from sitlsp.search.plant import Plant, with_counts

_SHORTEST_SLOT = 0.2  # of the mean, in working hours
_RENT = 0.25  # of a tank's changeover, for each slot that a syrup keeps a tank


class SlotAnnealer(LotAnnealer):
    """It takes and gives lots by the period. Those that it gives wait for their slot."""

    def __init__(self, plant: Plant, dice: Dice, edges: Floats, worked: Worked, hours: Hours) -> None:
        """`edges` are the slots', and `hours` are by slot."""
        self._slots = (len(edges) - 1) // (len(plant.edges) - 1)
        super().__init__(_in_slots(plant, edges, worked), dice, hours)
        self._blends["rent"] = _RENT * self._blends["entry_cost"]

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
        """A line's lots of one period, evenly over its working hours."""
        hours = np.array([lot.units * self._rates["hours_per_unit"][lot.rate] for lot in lots])
        first, line = lots[0].period * self._slots, self._plant.rates["line"][lots[0].rate]
        room = np.cumsum([0.0, *self._hours.normal[line, first : first + self._slots] + 1e-6])
        ends = np.interp(hours.cumsum() / hours.sum(), room / room[-1], np.arange(self._slots + 1)).tolist()
        for lot, start, end in zip(lots, [0.0, *ends], ends, strict=False):
            for slot in range(int(start), min(self._slots, ceil(end)) if end > start else 0):
                share = (min(end, slot + 1) - max(start, slot)) / (end - start)
                yield Lot(lot.units * share, lot.rate, first + slot)


def slot_edges(plant: Plant, worked: Worked, slots: int) -> Floats:
    """Cuts each period where the most falls due, as stock is then priced exactly, or else evenly."""
    hours, at = np.unique(plant.counts["hour"], return_inverse=True)
    by_due = hours[np.argsort(-np.bincount(at, plant.counts["due"]), kind="stable")]
    edges = [plant.edges[0]]
    for start, end in pairwise(plant.edges):
        cuts = {hour: np.interp(hour, *worked) for hour in (start, end)}
        shortest = _SHORTEST_SLOT * (cuts[end] - cuts[start]) / slots
        inside = by_due[(by_due > start) & (by_due < end)]
        for hour, work in zip(inside, np.interp(inside, *worked), strict=True):
            if len(cuts) > slots:
                break
            if all(abs(work - other) > shortest for other in cuts.values()):
                cuts[hour] = work
        own = sorted([start, end, *set(cuts) - {start, end}])
        while len(own) <= slots:
            works = np.interp(own, *worked)
            longest = int(np.diff(works).argmax())
            middle = np.interp(works[longest : longest + 2].mean(), worked[1], worked[0])
            own.insert(longest + 1, np.clip(np.round(60 * middle) / 60, *own[longest : longest + 2]))
        edges += own[1:]
    return np.array(edges)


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
