"""Rounds of the thesis's annealing and tabu search, for a plant whose few lots each take many batches.

A gene is about a tankful, so one move there shares out the tanks in a way that takes a job many.
"""

from functools import partial

from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.hybrid.rounds import Rounds
from sitlsp.methods.settings import Settings
from sitlsp.methods.thesis import new_engine
from sitlsp.search.reading import read_board
from sitlsp.search.thesis.engine import ThesisEngine

_MOST_EFFORT = 1000  # for each evaluation, so that a slice also ends where no move applies


def try_genes(rounds: Rounds) -> None:
    """Both methods get a short round, and the better of them a longer one."""
    seed = rounds.random.randrange(2**31)
    engines = [new_engine(rounds.problem.plant, method, seed, 0, Settings()) for method in ("sa", "ts")]
    for engine in engines:
        _round(rounds, engine, PARAMS.genes.first_steps, PARAMS.genes.first_share)
    _round(rounds, min(engines, key=lambda engine: engine.best), PARAMS.genes.steps, PARAMS.genes.share)


def _round(rounds: Rounds, engine: ThesisEngine, steps: int, share: float) -> None:
    problem, began, before = rounds.problem, rounds.watch.seconds, engine.evaluations
    rounds.pacer.run(partial(_advance, engine), steps, share)
    if engine.evaluations > before:
        plan = read_board(problem.instance, problem.start_state, problem.plant, engine.best_board())
        rounds.close(plan, began, share)


def _advance(engine: ThesisEngine, steps: int, _progress: float, _until: float) -> None:
    engine.advance(steps * _MOST_EFFORT, steps)
