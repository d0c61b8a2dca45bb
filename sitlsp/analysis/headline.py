"""A plan's few leading figures and sentences, the same on the pages and in the report."""

from typing import NamedTuple

from sitlsp.analysis import words
from sitlsp.analysis.figures import KeyFigures, avoidable_parts, cost_spent
from sitlsp.analysis.prices import has_prices, is_money
from sitlsp.methods.result import Progress, Result
from sitlsp.model.costs import floor_cost
from sitlsp.model.instance import Instance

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


def on_time_card(instance: Instance, figures: KeyFigures) -> Card:
    missed = {"late": figures.late_units, "unmet": figures.unmet_units}
    note = ", ".join(f"{words.units(instance, units)} {how}" for how, units in missed.items() if units)
    if not note:
        note = f"All {words.units(instance, figures.demand_units)}" if figures.demand_units else "No demand"
    meaning = "The share of demand that is in stock by the end of the period in which it is due."
    return Card(words.ON_TIME, words.percent(figures.on_time), note, meaning, any(missed.values()))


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
            words.amount(figures.surplus_units),
            f"{words.unit_name(instance)}, of {words.amount(figures.made_units)} made",
            "Made, and still in stock at the end over any safety stock. Smallest campaigns, whole pallets "
            "and smallest batches can force some.",
        ),
    ]


def utilisation_card(figures: KeyFigures) -> Card:
    return Card(
        "Line utilisation",
        f"{figures.line_utilisation:.0%}",
        f"Busiest: {figures.busiest_line}, {figures.busiest_line_utilisation:.0%}",
        "Hours of bottling, changeovers and washes, as a share of the lines' working hours.",
    )


def page_cards(instance: Instance, result: Result, figures: KeyFigures) -> list[Card]:
    on_time = on_time_card(instance, figures)
    if not has_prices(instance):
        batches = Card(
            "Batches", f"{figures.batches:,}", f"{words.duration(figures.preparing_hours)} to prepare"
        )
        return [on_time, *hours_cards(instance, figures), batches, utilisation_card(figures)]
    money = [total_card(instance, figures), other_costs_card(instance, result, figures)]
    return [*money, on_time, changeovers_card(figures), utilisation_card(figures)]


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
    if figures.unmet_units or figures.late_units:
        return f"This plan meets {words.percent(figures.on_time)} of demand on time and {takes}."
    return f"This plan meets all demand on time and {takes}."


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
