"""The search on lots as Python drives it, with its estimates of what the tanks will cost."""

from collections import defaultdict
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from sitlsp.search.dice import Dice
from sitlsp.search.jit import Floats, Records
from sitlsp.search.lots.annealing import anneal_lots
from sitlsp.search.lots.sheet import (
    BLEND,
    CELL,
    CONTROL,
    LOT,
    LOT_LINE,
    LOT_PRODUCT,
    LOT_RATE,
    NOW,
    STEP,
    Sheet,
)
from sitlsp.search.plant import NONE, Plant

_REFILL_WAIT_SHARE = 0.12  # of the refills that a line is expected to wait for, where tanks are to spare


class Lot(NamedTuple):
    units: float
    rate: int
    period: int
    not_before: float = 0.0  # an hour inside the period, if it is to wait for one


def _worked_by(plant: Plant, line: int, hours: Floats) -> Floats:
    """A line's uptime from the start to each of these hours."""
    own, hours = plant.lines[line], np.append(plant.edges[0], hours)
    windows = plant.windows[own["first_window"] : own["end_window"]]
    if len(windows):
        lengths = windows["end"] - windows["start"]
        down_by = np.column_stack([lengths.cumsum() - lengths, lengths.cumsum()]).ravel()
        hours -= np.interp(hours, np.column_stack([windows["start"], windows["end"]]).ravel(), down_by)
    return hours[1:] - hours[0]


class Hours(NamedTuple):
    """The rows are the lines, and then the crews of operators that cannot work all of theirs at once."""

    normal: Floats  # [row, period]
    steps: Records  # [row, period, step]: the overtime on offer, from the cheapest hours on
    crews: Sequence[int] | int = NONE  # each line's row


def uptime_hours(plant: Plant) -> Hours:
    hours = np.diff([_worked_by(plant, line, plant.edges) for line in range(len(plant.lines))])
    return Hours(hours, np.zeros((*hours.shape, 0), STEP))


def first_lots(plant: Plant) -> list[Lot]:
    """Each period's need in its own period, on the lines with the most room, by due hour and syrup."""
    free, lots = uptime_hours(plant).normal, []
    need = -np.diff(plant.need_from, axis=1)
    makers = [
        plant.makers[first:end].tolist()
        for first, end in plant.products[["first_maker", "end_maker"]].tolist()
    ]
    lines, hours_per_unit = plant.rates["line"].tolist(), plant.rates["hours_per_unit"].tolist()
    for product in sorted(range(len(makers)), key=lambda product: len(makers[product])):
        for period in np.nonzero(need[product])[0].tolist() if makers[product] else ():
            units = float(need[product, period])
            rate = max(
                makers[product], key=lambda rate: free[lines[rate], period] - units * hours_per_unit[rate]
            )
            free[lines[rate], period] -= units * hours_per_unit[rate]
            lots.append(Lot(units, rate, period))
    due = plant.counts[plant.counts["due"] > 0][::-1]
    first_due = dict(zip(due[["product", "period"]].tolist(), due["hour"].tolist(), strict=True))
    products, syrups = plant.rates["product"].tolist(), plant.rates["syrup"].tolist()

    def place(lot: Lot) -> tuple[int, float, int]:
        return (
            lot.period,
            first_due.get((products[lot.rate], lot.period), plant.edges[lot.period + 1]),
            syrups[lot.rate],
        )

    return sorted(lots, key=place)


def _tank_figures(plant: Plant) -> dict[str, Floats]:
    """For each syrup, the figures of the tanks that suit it best."""
    syrups, allowed = np.arange(len(plant.syrups)), plant.fills["allowed"]
    refills = plant.tank_changes[:, syrups, syrups][plant.tanks["kind"]]
    entries = np.median(plant.tank_changes["cost"], axis=1)[plant.tanks["kind"]] - refills["cost"]

    def least(figures: Floats) -> Floats:
        return np.nan_to_num(np.where(allowed, figures, inf).min(axis=0), posinf=0.0)

    return {
        "max_litres": np.where(allowed, plant.tanks["max_litres"][:, None], 0).max(axis=0),
        "min_litres": least(plant.tanks["min_litres"][:, None]),
        "litre_cost": least(plant.fills["litre_cost"]),
        "first_ready": least(plant.fills["earliest_ready"]),
        "refill_cost": least(refills["cost"]),
        "refill_hours": least(refills["hours"]),
        "entry_cost": np.maximum(0, least(entries)),
    }


def _lot_rates(plant: Plant, tanks: dict[str, Floats]) -> Records:
    rates, syrups = np.zeros(len(plant.rates), LOT_RATE), plant.rates["syrup"]
    litres = plant.rates["litres_per_unit"]
    in_shelf_life = plant.syrups["shelf_life"][syrups] * plant.rates["units_per_hour"]
    rates["batch_share"] = 1 / np.minimum(tanks["max_litres"][syrups] / litres, in_shelf_life)
    wait_share = _REFILL_WAIT_SHARE if len(plant.tanks) > len(plant.lines) else 1.0
    waiting = wait_share * tanks["refill_hours"][syrups] * rates["batch_share"]
    rates["hours_per_unit"] = plant.rates["hours_per_unit"] + waiting
    rates["running_hours"] = plant.rates["hours_per_unit"]
    rates["unit_cost"] = plant.rates["unit_cost"] + litres * tanks["litre_cost"][syrups]
    for line, (first, end) in enumerate(plant.lines[["first_rate", "end_rate"]].tolist()):
        waits = _worked_by(plant, line, tanks["first_ready"][syrups[first:end]])
        rates["first_hours"][first:end] = np.maximum(plant.rates["first_hours"][first:end], waits)
    return rates


def _blends(plant: Plant, tanks: dict[str, Floats]) -> Records:
    blends = np.zeros((len(plant.syrups), len(plant.edges) - 1), BLEND)
    blends["batch_cost"], blends["entry_cost"] = tanks["refill_cost"][:, None], tanks["entry_cost"][:, None]
    # As many syrups as there are tanks can stay where they were in the period before.
    blends["rent"] = blends["entry_cost"] * max(0.0, 1 - len(plant.tanks) / len(plant.syrups))
    blends["has_tank"][plant.tanks["last_syrup"][plant.tanks["last_syrup"] >= 0]] = True
    blends["least_litres"] = tanks["min_litres"][:, None]
    blends["spare_litre_cost"] = (tanks["litre_cost"] + plant.syrups["holding_cost"])[:, None]
    return blends


def _changes(plant: Plant, tanks: dict[str, Floats]) -> Records:
    """A line with no tank to spare waits for its next syrup.

    It then waits even for the same syrup after a period's end, where that is too dear to keep.
    """
    changes = plant.line_changes.copy()
    waits = plant.tank_changes["hours"].min(axis=0) * (len(plant.tanks) <= len(plant.lines))
    keeping = plant.syrups["holding_cost"] * plant.tanks["max_litres"].min()
    waits[np.diag_indices_from(waits)] *= keeping > tanks["refill_cost"]
    for first, end in plant.lines[["first_rate", "end_rate"]].tolist():
        own = plant.rates[first:end]
        at, syrups = own["row"][:, None] + own["column"], own["syrup"]
        changes["hours"][at] = np.maximum(changes["hours"][at], waits[np.ix_(syrups, syrups)])
    return changes


class LotAnnealer:
    def __init__(self, plant: Plant, dice: Dice, hours: Hours | None = None) -> None:
        self._plant, self._dice = plant, dice
        tanks = _tank_figures(plant)
        self._rates, self._blends, self._changes = (
            _lot_rates(plant, tanks),
            _blends(plant, tanks),
            _changes(plant, tanks),
        )
        self._hours = hours or uptime_hours(plant)

    def begin(
        self, lots: Sequence[Lot], temperatures: tuple[float, float], penalties: tuple[float, float]
    ) -> None:
        """Starts a round from these lots, which are in running order."""
        plant, (products, periods) = self._plant, (len(self._plant.products), len(self._plant.edges) - 1)
        lines = np.zeros(len(plant.lines), LOT_LINE)
        np.maximum.at(lines["top_speed"], plant.rates["line"], plant.rates["units_per_hour"])
        lines["longest_hours"] = max(
            self._changes["hours"].max(initial=0), self._rates["first_hours"].max(initial=0)
        )
        lines["crew"] = self._hours.crews
        control = np.zeros(1, CONTROL)
        control["first_temperature"], control["last_temperature"] = temperatures
        control["first_penalty"], control["last_penalty"] = penalties
        keys = plant.counts["product"] * periods + plant.counts["period"]
        first_counts = np.searchsorted(keys, np.arange(products)[:, None] * periods + np.arange(periods + 1))
        table, cells = self._cells_with(lots)
        self._sheet = Sheet(
            *(control, self._dice, table, cells, lines, self._rates, np.zeros(products, LOT_PRODUCT)),
            *(self._blends, self._changes, self._hours.normal, self._hours.steps),
            bought=np.zeros(self._hours.normal.shape),
            first_counts=first_counts.astype(np.int32),
            made=np.zeros((products, periods)),
            more_made=np.zeros((products, periods)),
            stocks=np.zeros(len(keys)),
            stored=np.zeros(periods),
            more_stored=np.zeros(periods),
            touched_lines=np.zeros(len(lines), np.int32),
            touched_products=np.zeros(products, np.int32),
        )
        self.advance(0, 0.0, 0.0)

    def _cells_with(self, lots: Sequence[Lot]) -> tuple[Records, Records]:
        plant, lines = self._plant, self._plant.rates["line"].tolist()
        by_cell = defaultdict(list)
        for lot in lots:
            by_cell[lines[lot.rate], lot.period].append((lot.units, lot.rate))
        cells = np.zeros((2, len(plant.lines), len(plant.edges)), CELL)
        cells["rate"], cells["owed"][:, :, 0] = NONE, plant.lines["owed_units"]
        places = max([*map(len, by_cell.values()), *np.bincount(lines, minlength=1)]) + 5
        table = np.zeros((*cells.shape, places), LOT)
        for (line, period), own in by_cell.items():
            table[:, line, period, : len(own)] = own
            cells["count"][:, line, period] = len(own)
        return table, cells

    def advance(self, steps: int, progress: float, until: float) -> None:
        anneal_lots(self._plant, self._sheet, steps, progress, until)

    @property
    def score(self) -> float:
        """The present lots' estimated cost, with its penalties."""
        return float(self._sheet.control["score"][0])

    def bought_steps(self) -> Records:
        """[row, period]: how many steps of overtime the lots take."""
        self.advance(0, 1.0, 1.0)
        hours = self._hours.steps["hours"]
        return ((hours > 0) & (hours <= self._sheet.bought[:, :, None])).sum(axis=2)

    def loads(self) -> Floats:
        """[line, period]: the normal hours that go to bottling."""
        return self._sheet.cells["bottling"][NOW]

    def lots(self) -> list[Lot]:
        """Line by line, in running order."""
        table, counts = self._sheet.lots[NOW], self._sheet.cells["count"][NOW]
        at = np.nonzero(np.arange(table.shape[2]) < counts[:, :, None])
        return list(map(Lot, table["units"][at].tolist(), table["rate"][at].tolist(), at[1].tolist()))
