"""The lower bound that a report may state."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from sitlsp.bound.prover import Prover
from sitlsp.bound.quick_bound import quick_bound
from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance
from sitlsp.report.compared import Compared

PROOF_SECONDS = 4.0


@contextmanager
def bounding(
    instance: Instance, result: Result, compared: Sequence[Compared], seconds: float
) -> Iterator[Callable[[], Result]]:
    """Gives a call that returns the result with a bound. One that is missing is proven meanwhile."""

    def with_bound(bound: float) -> Result:
        return replace(result, lower_bound=min(bound, result.total))

    same_plant = [result, *(each.result for each in compared if each.instance == instance)]
    known = [each.lower_bound for each in same_plant if each.lower_bound is not None]
    if known or not seconds:
        yield lambda: with_bound(max(known) if known else quick_bound(instance))
        return
    deadline = time.monotonic() + seconds
    with Prover(instance, seconds) as prover:
        prover.offer(result.total)

        def proven() -> Result:
            prover.wait(max(0.0, deadline - time.monotonic()))
            return with_bound(prover.bound)

        yield proven
