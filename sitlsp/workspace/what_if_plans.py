"""The saved plans that a what-if draws on and adds to."""

from contextlib import suppress
from dataclasses import replace

from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance
from sitlsp.scenarios.entrants import Side
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.store import LONGEST_NAME, SavedPlan, Store

_MOST_RECALLED = 3  # of the cheapest, and of the newest, as pins or a kept past may rule the cheapest out


class WhatIfPlans:
    def __init__(self, store: Store, base: SavedPlan) -> None:
        self._store = store
        self._known = {base.id: base}

    def earlier_results(self, plant: Instance) -> list[Result]:
        """A what-if can do without any that cannot be read. The lists of saved work tell of those."""
        found = []
        with suppress(StoreError):
            newest = self._store.entries("plans", plant)
            cheapest = sorted(newest, key=lambda entry: entry.total or 0)
            for entry in dict.fromkeys(cheapest[:_MOST_RECALLED] + newest[:_MOST_RECALLED]):
                with suppress(StoreError):
                    found.append(self._store.saved_plan(entry.id))
        self._known |= {saved.id: saved for saved in found if saved.id not in self._known}
        return [saved.result for saved in found]

    def named(self, name: str, side: Side) -> SavedPlan:
        """A plan that is saved already keeps its name and its id."""
        for saved in self._known.values():
            if saved.result.plan == side.result.plan and saved.instance == side.plant:
                return replace(saved, result=side.result)
        return SavedPlan(name[:LONGEST_NAME], side.plant, side.result)

    def save(self, saved: SavedPlan) -> None:
        if saved.id not in self._known:
            self._store.save_plan(saved)
            self._known[saved.id] = saved
