"""A job: units of one product on one line. A plan is each line's jobs in running order."""

import numpy as np

from sitlsp.search.jit import Record, Records, inlined, record_type
from sitlsp.search.plant import NONE

REMEMBERED_DRAWS = 12
# What the search decides:
#   not_before    the job's release
#   change_after  the same for its changeover, where that needs a crew
#   ready_lead    hours by which its first batch is ready before it is needed; `wash_lead` likewise
#   patience      working hours that it waits for a remembered tank before it looks at the others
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
    "units not_before earliest change_after ready_lead wash_lead patience "
    "start end made period last_units room_units slack waited",
    "rate wash row",
    "tops_up is_pinned is_exact is_held",
    more=(("choices", "u2", REMEMBERED_DRAWS),),
)
WASH_IF_DUE, WASH_ALWAYS, WASH_NEVER = range(3)  # "never" still washes when the time is up

Lists = list[Records]  # each line's jobs


def new_jobs(count: int) -> Records:
    return np.zeros(count, JOB)


def stored_choice(tank: int, refuses_to_join: bool) -> int:
    """As a job's `choices` hold it: one more than `choice_of` gives, so that 0 is none."""
    return 2 * tank + refuses_to_join + 1


@inlined
def choice_of(job: Record, draw: int) -> int:
    """Twice the tank's index, plus 1 if the job wants a new batch there even where it could join. Or NONE."""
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
def is_same_job(job: Record, other: Record) -> bool:
    """In all that the search decides."""
    is_same = (job.units == other.units) & (job.not_before == other.not_before) & (job.rate == other.rate)
    is_same &= (job.change_after == other.change_after) & (job.ready_lead == other.ready_lead)
    is_same &= (job.wash == other.wash) & (job.wash_lead == other.wash_lead)
    is_same &= (job.row == other.row) & (job.is_pinned == other.is_pinned)
    is_same &= (job.patience == other.patience) & (job.tops_up == other.tops_up)
    for draw in range(REMEMBERED_DRAWS):
        is_same &= job.choices[draw] == other.choices[draw]
    return is_same


@inlined
def clear_timing(job: Record) -> None:
    """Leaves the times of its changeover, wash and batch to the timing."""
    job.change_after = 0.0
    job.ready_lead = 0.0
    job.wash_lead = 0.0
