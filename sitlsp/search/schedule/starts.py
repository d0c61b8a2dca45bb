"""Turns lots, or a whole plan, into the jobs that a round of annealing starts from."""

from collections import defaultdict
from collections.abc import Sequence
from math import inf

import numpy as np

from sitlsp.search.jit import Records
from sitlsp.search.lots.setup import Lot
from sitlsp.search.plant import NONE, Plant
from sitlsp.search.schedule.jobs import JOB


def _jobs(plant: Plant, lots: Sequence[Lot], patience: float) -> Records:
    """A job for each lot, given in decoding order. One that takes all that is needed gets no cap."""
    jobs = np.zeros(len(lots), JOB)
    if not lots:
        return jobs
    jobs["cap"], jobs["rate"], jobs["period"] = zip(*lots, strict=True)
    for field in ("line", "syrup", "product"):
        jobs[field] = plant.rates[field][jobs["rate"]]
    jobs["placed"], jobs["patience"], jobs["tank"], jobs["roams"] = jobs["cap"], patience, NONE, True
    jobs["other_tank"] = NONE
    planned: dict[int, float] = defaultdict(float)
    for job, lot, product in zip(jobs, lots, jobs["product"].tolist(), strict=True):
        left = plant.need_from[product, lot.period] - planned[product] - lot.units
        planned[product] += lot.units
        if abs(left) < 1e-4:
            job["cap"] = inf
        job["is_exact"] = left <= -1e-4
        if left < 0 and not plant.products["may_be_late"][product]:
            planned[product] += min(0.0, left + plant.products["safety_stock"][product])
    return jobs


def jobs_from_lots(plant: Plant, lots: Sequence[Lot], patience: float) -> Records:
    """`lots` are in running order on each line. The lines take turns as they would if none stood idle."""
    lines, hours_per_unit = plant.rates["line"].tolist(), plant.rates["hours_per_unit"].tolist()
    hours_after: dict[tuple[int, int], float] = defaultdict(float)
    timed = []
    for lot in reversed(lots):
        cell = lines[lot.rate], lot.period
        timed.append((-lot.period, hours_after[cell], lot))
        hours_after[cell] += lot.units * hours_per_unit[lot.rate] + 1e-6
    return _jobs(plant, [lot for *_, lot in sorted(timed)], patience)


def lots_from_jobs(jobs: Records) -> list[Lot]:
    return [Lot(*job) for job in jobs[["placed", "rate", "period"]][::-1].tolist() if job[0] > 0]
