"""One search by a method of the thesis, advanced in slices."""

from math import inf
from typing import Any

import numpy as np

from sitlsp.search.board import Board, new_board
from sitlsp.search.dice import new_dice
from sitlsp.search.jit import entry
from sitlsp.search.plant import Plant
from sitlsp.search.thesis.decoder import decode
from sitlsp.search.thesis.genes import GENE, gene_capacity
from sitlsp.search.thesis.genetic import genetic_step
from sitlsp.search.thesis.neighbourhood import local_search_step
from sitlsp.search.thesis.work import CONTROL, GENETIC, MEMBER, MOVE, NEIGHBOUR, Work


@entry
def _advance(plant: Plant, board: Board, work: Work, evaluations: int) -> None:
    """Searches until that many plans are priced in all; on a recording board, lays out the best instead."""
    control = work.control[0]
    if board.status[0].recording:
        decode(plant, board, work.best, control.best_count, control.pairs, 0, False, inf)
        return
    while control.evaluations < evaluations and not control.is_exhausted:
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
        for name, setting in (control | {"best_total": inf, "undrawn": shape[1]}).items():
            self._control[name] = setting
        self._control["temperature"] = self._control["start_temperature"]
        self._control["crossovers_left"] = self._control["crossovers"]
        self.moves = np.zeros(len(moves), MOVE)
        self.moves["kind"], self.moves["is_exhaustive"] = zip(*moves, strict=True)
        members = np.zeros(shape, MEMBER)
        members["row"] = np.arange(members.size).reshape(shape)
        capacity, products = gene_capacity(plant), len(plant.products)
        self._work = Work(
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

    def advance(self, evaluations: int) -> None:
        _advance(self._plant, self._board, self._work, self.evaluations + evaluations)

    def best_board(self) -> Board:
        board = new_board(self._plant)
        board.status["recording"] = True
        _advance(self._plant, board, self._work, 0)
        return board
