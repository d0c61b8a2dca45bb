"""How tidy a plan is, in what a foreman would object to and no cost shows."""

from itertools import pairwise

from sitlsp.model.fills import Fill, fills_by_tank
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE, Plan
from sitlsp.model.windows import merge_windows

SLIVER_HOURS = 10 / 60


def tidiness(instance: Instance, plan: Plan) -> dict[str, float]:
    """The figures of a valid plan; less is tidier in each.

    `gaps`, `gap_hours`: a line is idle, and not down, between two runs of one product.
    `standing_hours`: ready syrup is in a tank and no line draws from it.
    `runs`, and `slivers`: the runs that are shorter than ten minutes.
    """
    idle = [
        run.start - before.end - instance.hours_down(line, before.end, run.start)
        for line, runs in plan.runs_by_line().items()
        for before, run in pairwise(runs)
        if before.product == run.product
    ]
    gaps = [hours for hours in idle if hours > HOURS_TOLERANCE]
    fills = [fill for fills in fills_by_tank(instance, plan).values() for fill in fills]
    return {
        "gap_hours": sum(gaps, 0.0),
        "gaps": len(gaps),
        "standing_hours": sum((_standing_hours(fill, instance.horizon) for fill in fills), 0.0),
        "runs": len(plan.runs),
        "slivers": sum(is_sliver(run.end - run.start) for run in plan.runs),
    }


def is_sliver(hours: float) -> bool:
    return hours < SLIVER_HOURS - HOURS_TOLERANCE


def _standing_hours(fill: Fill, horizon: float) -> float:
    drawing = sum(end - start for start, end in merge_windows((run.start, run.end) for run in fill.runs))
    standing = (horizon if fill.keeps_remainder else fill.last_draw) - fill.batch.ready - drawing
    return standing if standing > HOURS_TOLERANCE else 0.0
