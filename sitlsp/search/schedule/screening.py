"""Cheap looks at a list of jobs, by which the annealer judges a move before any decoding."""

from math import inf

from sitlsp.search.jit import Ints, Records, inlined, kernel
from sitlsp.search.plant import NONE, Plant


@kernel
def changeover_cost(plant: Plant, jobs: Records, count: int, next_columns: Ints) -> float:
    """The lines' changeovers, if the jobs that made something still do. `next_columns` is scratch space."""
    cost = 0.0
    for line in range(len(next_columns)):
        next_columns[line] = NONE
    for index in range(count):
        job = jobs[index]
        if job.placed > 0:
            rate = plant.rates[job.rate]
            if next_columns[job.line] != NONE:
                cost += plant.line_changes[rate.row + next_columns[job.line]].cost
            next_columns[job.line] = rate.column
    return cost


@inlined
def restraints(jobs: Records, first: int, end: int) -> int:
    """Counts the traits that keep these jobs from adapting to a change in others."""
    count = 0
    for index in range(first, end):
        job = jobs[index]
        count += (job.cap < inf) + job.is_single + job.is_exact + job.shares + job.is_fresh + job.keeps_pace
    return count
