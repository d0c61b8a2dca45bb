"""Why a line cannot make a campaign that a planner asks for, in words. The checker has the last word."""

from math import ceil, floor

from sitlsp.analysis import words
from sitlsp.model.demand import Count
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE


def when_due(instance: Instance, count: Count) -> str:
    """As in "on Tue 5 Jan", or "in Week 2" where all falls due at the periods' ends."""
    if instance.is_dated:
        return f"on {words.due_day(instance, count.hour)}"
    return f"in {instance.periods[count.period].name}"


def why_not_made(instance: Instance, line: str, product: str) -> str | None:
    """None where the line can bottle it."""
    label, syrup = words.labels(instance)[product], instance.products[product].syrup
    if (line, product) not in instance.rates:
        makers = [other for other in instance.lines if (other, product) in instance.rates]
        others = f"only {words.listed(makers)} can make it" if makers else "no line has"
        return f"{line} has no rate for {label}, and {others}"
    if not instance.tanks_for(syrup):
        return f"no tank takes {syrup}, the syrup of {label}"
    return None if instance.is_fed(line, product) else f"no tank that takes {syrup} has a pipe to {line}"


def amount_fault(instance: Instance, line: str, product: str, units: float, is_first: bool) -> str | None:
    """`is_first` says whether it is the line's first campaign, which may continue one."""
    own = instance.lines[line]
    continues = is_first and product == own.last_product
    least = 0.0 if continues else instance.rates[line, product].min_units
    if units < least - AMOUNT_TOLERANCE:
        return f"the smallest campaign on {line} is {words.units(instance, least)}"
    step = instance.products[product].step_units
    earlier = own.campaign_units if continues else 0.0
    steps = (units + earlier) / step if step else 1.0
    if abs(steps - max(1, round(steps))) * step <= AMOUNT_TOLERANCE:
        return None
    near = (whole * step - earlier for whole in (floor(steps), ceil(steps)))
    valid = [words.amount(amount) for amount in near if amount > 0 and amount >= least]
    return f"a campaign is whole pallets of {words.amount(step)}, such as {' or '.join(valid)}"
