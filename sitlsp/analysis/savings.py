"""What one plan saves against another of the same plant, such as the plant's own schedule."""

from sitlsp.analysis import words
from sitlsp.analysis.figures import KeyFigures
from sitlsp.analysis.prices import has_prices
from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance, Period
from sitlsp.model.plan import HOURS_TOLERANCE
from sitlsp.model.stock import count_ledger


def is_own(result: Result) -> bool:
    return result.search.method == words.OWN_METHOD


def differences(instance: Instance, result: Result, other: Result) -> str:
    """As in "costs € 900 less, takes 4 h fewer of changeovers and leaves 80 cases fewer unmet"."""
    new, old = KeyFigures(instance, result), KeyFigures(instance, other)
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


def periods_left_out(instance: Instance, own: Result) -> list[Period]:
    """Those after a schedule's last run."""
    last = max((run.end for run in own.plan.runs), default=0.0)
    return [period for period in instance.periods if period.start >= last - HOURS_TOLERANCE]


def unlike(instance: Instance, result: Result, own: Result) -> str:
    """Why the two do not meet the same demand over the same periods. Empty where they do."""
    ours, theirs = (
        [sum(count.unmet for count in counts) for counts in count_ledger(instance, each.plan).values()]
        for each in (result, own)
    )
    reasons = []
    if any(abs(one - other) >= 0.5 for one, other in zip(ours, theirs, strict=True)):
        unmet = [words.units(instance, each.unmet_units) for each in (own, result)]
        against = "of other products" if unmet[0] == unmet[1] else f"against {words.count(sum(ours))}"
        reasons.append(f"leaves {unmet[0]} unmet, {against}")
    idle = [period.name for period in periods_left_out(instance, own)]
    is_owing = (
        own.unmet_units > result.unmet_units + 0.5 or own.cost.restocking > result.cost.restocking + 0.5
    )
    if idle and is_owing:
        reasons.insert(0, f"makes nothing in {words.listed(idle, 3)}")
    return ", and ".join(reasons)


def saving_in_words(instance: Instance, result: Result, own: Result, name: str = "this plan") -> str:
    if reasons := unlike(instance, result, own):
        lead = f"No saving is stated, as {name} and the plant's own schedule are not like for like"
        return f"{lead}: the schedule {reasons}."
    return f"Against the plant's own schedule, {name} {differences(instance, result, own)}."


def _more(difference: float) -> str:
    return "more" if difference > 0 else "less"
