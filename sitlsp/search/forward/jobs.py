"""A job: units of one product on one line, with the tanks that it remembers."""

import numpy as np

from sitlsp.search.jit import Record, Records, inlined, record_type
from sitlsp.search.plant import NONE

REMEMBERED_DRAWS = 12
# What the search decides:
#   not_before    the job's release
#   change_after  the same for its changeover, where that needs a crew
#   ready_lead    hours by which its first batch is ready before it is needed; `wash_lead` likewise
#   patience      working hours that it waits for a remembered tank before it looks at the others
#   wait_price    on an hour's wait, in the choices that it does not remember. It keeps the one that it was
#                 first timed with, as a new price in all those choices at once would wreck a tight plan
#   choices       the tanks that it remembers, one for each of its first draws
#   wash          whether the line is washed before it
#   tops_up       whether it bottles on until its last batch is a valid amount
# What a planner has settled, where a schedule is followed or a plan edited:
#   earliest      the hour before which it never starts
#   row           what it is part of. Jobs of different rows are never joined
#   is_exact      whether it should make just its units. A plan that does comes before any cheaper one
#   is_held       whether the moves pass it over
# What the last timing found, which guides the moves:
#   period        the mean period of its units
#   last_units    what it drew from its last batch, and `room_units` what more that batch could give
#   slack         working hours in which the line waited for its release
#   waited        its longest wait for a tank. Its patience counts from there, which spares many a new choice
JOB = record_type(
    "units not_before earliest change_after ready_lead wash_lead patience wait_price "
    "start end made period last_units room_units slack waited",
    "rate wash row",
    "tops_up is_pinned is_exact is_held",
    more=(("choices", "u2", REMEMBERED_DRAWS),),
)
WASH_IF_DUE, WASH_ALWAYS, WASH_NEVER = range(3)  # "never" still washes when the time is up
# What a draw does to its tank, from the best to the worst. The last pours away what may not be dumped.
JOINS, REFILLS, CHANGES, WASTES = range(4)

Jobs = list[Records]  # each line's, in running order


def new_jobs(count: int) -> Records:
    return np.zeros(count, JOB)


def stored_choice(tank: int, refuses: bool) -> int:
    """As `remember` would store the choice of that tank, for Python, which cannot call a kernel."""
    return 8 * tank + 2 * CHANGES + refuses + 1


@inlined
def new_choice(tank: int, grade: int, refuses: bool) -> int:
    """A choice holds while it is no worse than its grade. One that refuses wants a batch of its own."""
    return 8 * tank + 2 * grade + refuses


@inlined
def tank_of(choice: int) -> int:
    return choice >> 3


@inlined
def grade_of(choice: int) -> int:
    return (choice >> 1) & 3


@inlined
def refuses_to_join(choice: int) -> bool:
    return choice & 1 == 1


@inlined
def in_same_tank(choice: int) -> int:
    """The choice of that tank, whatever it holds by then."""
    return NONE if choice == NONE else new_choice(tank_of(choice), CHANGES, False)


@inlined
def choice_of(job: Record, draw: int) -> int:
    """NONE where the job remembers nothing. It is stored as one more, so that a blank job has none."""
    return int(job.choices[draw]) - 1 if draw < REMEMBERED_DRAWS else NONE


@inlined
def remember(job: Record, draw: int, choice: int) -> None:
    if draw < REMEMBERED_DRAWS:
        job.choices[draw] = choice + 1


@inlined
def forget_from(job: Record, draw: int) -> None:
    for later in range(draw, REMEMBERED_DRAWS):
        job.choices[later] = 0


@inlined
def remembered_draws(job: Record) -> int:
    draws = 0
    while choice_of(job, draws) != NONE:
        draws += 1
    return draws


@inlined
def last_choice(job: Record) -> int:
    return choice_of(job, max(0, remembered_draws(job) - 1))


@inlined
def clear_timing(job: Record) -> None:
    """Leaves the times of its changeover, wash and batch to the timing."""
    job.change_after = 0.0
    job.ready_lead = 0.0
    job.wash_lead = 0.0
