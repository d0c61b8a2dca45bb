"""The solutions that a worker goes back to, and which of them is the most promising."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.model.plan import Plan

Solution = TypeVar("Solution")
_SAME_TOTAL = 1e-3  # setup costs


@dataclass(eq=False)
class Elite(Generic[Solution]):
    total: float
    solution: Solution
    plan: Plan
    tries: int = 0  # rounds from it that gained nothing
    is_polished: bool = False


class Elites(Generic[Solution]):
    """The best solution of each line of descent, so that near copies of one cannot crowd the others out."""

    def __init__(self, setup_cost: float) -> None:
        self._setup_cost = setup_cost
        self._kept: list[Elite[Solution]] = []  # the cheapest first

    def __len__(self) -> int:
        return len(self._kept)

    @property
    def best(self) -> Solution:
        return self._kept[0].solution

    def add(self, found: Elite[Solution], parent: Elite[Solution] | None = None) -> None:
        """It takes the place of the `parent` that it was refined from, or is dropped if it is no better."""
        if any(abs(found.total - other.total) <= _SAME_TOTAL * self._setup_cost for other in self._kept):
            return
        if parent is None or found.total < parent.total:
            others = [elite for elite in self._kept if elite is not parent]
            self._kept = sorted([*others, found], key=lambda elite: elite.total)[: PARAMS.elites]

    def pick(self) -> Elite[Solution]:
        """The cheapest, counting a charge for each round that it has had in vain."""
        charge = PARAMS.try_charge * self._setup_cost
        elite = min(self._kept, key=lambda elite: elite.total + charge * elite.tries)
        elite.tries += 1
        return elite

    def pick_mate(self, luck: float) -> Solution:
        """The better ones more often, for a `luck` drawn evenly from 0 up to 1."""
        return self._kept[int(len(self._kept) * luck**2)].solution

    def next_to_polish(self, most_total: float) -> Plan | None:
        """Each plan is handed out once."""
        for elite in self._kept:
            if elite.total <= most_total and not elite.is_polished:
                elite.is_polished = True
                return elite.plan
        return None
