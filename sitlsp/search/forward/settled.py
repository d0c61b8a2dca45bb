"""Jobs in plain terms, for the code that settles their order and amounts itself and only has them timed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sitlsp.model.instance import Instance
from sitlsp.search.forward.jobs import WASH_IF_DUE, Jobs, new_jobs
from sitlsp.search.jit import Records
from sitlsp.search.plant import rate_indices

_PLAIN = "units not_before earliest row is_exact is_held is_pinned start end made patience".split()  # noqa: SIM905


@dataclass(frozen=True)
class Job:
    """The fields mean what those of `jobs.JOB` do. A timing fills in `start`, `end` and `made`."""

    line: str
    product: str
    units: float
    not_before: float = 0.0
    earliest: float = 0.0
    row: int = 0
    is_exact: bool = False
    is_held: bool = False
    is_pinned: bool = False
    start: float = 0.0
    end: float = 0.0
    made: float = 0.0
    patience: float | None = None  # None is the usual
    # The rest of what a timing found, and which parts of that the next one is to repeat.
    found: np.void | None = field(default=None, compare=False, repr=False)
    keeps_leads: bool = True  # the hours by which its changeover, wash and batch come early
    keeps_wash: bool = True
    keeps_tanks: bool = True

    def loosened(self, forgets_tanks: bool = True) -> "Job":
        """Leaves the times of its changeover, wash and batch to the timing."""
        keeps = not forgets_tanks
        return replace(self, patience=None, keeps_leads=False, keeps_wash=keeps, keeps_tanks=keeps)


def unpacked(instance: Instance, rates: Records, jobs: Jobs) -> list[Job]:
    """Line by line, in running order."""
    names = list(rate_indices(instance, rates))
    return [
        Job(*names[record["rate"]], **dict(zip(_PLAIN, plain, strict=True), found=record))
        for own in jobs
        for plain, record in zip(own[_PLAIN].tolist(), own.copy(), strict=True)
    ]


def packed(instance: Instance, rates: Records, jobs: Iterable[Job], patience: float) -> Jobs:
    """Each line's jobs run in the order in which they are given."""
    by_line: dict[str, list[Job]] = {line: [] for line in instance.lines}
    for job in jobs:
        by_line[job.line].append(job)
    indices = rate_indices(instance, rates)
    return [_records(own, indices, patience) for own in by_line.values()]


def _records(jobs: Sequence[Job], rates: dict[tuple[str, str], int], patience: float) -> Records:
    records = new_jobs(len(jobs))
    for index, job in enumerate(jobs):
        if job.found is not None:
            records[index] = job.found
    for name in _PLAIN[:-1]:
        records[name] = [getattr(job, name) for job in jobs]
    records["rate"] = [rates[job.line, job.product] for job in jobs]
    records["patience"] = [patience if job.patience is None else job.patience for job in jobs]
    for name in ("change_after", "ready_lead", "wash_lead"):
        records[name] *= [job.keeps_leads for job in jobs]
    records["wash"][np.array([not job.keeps_wash for job in jobs], bool)] = WASH_IF_DUE
    records["choices"][np.array([not job.keeps_tanks for job in jobs], bool)] = 0
    return records
