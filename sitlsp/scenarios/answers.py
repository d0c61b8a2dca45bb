"""A comparison in words and figures."""

from collections.abc import Mapping
from math import inf

import pandas as pd

from sitlsp.analysis import words
from sitlsp.analysis.figures import key_figures
from sitlsp.model.costs import COMPONENTS, is_proven
from sitlsp.scenarios.contest import Comparison, Side

_MAIN_SHARE = 0.25  # of all that moved the cost the same way, for a component to be named as a reason
_SAME_UNITS = 0.005


def cost_difference(base: Side, scenario: Side) -> float:
    """Above 0 where the scenario is dearer, and exactly 0 where only rounding parts them."""
    low, high = sorted((base.result.total, scenario.result.total))
    return 0.0 if is_proven(high, low) else scenario.result.total - base.result.total


def component_differences(base: Side, scenario: Side) -> dict[str, float]:
    """By name for people: the rises from the largest down, then the falls. Those of 0 are left out."""
    before, after = vars(base.result.cost), vars(scenario.result.cost)
    moved = {
        words.COMPONENT_NAMES[name]: after[name] - before[name]
        for name in COMPONENTS
        if abs(after[name] - before[name]) >= 0.005 + 1e-8 * before[name]
    }
    return dict(sorted(moved.items(), key=lambda item: (item[1] < 0, -abs(item[1]))))


def answer(base: Side, scenario: Side) -> str:
    return f"{_cost_in_words(base, scenario)} {_demand_in_words(base, scenario)}"


def _cost_in_words(base: Side, scenario: Side) -> str:
    if not (difference := cost_difference(base, scenario)):
        return "It costs the same as the base."
    alike = {
        name: part for name, part in component_differences(base, scenario).items() if part * difference > 0
    }
    main = [name.lower() for name, part in alike.items() if part / sum(alike.values()) >= _MAIN_SHARE]
    share = (
        f" ({words.percent(abs(difference) / base.result.total)} of its total)" if base.result.total else ""
    )
    reason = f", {'all' if len(alike) == 1 else 'mostly'} in {words.listed(main)}" if main else ""
    way = "more" if difference > 0 else "less"
    return f"It costs {words.amount(abs(difference))} {way} than the base{share}{reason}."


def _demand_in_words(base: Side, scenario: Side) -> str:
    before, after = base.result.unmet_units, scenario.result.unmet_units
    if not after:
        return (
            f"All demand is met, where the base leaves {words.amount(before)} units unmet."
            if before
            else "All demand is still met."
        )
    if abs(after - before) < _SAME_UNITS:
        return f"{words.amount(after)} units go unmet, as in the base."
    against = f"against {words.amount(before)} in the base" if before else "where the base meets all demand"
    return f"{words.amount(after)} units go unmet, {against}."


def proven_gap(base: Side, scenario: Side) -> float:
    """What could at most still be saved on the dearer of the two. Only a larger difference is proven."""
    dearer = max(base.result, scenario.result, key=lambda result: result.total)
    return inf if dearer.lower_bound is None else dearer.total - dearer.lower_bound


def is_within_gap(base: Side, scenario: Side) -> bool:
    difference = abs(cost_difference(base, scenario))
    return 0 < difference <= proven_gap(base, scenario)


def certainty(base: Side, scenario: Side) -> str:
    """How far the difference is proven."""
    difference, gap = cost_difference(base, scenario), proven_gap(base, scenario)
    if base.plant == scenario.plant and not difference:
        return "This scenario changes nothing in the plant."
    if base.result.proven_optimal and scenario.result.proven_optimal:
        return "Both plans are proven to be the best possible, so this is exact."
    if not difference:
        return "No difference was found, though better plans might still show one."
    if gap == inf:
        return "No lower bound was proven, so better plans could change this difference."
    if is_within_gap(base, scenario):
        dearer = "scenario" if difference > 0 else "base"
        return (
            f"This difference is smaller than the proven gap: a better plan for the {dearer} might still "
            f"save up to {words.amount(gap)}. Take it as an estimate; more seconds may narrow the gap."
        )
    return (
        f"The difference is real: even the best possible plans lie at least "
        f"{words.amount(abs(difference) - gap)} apart."
    )


def fairness(comparison: Comparison) -> str:
    """What was done so that luck and extra search play no part."""
    base, saved = comparison.base, comparison.given.total - comparison.base.result.total
    kept = (
        f"All plans keep what was done until {words.moment(base.plant, comparison.hour)}. "
        if comparison.hour
        else ""
    )
    gain = f", which took {words.amount(saved)} off its cost" if saved > 0 else ""
    stopped = " The search was stopped early, so the answer is rough." if comparison.was_stopped else ""
    return (
        f"{kept}Each scenario starts from the base plan. The base gets the same extra search, and any "
        f"scenario's plan that suits it better{gain}.{stopped}"
    )


def figures_table(sides: Mapping[str, Side]) -> pd.DataFrame:
    """A column of text for each labelled side. The first is the base."""
    base, columns = next(iter(sides.values())), []
    for side in sides.values():
        figures = key_figures(side.plant, side.result)
        saving = figures.most_saving
        columns.append(
            {
                "Total cost": words.amount(figures.total),
                "Against the base": words.signed(cost_difference(base, side)),
                words.OTHER_COSTS: words.amount(figures.avoidable),
                "Proven gap": "None proven" if saving is None else words.amount(saving),
                words.ON_TIME: words.percent(figures.on_time),
                "Unmet units": words.amount(figures.unmet_units),
                "Changeovers": f"{figures.changeovers:,}",
                "Line utilisation": words.percent(figures.line_utilisation),
                "Tank utilisation": words.percent(figures.tank_utilisation),
            }
        )
    return pd.DataFrame(columns, index=list(sides)).transpose()
