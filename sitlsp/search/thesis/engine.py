"""One search by a method of the thesis, advanced in slices."""

from math import inf
from typing import Any

import numpy as np

from sitlsp.search.board import CHECKPOINTS, MOST_RUNS, Board, new_board
from sitlsp.search.dice import new_dice
from sitlsp.search.jit import Records, entry
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.thesis.checkpoints import state_mask
from sitlsp.search.thesis.decoder import decode
from sitlsp.search.thesis.genes import GENE, gene_capacity
from sitlsp.search.thesis.genetic import genetic_step
from sitlsp.search.thesis.neighbourhood import local_search_step
from sitlsp.search.thesis.work import CONTROL, GENETIC, MEMBER, MOVE, NEIGHBOUR, ORIGIN, WAITING, Work

_STALL_PER_GENE_PAIR = 4  # evaluations without progress before a restart


@entry
def _advance(plant: Plant, board: Board, work: Work, effort: int, evaluations: int) -> None:
    """Searches until either count is reached. On a recording board, it lays out the best plan instead."""
    control = work.control[0]
    if board.status[0].recording:
        decode(plant, board, work, work.best, (0, control.best_count, control.best_count), True, inf)
        return
    while control.effort < effort and control.evaluations < evaluations and not control.is_exhausted:
        control.effort += 1
        if control.method == GENETIC:
            genetic_step(plant, board, work)
        else:
            local_search_step(plant, board, work)


class ThesisEngine:
    """`moves` are (kind, is exhaustive), `shape` is populations by members, `control` the other settings."""

    def __init__(
        self,
        plant: Plant,
        seed: int,
        worker: int,
        moves: list[tuple[int, bool]],
        shape: tuple[int, int],
        **control: Any,
    ) -> None:
        self._plant, self._board = plant, new_board(plant)
        self._control = np.zeros(1, CONTROL)
        for name, setting in (control | {"best_total": inf, "start_best": inf, "undrawn": shape[1]}).items():
            self._control[name] = setting
        self._control["temperature"] = self._control["start_temperature"]
        self._control["crossovers_left"] = self._control["crossovers"]
        self.moves = np.zeros(len(moves), MOVE)
        self.moves["kind"], self.moves["is_exhaustive"] = zip(*moves, strict=True)
        members = np.zeros(shape, MEMBER)
        members["row"] = np.arange(members.size).reshape(shape)
        capacity, products = gene_capacity(plant, control["whole_tankfuls"]), len(plant.products)
        self._control["stall_limit"] = _STALL_PER_GENE_PAIR * capacity**2
        queues = np.zeros((CHECKPOINTS + 1, len(plant.lines) + 1), WAITING)
        queues["gene"] = NONE
        self.work = Work(
            self._control,
            new_dice(seed, worker),
            current=np.zeros(capacity, GENE),
            trial=np.zeros(capacity, GENE),
            best=np.zeros(capacity, GENE),
            moves=self.moves,
            neighbours=np.zeros(3, NEIGHBOUR),
            tabu=np.zeros(len(moves) + 1, np.int32),
            order=np.zeros(products, np.int32),
            quota=np.zeros(products),
            members=members,
            genomes=np.zeros((members.size, capacity), GENE),
            queue=queues[0].copy(),
            queues=queues,
            state_mask=state_mask(self._board),
            origins=np.empty(MOST_RUNS, ORIGIN),
        )

    @property
    def evaluations(self) -> int:
        return int(self._control["evaluations"][0])

    @property
    def best(self) -> tuple[float, float]:
        """The best plan's total and unmet units."""
        return float(self._control["best_total"][0]), float(self._control["best_unmet"][0])

    @property
    def is_exhausted(self) -> bool:
        """True where there is nothing to plan."""
        return bool(self._control["is_exhausted"][0])

    def advance(self, effort: int, evaluations: float = inf) -> None:
        """`effort` counts steps and genes decoded, so that a slice also ends where no move applies."""
        limits = int(self._control["effort"][0]) + effort, int(min(self.evaluations + evaluations, 2**62))
        _advance(self._plant, self._board, self.work, *limits)

    @property
    def best_genes(self) -> Records:
        return self.work.best[: self._control["best_count"][0]]

    def best_board(self) -> Board:
        """The best plan, laid out on a new board without disturbing the search. Fills `work.origins`."""
        board = new_board(self._plant)
        board.status["recording"] = True
        own = {name: getattr(self.work, name).copy() for name in ("control", "queue", "queues")}
        _advance(self._plant, board, self.work._replace(**own), 0, 0)
        return board
