"""A what-if: scenarios and their base, planned with the same effort."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from sitlsp.methods.result import Result
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.scenarios.changes import PlantChange
from sitlsp.scenarios.contest import Contest
from sitlsp.scenarios.effort import Effort
from sitlsp.scenarios.entrants import Entrant, Side
from sitlsp.scenarios.variants import replan_hour

BASE = "Base"
_SEEDS_A_CONTEST = 100


class Unanswered(Exception):
    """The what-if was stopped before any scenario had a plan of its own."""


@dataclass(frozen=True)
class Comparison:
    base: Side
    scenarios: tuple[Side, ...]  # less any that a stop left unsearched
    given: Result  # the base plan before its extra search
    hour: float  # all kept the past until then
    was_stopped: bool
    in_a_row: bool = False  # each scenario learns from the one before and after it, and not from the base
    contests: int = 1  # one more each time that it is searched on


def compare(
    base: Instance,
    given: Result,
    scenarios: Mapping[str, Sequence[PlantChange]],
    effort: Effort,
    *,
    in_a_row: bool = False,
) -> Comparison:
    """Raises `InputError` on a bad change, `Blocked` where the past rules out a re-plan, or `Unanswered`."""
    hours = {replan_hour(changes) for changes in scenarios.values()}
    if len(hours) > 1:
        raise InputError("scenarios can only be compared if they re-plan from the same hour")
    asked = Comparison(Side(BASE, (), base, given), (), given, max(hours, default=0.0), False, in_a_row, 0)
    home = Entrant.going_on(asked.base, asked.hour)
    return _contested(
        asked, home, [home.changed(name, changes) for name, changes in scenarios.items()], effort
    )


def search_on(found: Comparison, effort: Effort) -> Comparison:
    """Goes on from the present plans with new seeds, so that none gets worse."""
    home, *others = (Entrant.going_on(side, found.hour) for side in (found.base, *found.scenarios))
    return _contested(
        found, home, others, replace(effort, seed=effort.seed + _SEEDS_A_CONTEST * found.contests)
    )


def _contested(before: Comparison, home: Entrant, asked: list[Entrant], effort: Effort) -> Comparison:
    distinct = {(home.plant, home.start): home}
    stand_ins = [distinct.setdefault((each.plant, each.start), each) for each in asked]
    entrants = list(distinct.values())
    if before.in_a_row:
        neighbours = list(pairwise(dict.fromkeys(stand_ins)))
    else:
        neighbours = [(home, each) for each in entrants[1:]]
    if len(entrants) > 1:
        Contest(entrants, neighbours, effort).run()
    sides = tuple(
        stand_in.side(each.name, each.changes)
        for each, stand_in in zip(asked, stand_ins, strict=True)
        if stand_in.is_searched
    )
    if not sides:
        raise Unanswered
    return replace(
        before,
        base=home.side(BASE, ()),
        scenarios=sides,
        was_stopped=effort.stop.is_set(),
        contests=before.contests + 1,
    )
