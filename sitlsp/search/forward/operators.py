"""A line's operators. A run books them until it would end, and gives back what it does not need."""

from math import inf

from sitlsp.search.forward.batches import LEAST_RUN_HOURS
from sitlsp.search.forward.calendar import NEVER, book_crew, clash
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import State
from sitlsp.search.jit import kernel


@kernel
def staffed_until(plant: ForwardPlant, state: State, line: int) -> float:
    """How long the line could have them from now. If not at all, its time moves on, and it is NEVER."""
    own, crew = state.lines[line], plant.lines[line].operators
    until = plant.windows[own.window].end
    while True:
        taken_from, free_at = clash(plant, state, crew, own.time, until)
        if free_at == NEVER:
            return until
        if taken_from <= own.time + LEAST_RUN_HOURS:
            own.time, own.lacks_operators = free_at, free_at < inf
            return NEVER
        until = taken_from


@kernel
def release_operators(plant: ForwardPlant, state: State, line: int) -> None:
    """For a run that ends early, as its batch is empty. Lines that wait for them try again at once."""
    own, crew = state.lines[line], plant.lines[line].operators
    book_crew(state.loads, crew, own.time, own.finish, -1)
    for other in range(len(state.lines)):
        if state.lines[other].lacks_operators and plant.lines[other].operators == crew:
            state.lines[other].time = min(state.lines[other].time, own.time)
