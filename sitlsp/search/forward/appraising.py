"""What can be told of a move before it is timed. Most are refused on that."""

from sitlsp.search.forward.edits import Work, change_cost
from sitlsp.search.forward.lists import UNTOUCHED, find_end, job_at
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.forward.state import State
from sitlsp.search.jit import Record, inlined, kernel
from sitlsp.search.plant import NONE


@inlined
def _units_cost(plant: ForwardPlant, job: Record) -> float:
    """Its production, and holding to the horizon, were the job to stay in its period."""
    rate = plant.rates[job.rate]
    unit_price = rate.unit_price + rate.holding_cost * (len(plant.edges) - 1 - job.period)
    return max(job.units, job.made) * unit_price


@inlined
def appraise(plant: ForwardPlant, work: Work) -> tuple[float, float, int, bool]:
    """The edits' nominal cost, its changeovers alone, the jobs that they add, and whether there are any."""
    lists, cost, changes, added, is_edited = work.lists, 0.0, 0.0, 0, False
    for line in range(len(lists.edits)):
        edit = lists.edits[line]
        if edit.first == UNTOUCHED:
            continue
        find_end(lists, line)
        before = old_before = lists.jobs[line, edit.first - 1].rate if edit.first > 0 else NONE
        end = min(edit.end + 1, edit.count)
        for position in range(edit.first, end):
            job = job_at(lists, line, position)
            cost += _units_cost(plant, job)
            changes += change_cost(plant, before, job.rate)
            before = job.rate
        for position in range(edit.first, end + edit.old_count - edit.count):
            job = lists.jobs[line, position]
            cost -= _units_cost(plant, job)
            changes -= change_cost(plant, old_before, job.rate)
            old_before = job.rate
        added += edit.count - edit.old_count
        is_edited = True
    return cost + changes, changes, added, is_edited


@kernel
def sure_penalty(plant: ForwardPlant, state: State, work: Work) -> float:
    """On the units that the edits drop, though the demand needs them."""
    lists, spare, penalty = work.lists, state.offsets, 0.0
    for product in range(len(spare)):
        spare[product] = max(0.0, state.stocks[plant.products[product].end_count - 1])
    for line in range(len(lists.edits)):
        edit = lists.edits[line]
        if edit.first == UNTOUCHED:
            continue
        for position in range(edit.first, edit.end):
            job = job_at(lists, line, position)
            spare[plant.rates[job.rate].product] += max(job.units, job.made)
        for position in range(edit.first, edit.end + edit.old_count - edit.count):
            job = lists.jobs[line, position]
            spare[plant.rates[job.rate].product] -= job.made
    for product in range(len(spare)):
        penalty += max(0.0, -spare[product]) * state.penalties[product]
    return penalty
