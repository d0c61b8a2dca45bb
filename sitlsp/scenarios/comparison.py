"""A what-if: scenarios and their base, planned with the same effort."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from sitlsp.methods.result import Result
from sitlsp.model.faults import InputError
from sitlsp.model.instance import Instance
from sitlsp.scenarios.changes import PlantChange
from sitlsp.scenarios.contest import Contest
from sitlsp.scenarios.effort import Effort
from sitlsp.scenarios.entrants import Entrant, Side
from sitlsp.scenarios.obstacles import Blocked
from sitlsp.scenarios.variants import price_of, replan_hour, unpriced

BASE = "Base"
_SEEDS_A_CONTEST = 100


class Unanswered(Exception):
    """The what-if was stopped before any scenario had a plan of its own."""


@dataclass(frozen=True)
class Comparison:
    asked: Mapping[str, Sequence[PlantChange]]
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
    hour = max(hours, default=0.0)
    return _contested(
        Comparison(scenarios, Side(BASE, (), base, given), (), given, hour, False, in_a_row, 0), effort
    )


def search_on(found: Comparison, effort: Effort) -> Comparison:
    """Goes on from the present plans with new seeds, so none gets worse. It adds what a stop left out."""
    return _contested(found, replace(effort, seed=effort.seed + _SEEDS_A_CONTEST * found.contests))


def _contested(before: Comparison, effort: Effort) -> Comparison:
    home = Entrant.going_on(before.base, before.hour)
    if not before.contests:
        home.recall(effort.earlier_results(home.plant))
        if not home.hour:
            home.start = home.latest
    asked, unpaid = _entrants(before, home)
    entrants = list(dict.fromkeys([home, *asked.values(), *unpaid.values()]))
    for each in entrants[1:]:
        if not each.is_searched:
            each.recall(effort.earlier_results(each.plant))
    if before.in_a_row:
        neighbours = list(pairwise(dict.fromkeys(asked.values())))
    else:
        neighbours = [(home, each) for each in entrants[1:]]
        neighbours += [
            (each, asked[name]) for name, each in unpaid.items() if each not in (home, asked[name])
        ]
    if len(entrants) > 1:
        Contest(entrants, neighbours, effort).run()
    sides = tuple(
        replace(side, unpaid=unpaid[name].side(name, unpaid[name].changes) if name in unpaid else None)
        for name, each in asked.items()
        if (side := each.side(name, before.asked[name]))
    )
    if not sides or (base := home.side(BASE, ())) is None:
        raise Unanswered
    return replace(
        before, base=base, scenarios=sides, was_stopped=effort.stop.is_set(), contests=before.contests + 1
    )


def _entrants(before: Comparison, home: Entrant) -> tuple[dict[str, Entrant], dict[str, Entrant]]:
    """By name: each scenario, and each that has a price without the changes that it pays for."""
    distinct = {(home.plant, home.start): home}
    sides = {side.name: side for side in before.scenarios}

    def entered(name: str, changes: Sequence[PlantChange], side: Side | None, is_needed: bool) -> Entrant:
        entrant = Entrant.going_on(side, home.hour) if side else home.changed(name, changes)
        entrant.is_needed = is_needed
        return distinct.setdefault((entrant.plant, entrant.start), entrant)

    asked = {name: entered(name, changes, sides.get(name), True) for name, changes in before.asked.items()}
    unpaid = {}
    for name, changes in before.asked.items():
        if price_of(home.plant, changes):
            with suppress(Blocked):
                side = sides[name].unpaid if name in sides else None
                unpaid[name] = entered(name, unpriced(home.plant, changes), side, False)
    return asked, unpaid
