"""What a plan's unmet demand says about its plant. A search that falls short proves nothing."""

from enum import Enum

from sitlsp.analysis.shortages import Cause, Shortage
from sitlsp.scenarios.entrants import Side

_NO_LIMITS = (Cause.CHEAPER, Cause.NOT_ESTABLISHED)


class Coverage(Enum):
    MET = "Met"
    IMPOSSIBLE = "Cannot be met"  # by the plant's hours, rates, tanks or pipes
    NOT_WORTH_IT = "Cheaper left short"  # by its prices
    MET_DEARER = "Met by another plan"  # that was found, and is no cheaper
    BEST_IS_SHORT = "The best plan is short"  # by a bound, which does not tell which of the two it is
    NOT_FOUND = "No plan found"


def coverage(side: Side) -> Coverage:
    if not side.result.unmet_units:
        return Coverage.MET
    if _limits(side):
        return Coverage.IMPOSSIBLE
    if all(each.cause is Cause.CHEAPER for each in side.shortages):
        return Coverage.NOT_WORTH_IT
    if side.has_met_demand:
        return Coverage.MET_DEARER
    return Coverage.BEST_IS_SHORT if side.result.proven_optimal else Coverage.NOT_FOUND


def proof_of_shortage(side: Side) -> str:
    """For a side whose demand is impossible to meet: the limit behind its largest shortage."""
    return _limits(side)[0].why


def _limits(side: Side) -> list[Shortage]:
    return [each for each in side.shortages if each.cause not in _NO_LIMITS]
