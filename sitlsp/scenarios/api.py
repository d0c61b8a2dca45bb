"""A what-if as a Python program or the command calls it: of two whole plants."""

import math
import numbers
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sitlsp import failures
from sitlsp.methods.result import Result, with_failures
from sitlsp.methods.solve import available_cores
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.rules import misfits
from sitlsp.scenarios.contest import contest
from sitlsp.scenarios.effort import Effort
from sitlsp.scenarios.ranges import cost_range
from sitlsp.scenarios.wording import difference_in_words


@dataclass(frozen=True)
class WhatIf:
    """`difference` is the changed plan's total less the base's. `summary` says it as the page does."""

    difference: float
    low: float
    high: float
    base: Result
    changed: Result
    summary: str

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"base": self.base.to_dict(), "changed": self.changed.to_dict()}


def what_if(
    base: Instance,
    changed: Instance,
    start: Plan | None = None,
    *,
    depth: float = 1.0,
    seed: int = 1,
    on_progress: Callable[[float], None] = lambda fraction: None,
    stop: threading.Event | None = None,
) -> WhatIf:
    """Plans both plants as the page does, and gives the range in which a far longer search would land.

    `start` is a plan of the base, whose pins both keep. `depth` is the work, as a multiple of the usual.
    Raises `InputError`, or `Unanswered` if `stop` is set before each plant has a plan.
    """
    if not (isinstance(depth, numbers.Real) and 0.001 <= depth < math.inf):
        raise InputError(f"depth must be a number from 0.001 up, not {depth!r}")
    if start is not None and (misfit := next(misfits(base, start), None)):
        raise InputError(f"the plan to start from is not one of the base plant: {misfit}")
    effort = Effort(depth, seed, available_cores(), True, stop or threading.Event(), on_progress)
    with failures.collected() as sentences:
        before, after = contest([base, changed], start or Plan(), effort)
    results = (with_failures(each.result, sentences) for each in (before, after))
    value, low, high = cost_range(before, after, as_totals=True)
    return WhatIf(value, low, high, next(results), next(results), difference_in_words(before, after))
