"""The lower bound that a report may state."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

from sitlsp import failures
from sitlsp.bound.prover import Prover
from sitlsp.bound.quick_bound import quick_bound
from sitlsp.bound.standing import Bounds
from sitlsp.methods.result import Result, with_bound, with_failures
from sitlsp.model.instance import Instance

PROOF_SECONDS = 4.0


@contextmanager
def bounding(
    instance: Instance, result: Result, others: Sequence[Result], seconds: float
) -> Iterator[Callable[[], Result]]:
    """Gives a call that returns the result with a bound. One that is missing is proven meanwhile."""
    same_plant = [result, *others]
    cheapest = min(each.total for each in same_plant)
    with failures.collected() as sentences, ExitStack() as stack:
        bounds = Bounds()
        bounds.add_total(cheapest)
        for each in same_plant:
            bounds.add_bound(each.lower_bound)
        deadline = time.monotonic() + seconds
        prover = stack.enter_context(Prover(instance, seconds)) if seconds and bounds.best is None else None
        if prover:
            prover.offer(cheapest)
        elif bounds.best is None:
            bounds.add_bound(quick_bound(instance))

        def bounded() -> Result:
            if prover:
                prover.wait(max(0.0, deadline - time.monotonic()))
                bounds.add_bound(prover.bound)
            return with_failures(with_bound(result, bounds.best), sentences)

        yield bounded
