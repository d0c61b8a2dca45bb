"""The plans that a worker goes back to, and which of them is the most promising."""

from dataclasses import dataclass

from sitlsp.model.plan import Overtime
from sitlsp.search.forward.jobs import Jobs

_MOST = 12
_SAME_SCORE = 1e-3  # setup costs
_TRY_CHARGE = 0.25  # setup costs on a score, for each round from its plan that gained nothing


@dataclass(eq=False)
class Elite:
    score: float
    jobs: Jobs
    overtime: tuple[Overtime, ...] = ()
    tries: int = 0  # rounds from it that gained nothing


class Elites:
    """The best plan of each line of descent, so that near copies of one cannot crowd the others out."""

    def __init__(self, setup_cost: float) -> None:
        self._setup_cost = setup_cost
        self._kept: list[Elite] = []  # the cheapest first

    def __len__(self) -> int:
        return len(self._kept)

    @property
    def best(self) -> Elite:
        return self._kept[0]

    def add(self, found: Elite, parent: Elite | None = None) -> None:
        """It takes the place of the `parent` that it was refined from, or is dropped if it is no better."""
        if any(abs(found.score - other.score) <= _SAME_SCORE * self._setup_cost for other in self._kept):
            return
        if parent is None or found.score < parent.score:
            others = [elite for elite in self._kept if elite is not parent]
            self._kept = sorted([*others, found], key=lambda elite: elite.score)[:_MOST]

    def pick(self) -> Elite:
        """The cheapest, counting a charge for each round that it has had in vain."""
        elite = min(self._kept, key=lambda elite: elite.score + _TRY_CHARGE * self._setup_cost * elite.tries)
        elite.tries += 1
        return elite
