"""A comparison in words and figures. The default price of unmet demand is no money, and is left out."""

from collections.abc import Mapping
from math import inf

import pandas as pd

from sitlsp.analysis import words
from sitlsp.analysis.figures import key_figures
from sitlsp.analysis.prices import has_prices
from sitlsp.model.costs import COMPONENTS, is_proven
from sitlsp.model.preference import preference
from sitlsp.scenarios.comparison import Comparison
from sitlsp.scenarios.coverage import Coverage, coverage
from sitlsp.scenarios.entrants import Side
from sitlsp.scenarios.variants import price_of

_MAIN_SHARE = 0.25  # of all that moved the cost the same way, for a component to be named as a reason
_SAME_UNITS = 0.005
_SAME_HOURS = 0.01
_WHAT_A_SHORTAGE_SAYS = {
    Coverage.MET: "",
    Coverage.IMPOSSIBLE: " The plant cannot meet all demand.",
    Coverage.NOT_WORTH_IT: " Making them would cost more than lacking them.",
    Coverage.MET_DEARER: " A plan was found that meets all demand, but it is no cheaper.",
    Coverage.BEST_IS_SHORT: " It is proven that no plan does better.",
    Coverage.NOT_FOUND: " No plan was found that meets all demand, but one may exist.",
}


def is_money(base: Side, scenario: Side) -> bool:
    """Whether both totals, and so their bounds, are made of the plant's own prices alone."""
    return has_prices(base.plant) and all(side.spent == side.result.cost for side in (base, scenario))


def cost_difference(base: Side, scenario: Side) -> float:
    """Above 0 where the scenario is dearer, and exactly 0 where only rounding parts them."""
    low, high = sorted((base.spent.total, scenario.spent.total))
    return 0.0 if is_proven(high, low) else scenario.spent.total - base.spent.total


def setup_difference(base: Side, scenario: Side) -> float:
    """In hours of changeovers, washes and preparation, which stand in for money where there are no prices."""
    before, after = (preference(side.plant, side.result.plan).setup_hours for side in (base, scenario))
    return after - before if abs(after - before) >= _SAME_HOURS else 0.0


def component_differences(base: Side, scenario: Side) -> dict[str, float]:
    """By name for people: the rises from the largest down, then the falls. Those of 0 are left out."""
    before, after = vars(base.spent), vars(scenario.spent)
    moved = {
        words.COMPONENT_NAMES[name]: after[name] - before[name]
        for name in COMPONENTS
        if abs(after[name] - before[name]) >= 0.005 + 1e-8 * before[name]
    }
    return dict(sorted(moved.items(), key=lambda item: (item[1] < 0, -abs(item[1]))))


def answer(base: Side, scenario: Side) -> str:
    leading = _cost_in_words(base, scenario) if has_prices(base.plant) else _hours_in_words(base, scenario)
    return " ".join(filter(None, [leading, _demand_in_words(base, scenario), payoff(base, scenario)]))


def _cost_in_words(base: Side, scenario: Side) -> str:
    subject = "Its plan" if price_of(base.plant, scenario.changes) else "It"
    if not is_money(base, scenario):
        subject = f"With no price on what goes unmet, {subject.lower()}"
    if not (difference := cost_difference(base, scenario)):
        return f"{subject} costs the same as the base."
    alike = {
        name: part for name, part in component_differences(base, scenario).items() if part * difference > 0
    }
    main = [name.lower() for name, part in alike.items() if part / sum(alike.values()) >= _MAIN_SHARE]
    share = f" ({words.percent(abs(difference) / base.spent.total)} of its total)" if base.spent.total else ""
    reason = f", {'all' if len(alike) == 1 else 'mostly'} in {words.listed(main)}" if main else ""
    way = "more" if difference > 0 else "less"
    return f"{subject} costs {words.money(base.plant, abs(difference))} {way} than the base{share}{reason}."


def _hours_in_words(base: Side, scenario: Side) -> str:
    if not (hours := setup_difference(base, scenario)):
        return "Changeovers, washes and preparation take as long as in the base."
    way = "more" if hours > 0 else "less"
    return f"Changeovers, washes and preparation take {words.duration(abs(hours))} {way} than in the base."


def _demand_in_words(base: Side, scenario: Side) -> str:
    before, after = base.result.unmet_units, scenario.result.unmet_units
    if not after:
        where = f"where the base leaves {words.units(base.plant, before)} unmet"
        return f"All demand is met, {where}." if before else "All demand is still met."
    against = f"against {words.amount(before)} in the base" if before else "where the base meets all demand"
    if abs(after - before) < _SAME_UNITS:
        against = "as in the base"
    return f"{words.units(base.plant, after)} go unmet, {against}.{_WHAT_A_SHORTAGE_SAYS[coverage(scenario)]}"


def net_gain(base: Side, scenario: Side) -> float | None:
    """What the changes with a price save, less that price. None where there is no plan to tell it by."""
    if scenario.unpaid is None:
        return None
    return _gain(scenario.unpaid, scenario, price_of(base.plant, scenario.changes))


def _gain(unpaid: Side, scenario: Side, price: float) -> float:
    return -cost_difference(unpaid, scenario) - price


def payoff(base: Side, scenario: Side) -> str:
    """Whether the changes with a price are worth it, beside any others. Empty where none has one."""
    plant, price = base.plant, price_of(base.plant, scenario.changes)
    if not price:
        return ""
    paid_for = words.listed([change.describe(plant) for change in scenario.changes if change.price])
    if (unpaid := scenario.unpaid) is None:
        return f"Without “{paid_for}” no plan was found, so there is nothing to set its price against."
    verdict = _verdict(unpaid, scenario, price)
    if unpaid.plant == plant:
        return verdict
    return f"“{paid_for}” is set against the same scenario without it. {verdict}"


def _verdict(unpaid: Side, scenario: Side, price: float) -> str:
    plant = unpaid.plant
    gain, asked = _gain(unpaid, scenario, price), words.money(plant, price)
    delivered = unpaid.result.unmet_units - scenario.result.unmet_units
    if not is_money(unpaid, scenario) and abs(delivered) >= _SAME_UNITS and gain * delivered < 0:
        worth, units = words.money(plant, -gain / delivered), words.units(plant, abs(delivered))
        if delivered > 0:
            return f"At {asked}, it pays if the {units} more that it delivers are worth over {worth} each."
        return f"At {asked}, it pays if the {units} fewer that it delivers are worth under {worth} each."
    if not has_prices(plant):
        return f"It delivers no more for its price of {asked}, and the plant has no prices for its hours."
    it = "It" if _is_payoff_proven(unpaid, scenario, price) else "On these plans it"
    if abs(gain) < 0.005:
        return f"{it} just earns its price of {asked}."
    verdict, way = ("pays", "gains") if gain > 0 else ("does not pay", "loses")
    return f"{it} {verdict}: after its price of {asked}, it {way} {words.money(plant, abs(gain))}."


def _is_payoff_proven(unpaid: Side, scenario: Side, price: float) -> bool:
    """Whether no better plan for the side that loses could turn it."""
    if not is_money(unpaid, scenario):
        return False
    if _gain(unpaid, scenario, price) > 0:
        return (unpaid.result.lower_bound or 0) > scenario.result.total + price
    return (scenario.result.lower_bound or 0) + price >= unpaid.result.total


def proven_gap(base: Side, scenario: Side) -> float:
    """What could at most still be saved on the dearer of the two. Only a larger difference is proven."""
    dearer = max(base.result, scenario.result, key=lambda result: result.total)
    if dearer.lower_bound is None or not is_money(base, scenario):
        return inf
    return dearer.total - dearer.lower_bound


def is_within_gap(base: Side, scenario: Side) -> bool:
    difference = abs(cost_difference(base, scenario))
    return 0 < difference <= proven_gap(base, scenario)


def is_exact(base: Side, scenario: Side) -> bool:
    """Whether searching on could change nothing."""
    if base.plant == scenario.plant and base.result.plan == scenario.result.plan:
        return True
    return has_prices(base.plant) and base.result.proven_optimal and scenario.result.proven_optimal


def is_settled(comparison: Comparison) -> bool:
    """Whether every scenario is answered, and every answer exact."""
    return len(comparison.scenarios) == len(comparison.asked) and all(
        is_exact(comparison.base, side) and is_exact(side.unpaid or side, side)
        for side in comparison.scenarios
    )


def certainty(base: Side, scenario: Side) -> str:
    """How far the verdict on a price, and the difference, are proven."""
    said, price = _certainty_of_difference(base, scenario), price_of(base.plant, scenario.changes)
    is_sure = scenario.unpaid is not None and _is_payoff_proven(scenario.unpaid, scenario, price)
    if is_sure and not is_exact(base, scenario):
        return f"No better plan could turn the verdict on its price. {said}"
    return said


def _certainty_of_difference(base: Side, scenario: Side) -> str:
    difference, gap = cost_difference(base, scenario), proven_gap(base, scenario)
    if base.plant == scenario.plant and not difference:
        return "This scenario changes nothing in the plant."
    if is_exact(base, scenario):
        return "Both plans are proven to be the best possible, so this is exact."
    if base.result.plan == scenario.result.plan:
        return "The best plan found is the same for both. A longer search might still find a better one."
    if gap == inf:
        return "Nothing is proven about this difference, so better plans could change it."
    if not difference:
        return "No difference was found, though better plans might still show one."
    if is_within_gap(base, scenario):
        dearer = "scenario" if difference > 0 else "base"
        return (
            f"This difference is smaller than the proven gap: a better plan for the {dearer} might still "
            f"save up to {words.money(base.plant, gap)}. Take it as an estimate."
        )
    return (
        f"The difference from the base is real: even the best possible plans lie at least "
        f"{words.money(base.plant, abs(difference) - gap)} apart."
    )


def fairness(comparison: Comparison) -> str:
    """What was done so that luck and extra search play no part."""
    base = comparison.base
    before = Side(base.name, (), base.plant, comparison.given)
    saved = cost_difference(base, before) * is_money(base, before)
    kept = (
        f"All plans keep what was done until {words.moment(base.plant, comparison.hour)}. "
        if comparison.hour
        else ""
    )
    gain = f". It now costs {words.money(base.plant, saved)} less than the open plan" if saved > 0 else ""
    stopped = " The search was stopped early, so the answer is rough." if comparison.was_stopped else ""
    return (
        f"{kept}Each scenario starts from the base plan. The base gets the same extra search, and tries "
        f"each scenario's plan{gain}.{stopped}"
    )


def figures_table(sides: Mapping[str, Side]) -> pd.DataFrame:
    """A column of text for each labelled side. The first is the base."""
    base, columns = next(iter(sides.values())), []
    for side in sides.values():
        figures = key_figures(side.plant, side.result)
        money = _money_figures(base, side, sides) if has_prices(base.plant) else {}
        columns.append(
            money
            | {
                words.service_label(base.plant): words.percent(figures.on_time),
                f"Unmet {words.unit_name(base.plant)}": words.amount(figures.unmet_units),
                "Changeovers": f"{figures.changeovers:,}",
                "Changeover hours": words.duration(figures.changeover_hours),
                words.PEAK_LOAD: str(figures.peak),
            }
        )
    return pd.DataFrame(columns, index=list(sides)).transpose()


def _money_figures(base: Side, side: Side, sides: Mapping[str, Side]) -> dict[str, str]:
    figures = key_figures(side.plant, side.result)
    rows = {
        "Total cost": words.money(base.plant, figures.spent),
        "Against the base": words.signed_money(base.plant, cost_difference(base, side)),
    }
    if any(price_of(base.plant, each.changes) for each in sides.values()):
        rows["Price of the changes"] = words.money(base.plant, price_of(base.plant, side.changes))
        gain = net_gain(base, side)
        rows["Gain after that price"] = "–" if gain is None else words.signed_money(base.plant, gain)
    if all(is_money(base, each) for each in sides.values()):
        rows[words.OTHER_COSTS] = words.money(base.plant, figures.avoidable)
        rows["Proven gap"] = (
            "None proven" if figures.most_saving is None else words.money(base.plant, figures.most_saving)
        )
    return rows
