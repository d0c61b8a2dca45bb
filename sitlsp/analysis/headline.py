"""A plan's few leading figures and sentences, the same on the pages and in the report."""

from typing import NamedTuple

from sitlsp.analysis import words
from sitlsp.analysis.figures import KeyFigures, avoidable_parts, cost_spent
from sitlsp.analysis.prices import has_prices, is_money
from sitlsp.methods.result import Progress, Result
from sitlsp.model.costs import Cost, components_in_use, floor_cost
from sitlsp.model.dispatch import call_ins
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.service import Claim, claims
from sitlsp.model.stock import count_ledger

OTHER_COSTS_MEANING = (
    "The total less the bottling and syrup that any plan pays for. Plans differ only in this part, "
    "but no plan is free of it."
)


class Card(NamedTuple):
    """A headline figure. All but `meaning` is plain text."""

    label: str
    value: str
    note: str = ""
    meaning: str | None = None
    is_alarming: bool = False


def total_card(instance: Instance, figures: KeyFigures) -> Card:
    if figures.stand_in_cost:
        return Card("Total cost", words.money(instance, figures.spent), "Unmet demand has no price")
    making = f"{words.money(instance, figures.floor)} is bottling and syrup"
    return Card(
        "Total cost", words.money(instance, figures.total), making * (0 < figures.floor <= figures.total)
    )


def other_costs_card(instance: Instance, result: Result, figures: KeyFigures) -> Card:
    parts = avoidable_parts(instance, cost_spent(instance, result))
    largest = max(parts, key=parts.__getitem__)
    # Units that are not made save their bottling, which is no negative cost.
    other = sum(max(0.0, cost) for cost in parts.values()) if figures.stand_in_cost else figures.avoidable
    note = f"Largest: {largest.lower()}" * (parts[largest] > 0.005)
    return Card(words.OTHER_COSTS, words.money(instance, other), note, OTHER_COSTS_MEANING)


def service_cards(instance: Instance, figures: KeyFigures) -> list[Card]:
    """In units, and in orders where the plant has any."""
    missed = words.missed(instance, figures.late_units, figures.unmet_units)
    whole = f"All {words.units(instance, figures.demand_units)}" if figures.demand_units else "No demand"
    meaning = f"The share of all demand that is in stock {words.on_time(instance)}."
    cards = [
        Card(
            words.service_label(instance),
            words.percent(figures.on_time),
            missed or whole,
            meaning,
            bool(missed),
        )
    ]
    if figures.orders:
        others = figures.orders - figures.orders_met
        note = (
            f"{others:,} of {figures.orders:,} short or late"
            if others
            else f"All {figures.orders:,}, when due"
        )
        meaning = "The share of orders that are there in full when due. Rows with one number are one order."
        share = words.percent(figures.orders_met / figures.orders)
        cards.append(Card("Orders met", share, note, meaning, bool(others)))
    return cards


def changeovers_card(figures: KeyFigures) -> Card:
    washes = f", and {words.counted(figures.washes, 'wash')}" * bool(figures.washes)
    return Card("Changeovers", f"{figures.changeovers:,}", words.duration(figures.changeover_hours) + washes)


def hours_cards(instance: Instance, figures: KeyFigures) -> list[Card]:
    """What stands in for money where the plant has no prices."""
    washes = f", and {words.counted(figures.washes, 'wash')}" * bool(figures.washes)
    return [
        Card(
            "Changeover hours",
            words.duration(figures.changeover_hours),
            words.counted(figures.changeovers, "changeover") + washes,
        ),
        Card(
            "Made beyond demand",
            words.count(figures.surplus_units),
            f"{words.unit_name(instance)}, of {words.count(figures.made_units)} made",
            "Made, and still in stock at the end over any safety stock. Smallest campaigns, whole pallets "
            "and smallest batches can force some.",
        ),
    ]


def peak_card(figures: KeyFigures) -> Card:
    peak = figures.peak
    meaning = "The fullest week of any line or crew: all its work, against its normal hours."
    return Card(
        words.PEAK_LOAD, f"{peak.share:.0%}", f"{peak.resource} in {peak.week}" * bool(peak.share), meaning
    )


def page_cards(instance: Instance, result: Result, figures: KeyFigures) -> list[Card]:
    service = service_cards(instance, figures)
    if not has_prices(instance):
        batches = Card(
            "Batches", f"{figures.batches:,}", f"{words.duration(figures.preparing_hours)} to prepare"
        )
        return [*service, *hours_cards(instance, figures), batches, peak_card(figures)]
    money = [total_card(instance, figures), other_costs_card(instance, result, figures)]
    return [*money, *service, changeovers_card(figures), peak_card(figures)]


def progress_cards(instance: Instance, now: Progress) -> list[Card]:
    """The best plan so far of a search that is running."""
    cards = []
    if is_money(instance, now.unmet_units):
        other = words.money(instance, now.total - floor_cost(instance))
        cards.append(Card("Best total so far", words.money(instance, now.total)))
        cards.append(Card(words.OTHER_COSTS, other, meaning=OTHER_COSTS_MEANING))
        if now.lower_bound is not None:
            saving = words.money(instance, max(0.0, now.total - now.lower_bound))
            cards.append(Card("Can still be saved, at most", saving))
    unmet = Card("Unmet demand so far", words.units(instance, now.unmet_units))
    return [*cards, unmet, Card("Plans tried", f"{now.evaluations:,}")]


def summary(instance: Instance, result: Result, figures: KeyFigures) -> str:
    """The whole plan in one sentence."""
    takes = f"costs {words.money(instance, figures.spent)}"
    if not has_prices(instance):
        takes = f"takes {words.duration(figures.changeover_hours)} of changeovers"
    elif figures.stand_in_cost:
        takes += ", with no price on what goes unmet"
    elif figures.unmet_units:
        takes += f", of which {words.money(instance, result.cost.shortage)} is the price of what goes unmet"
    if not figures.demand_units:
        return f"There is no demand, and this plan {takes}."
    is_missed = figures.unmet_units or figures.late_units
    met = f"{words.percent(figures.on_time)} of demand" if is_missed else "all demand"
    orders = f", with {figures.orders_met:,} of {words.counted(figures.orders, 'order')} met when due,"
    return f"This plan meets {met} {words.on_time(instance)}{orders * bool(figures.orders)} and {takes}."


def floor_in_words(instance: Instance, plan: Plan, cost: Cost) -> str:
    """What every plan pays for, and why running the warehouse down is no saving."""
    said = "Any plan that meets demand pays for its bottling and syrup"
    if "restocking" not in components_in_use(instance):
        return f"{said}."
    said += ", and for those of the safety stock with which the plant must go on."
    if round(cost.restocking, 2):
        under = sum(counts[-1].under_safety for counts in count_ledger(instance, plan).values())
        said += (
            f" This plan ends {words.units(instance, under)} under its safety levels. Those must be made "
            f"later, so the total holds {words.money(instance, cost.restocking)} of safety stock to rebuild."
        )
    return said


def overtime_in_words(instance: Instance, plan: Plan) -> str:
    """Empty where none is on offer."""
    if not (offers := call_ins(instance, plan)):
        return "This plan needs none of the overtime on offer." * ("overtime" in instance.rules_in_use)
    days = list(dict.fromkeys(words.day(instance, offer.shift.start) for offer in offers))
    cost = words.money(instance, sum(offer.cost for offer in offers))
    return f"This plan calls in {words.counted(len(offers), 'shift')} for {cost}, on {words.listed(days, 8)}."


def late_in_words(instance: Instance, found: list[Claim]) -> str:
    """Empty where nothing is."""
    late, labels = [claim for claim in found if claim.late], words.labels(instance)
    products = words.listed(list(dict.fromkeys(labels[claim.product] for claim in late)), 3)
    days = words.listed(list(dict.fromkeys(words.due_when(instance, claim.due) for claim in late)), 3)
    units = words.units(instance, sum(claim.late for claim in late))
    return f"Late: {units} of {products}, due {days}." * bool(late)


def missed_with_trucks(instance: Instance, trucked: Instance, plan: Plan) -> str:
    """What the plan would miss in `trucked`, the same plant with daily trucks."""
    found, labels = claims(trucked, plan), words.labels(instance)
    now, then = (sum(claim.missed for claim in each) for each in (claims(instance, plan), found))
    if then <= now + 0.005:
        return f"If trucks left every weekday, this plan would miss {'no more' if now else 'none of it'}."
    worst = max(found, key=lambda claim: claim.missed)
    return (
        f"If trucks left every weekday, this plan would miss {words.units(instance, then)}, or "
        f"{words.percent(then / sum(claim.units for claim in found))} of demand. The most at once would be "
        f"{words.count(worst.missed)} of {labels[worst.product]}, on {words.due_day(trucked, worst.due)}."
    )


def total_in_words(instance: Instance, result: Result) -> str:
    """A few words to stand beside a plan's name."""
    unmet = f"{words.units(instance, result.unmet_units)} unmet" * bool(result.unmet_units)
    if not has_prices(instance):
        return unmet or "all demand met"
    return f"total {words.money(instance, cost_spent(instance, result).total)}" + (unmet and f", {unmet}")


def bound_in_words(instance: Instance, result: Result, figures: KeyFigures) -> str | None:
    """What the lower bound means for the plant. None where there is none, or it is not about money."""
    if result.lower_bound is None or not has_prices(instance):
        return None
    if result.proven_optimal:
        counted = " Unmet demand is counted at a stand-in price." * bool(figures.stand_in_cost)
        return f"It is proven that no plan costs less than this one.{counted}"
    if figures.stand_in_cost:
        return None
    saving = result.total - result.lower_bound
    return (
        f"A better plan could save at most {words.money(instance, saving)} "
        f"({words.percent(saving / result.total)} of the total): it is proven that no plan costs less than "
        f"{words.money(instance, result.lower_bound)}."
    )


def prices_in_words(instance: Instance) -> str:
    """What leads the list of missing prices."""
    if has_prices(instance):
        return "Some prices are missing, and count as 0 or take a default."
    return (
        "This plant has no prices. The better plan meets more demand, then makes less beyond it, and then "
        "takes fewer hours of changeovers, washes and preparation."
    )


def last_step_in_words(result: Result) -> str | None:
    """For the plan of a method that does not know the floor rules."""
    if "last_step" not in result.search.notes:
        return None
    return (
        f"{words.method_name(result.search.method)} searches without the plant's pipes, whole amounts, "
        "washes and crews. A last step, shared by the thesis's methods, fitted its plan to them."
    )
