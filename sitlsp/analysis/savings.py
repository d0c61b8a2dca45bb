"""What one plan saves against another of the same plant, such as the plant's own schedule."""

from sitlsp.analysis import words
from sitlsp.analysis.figures import key_figures
from sitlsp.analysis.prices import has_prices
from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance


def is_own(result: Result) -> bool:
    return result.search.method == words.OWN_METHOD


def differences(instance: Instance, result: Result, other: Result) -> str:
    """As in "costs € 900 less, takes 4 h fewer of changeovers and leaves 80 cases fewer unmet"."""
    new, old = key_figures(instance, result), key_figures(instance, other)
    hours = round(new.changeover_hours - old.changeover_hours, 2)
    unmet = round(new.unmet_units - old.unmet_units, 2)
    parts = [
        f"takes {words.duration(abs(hours))} {_more(hours)} in changeovers"
        if hours
        else "takes as long in changeovers"
    ]
    if unmet:
        parts.append(f"leaves {words.units(instance, abs(unmet))} {_more(unmet)} unmet")
    else:
        parts.append("leaves as much unmet" if new.unmet_units else "meets all demand too")
    if not has_prices(instance):
        return words.listed(parts)
    money = round(new.spent - old.spent, 2)
    cost = f"costs {words.money(instance, abs(money))} {_more(money)}" if money else "costs the same"
    shortage = result.cost.shortage - new.stand_in_cost - other.cost.shortage + old.stand_in_cost
    if abs(shortage) >= 0.5:
        priced = f"{words.money(instance, abs(shortage))} {_more(shortage)}"
        return f"{words.listed([cost, *parts])}. That cost includes {priced} for unmet demand"
    unpriced = ". Unmet demand has no price, and making it costs money" * bool(
        unmet and (new.stand_in_cost or old.stand_in_cost)
    )
    return words.listed([cost, *parts]) + unpriced


def saving_in_words(instance: Instance, result: Result, own: Result, name: str = "this plan") -> str:
    sentence = f"Against the plant's own schedule, {name} {differences(instance, result, own)}."
    last = max((run.end for run in own.plan.runs), default=0.0)
    idle = [period.name for period in instance.periods if period.start >= last]
    if idle and own.unmet_units > result.unmet_units:
        sentence += (
            f" The own schedule makes nothing in {words.listed(idle)}, so the two are not like for like."
        )
    return sentence


def _more(difference: float) -> str:
    return "more" if difference > 0 else "less"
