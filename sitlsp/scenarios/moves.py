"""What moved between two plans."""

from bisect import bisect_right
from collections import defaultdict

from sitlsp.analysis.activities import Activity, activities, campaign_stretches
from sitlsp.model.instance import Instance
from sitlsp.model.plan import HOURS_TOLERANCE
from sitlsp.model.windows import Window
from sitlsp.scenarios.side import Side

_LEAST_MOVE = 0.1  # as a share of a stretch's hours


def moved(side: Side, other: Side) -> list[Activity]:
    """The side's stretches of bottling or feeding that the other plan does not match.

    A match is the same product on the same line, or syrup in the same tank, in nearly the same hours.
    """
    theirs: defaultdict[tuple[str, str | None], list[Window]] = defaultdict(list)
    for stretch in _stretches(other):
        theirs[_work(stretch)].append(_on_clock_of(side.plant, other.plant, stretch))
    return [
        stretch
        for stretch in _stretches(side)
        if not any(
            abs(start - stretch.start) + abs(end - stretch.end)
            <= _LEAST_MOVE * stretch.hours + HOURS_TOLERANCE
            for start, end in theirs[_work(stretch)]
        )
    ]


def _stretches(side: Side) -> list[Activity]:
    found = activities(side.plant, side.result.plan)
    return campaign_stretches(found) + [each for each in found if each.kind == "feeding"]


def _work(stretch: Activity) -> tuple[str, str | None]:
    return stretch.resource, stretch.product or stretch.syrup


def _on_clock_of(plant: Instance, source: Instance, stretch: Activity) -> Window:
    """Work that follows a longer period has not moved within its own."""
    index = bisect_right(source.periods, stretch.start + HOURS_TOLERANCE, key=lambda period: period.start) - 1
    shift = plant.periods[index].start - source.periods[index].start
    return stretch.start + shift, stretch.end + shift
