"""Runs tabu search, annealing or the genetic algorithm: independent workers, of which the best wins.

docs/methods.md has the main decisions where the thesis is silent. These are the others:

- A gene that places nothing: it is folded into the gene that its amount passed to.
- A batch or campaign under its minimum: the last batch of a tank keeps the rest, and a syrup that may be
  dumped is dumped. Otherwise the gene to blame becomes strict, and bottles more than its amount. If that
  fails too, it places nothing until a move changes it.
- Downtime and shelf life: a run takes the latest stretch in which its line is up and its tank can feed it
  fresh syrup.
- Opening batches: in the first period, a pair that joins may draw from its tank's opening batch.
- Opening and safety stock: opening stock is taken off the earliest demand. Safety stock is added to it where
  lacking it costs more than holding it.
- Late delivery and the warehouse: they are priced exactly, but nothing is made late on purpose.
- The rules of a split part: they are drawn as by `rules`.
- A move that does not apply: it uses up a try, but is not an evaluation and does not cool.
- What is tabu: the two forms of a move are separate entries. After an iteration with no neighbour, the move
  tried last becomes tabu. Under choice A, a tabu move yields to the next.
- A child as good as its follower: it takes the follower's place, but does not put off convergence.
- A move's improvements and time: the times that it gave a new best plan, and its share of the decoding work.

The details of four changes in the improved form:

- `patience`: each run takes the first pair that leaves the line idle no longer than the gene's patience, else
  the least idle. Patience is up to 30% of the period, mostly far less. One redrawn gene in five is also
  limited to a few runs.
- `waiting`: a gene that waits holds the line of its first pair. It draws beside each later run of its syrup,
  and the batch is shared so that the lines begin together. It places the rest itself when its line is wanted
  or its period is decoded. 80% of genes wait where the plant has at most one tank more than it has lines;
  elsewhere 1% do.
- `tanks_in_a_row`: a gene's pairs begin with one line and one way, which is to join in 75% of draws. Their
  tanks lie in a row that begins with that line's share of the tanks, or for half of the redraws anywhere.
- `aimed_moves`: a random `swap` or `insert` stays in the gene's period 70% of the time. Half of the random
  splits aim at another gene of the product, and mostly join it; the others go where an `insert` would. Half
  of the parts' sizes are log-uniform, down to 0.3% of the gene.
"""

from collections.abc import Callable, Collection
from functools import partial
from math import inf
from typing import Any

from sitlsp import failures
from sitlsp.methods.gene_trace import trace_genes
from sitlsp.methods.hybrid.last_step import fit_to_floor_rules
from sitlsp.methods.result import MoveRecord, Progress, Result, Search
from sitlsp.methods.rules import unknown_rules
from sitlsp.methods.settings import MOVES, Settings
from sitlsp.methods.watch import Slicer, Watch
from sitlsp.model.checker import check
from sitlsp.model.instance import Instance
from sitlsp.search.plant import Plant, build_plant
from sitlsp.search.reading import read_board
from sitlsp.search.start_state import start_state_of
from sitlsp.search.thesis.changes import CHANGES
from sitlsp.search.thesis.engine import ThesisEngine
from sitlsp.search.thesis.work import ANNEALING, GENETIC, TABU

_CODES = {"ts": TABU, "sa": ANNEALING, "ga": GENETIC}


def solve_thesis(
    instance: Instance,
    method: str,
    seed: int,
    settings: Settings,
    watch: Watch,
    on_progress: Callable[[Progress], None] | None,
) -> Result:
    start_state = start_state_of(instance)
    plant = build_plant(instance, start_state)
    engines = [new_engine(plant, method, seed, worker, settings) for worker in range(watch.workers)]
    watch.run([partial(_work, engine, worker, watch) for worker, engine in enumerate(engines)], on_progress)
    winner = min(engines, key=lambda engine: engine.best)
    board = winner.best_board()
    plan = read_board(instance, start_state, plant, board)
    notes: dict[str, Any] = {
        "form": settings.form,
        "processor_share": watch.processor_share,
        "genes": trace_genes(instance, plant, winner, board),
    }
    if unknown_rules("thesis", instance):
        notes["last_step"] = {"total_before": winner.best[0], "seconds_before": watch.seconds}
        plan = fit_to_floor_rules(instance, plan, seed)
    verdict = check(instance, plan)
    if not failures.is_valid(verdict, "the search"):
        raise RuntimeError(f"the best plan of {method} broke a rule, which is a fault of sitlsp")
    search = Search(
        method,
        seed,
        watch.workers,
        watch.seconds,
        watch.evaluations,
        watch.is_stopped,
        watch.history(*((verdict.cost.total, verdict.unmet_units) if "last_step" in notes else winner.best)),
        _move_records(engines, watch.seconds),
        notes,
    )
    return Result.checked(instance, plan, search)


def _changes_in(settings: Settings) -> set[str]:
    if settings.form == "printed":
        return set()
    return set(CHANGES) if settings.restarts else set(CHANGES) - {"restarts"}


def new_engine(
    plant: Plant,
    method: str,
    seed: int,
    worker: int,
    settings: Settings,
    changes: Collection[str] | None = None,
) -> ThesisEngine:
    """`changes` picks among our changes to the thesis, in place of the settings' form."""
    changes = _changes_in(settings) if changes is None else changes
    # A mutation is one random application, so the genetic algorithm has no use for the exhaustive forms.
    forms = "random" if method == "ga" else settings.forms
    exhaustive = {"random": [False], "exhaustive": [True], "both": [False, True]}[forms]
    return ThesisEngine(
        plant,
        seed,
        worker,
        moves=[(MOVES.index(move), form) for form in exhaustive for move in settings.moves],
        shape=(int(settings.populations), int(settings.population_size)) if method == "ga" else (1, 1),
        method=_CODES[method],
        pairs=settings.rule_pairs,
        cycles_moves=settings.choice == "A",
        repeats_moves=(settings.execution or ("V1" if method == "ts" else "V2")) == "V1",
        start_temperature=settings.start_temperature,
        cooling=settings.cooling,
        reheat_below=settings.reheat_below,
        crossovers=max(1, round(settings.crossover_rate * settings.population_size)),
        mutation_rate=settings.mutation_rate,
        **{change: change in changes for change in CHANGES},
    )


def _work(engine: ThesisEngine, worker: int, watch: Watch) -> None:
    slicer = Slicer()
    while True:
        before = engine.evaluations
        slicer.run(partial(engine.advance, evaluations=watch.evaluations_left(worker)), inf)
        watch.count(worker, engine.evaluations - before)
        watch.note(*engine.best)
        if engine.is_exhausted or watch.is_over(worker):
            return


def _move_records(engines: list[ThesisEngine], seconds: float) -> tuple[MoveRecord, ...]:
    """A move's time is the search's, shared out by the genes decoded: a clock would cost more than a move."""
    evaluations, improvements, effort = (
        [sum(counts) for counts in zip(*(engine.moves[field].tolist() for engine in engines), strict=True)]
        for field in ("evaluations", "improvements", "effort")
    )
    return tuple(
        MoveRecord(
            MOVES[move["kind"]],
            "exhaustive" if move["is_exhaustive"] else "random",
            evaluations[index],
            improvements[index],
            seconds * effort[index] / max(1, sum(effort)),
        )
        for index, move in enumerate(engines[0].moves)
    )
