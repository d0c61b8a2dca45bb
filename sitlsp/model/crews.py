"""When a plan's lines and tanks need their crews."""

from collections import defaultdict
from typing import Literal, NamedTuple

from sitlsp.model.changeovers import changeovers
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Plan


class Call(NamedTuple):
    """A stretch in which a line or tank needs its crew."""

    start: float
    end: float
    resource: str
    work: Literal["preparation", "wash", "changeover", "bottling"]
    item: str = ""  # the batch that is prepared, or the product that is changed to or bottled


def calls_by_crew(instance: Instance, plan: Plan) -> dict[str, list[Call]]:
    """Each crew's calls in order of their start. The plan's names must be the instance's."""
    if not instance.crews:
        return {}
    calls = [
        Call(batch.start, batch.ready, tank, "preparation", batch.batch)
        for tank, batches in plan.batches_by_tank().items()
        for batch in batches[1 if instance.tanks[tank].opening_litres else 0 :]  # an opening batch needs none
    ]
    calls += (Call(wash.start, wash.end, wash.line, "wash") for wash in plan.washes)
    calls += (
        Call(run.start, run.end, run.line, "bottling", run.product)
        for run in plan.runs
        if instance.lines[run.line].operators
    )
    for changeover in changeovers(instance, plan):
        run = changeover.run
        calls += (Call(*stretch, run.line, "changeover", run.product) for stretch in changeover.stretches)
    by_crew = defaultdict(list)
    for call in sorted(calls):
        crew = (
            instance.lines[call.resource].operators
            if call.work == "bottling"
            else instance.crew_of(call.resource)
        )
        if crew is not None and call.end - call.start > 2 * HOURS_TOLERANCE:
            by_crew[crew].append(call)
    return by_crew


def crews_in_use(instance: Instance) -> list[str]:
    """Those that some line or tank needs."""
    needed = {instance.crew_of(name) for name in (*instance.lines, *instance.tanks)}
    needed |= {line.operators for line in instance.lines.values()}
    return [crew for crew in instance.crews if crew in needed]
