"""Which prices a plant lacks, and what that does to its plans. Many planners have hours and no costs."""

from sitlsp.analysis import words
from sitlsp.model.instance import Instance


def _is_priced(instance: Instance) -> dict[str, bool]:
    """For each kind of money that is really spent. Shortage, lateness and safety stock only rank plans."""
    lines = instance.lines.values()
    tanks = instance.tanks.values()
    return {
        "changeovers": any(line.changeover_cost or line.pack_change_cost for line in lines)
        or any(cost for _, cost in instance.line_changeovers.values()),
        "batches": any(tank.refill_cost or tank.changeover_cost for tank in tanks)
        or any(cost for _, cost in instance.tank_changeovers.values()),
        "washes": any(line.wash_cost for line in lines),
        "overtime": any(offer.cost for offer in instance.calendar.offers),
        "stock": any(product.holding_cost for product in instance.products.values()),
        "bottling": any(rate.unit_cost for rate in instance.rates.values()),
        "syrup": any(instance.litre_costs.values())
        or any(syrup.holding_cost or syrup.dump_cost for syrup in instance.syrups.values()),
    }


def has_prices(instance: Instance) -> bool:
    """Without any, a plan's total is no amount of money, and hours and units are shown in its place."""
    return any(_is_priced(instance).values())


def is_money(instance: Instance, unmet_units: float) -> bool:
    """Whether the total of a plan with that much unmet demand is sure to hold no default price."""
    return has_prices(instance) and not (unmet_units and instance.without_shortage_cost)


def missing_prices(instance: Instance, *, is_short: bool) -> list[str]:
    """For each price that could change this plant's plan, where it goes and what it would do."""
    priced = _is_priced(instance)
    advice = {
        "Changeovers (changeover_cost in lines): the plan would weigh them against stock, and not only "
        "keep their hours low.": not priced["changeovers"] and len(instance.products) > 1,
        "Stock (holding_cost in products): the plan would make products nearer to when they are due, "
        "and not weeks ahead to save a changeover.": not priced["stock"] and len(instance.periods) > 1,
        "Batches (refill_cost in tanks): the plan would weigh fewer, fuller batches against "
        "changeovers and stock.": not priced["batches"],
        "Washes (wash_cost in lines): the plan would weigh one more wash against making "
        "products early.": not priced["washes"] and "washes" in instance.rules_in_use,
        "Unmet demand (shortage_cost in settings or products): the plan would go short of what matters "
        f"least. Without it, all {words.unit_name(instance)} count alike, and come before any "
        "cost.": bool(instance.without_shortage_cost) and (is_short or not any(priced.values())),
    }
    return [sentence for sentence, applies in advice.items() if applies]
