"""How much search a what-if gets. It is counted in work, so a busy machine answers later and not worse."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import sqrt

from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance

_FEWEST_EVALUATIONS = 30_000
_EVALUATIONS_A_LOT = 16_000
_LOTS_IN_FULL = 100  # beyond this, the work grows with the root of the lots, or nobody would wait for it


def usual_evaluations(plant: Instance) -> int:
    """For each plant of a what-if. A lot is a product with demand in a period."""
    lots = sum(units > 0 for demand in plant.demand.values() for units in demand)
    return max(_FEWEST_EVALUATIONS, round(_EVALUATIONS_A_LOT * min(lots, sqrt(_LOTS_IN_FULL * lots))))


@dataclass(frozen=True)
class Effort:
    """`evaluations` are for each plant's own searches. With `proves`, each also gets a lower bound.

    Every search has one worker, so `cores` decide how soon the answer comes, and not what it is.
    """

    evaluations: int
    seed: int = 1
    cores: int = 2
    proves: bool = True
    stop: threading.Event = field(default_factory=threading.Event)
    on_progress: Callable[[float, int], None] = lambda fraction, evaluations: None
    # No answer is worse than these.
    earlier_results: Callable[[Instance], Sequence[Result]] = lambda plant: ()
