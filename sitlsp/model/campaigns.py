"""A campaign: a line's runs of one product with no other product between them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan, Run

TOKEN_HOURS = 1 / 6  # a shorter campaign that only shortens a changeover is a token run


@dataclass(frozen=True)
class Campaign:
    line: str
    product: str
    runs: tuple[Run, ...]
    is_continued: bool  # it was already under way at hour 0

    @property
    def units(self) -> float:
        return sum(run.units for run in self.runs)


def campaigns(instance: Instance, plan: Plan) -> Iterator[Campaign]:
    """Line by line, in order of time."""
    for line, runs in plan.runs_by_line().items():
        for position, (product, group) in enumerate(groupby(runs, lambda run: run.product)):
            is_continued = position == 0 and product == instance.lines[line].last_product
            yield Campaign(line, product, tuple(group), is_continued)


def unbroken(runs: Iterable[Run], within_hours: float) -> list[Run]:
    """One line's runs in order. One that goes straight on with a product and its batch joins the last."""
    joined: list[Run] = []
    for run in runs:
        goes_on = joined and (joined[-1].product, joined[-1].batch) == (run.product, run.batch)
        if goes_on and abs(run.start - joined[-1].end) < within_hours:
            joined[-1] = replace(joined[-1], end=run.end, units=joined[-1].units + run.units)
        else:
            joined.append(run)
    return joined
