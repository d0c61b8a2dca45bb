"""The one way to report an internal failure: a fault of the program, not of its input.

The work goes on without the part that failed. The failure is logged, which fails any test that meets
it, and `collected` passes its sentence on to the user.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import partial
from typing import Any, TypeVar

from sitlsp.model.checker import Verdict

Outcome = TypeVar("Outcome")
LOG = logging.getLogger(__name__)
MARK = "sitlsp had an internal failure."  # begins each entry of the log

_collectors: ContextVar[tuple[list[str], ...]] = ContextVar("collectors", default=())


def report(sentence: str, detail: str = "") -> None:
    """`sentence` tells the user what failed and what that costs them. `detail` is only for the log."""
    LOG.error("%s %s\n%s", MARK, sentence, detail, extra={"sentence": sentence, "detail": detail})
    for sentences in _collectors.get():
        if sentence not in sentences:
            sentences.append(sentence)


def is_valid(verdict: Verdict, maker: str) -> bool:
    """For a plan that `maker` should have made valid. Reports one that is not."""
    if not verdict.valid:
        sentence = f"A plan from {maker} broke a rule and was discarded, so a better plan may have been lost."
        report(sentence, "\n".join(map(str, verdict.broken)))
    return verdict.valid


@contextmanager
def collected() -> Iterator[list[str]]:
    """Gathers each sentence reported inside, once. Work given to another thread must go through `carried`."""
    sentences: list[str] = []
    token = _collectors.set((*_collectors.get(), sentences))
    try:
        yield sentences
    finally:
        _collectors.reset(token)


def carried(work: Callable[..., Outcome], *arguments: Any) -> Callable[[], Outcome]:
    """The call, for one other thread to make, with its failures collected as they would be here."""
    return partial(copy_context().run, work, *arguments)
