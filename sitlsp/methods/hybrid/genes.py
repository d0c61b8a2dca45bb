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
        """Both methods get a short round, and the better of them a longer one."""
        for engine in self._engines:
            self._round(engine, PARAMS.genes.first_steps, PARAMS.genes.first_share)
        self.go_on()

    def go_on(self) -> None:
        self._round(min(self._engines, key=lambda each: each.best), PARAMS.genes.steps, PARAMS.genes.share)

    def _round(self, engine: ThesisEngine, steps: int, share: float) -> None:
        rounds, problem = self._rounds, self._rounds.problem
        began, before = rounds.watch.seconds, engine.best
        rounds.pacer.run(partial(_advance, engine), steps, share)
        if engine.best < before:
            plan = read_board(problem.instance, problem.start_state, problem.plant, engine.best_board())
            if found := rounds.close(plan, began, share):
                self.total = min(self.total, found[0])


def _advance(engine: ThesisEngine, steps: int, _progress: float, _until: float) -> None:
    engine.advance(steps * _MOST_EFFORT, steps)
