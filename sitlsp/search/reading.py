"""Reads the plan off a board that was decoded while recording."""

from collections import defaultdict
from dataclasses import replace
from itertools import count

from sitlsp.model.instance import Instance
from sitlsp.model.openings import with_opening_ready
from sitlsp.model.plan import HOURS_TOLERANCE, Batch, Plan, Run
from sitlsp.search.board import Board
from sitlsp.search.plant import Plant
from sitlsp.search.start_state import StartState


def read_board(instance: Instance, start_state: StartState, plant: Plant, board: Board) -> Plan:
    """The board as a plan, with every new batch prepared as late as it can be."""
    tanks, syrups = list(instance.tanks), list(instance.syrups)
    lines, products = list(instance.lines), list(instance.products)
    rates = plant.rates[["line", "product", "litres_per_unit"]].tolist()
    placed = board.runs[: board.tally["runs"][0]].tolist()
    litres: dict[int, float] = defaultdict(float)
    first_draw: dict[int, float] = {}
    for units, start, _, rate, batch in placed:
        litres[batch] += units * rates[rate][2]
        first_draw[batch] = min(start, first_draw.get(batch, start))

    batches = {batch.batch: batch for batch in start_state.past.batches}
    fresh_names = (name for number in count(1) if (name := f"B{number}") not in batches)
    before = {tank: state.syrup for tank, state in start_state.tanks.items()}
    names = {}
    recorded = board.batches[: board.tally["batches"][0]].tolist()
    for index in sorted(range(len(recorded)), key=lambda index: (first_draw.get(index, 0.0), -index)):
        spare, tank_index, syrup_index, is_opening, is_dumped = recorded[index]
        tank, syrup, dumped = tanks[tank_index], syrups[syrup_index], spare * is_dumped
        if is_opening and (standing := start_state.tanks[tank].batch):
            made = replace(standing, dumped_litres=standing.dumped_litres + dumped)
        else:
            ready = _clear_of_period_ends(plant, first_draw[index])
            start = max(0.0, ready - instance.tank_change(tank, before[tank], syrup).hours)
            made = Batch(next(fresh_names), tank, syrup, litres[index] + spare, start, ready, dumped)
        batches[made.batch], names[index], before[tank] = made, made.batch, syrup
    runs = (
        Run(lines[rates[rate][0]], products[rates[rate][1]], units, max(0.0, start), end, names[batch])
        for units, start, end, rate, batch in reversed(placed)
    )
    plan = Plan(tuple(batches.values()), tuple(sorted(runs, key=lambda run: run.start)))
    return with_opening_ready(instance, plan)


def _clear_of_period_ends(plant: Plant, ready: float) -> float:
    """A batch for a very short run at a period's end must not slip out of that period's holding cost."""
    end = float(plant.edges[min(int(plant.edges.searchsorted(ready + 1e-9)), len(plant.edges) - 1)])
    return max(0.0, min(ready, end - 2 * HOURS_TOLERANCE))
