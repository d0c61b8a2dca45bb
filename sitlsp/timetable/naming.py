"""Names a plan's batches so that a foreman finds them in order."""

from dataclasses import replace
from itertools import count

from sitlsp.model.plan import Plan


def renamed(plan: Plan, keep_until: float) -> Plan:
    """Batches are numbered as their preparation starts, and runs listed as they start. The past stays."""
    batches = sorted(plan.batches, key=lambda batch: (batch.start, batch.ready))
    names = {batch.batch: batch.batch for batch in batches if batch.start < keep_until - 1e-7}
    taken = set(names)
    unused = (name for number in count(1) if (name := f"B{number}") not in taken)
    names |= {batch.batch: next(unused) for batch in batches if batch.batch not in taken}
    return Plan(
        tuple(replace(batch, batch=names[batch.batch]) for batch in batches),
        tuple(replace(run, batch=names[run.batch]) for run in sorted(plan.runs, key=lambda run: run.start)),
        plan.washes,
        plan.overtime,
    )
