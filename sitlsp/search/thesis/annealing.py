"""Simulated annealing (§3.2.6): accept with probability exp(−Δ/T), and cool by T ← T / (1 + β·T)."""

from math import exp

from sitlsp.search.dice import chance
from sitlsp.search.jit import inlined
from sitlsp.search.thesis.work import CHOSEN, Work


@inlined
def accept_or_refuse(work: Work, neighbour: int) -> None:
    """Compares a neighbour of the iteration's starting solution with the current solution, then cools."""
    control = work.control[0]
    worse_by = work.neighbours[neighbour].total - work.neighbours[CHOSEN].total
    if worse_by < 0 or chance(work.dice, exp(-worse_by / control.temperature)):
        work.neighbours[CHOSEN] = work.neighbours[neighbour]
    control.temperature /= 1 + control.cooling * control.temperature


@inlined
def reheat_if_cold(work: Work) -> None:
    control = work.control[0]
    if control.temperature < control.reheat_below:
        control.temperature = control.start_temperature
