"""Rounds of the thesis's annealing and tabu search, for a plant whose few lots each take many batches.

A gene is about a tankful, so one move there shares out the tanks in a way that takes a job many.
"""

from functools import partial
from math import inf

from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.rounds import Rounds
from sitlsp.methods.settings import Settings
from sitlsp.methods.thesis import new_engine
from sitlsp.search.reading import read_board
from sitlsp.search.thesis.engine import ThesisEngine

_MOST_EFFORT = 1000  # for each evaluation, so that a slice also ends where no move applies


class GeneRounds:
    def __init__(self, rounds: Rounds) -> None:
        self._rounds = rounds
        seed, plant = rounds.random.randrange(2**31), rounds.problem.plant
        self._engines = [new_engine(plant, method, seed, 0, Settings()) for method in ("sa", "ts")]
        self.total = inf  # of the best plan so far

    def begin(self) -> None:
        """Both methods get a short round."""
        for engine in self._engines:
            self._rounds.pacer.run(
                partial(_advance, engine), PARAMS.genes.first_steps, PARAMS.genes.first_share
            )
        self._offer(self._leader, 0.0, 0.0)

    def go_on(self) -> None:
        """The better of them gets a longer one."""
        engine, began = self._leader, self._rounds.watch.seconds
        before = engine.best
        self._rounds.pacer.run(partial(_advance, engine), PARAMS.genes.steps, PARAMS.genes.share)
        if engine.best < before:
            self._offer(engine, began, PARAMS.genes.share)

    @property
    def _leader(self) -> ThesisEngine:
        return min(self._engines, key=lambda each: each.best)

    def _offer(self, engine: ThesisEngine, began: float, share: float) -> None:
        problem = self._rounds.problem
        if engine.best[0] < inf:
            plan = read_board(problem.instance, problem.start_state, problem.plant, engine.best_board())
            if found := self._rounds.close(plan, began, share):
                self.total = min(self.total, found[0])


def _advance(engine: ThesisEngine, steps: int, _progress: float, _until: float) -> None:
    engine.advance(steps * _MOST_EFFORT, steps)
