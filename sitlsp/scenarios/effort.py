"""How much search a what-if gets. It is counted in work, so a busy machine answers later and not worse."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from sitlsp.methods.hybrid.params import PARAMS
from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan

DEPTHS = {"Quick": 0.25, "Usual": 1.0, "Thorough": 4.0}
_FEWEST_EVALUATIONS = 30_000
_EVALUATIONS_A_LOT = 16_000
_LOTS_IN_FULL = 100
_LEAST_OF_FULL = 0.6  # past those lots each evaluation takes longer, and the wait should not grow as fast


def _lots(plant: Instance) -> int:
    return sum(units > 0 for demand in plant.demand.values() for units in demand)


def is_small(plant: Instance) -> bool:
    """Whether short searches tend to reach its best plan, and a bound may prove it."""
    return _lots(plant) <= PARAMS.small_lots


def usual_evaluations(plant: Instance) -> int:
    """For each plant of a what-if. A lot is a product with demand in a period."""
    lots = max(1, _lots(plant))
    counted = min(lots, _LOTS_IN_FULL * max(_LEAST_OF_FULL, (_LOTS_IN_FULL / lots) ** 0.5))
    return max(_FEWEST_EVALUATIONS, round(_EVALUATIONS_A_LOT * counted))


@dataclass(frozen=True)
class Effort:
    """`depth` is the work as a multiple of the usual. With `proves`, a small plant also gets a lower bound.

    Every search has one worker, so `cores` decide how soon the answer comes, and not what it is.
    """

    depth: float = 1.0
    seed: int = 1
    cores: int = 2
    proves: bool = True
    stop: threading.Event = field(default_factory=threading.Event)
    on_progress: Callable[[float], None] = lambda fraction: None
    # By plant, start, evaluations and seed. Questions about one base begin with the same searches of it.
    searched: dict[tuple[Instance, Plan | None, int, int], Result] | None = None
