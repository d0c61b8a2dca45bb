"""Each line's jobs in running order, with edits that are cheap to make, to find and to undo.

The present plan's jobs are never written to by a move. A move shuffles their numbers in `order`, and
changes copies of them. So a job whose number is below its line's old count is as it was, which is all
that the timing needs to know to pass over it, and undoing a move only resets numbers.
"""

from typing import NamedTuple

import numpy as np

from sitlsp.search.forward.jobs import JOB, Jobs
from sitlsp.search.jit import Ints, Record, Records, inlined, kernel, record_type

# A line is changed from position `first` on, and from `end` on it is as it was again. `old_count` is the
# present plan's, and `copies` are the spare records in use.
EDIT = record_type(ints="count old_count first end copies")
UNTOUCHED = 2**30


class Lists(NamedTuple):
    jobs: Records  # [line, number]: the present plan's, then as many for copies, then as many for sorting
    order: Ints  # [line, position]: numbers. One more entry, the old count, stands for the line's end
    edits: Records


def new_lists(jobs: Jobs, places: int) -> Lists:
    lists = Lists(
        np.zeros((len(jobs), 3 * places), JOB),
        np.tile(np.arange(places, dtype=np.int32), (len(jobs), 1)),
        np.zeros(len(jobs), EDIT),
    )
    for row, own in zip(lists.jobs, jobs, strict=True):
        row[: len(own)] = own
    lists.edits["count"] = lists.edits["old_count"] = [len(own) for own in jobs]
    lists.edits["first"] = UNTOUCHED
    return lists


@inlined
def count_of(lists: Lists, line: int) -> int:
    return lists.edits[line].count


@inlined
def job_at(lists: Lists, line: int, position: int) -> Record:
    return lists.jobs[line, lists.order[line, position]]


@inlined
def number_at(lists: Lists, line: int, position: int) -> int:
    """The position that this job has in the present plan; a copy's is above all. -1 is the line's start."""
    return position if position < 0 else lists.order[line, position]


@inlined
def has_room(lists: Lists, line: int) -> bool:
    """For another job, were every job of the line copied as well."""
    edit = lists.edits[line]
    return edit.count + edit.copies + 4 < lists.order.shape[1]


@inlined
def _copy(lists: Lists, line: int, position: int, number: int) -> None:
    edit = lists.edits[line]
    copy = lists.order.shape[1] + edit.copies
    lists.jobs[line, copy] = lists.jobs[line, number]
    lists.order[line, position] = copy
    edit.copies += 1
    edit.first = min(edit.first, position)


@kernel
def edited(lists: Lists, line: int, position: int) -> Record:
    """The job at that position, to be changed."""
    if lists.order[line, position] < lists.order.shape[1]:
        _copy(lists, line, position, lists.order[line, position])
    return job_at(lists, line, position)


@kernel
def insert_copy(lists: Lists, line: int, position: int) -> Record:
    """Puts a copy of the job at that position before it, and returns it. At the end it is any job."""
    edit = lists.edits[line]
    edit.count += 1
    for later in range(edit.count, position, -1):
        lists.order[line, later] = lists.order[line, later - 1]
    _copy(lists, line, position, lists.order[line, position])
    return job_at(lists, line, position)


@inlined
def remove(lists: Lists, line: int, position: int) -> None:
    edit = lists.edits[line]
    for later in range(position, edit.count):
        lists.order[line, later] = lists.order[line, later + 1]
    edit.count -= 1
    edit.first = min(edit.first, position)


@kernel
def reverse(lists: Lists, line: int, first: int, end: int) -> None:
    order = lists.order
    for step in range((end - first) >> 1):
        one, other = first + step, end - 1 - step
        order[line, one], order[line, other] = order[line, other], order[line, one]
    lists.edits[line].first = min(lists.edits[line].first, first)


@inlined
def find_end(lists: Lists, line: int) -> None:
    """Notes from where an edited line is as it was, but for jobs added or dropped before."""
    edit = lists.edits[line]
    added = edit.count - edit.old_count
    edit.end = edit.count
    while edit.end > edit.first + max(0, added) and lists.order[line, edit.end - 1] == edit.end - 1 - added:
        edit.end -= 1


@inlined
def end_edits(lists: Lists, keeps: bool) -> None:
    """Makes the edited lists the present plan's, or undoes the edits."""
    for line in range(len(lists.edits)):
        edit = lists.edits[line]
        if edit.first == UNTOUCHED:
            continue
        if keeps:
            end = edit.end if edit.count == edit.old_count else edit.count
            sorting = 2 * lists.order.shape[1]
            for position in range(edit.first, end):
                lists.jobs[line, sorting + position] = job_at(lists, line, position)
            for position in range(edit.first, end):
                lists.jobs[line, position] = lists.jobs[line, sorting + position]
        # Each insertion made a copy, so no number beyond these has moved.
        for position in range(edit.first, min(edit.old_count + edit.copies + 1, lists.order.shape[1])):
            lists.order[line, position] = position
        edit.count = edit.old_count = edit.count if keeps else edit.old_count
        edit.first = UNTOUCHED
        edit.copies = 0
