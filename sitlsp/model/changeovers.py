"""When each changeover of a plan takes place. A plan gives at most its start, and leaves the rest implied."""

from collections.abc import Iterator
from dataclasses import dataclass

from sitlsp.model.instance import Change, Instance
from sitlsp.model.plan import Plan, Run
from sitlsp.model.windows import Window, outside


@dataclass(frozen=True)
class Changeover:
    before: str
    run: Run  # the first of the new product
    change: Change
    free_at: float  # the end of the line's run before
    stretches: tuple[Window, ...]  # several where the line's downtime interrupts it


def changeovers(instance: Instance, plan: Plan) -> Iterator[Changeover]:
    """Every change of product, line by line in order of time. The plan's names must be the instance's."""
    instance = instance.as_worked(plan)
    for line, runs in plan.runs_by_line().items():
        product = instance.lines[line].last_product
        free_at = 0.0
        for run in runs:
            if product is not None and product != run.product:
                change = instance.line_change(line, product, run.product)
                yield Changeover(product, run, change, free_at, _stretches(instance, run, change, free_at))
            product = run.product
            free_at = run.end


def _stretches(instance: Instance, run: Run, change: Change, free_at: float) -> tuple[Window, ...]:
    """From the run's `changeover_start`, or else as late as can be."""
    is_late = run.changeover_start is None
    earliest = free_at if run.changeover_start is None else run.changeover_start
    working = outside(instance.downtime[run.line], earliest, run.start)
    stretches = []
    left = change.hours
    for start, end in reversed(working) if is_late else working:
        if left <= 1e-9:
            break
        hours = min(left, end - start)
        stretches.append((end - hours, end) if is_late else (start, start + hours))
        left -= hours
    return tuple(sorted(stretches))
