"""How old the syrup can be that is carried over a period's end and drawn after it.

Its batch was first drawn while a line worked, within the shelf life of the next working hour, and the tank
has not been down since. So a weekend empties the tanks, although they may be up as the week ends.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate
from math import inf
from typing import NamedTuple

from sitlsp.model.instance import Instance, Rate, Syrup, Tank
from sitlsp.model.windows import outside

_MARGIN_HOURS = 1e-4  # more than the tolerance


class Work(NamedTuple):
    """For each period's end: when some line can last work before it, and first after it."""

    before: list[float]
    after: list[float]


def work_around_ends(instance: Instance, rates_by_line: Iterable[list[Rate]]) -> dict[str, Work]:
    """By syrup, of the lines that bottle it."""
    never = Work([-inf] * len(instance.periods), [inf] * len(instance.periods))
    work: dict[str, Work] = defaultdict(lambda: never)
    for rates in rates_by_line:
        windows = [outside(instance.downtime[rates[0].line], p.start, p.end) for p in instance.periods]
        before = list(accumulate((own[-1][1] if own else -inf for own in windows), max))
        starts = [*(own[0][0] if own else inf for own in windows[1:]), inf]
        after = list(accumulate(reversed(starts), min))[::-1]
        for syrup in {instance.products[rate.product].syrup for rate in rates}:
            so_far = work[syrup]
            work[syrup] = Work(list(map(max, so_far.before, before)), list(map(min, so_far.after, after)))
    return work


def oldest_periods(instance: Instance, tanks: list[Tank], syrup: Syrup, work: Work) -> list[int | None]:
    """For each period's end, the first period whose batches can be drawn after it. None is for no limit."""
    backs = [[0.0, *(back for _, back in instance.downtime[tank.name])] for tank in tanks]
    downs = [[down for down, _ in instance.downtime[tank.name]] for tank in tanks]
    oldest: list[int | None] = []
    for t, resumed in enumerate(work.after):
        if resumed == inf:
            oldest.append(t + 1)
            continue
        up_since = min(
            back[bisect_left(down, resumed - _MARGIN_HOURS)] for down, back in zip(downs, backs, strict=True)
        )
        earliest = max(up_since, resumed - syrup.shelf_life_hours) - _MARGIN_HOURS
        oldest.append(min(t + 1, bisect_right(work.before, earliest)) if earliest > 0 else None)
    return oldest
