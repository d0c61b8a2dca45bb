"""Builds a lot ledger, with its estimates of what the tanks will cost, and reads lots off it."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from sitlsp.search.dice import Dice
from sitlsp.search.jit import Floats, Records
from sitlsp.search.lots.annealer import anneal_lots
from sitlsp.search.lots.ledger import (
    BEFORE,
    BEST,
    BLEND,
    CONTROL,
    LOT,
    LOT_LINE,
    LOT_PRODUCT,
    LOT_RATE,
    NOW,
    Ledger,
)
from sitlsp.search.plant import Plant

_REFILL_WAIT_SHARE = 0.25  # of the refills that a line is expected to wait for


class Lot(NamedTuple):
    units: float
    rate: int
    period: int


def uptime_hours(plant: Plant) -> Floats:
    """[line, period]"""
    hours = np.tile(np.diff(plant.edges), (len(plant.lines), 1))
    for row, line in zip(hours, plant.lines, strict=True):
        windows = plant.windows[line["first_window"] : line["end_window"]]
        if len(windows):
            lengths = windows["end"] - windows["start"]
            down_by = np.column_stack([lengths.cumsum() - lengths, lengths.cumsum()]).ravel()
            row -= np.diff(
                np.interp(plant.edges, np.column_stack([windows["start"], windows["end"]]).ravel(), down_by)
            )
    return hours


def first_lots(plant: Plant) -> list[Lot]:
    """Each period's need in its own period, on the lines with the most room, grouped by syrup."""
    free, lots = uptime_hours(plant), []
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
    syrups = plant.rates["syrup"].tolist()
    return sorted(lots, key=lambda lot: (lot.period, syrups[lot.rate]))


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
        "refill_cost": least(refills["cost"]),
        "refill_hours": least(refills["hours"]),
        # As many syrups as there are tanks can stay where they were in the period before.
        "entry_cost": np.maximum(0, least(entries)) * max(0.0, 1 - len(plant.tanks) / len(syrups)),
    }


def _lot_rates(plant: Plant, tanks: dict[str, Floats]) -> Records:
    rates, syrups = np.zeros(len(plant.rates), LOT_RATE), plant.rates["syrup"]
    litres = plant.rates["litres_per_unit"]
    in_shelf_life = plant.syrups["shelf_life"][syrups] * plant.rates["units_per_hour"]
    rates["batch_share"] = 1 / np.minimum(tanks["max_litres"][syrups] / litres, in_shelf_life)
    waiting = _REFILL_WAIT_SHARE * tanks["refill_hours"][syrups] * rates["batch_share"]
    rates["hours_per_unit"] = plant.rates["hours_per_unit"] + waiting
    rates["unit_cost"] = plant.rates["unit_cost"] + litres * tanks["litre_cost"][syrups]
    rates["first_hours"] = plant.rates["first_hours"]
    return rates


def _blends(plant: Plant, tanks: dict[str, Floats]) -> Records:
    blends = np.zeros((len(plant.syrups), len(plant.edges) - 1), BLEND)
    blends["batch_cost"], blends["entry_cost"] = tanks["refill_cost"][:, None], tanks["entry_cost"][:, None]
    blends["entry_cost"][plant.tanks["last_syrup"][plant.tanks["last_syrup"] >= 0], 0] = 0
    blends["least_litres"] = tanks["min_litres"][:, None]
    blends["spare_litre_cost"] = (tanks["litre_cost"] + plant.syrups["holding_cost"])[:, None]
    return blends


class LotAnnealer:
    def __init__(self, plant: Plant, dice: Dice, lost_hours: Floats | float = 0.0) -> None:
        """`lost_hours`, by line and period, go to what the lots do not model."""
        self._plant, self._dice = plant, dice
        tanks = _tank_figures(plant)
        self._rates, self._blends, self._hours = (
            _lot_rates(plant, tanks),
            _blends(plant, tanks),
            np.maximum(0.0, uptime_hours(plant) - lost_hours),
        )
        first_period = min(int((plant.edges[1:] <= plant.edges[0]).sum()), len(plant.edges) - 2)
        self._hours[:, first_period] -= np.minimum(self._hours[:, first_period], tanks["refill_hours"].min())

    def begin(
        self, lots: Sequence[Lot], temperatures: tuple[float, float], penalties: tuple[float, float]
    ) -> None:
        """Starts a round from these lots, which are in running order."""
        plant, table = self._plant, np.array(list(lots), LOT)
        on_line = plant.rates["line"][table["rate"]]
        lines = np.zeros(len(plant.lines), LOT_LINE)
        lines["count"] = lines["old_count"] = np.bincount(on_line, minlength=len(lines))
        np.maximum.at(lines["top_speed"], plant.rates["line"], plant.rates["units_per_hour"])
        products, periods = plant.demand.shape
        rows = np.zeros((3, len(lines), 2 * lines["count"].max() + 2 * periods + 16), LOT)
        for line, count in enumerate(lines["count"]):
            rows[[NOW, BEFORE, BEST], line, :count] = table[on_line == line]
        control = np.zeros(1, CONTROL)
        control["first_temperature"], control["last_temperature"] = temperatures
        control["first_penalty"], control["last_penalty"] = penalties
        control["best_score"] = inf
        stock = np.zeros((products, periods)), np.zeros(periods), np.zeros(products, np.int32)
        estimates = self._rates, np.zeros(products, LOT_PRODUCT), self._blends, self._hours
        self._ledger = Ledger(control, self._dice, rows, lines, *estimates, *stock, lines["count"].copy())

    def advance(self, steps: int, progress: float, until: float) -> None:
        anneal_lots(self._plant, self._ledger, steps, progress, until)

    @property
    def score(self) -> float:
        """The current ledger's estimated cost, with its penalties."""
        return float(self._ledger.control["score"][0])

    def best_lots(self) -> list[Lot]:
        self.advance(0, 1.0, 1.0)
        rows = zip(self._ledger.lots[BEST], self._ledger.best_counts, strict=True)
        return [Lot(*lot) for row, count in rows for lot in row[:count].tolist()]
