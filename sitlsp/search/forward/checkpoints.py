"""The present plan's state at fixed hours, by which a trial is timed only where its edits reach.

A trial starts at the last checkpoint before its first edit. Once it has rejoined the present plan, it
skips to the last checkpoint before its next edit, or to the end. Each checkpoint holds the sums of the
segment that ends there, so a trial's totals are the present plan's, with the timed segments replaced.
"""

from math import inf

from sitlsp.search.board import MOST_RUNS
from sitlsp.search.forward.lists import UNTOUCHED, Lists, count_of, job_at, number_at
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.rejoining import hand_on_past, has_rejoined, looked_back_to
from sitlsp.search.forward.state import NOW, SPARE, SUMS, TOTALS, State, is_learning
from sitlsp.search.forward.stock import SAME_UNITS, carry_offsets
from sitlsp.search.jit import Record, inlined, kernel


@kernel
def copy_row(state: State, source: int, target: int) -> None:
    memory = state.rows.memory
    for word in range(memory.shape[1]):
        memory[target, word] = memory[source, word]


@inlined
def add_sums(state: State, source: int, target: int, sign: float) -> None:
    for word in range(SUMS):
        state.rows.memory[target, word] += sign * state.rows.memory[source, word]


@inlined
def clear_sums(state: State, row: int) -> None:
    for word in range(SUMS):
        state.rows.memory[row, word] = 0.0


@inlined
def _reads_alike(plant: ForwardPlant, lists: Lists, line: int, position: int) -> bool:
    """Whether an unchanged job goes as it did, though the job after it is another.

    It asks only whether its campaign ends, and how much more of its syrup will be wanted.
    """
    job = job_at(lists, line, position)
    rate = plant.rates[job.rate]
    number = number_at(lists, line, position)
    if position + 1 == count_of(lists, line) or number + 1 == lists.edits[line].old_count:
        return False
    new, old = job_at(lists, line, position + 1), lists.jobs[line, number + 1]
    if new.rate == old.rate and new.units == old.units and new.not_before == old.not_before:
        return True
    is_alone = plant.rates[new.rate].syrup != rate.syrup and plant.rates[old.rate].syrup != rate.syrup
    return is_alone and job.units >= rate.token_units


@inlined
def _last_true_job(plant: ForwardPlant, lists: Lists, line: int, position: int) -> int:
    """From an unchanged job on: the present plan's last job that an edited line begins as that did."""
    edit = lists.edits[line]
    position = max(position, edit.first - 1)
    while (
        position < edit.end and number_at(lists, line, position + 1) == number_at(lists, line, position) + 1
    ):
        position += 1
    if position >= edit.end:
        return edit.old_count
    return number_at(lists, line, position) - (
        position >= 0 and not _reads_alike(plant, lists, line, position)
    )


@kernel
def next_to_time(plant: ForwardPlant, state: State, lists: Lists, row: int, checkpoint: int) -> int:
    """The last checkpoint from this one on that the edits leave true, for lines that stand as in `row`."""
    target = len(state.checkpoints) - 1
    for line in range(len(lists.edits)):
        if lists.edits[line].first != UNTOUCHED:
            job = _last_true_job(plant, lists, line, state.rows.lines[row, line].job)
            low = checkpoint
            while low < target:
                middle = (low + target + 1) >> 1
                if state.rows.lines[middle, line].job <= job:
                    low = middle
                else:
                    target = middle - 1
    return target


@inlined
def _is_in_step(lists: Lists, line: int, own: Record, was: Record) -> bool:
    return own.time == was.time and number_at(lists, line, own.job) == was.job


@inlined
def _carry_stock(plant: ForwardPlant, state: State, checkpoint: int, target: int) -> None:
    """Prices the trial's other stock in the segments that it skips. The offsets are left as at the target."""
    rows, differing = state.rows, 0
    for product in range(len(state.stock)):
        offset = state.stock[product] - rows.stock[checkpoint, product]
        state.offsets[product] = offset if abs(offset) > SAME_UNITS else 0.0
        differing += abs(offset) > SAME_UNITS
    for row in range(checkpoint + 1, target + 1):
        if differing == 0:
            break
        clear_sums(state, NOW)
        differing -= carry_offsets(plant, state, rows.tallies[row - 1].count, rows.tallies[row].count)
        add_sums(state, NOW, TOTALS, 1.0)
        if is_learning(state):
            add_sums(state, NOW, row, 1.0)
            for product in range(len(state.stock)):
                rows.stock[row, product] += state.offsets[product]


@kernel
def skip_ahead(plant: ForwardPlant, state: State, lists: Lists, checkpoint: int) -> int:
    """Returns the checkpoint from which the timing must go on, and leaves the state as it is there."""
    rows, last = state.rows, len(state.checkpoints) - 1
    for line in range(len(state.lines)):
        if not _is_in_step(lists, line, state.lines[line], rows.lines[checkpoint, line]):
            return checkpoint
    target = next_to_time(plant, state, lists, NOW, checkpoint)
    if target == checkpoint or 2 * rows.tallies[last].runs > MOST_RUNS:
        return checkpoint
    since = looked_back_to(state, checkpoint)
    if not has_rejoined(plant, state, checkpoint, since):
        return checkpoint
    if target == last and not is_learning(state):
        _carry_stock(plant, state, checkpoint, target)
        return target
    copy_row(state, NOW, SPARE)
    _carry_stock(plant, state, checkpoint, target)
    first, end = checkpoint + 1, target + 1
    if not is_learning(state):
        first, end = NOW, NOW + 1
        copy_row(state, target, NOW)
        for product in range(len(state.stock)):
            state.stock[product] += state.offsets[product]
    hand_on_past(plant, state, checkpoint, since, first, end)
    for line in range(len(state.lines)):
        added = rows.lines[SPARE, line].job - rows.lines[checkpoint, line].job
        for row in range(first, end if added else 0):
            rows.lines[row, line].job += added
    if is_learning(state):
        copy_row(state, SPARE, checkpoint)
        copy_row(state, target, NOW)
    return target


@inlined
def open_segment(state: State) -> None:
    clear_sums(state, NOW)
    state.tally[0].reach = inf
