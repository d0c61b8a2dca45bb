"""The thesis's annealing and tabu search, as a source of plans for a plant with few lots.

A gene is about a tankful, so one move there shares out the tanks in a way that takes a job many.
"""

from math import inf

from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.rounds import Rounds
from sitlsp.methods.settings import Settings
from sitlsp.methods.thesis import new_engine
from sitlsp.search.reading import read_board

_MOST_EFFORT = 1000  # for each evaluation, so that a slice also ends where no move applies


class Genes:
    def __init__(self, rounds: Rounds) -> None:
        self._rounds = rounds
        seed, plant = rounds.random.randrange(2**31), rounds.problem.plant
        self._engines = [new_engine(plant, method, seed, 0, Settings()) for method in ("sa", "ts")]
        self._turns = 0
        self._lead = True  # whether they were ahead of the jobs when they last gained

    @property
    def chance(self) -> float:
        """That the next round is theirs. Each method has one for certain."""
        if self._turns < len(self._engines):
            return 1.0
        return PARAMS.gene_chances[self._lead or self._rounds.incumbent.is_short]

    def go_on(self, share: float) -> None:
        """Each method has a turn, and then the better of them. A gain is timed forward, and annealed."""
        rounds, problem = self._rounds, self._rounds.problem
        engine = self._engines[self._turns] if self._turns < 2 else min(self._engines, key=lambda e: e.best)
        self._turns += 1
        before = engine.best
        rounds.pacer.run(
            lambda steps, *_: engine.advance(steps * _MOST_EFFORT, steps), PARAMS.gene_steps, share
        )
        if engine.best[0] < inf and engine.best < before:
            plan = read_board(problem.instance, problem.start_state, problem.plant, engine.best_board())
            best = rounds.incumbent.total
            self._lead = rounds.from_plan(plan, share, PARAMS.start_heat) < best
