"""Turns lots, or a whole plan, into the jobs that the forward search starts from."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, inf, isfinite

import numpy as np

from sitlsp.model.changeovers import changeovers
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Batch, Plan, Run
from sitlsp.search.forward.jobs import WASH_ALWAYS, WASH_NEVER, Jobs, new_jobs, stored_choice
from sitlsp.search.forward.plant import ForwardPlant
from sitlsp.search.jit import Record, Records
from sitlsp.search.lots.annealer import Lot
from sitlsp.search.plant import Plant, index_of, rate_indices
from sitlsp.search.start_state import StartState, cut_at

_BATCHES_A_JOB = 5  # a longer lot is cut, as a job remembers only its first tanks
_NEAR_NEED = 0.02  # of all that is needed: whole pallets and smallest batches explain so much


def jobs_from_lots(plant: ForwardPlant, lots: Sequence[Lot], patience: float) -> Jobs:
    """A job for each lot, released with its period. The lots of a line are in running order."""
    jobs = new_jobs(len(lots))
    jobs["units"] = [lot.units for lot in lots]
    jobs["rate"] = [lot.rate for lot in lots]
    jobs["period"] = periods = np.array([lot.period for lot in lots], int)
    rates = plant.rates[jobs["rate"]]
    waits = (rates["holding_cost"] > 0) | (plant.site["overflow_cost"] > 0)  # else it may as well be early
    jobs["not_before"] = np.maximum(plant.edges[periods] * waits, [lot.not_before for lot in lots])
    jobs["patience"] = patience
    jobs["tops_up"] = ~plant.syrups["may_dump"][rates["syrup"]]
    batches = (
        jobs["units"]
        * rates["litres_per_unit"]
        / np.maximum(plant.fills["max_litres"].max(axis=0), 1e-9)[rates["syrup"]]
    )
    parts = np.clip(np.ceil(batches / _BATCHES_A_JOB), 1, 20).astype(int)
    jobs["units"] /= parts
    jobs, rates = np.repeat(jobs, parts), np.repeat(rates, parts)
    by_line = [jobs[(rates["line"] == line) & (jobs["units"] > 1e-4)] for line in range(len(plant.lines))]
    for own in by_line:
        _guess_times(plant, own)
    return by_line


def _guess_times(plant: ForwardPlant, jobs: Records) -> None:
    """Spreads each period's jobs over it, so that the first timing can foresee what the tanks must hold."""
    hours = jobs["units"] * plant.rates["hours_per_unit"][jobs["rate"]]
    periods = jobs["period"].astype(int)
    loads = np.bincount(periods, hours, len(plant.edges))
    before = hours.cumsum() - hours - (loads.cumsum() - loads)[periods]
    stretch = np.diff(plant.edges)[periods] / loads[periods]
    jobs["start"] = plant.edges[periods] + before * stretch
    jobs["end"] = jobs["start"] + hours * stretch


def jobs_from_plan(instance: Instance, start_state: StartState, plant: ForwardPlant, plan: Plan) -> Jobs:
    """A job for each run after the start that the plant can do, with the run's own times and tank.

    The plan need not be valid. If it is, timing these jobs gives it back.
    """
    rates = rate_indices(instance, plant.rates)
    runs = cut_at(plan, start_state.hour).runs
    usable = [run for run in runs if (run.line, run.product) in rates and _is_sound(run)]
    plan = replace(plan, runs=tuple(usable))
    traits = _Traits(instance, start_state, plan)
    lists = []
    for line in instance.lines:
        coming = [run for run in plan.runs_by_line()[line] if run.start >= start_state.hour - HOURS_TOLERANCE]
        jobs = new_jobs(len(coming))
        free_at = start_state.hour
        for job, run in zip(jobs, coming, strict=True):
            job["rate"] = rates[line, run.product]
            traits.copy(run, free_at, job)
            if run.pinned:  # a pin holds its hours, whatever the line's speed now is
                job["units"] = (run.end - run.start) * instance.rates[line, run.product].units_per_hour
            free_at = run.end
        lists.append(jobs)
    return lists


def scaled_to_need(base: Plant, plant: ForwardPlant, jobs: Jobs) -> Jobs | None:
    """The same jobs, with each product's amounts in proportion to its need. None if they are near it already.

    The opening stock does not grow with demand, so a product's first job takes up that part too.
    Amounts change by whole steps, which keeps the campaigns whole.
    """
    every = np.concatenate(jobs, dtype=jobs[0].dtype)
    rates, needs, stocks = plant.rates[every["rate"]], base.need_from[:, 0], base.products["opening_stock"]
    made = np.bincount(rates["product"], every["units"], len(needs))
    if abs(needs - made).sum() <= _NEAR_NEED * needs.sum():
        return None
    growth = (needs - made) / np.maximum(made + stocks, 1e-9)
    owed = growth * stocks
    for at in np.argsort(every["end"], kind="stable"):
        job, product, step = every[at], rates["product"][at], rates["step_units"][at]
        owed[product] += growth[product] * job["units"]
        more = max(-job["units"], ceil(owed[product] / step - 1e-6) * step if step else owed[product])
        job["units"] += more
        owed[product] -= more
    return [every[(rates["line"] == line) & (every["units"] > 1e-4)] for line in range(len(jobs))]


def _is_sound(run: Run) -> bool:
    return all(map(isfinite, (run.units, run.start, run.end))) and run.units > 0


class _Traits:
    """Reads off a plan what makes a job repeat one of its runs."""

    def __init__(self, instance: Instance, start_state: StartState, plan: Plan) -> None:
        self._tanks = index_of(instance.tanks)
        self._batches = {batch.batch: batch for batch in plan.batches if batch.tank in self._tanks}
        self._washes = plan.washes_by_line()
        self._changes = {
            each.run: each.stretches[0][0] for each in changeovers(instance, plan) if each.stretches
        }
        standing = {state.batch.batch for state in start_state.tanks.values() if state.batch}
        self._first_draws = {
            name: min(run.start for run in runs)
            for name, runs in plan.runs_by_batch().items()
            if name not in standing or not self._is_standing(self._batches.get(name), start_state)
        }

    @staticmethod
    def _is_standing(batch: Batch | None, start_state: StartState) -> bool:
        standing = batch and start_state.tanks[batch.tank].batch
        return bool(batch and standing and abs(standing.ready - batch.ready) < HOURS_TOLERANCE)

    def copy(self, run: Run, free_at: float, job: Record) -> None:
        job["units"] = run.units
        job["not_before"] = job["start"] = run.start
        job["end"] = run.end
        job["is_pinned"] = run.pinned
        job["patience"] = inf
        job["change_after"] = self._changes.get(run, 0.0)
        job["wash"] = WASH_NEVER
        for wash in self._washes[run.line]:
            if wash.start >= free_at - HOURS_TOLERANCE and wash.end <= run.start + HOURS_TOLERANCE:
                job["wash"] = WASH_ALWAYS
                job["wash_lead"] = max(0.0, run.start - wash.end)
        if batch := self._batches.get(run.batch):
            is_first = run.start < self._first_draws.get(run.batch, -inf) + HOURS_TOLERANCE / 2
            job["choices"][0] = stored_choice(self._tanks[batch.tank], is_first)
            job["ready_lead"] = max(0.0, run.start - batch.ready) if is_first else 0.0
