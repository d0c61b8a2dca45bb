"""Several plans of one plant, set against each other."""

from collections.abc import Mapping

import pandas as pd

from sitlsp.analysis import words
from sitlsp.analysis.figures import key_figures
from sitlsp.bound.standing import standing
from sitlsp.methods.result import Result, is_proven
from sitlsp.model.costs import floor_cost, gap
from sitlsp.model.instance import Instance


def verdict(instance: Instance, results: Mapping[str, Result]) -> str:
    """Which of two or more named plans won, and by how much."""
    ranked = sorted(results, key=lambda name: results[name].total)
    best = results[ranked[0]].total
    winners = [name for name in ranked if is_proven(results[name].total, best)]
    if len(winners) == len(ranked):
        return f"A tie: each plan costs {words.money(instance, best)}."
    second = ranked[len(winners)]
    behind = gap(results[second].total, best, floor_cost(instance))
    sentence = (
        f"{words.listed(winners)} {'won' if len(winners) == 1 else 'tied for first'} with a total of "
        f"{words.money(instance, best)}. "
        f"That is {words.money(instance, results[second].total - best)} less than {second}"
        + (
            "."
            if behind is None
            else f", whose costs other than bottling and syrup are {words.percent(behind)} higher."
        )
    )
    short = [name for name in ranked if results[name].unmet_units]
    return f"{sentence} {words.listed(short)} left demand unmet." if short else sentence


def figures_table(instance: Instance, results: Mapping[str, Result]) -> pd.DataFrame:
    """A column of text for each plan. A bound that one of them proves holds for all."""
    best = min(result.total for result in results.values())
    bounds = [result.lower_bound for result in results.values() if result.lower_bound is not None]
    bounds = [bound for bound in bounds if standing(bound, best) is not None]
    columns = {}
    for name, result in results.items():
        figures = key_figures(instance, result)
        saving = max(0.0, result.total - max(bounds, default=0.0))
        columns[name] = {
            "Total cost": words.money(instance, figures.total),
            words.OTHER_COSTS: words.money(instance, figures.avoidable),
            "Above the cheapest here": words.amount(figures.total - best),
            **({"Can still be saved, at most": words.amount(saving)} if bounds else {}),
            words.ON_TIME: words.percent(figures.on_time),
            "Changeovers": f"{figures.changeovers:,}",
            "Changeover hours": words.duration(figures.changeover_hours),
            "Batches": f"{figures.batches:,}",
            "Line utilisation": words.percent(figures.line_utilisation),
            "Search time": f"{result.search.seconds:,.1f} s",
            "Plans tried": f"{result.search.evaluations:,}",
        }
    return pd.DataFrame(columns)
