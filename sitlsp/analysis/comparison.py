"""Several plans of one plant, set against each other."""

from collections.abc import Mapping

import pandas as pd

from sitlsp.analysis import words
from sitlsp.analysis.figures import KeyFigures
from sitlsp.analysis.prices import has_prices
from sitlsp.analysis.savings import is_own, saving_in_words, unlike
from sitlsp.bound.standing import standing
from sitlsp.methods.result import Result, is_proven
from sitlsp.model.costs import floor_cost, gap, stand_in_cost
from sitlsp.model.instance import Instance
from sitlsp.model.preference import preference


def ranking(instance: Instance, results: Mapping[str, Result]) -> list[str]:
    """The names from the best plan down: by the total, then by the order of preference."""
    return sorted(
        results, key=lambda name: (round(results[name].total, 2), preference(instance, results[name].plan))
    )


def _verdict_without_money(instance: Instance, results: Mapping[str, Result]) -> str:
    first, second, *_ = ranking(instance, results)
    best, other = (preference(instance, results[name].plan) for name in (first, second))
    leads = {"unmet": (results[first].unmet_units, results[second].unmet_units)}
    if not has_prices(instance):
        leads["made beyond demand"] = best.surplus_units, other.surplus_units
    for what, (own, theirs) in leads.items():
        if theirs - own >= 0.01:
            lead = f"{words.units(instance, own)} {what}, against {words.count(theirs)}"
            return f"{first} won, with {lead} for {second}."
    if has_prices(instance):
        spent = [words.money(instance, KeyFigures(instance, results[name]).spent) for name in (first, second)]
        return f"{first} costs {spent[0]} and {second} costs {spent[1]}, with no price on what goes unmet."
    if other.setup_hours - best.setup_hours >= 0.05:
        return (
            f"{first} won, with {words.duration(best.setup_hours)} of changeovers, washes and preparation, "
            f"against {words.duration(other.setup_hours)} for {second}."
        )
    return (
        f"{first} and {second} are level on demand met and on hours of changeovers, washes and preparation."
    )


def verdict(instance: Instance, results: Mapping[str, Result]) -> str:
    """Which named plan won, and by how much. An own schedule is set against the best other."""
    ranked = ranking(instance, results)
    own = next((results[name] for name in ranked if is_own(results[name])), None)
    if own is None:
        return _winner(instance, results)
    others = {name: results[name] for name in ranked if results[name] is not own} or dict(results)
    best = next((name for name in others if not is_own(others[name])), next(iter(others)))
    saving = saving_in_words(instance, others[best], own, f"“{best}”")
    searched = {name: each for name, each in others.items() if not is_own(each)}
    return f"{saving} {_winner(instance, searched)}" if len(searched) > 1 else saving


def _winner(instance: Instance, results: Mapping[str, Result]) -> str:
    ranked = ranking(instance, results)
    if not has_prices(instance) or stand_in_cost(instance, results[ranked[0]].plan):
        return _verdict_without_money(instance, results)
    best = results[ranked[0]].total
    winners = [name for name in ranked if is_proven(results[name].total, best)]
    if len(winners) == len(ranked):
        return f"A tie: each plan costs {words.money(instance, best)}."
    second = ranked[len(winners)]
    short = [name for name in ranked if results[name].unmet_units]
    unmet = f" {words.listed(short)} left demand unmet." * bool(short)
    won = (
        f"{words.listed(winners)} {'won' if len(winners) == 1 else 'tied for first'} with a total of "
        f"{words.money(instance, best)}."
    )
    if stand_in_cost(instance, results[second].plan):
        return won + unmet
    behind = gap(results[second].total, best, floor_cost(instance))
    margin = f"That is {words.money(instance, results[second].total - best)} less than {second}"
    if behind is not None:
        margin += f", whose costs other than bottling and syrup are {words.percent(behind)} higher"
    return f"{won} {margin}.{unmet}"


def figures_table(instance: Instance, results: Mapping[str, Result]) -> pd.DataFrame:
    """A column of text for each plan. A bound that one of them proves holds for all."""
    best = min(result.total for result in results.values())
    bounds = [result.lower_bound for result in results.values() if result.lower_bound is not None]
    bounds = [bound for bound in bounds if standing(bound, best) is not None]
    columns = {}
    leader = results[ranking(instance, results)[0]]
    are_alike = not any(
        stand_in_cost(instance, each.plan) or (is_own(each) and unlike(instance, leader, each))
        for each in results.values()
    )
    for name, result in results.items():
        figures = KeyFigures(instance, result)
        saving = max(0.0, result.total - max(bounds, default=0.0))
        margins = {
            words.OTHER_COSTS: words.money(instance, figures.avoidable),
            "Above the cheapest here": words.money(instance, figures.total - best),
            **({"Can still be saved, at most": words.money(instance, saving)} if bounds else {}),
        }
        units = {f"Unmet {words.unit_name(instance)}": words.count(figures.unmet_units)}
        if has_prices(instance):
            leading = {"Total cost": words.money(instance, figures.spent)} | (margins if are_alike else units)
        else:
            leading = units | {"Made beyond demand": words.count(figures.surplus_units)}
        columns[name] = leading | {
            words.service_label(instance): words.percent(figures.on_time),
            "Changeovers": f"{figures.changeovers:,}",
            "Changeover hours": words.duration(figures.changeover_hours),
            "Batches": f"{figures.batches:,}",
            words.PEAK_LOAD: str(figures.peak),
            "Search time": f"{result.search.seconds:,.1f} s",
            "Plans tried": f"{result.search.evaluations:,}",
        }
    return pd.DataFrame(columns)
