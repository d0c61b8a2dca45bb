"""A re-plan's steady answer: the same changes and the same past, with as little else changed as can be."""

from dataclasses import replace

from sitlsp.methods.result import Result, with_bound
from sitlsp.methods.solve import solve
from sitlsp.model.faults import InputError
from sitlsp.scenarios.comparison import Comparison
from sitlsp.scenarios.effort import Effort
from sitlsp.scenarios.entrants import Entrant

_SHARE = 0.5  # of a plant's evaluations


def steady_result(found: Comparison, effort: Effort) -> Result | None:
    """Only for a re-plan of one scenario, and None if it was stopped or no such plan is found."""
    if not found.hour or len(found.scenarios) > 1 or effort.stop.is_set():
        return None
    (side,) = found.scenarios
    given = Entrant.going_on(replace(found.base, result=found.given), found.hour)
    try:
        result = solve(
            side.plant,
            evaluations=max(1, round(_SHARE * effort.evaluations)),
            seed=effort.seed,
            workers=1,
            start=given.changed(side.name, side.changes).start,
            keep_until=found.hour,
            steady=True,
            prove=False,
            stop=effort.stop,
        )
    except InputError:
        return None
    return with_bound(result, side.result.lower_bound)
