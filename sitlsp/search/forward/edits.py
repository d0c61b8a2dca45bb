"""Changes to the lists of jobs, which can be undone, and what the moves ask about the present plan."""

from typing import NamedTuple

from sitlsp.search.cooling import COOLING_FIELDS
from sitlsp.search.dice import Dice, below, chance, uniform
from sitlsp.search.forward.calendar import worked_by
from sitlsp.search.forward.jobs import WASH_IF_DUE, clear_timing, forget_from
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import State
from sitlsp.search.jit import Floats, Ints, Record, Records, inlined, kernel, record_type
from sitlsp.search.plant import NONE

PARAM_FIELDS = (
    "second_move make_room luck margin job_charge in_kits kin haste calm most_haste"  # as in `ForwardParams`
)
# From `ceiling` on, these are the figures of the present and the best plan.
CONTROL = record_type(
    f"{COOLING_FIELDS} {PARAM_FIELDS} patience wait_price amounts_from progress drift "
    "ceiling score total idle_hours trouble best_score best_total best_unmet best_penalty best_wait_price",
    "jobs offender_line offender_job sweep_line sweep_job sweep_pass",
)
# A line is changed from its job `first` on. Those jobs, up to `count`, are kept for undoing.
EDIT = record_type(ints="first count")
UNTOUCHED = 2**30


class Work(NamedTuple):
    control: Records
    dice: Dice
    jobs: Records  # [line, position]; each line's last place is scratch space
    counts: Ints
    kept: Records
    edits: Records
    best: Records
    best_counts: Ints
    sure: Records  # the jobs at the last timing of the whole plan
    sure_counts: Ints
    move_odds: Floats  # cumulative


@kernel
def touch(work: Work, line: int, index: int) -> None:
    """Call this before a line is changed at or after that position."""
    edit = work.edits[line]
    if edit.first == UNTOUCHED:
        edit.first = edit.count = work.counts[line]
    for position in range(index, edit.first):
        work.kept[line, position] = work.jobs[line, position]
    edit.first = min(edit.first, index)


@inlined
def end_edits(work: Work, undo: bool) -> None:
    for line in range(len(work.edits)):
        edit = work.edits[line]
        if undo and edit.first != UNTOUCHED:
            for position in range(edit.first, edit.count):
                work.jobs[line, position] = work.kept[line, position]
            work.counts[line] = edit.count
        edit.first = UNTOUCHED


@kernel
def copy_lists(jobs: Records, counts: Ints, to_jobs: Records, to_counts: Ints) -> None:
    for line in range(len(counts)):
        to_counts[line] = counts[line]
        for index in range(counts[line]):
            to_jobs[line, index] = jobs[line, index]


@inlined
def has_room(work: Work, line: int) -> bool:
    return work.counts[line] + 2 < work.jobs.shape[1]


@kernel
def open_gap(work: Work, line: int, index: int) -> None:
    """The job at that position, if any, then stands there twice."""
    touch(work, line, index)
    for position in range(work.counts[line], index, -1):
        work.jobs[line, position] = work.jobs[line, position - 1]
    work.counts[line] += 1


@kernel
def add_units(work: Work, line: int, index: int, units: float) -> None:
    """Adds to what a job really makes, or takes from it. A job that is left with none goes."""
    touch(work, line, index)
    job = work.jobs[line, index]
    job.units = job.made = max(job.units, job.made) + units
    if job.units < 1e-3:
        work.counts[line] -= 1
        for position in range(index, work.counts[line]):
            work.jobs[line, position] = work.jobs[line, position + 1]


@kernel
def period_of(edges: Floats, hour: float) -> int:
    first = 0
    last = len(edges) - 2
    while first < last:
        middle = (first + last) >> 1
        if edges[middle + 1] > hour:
            last = middle
        else:
            first = middle + 1
    return first


@inlined
def last_period(plant: ForwardPlant, job: Record) -> int:
    return period_of(plant.edges, job.end - 1e-6)


@inlined
def reset_traits(plant: ForwardPlant, work: Work, job: Record) -> None:
    clear_timing(job)
    job.patience = work.control[0].patience
    job.wash = WASH_IF_DUE
    job.tops_up = not plant.syrups[plant.rates[job.rate].syrup].may_dump


@inlined
def change_cost(plant: ForwardPlant, before: int, after: int) -> float:
    """`before` is NONE at the line's start."""
    if before == NONE:
        return plant.rates[after].first_cost
    return plant.line_changes[plant.rates[before].row + plant.rates[after].column].cost


@kernel
def insert_job(plant: ForwardPlant, state: State, work: Work, rate: int, period: int, units: float) -> int:
    """Adds units in a period, where their changeovers cost about the least. Returns their job, or NONE."""
    line = plant.rates[rate].line
    count = work.counts[line]
    jobs = work.jobs[line]
    noise = state.prices[0].setup_cost * (0.3 if chance(work.dice, 0.8) else 3.0)
    best = NONE
    least = 0.0
    for index in range(count + 1):
        if index > 0 and jobs[index - 1].start >= plant.edges[period + 1]:
            break
        if index < count and jobs[index].end <= plant.edges[period]:
            continue
        before = jobs[index - 1].rate if index > 0 else NONE
        cost = change_cost(plant, before, rate) + noise * uniform(work.dice)
        if index < count:
            cost += change_cost(plant, rate, jobs[index].rate) - change_cost(plant, before, jobs[index].rate)
        if best == NONE or cost < least:
            best = index
            least = cost
    if best == NONE or not has_room(work, line):
        return NONE
    for index in range(max(0, best - 1), min(count, best + 1)):
        if (
            jobs[index].rate == rate
            and not jobs[index].is_pinned
            and last_period(plant, jobs[index]) == period
        ):
            add_units(work, line, index, units)
            return index
    start = max(plant.edges[period], jobs[best - 1].end if best > 0 else 0.0)
    open_gap(work, line, best)
    job = jobs[best]
    job.rate = rate
    job.units = job.made = job.last_units = units
    job.not_before = plant.edges[period]
    job.start = job.end = min(start + 2e-6, plant.edges[period + 1])
    job.period = period
    job.room_units = job.slack = job.waited = 0.0
    forget_from(job, 0)
    job.is_pinned = False
    reset_traits(plant, work, job)
    return best


@kernel
def job_near(
    plant: ForwardPlant, work: Work, product: int, hour: float, side: int, but_line: int, but_index: int
) -> tuple[int, int]:
    """The line and position of one of a product's jobs near that hour, mostly on that side of it."""
    own = plant.products[product]
    blur = 2 * plant.site[0].horizon / (len(plant.edges) - 1)
    best_line = best_index = NONE
    least = 0.0
    for maker in range(own.first_maker, own.end_maker):
        rate = plant.makers[maker]
        line = plant.rates[rate].line
        for index in range(work.counts[line]):
            job = work.jobs[line, index]
            if job.rate == rate and not job.is_pinned and (line != but_line or index != but_index):
                distance = abs(job.start - hour) * (0.5 + uniform(work.dice)) + blur * uniform(work.dice)
                if (job.start - hour) * side < 0:
                    distance += plant.site[0].horizon
                if best_line == NONE or distance < least:
                    best_line, best_index = line, index
                    least = distance
    return best_line, best_index


@kernel
def same_syrup_near(plant: ForwardPlant, work: Work, line: int, index: int) -> tuple[int, int]:
    """The line and position of another job of this one's syrup, near it in time."""
    job = work.jobs[line, index]
    syrup = plant.rates[job.rate].syrup
    blur = 8 * plant.site[0].horizon * len(work.counts) / max(1, work.control[0].jobs)
    best_line = best_index = NONE
    least = 0.0
    for each_line in range(len(work.counts)):
        for position in range(work.counts[each_line]):
            each = work.jobs[each_line, position]
            if plant.rates[each.rate].syrup == syrup and (each_line != line or position != index):
                distance = abs(each.start - job.start) + blur * uniform(work.dice)
                if best_line == NONE or distance < least:
                    best_line, best_index = each_line, position
                    least = distance
    return best_line, best_index


@inlined
def some_maker(plant: ForwardPlant, work: Work, product: int) -> int:
    own = plant.products[product]
    return plant.makers[own.first_maker + below(work.dice, own.end_maker - own.first_maker)]


@kernel
def least_stock(state: State, product: int, first: int, end: int) -> float:
    """Over the ends of these periods. It is below 0 where demand is short."""
    least = state.stocks[product, first]
    for period in range(first + 1, end):
        least = min(least, state.stocks[product, period])
    return least


@kernel
def free_hours(plant: ForwardPlant, work: Work, line: int, index: int) -> float:
    """Working hours by which that job could grow before a later one's release no longer holds the line."""
    count = work.counts[line]
    for position in range(index + 1, count):
        if work.jobs[line, position].slack > 1e-6:
            return work.jobs[line, position].slack
    own = plant.lines[line]
    done = worked_by(plant.windows, own.first_window, own.end_window, work.jobs[line, count - 1].end)
    return plant.windows[own.end_window - 1].worked - done
