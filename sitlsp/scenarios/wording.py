"""Two sides in words and figures. The default price of unmet demand is no money, and is left out."""

from collections.abc import Callable
from functools import partial

from sitlsp.analysis import words
from sitlsp.analysis.headline import late_in_words
from sitlsp.analysis.prices import has_prices
from sitlsp.model.costs import COMPONENTS, Cost, floor_cost
from sitlsp.model.instance import Instance
from sitlsp.model.service import claims
from sitlsp.scenarios.ranges import Range, cost_range, hours_range, leading_range
from sitlsp.scenarios.side import Coverage, Side

TOO_SMALL = "too small to tell"
Measure = Callable[[float], str]  # an amount from 0 up, in words
_MAIN_SHARE = 0.25  # of all that moved the cost the same way, for a component to be named as a reason
_SAME_UNITS = 0.005
_WHAT_A_SHORTAGE_SAYS = {
    Coverage.IMPOSSIBLE: "The plant cannot meet all demand.",
    Coverage.NOT_WORTH_IT: "Making them would cost more than lacking them.",
    Coverage.MET_DEARER: "A plan was found that meets all demand, but it is no cheaper.",
    Coverage.BEST_IS_SHORT: "It is proven that no plan does better.",
    Coverage.NOT_FOUND: "No plan was found that meets all demand, but one may exist.",
}


def money_of(plant: Instance) -> Measure:
    return partial(words.money, plant)


def measure_of(plant: Instance) -> Measure:
    return money_of(plant) if has_prices(plant) else words.duration


def signed(value: float, measure: Measure) -> str:
    return ("+" * (value > 0) + "−" * (value < 0)) + measure(abs(value))


def range_parts(found: Range, measure: Measure) -> tuple[str, str]:
    """As in "−€ 5,600" and "−€ 7,500 to −€ 3,700". The second is empty where the first is exact."""
    value, low, high = (signed(each, measure) for each in found.rounded())
    return TOO_SMALL.capitalize() if found.is_unclear else value, f"{low} to {high}" * (not found.is_exact)


def signed_range(found: Range, measure: Measure, is_alone: bool = True) -> str:
    value, ends = range_parts(found, measure)
    value = TOO_SMALL if found.is_unclear and not is_alone else value
    return f"{value} ({ends})" if ends else value


def size_in_words(found: Range, measure: Measure, way: str = "") -> str:
    """Of a range that does not hold 0, as in "about 5,600 less (3,700 to 7,500)"."""
    value, *ends = map(abs, found.rounded())
    said = f"{measure(value)} {way}".strip()
    return said if found.is_exact else f"about {said} ({' to '.join(map(measure, sorted(ends)))})"


def _more_or_less(found: Range, measure: Measure) -> str:
    if found.is_unclear:
        return "between {1} less and {2} more".format(*(measure(abs(each)) for each in found.rounded()))
    return size_in_words(found, measure, "less" if found.value < 0 else "more")


def rounded_parts(base: Side, side: Side) -> Cost:
    """Each component's difference, rounded as the whole is, to which they add up."""
    found, before, after = cost_range(base, side), vars(base.spent), vars(side.spent)
    parts = {name: round(after[name] - before[name], found.digits) for name in COMPONENTS}
    largest = max(COMPONENTS, key=lambda name: abs(after[name] - before[name]))
    parts[largest] += found.rounded().value - sum(parts.values())
    return Cost(**parts)


def difference_in_words(base: Side, side: Side) -> str:
    leading = _cost_in_words(base, side) if has_prices(base.plant) else _hours_in_words(base, side)
    late = late_in_words(side.plant, claims(side.plant, side.result.plan))
    return " ".join(filter(None, [leading, _demand_in_words(base, side), late]))


def _cost_in_words(base: Side, side: Side) -> str:
    found, money = cost_range(base, side), money_of(base.plant)
    lead = "" if base.is_all_money and side.is_all_money else "with no price on what goes unmet, "
    if found.is_unclear:
        said = f"the difference in cost is {TOO_SMALL}: {_more_or_less(found, money)}."
    elif not found.value:
        said = "its plan costs the same as the base's."
    else:
        before, after = vars(base.spent), vars(side.spent)
        alike = {
            words.COMPONENT_NAMES[name]: part
            for name in COMPONENTS
            if (part := after[name] - before[name]) * found.value > 0
            and abs(part) >= 0.005 + 1e-8 * before[name]
        }
        main = [name.lower() for name, part in alike.items() if part / sum(alike.values()) >= _MAIN_SHARE]
        reason = f", {'all' if len(alike) == 1 else 'mostly'} in {words.listed(main)}" if main else ""
        said = f"its plan costs {_more_or_less(found, money)}{reason}."
    making = floor_cost(side.plant) - floor_cost(base.plant)
    if side.plant.demand != base.plant.demand and abs(making) >= 0.5 and not side.result.unmet_units:
        rest = _more_or_less(found.plus(-making), money)
        said += f" Apart from making the units that differ, it costs {rest}."
    return (lead + said)[0].upper() + (lead + said)[1:]


def _hours_in_words(base: Side, side: Side) -> str:
    found, subject = hours_range(base, side), "Changeovers, washes and preparation take"
    if found.is_exact and not found.value:
        return f"{subject} as long as in the base."
    return f"{subject} {_more_or_less(found, words.duration)}{f', which is {TOO_SMALL}' * found.is_unclear}."


def _demand_in_words(base: Side, side: Side) -> str:
    before, after = base.result.unmet_units, side.result.unmet_units
    if not after:
        where = f"where the base leaves {words.units(base.plant, before)} unmet"
        return f"All demand is met, {where}." if before else "All demand is still met."
    against = f"against {words.count(before)} in the base" if before else "where the base meets all demand"
    if abs(after - before) < _SAME_UNITS:
        against = "as in the base"
    named = words.listed([each.in_words(3) for each in side.shortages], 3)
    says = _WHAT_A_SHORTAGE_SAYS[side.coverage]
    return f"{words.units(base.plant, after)} go unmet, {against}: {named}. {says}"


def payoff(unpaid: Side, side: Side, price: float, gain: Range) -> str:
    plant, money = unpaid.plant, money_of(unpaid.plant)
    delivered = unpaid.result.unmet_units - side.result.unmet_units
    is_money = has_prices(plant) and unpaid.is_all_money and side.is_all_money
    if not is_money and abs(delivered) >= _SAME_UNITS and gain.value * delivered < 0:
        worth = gain.times(-1 / delivered).rounded().value
        units = words.units(plant, abs(delivered))
        more, over = ("more", "over") if delivered > 0 else ("fewer", "under")
        each = f"{'about ' * (not gain.is_exact)}{money(worth)} each"
        return f"At {money(price)}, it pays if the {units} {more} that it delivers are worth {over} {each}."
    if not has_prices(plant):
        return (
            f"It delivers no more for its price of {money(price)}, and the plant has no prices for its hours."
        )
    if gain.is_exact and abs(gain.value) < 0.005:
        return f"It just earns its price of {money(price)}."
    after, amount = f"after its price of {money(price)}", size_in_words(gain, money)
    if gain.is_unclear:
        _, low, high = gain.rounded()
        return (
            f"Whether it pays is {TOO_SMALL}: {after}, it may lose {money(abs(low))} or gain {money(high)}."
        )
    verdict, way = ("pays", "gains") if gain.value > 0 else ("does not pay", "loses")
    return f"It {verdict}: {after}, it {way} {amount}."


def against_base(base: Side, side: Side) -> dict[str, str]:
    what = "Cost" if has_prices(base.plant) else "Hours of setting up"
    return {f"{what} against the base": signed_range(leading_range(base, side), measure_of(base.plant))}


def service_figures(side: Side) -> dict[str, str]:
    return {
        words.service_label(side.plant): words.percent(side.figures.on_time),
        f"Unmet {words.unit_name(side.plant)}": words.count(side.figures.unmet_units),
        words.PEAK_LOAD: str(side.figures.peak),
    }


def plan_figures(side: Side) -> dict[str, str]:
    total = {"Total of its plan": words.money(side.plant, side.spent.total)} if has_prices(side.plant) else {}
    changing = f"{side.figures.changeovers:,}, in {words.duration(side.figures.changeover_hours)}"
    return total | service_figures(side) | {"Changeovers": changing}
