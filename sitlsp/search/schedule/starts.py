"""Turns lots, or a whole plan, into the jobs that a round of annealing starts from."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from math import inf

import numpy as np

from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.search.jit import Records
from sitlsp.search.lots.setup import Lot
from sitlsp.search.plant import NONE, Plant, index_of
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


def rate_indices(instance: Instance, plant: Plant) -> dict[tuple[str, str], int]:
    lines, products = list(instance.lines), list(instance.products)
    pairs = plant.rates[["line", "product"]].tolist()
    return {(lines[line], products[product]): index for index, (line, product) in enumerate(pairs)}


def jobs_from_plan(instance: Instance, plant: Plant, plan: Plan, patience: float) -> Records:
    """A job for each run, or part of one in a period, that the plant can still do, with the run's tank."""
    rates, tanks, edges = rate_indices(instance, plant), index_of(instance.tanks), plant.edges.tolist()
    batches = {batch.batch: batch for batch in plan.batches}
    pieces = []
    for run in plan.runs:
        if (run.line, run.product) not in rates or not np.isfinite((run.units, run.start, run.end)).all():
            continue
        for period in range(max(0, bisect_right(edges, run.start) - 1), len(edges) - 1):
            units = run.units_by(edges[period + 1]) - run.units_by(edges[period])
            if units > 1e-6:
                pieces.append(
                    (
                        min(run.end, edges[period + 1]),
                        run.batch,
                        Lot(units, rates[run.line, run.product], period),
                    )
                )
            if run.end <= edges[period + 1]:
                break
    pieces.sort(key=lambda piece: -piece[0])
    jobs, seen = _jobs(plant, [lot for *_, lot in pieces], patience), set()
    for job, (_, name, _) in zip(jobs, pieces, strict=True):
        batch = batches.get(name)
        if batch and batch.tank in tanks and plant.fills["allowed"][tanks[batch.tank], job["syrup"]]:
            tank = plant.tanks[tanks[batch.tank]]
            job["tank"], job["is_fresh"] = tanks[batch.tank], name not in seen
            job["opens"] = tank["opening_litres"] > 0 and batch.ready <= tank["opening_ready"]
            seen.add(name)
    return jobs


def lots_from_jobs(jobs: Records) -> list[Lot]:
    return [Lot(*job) for job in jobs[["placed", "rate", "period"]][::-1].tolist() if job[0] > 0]
