"""Token runs: campaigns of a moment, through which a line dodges a long or costly changeover.

The checker lets them pass, but no floor could work from one, so the default method offers none.
"""

from itertools import groupby

from sitlsp.model.campaigns import TOKEN_HOURS, Campaign, campaigns
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE, Plan


def token_runs(instance: Instance, plan: Plan, hour: float = 0.0) -> list[Campaign]:
    """Those that begin from that hour on and have no pin. A campaign that makes all that is due is none."""
    tokens = []
    plan = Plan(runs=tuple(run for run in plan.runs if (run.line, run.product) in instance.rates))
    for line, group in groupby(campaigns(instance, plan), lambda campaign: campaign.line):
        own = list(group)
        befores = [instance.lines[line].last_product, *(campaign.product for campaign in own)]
        for before, campaign, after in zip(befores, own, own[1:], strict=False):
            there = instance.line_change(line, before, campaign.product)
            on = instance.line_change(line, campaign.product, after.product)
            direct = instance.line_change(line, before, after.product)
            is_shortcut = any(
                one + two < whole - 1e-9 for one, two, whole in zip(there, on, direct, strict=True)
            )
            is_free = campaign.runs[0].start >= hour and not any(run.pinned for run in campaign.runs)
            if (
                is_shortcut
                and is_free
                and campaign.units < _least_units(instance, campaign) - AMOUNT_TOLERANCE
            ):
                tokens.append(campaign)
    return tokens


def _least_units(instance: Instance, campaign: Campaign) -> float:
    units = TOKEN_HOURS * instance.rates[campaign.line, campaign.product].units_per_hour
    due = instance.needed_units(campaign.product)
    return min(units, due) if due > AMOUNT_TOLERANCE else units
