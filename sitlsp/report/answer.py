"""The first page: what the plan costs, what it delivers, and what holds the plant back."""

from dataclasses import dataclass

from markupsafe import Markup

from sitlsp.analysis import headline, words
from sitlsp.analysis.bottleneck import Bottleneck, bottleneck
from sitlsp.analysis.figures import KeyFigures, hours_by_resource
from sitlsp.analysis.headline import Card
from sitlsp.analysis.prices import has_prices
from sitlsp.analysis.shortages import Shortage, shortages
from sitlsp.charts.hours import hours_chart
from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance
from sitlsp.report.drawing import PAGE_PX, ChartDrawer
from sitlsp.report.table import ReportTable

_MOST_CAUSES, _MOST_NOTES = 3, 4  # on the first page, where a note is a cause or a scenario's answer
_MOST_LANES, _LANES_PER_NOTE, _FEWEST_LANES = 20, 4, 4


@dataclass(frozen=True)
class Explanation:
    """All of the answer that does not wait for a lower bound."""

    shortages: list[Shortage]
    bottleneck: Bottleneck
    hours_chart: Markup
    causes_shown: int
    answers_shown: int
    lanes_left_out: int
    hours_table: ReportTable
    shortage_table: ReportTable


def findings(instance: Instance, result: Result, drawer: ChartDrawer, answers: int) -> Explanation:
    """The chart gives way to the causes and the `answers` of scenarios, so that all stay on one page."""
    short = shortages(instance, result.plan, proven_optimal=result.proven_optimal)
    neck, hours = bottleneck(instance, result.plan, short), hours_by_resource(instance, result.plan)
    causes = min(len(short), _MOST_CAUSES)
    answers = min(answers, _MOST_NOTES - causes)
    room = max(_FEWEST_LANES, _MOST_LANES - _LANES_PER_NOTE * (causes + answers))
    shown = sorted(hours, key=lambda name: (name not in neck.resources, -hours[name].utilisation))[:room]
    chart = hours_chart(instance, result.plan, only=shown, bottleneck=neck.limits, width=PAGE_PX)
    tables = _hours_table(instance, result), _shortage_table(instance, short)
    return Explanation(short, neck, drawer.draw(chart), causes, answers, len(hours) - len(shown), *tables)


def _hours_table(instance: Instance, result: Result) -> ReportTable:
    hours = hours_by_resource(instance, result.plan)
    uses = {"Working": "working", "Changing over": "changing", "Being washed": "washing"}
    uses |= {"Syrup waiting": "waiting", "Idle": "idle", "Down": "down", "Closed": "closed"}
    rows = [
        {"": name}
        | {
            use: f"{spent:,.1f}" * (spent >= 0.05)
            for use, part in uses.items()
            for spent in [vars(hours[name])[part]]
        }
        | {"Busy": f"{hours[name].utilisation:.0%}"}
        for group in (instance.lines, instance.tanks, instance.crews)
        for name in sorted(group.keys() & hours.keys(), key=words.natural_key)
    ]
    return ReportTable.of(rows, [*uses, "Busy"])


def _shortage_table(instance: Instance, short: list[Shortage]) -> ReportTable:
    labels = words.labels(instance)
    unmet = f"Unmet {words.unit_name(instance)}"
    rows = [
        {"Product": labels[product], unmet: words.amount(units)}
        | {"When": words.listed(shortage.periods[product], 4), "Cause": shortage.cause.value}
        for shortage in short
        for product, units in shortage.units.items()
    ]
    return ReportTable.of(rows, [unmet])


def cards(instance: Instance, result: Result, figures: KeyFigures, neck: Bottleneck) -> list[Card]:
    names = words.listed(list(neck.resources), 2) or "None"
    busy = f"{neck.utilisation:.0%} busy" if neck.resources else ""
    busiest = Card("Bottleneck" if neck.is_limiting else "Busiest", names, busy)
    on_time = headline.on_time_card(instance, figures)
    if not has_prices(instance):
        return [on_time, *headline.hours_cards(instance, figures), busiest]
    third = (
        headline.changeovers_card(figures)
        if figures.stand_in_cost
        else _saving_card(instance, figures, result)
    )
    return [headline.total_card(instance, figures), on_time, third, busiest]


def _saving_card(instance: Instance, figures: KeyFigures, result: Result) -> Card:
    label = "Could still be saved"
    if figures.most_saving is None:
        return Card(label, "Not known", "no lower bound stands")
    if result.proven_optimal:
        return Card(label, "Nothing", "no plan costs less")
    share = words.percent(figures.most_saving / figures.total)
    return Card(label, words.money(instance, figures.most_saving), f"at most: {share} of the total")


def proof(instance: Instance, result: Result, figures: KeyFigures) -> str:
    if proven := headline.bound_in_words(instance, result, figures):
        said = proven + " The real saving may be smaller, or none." * (not result.proven_optimal)
    elif has_prices(instance):
        said = "Nothing is proven about what can still be saved."
    else:
        said = headline.prices_in_words(instance)
    return " ".join(filter(None, [said, headline.last_step_in_words(result), *result.search.failures]))
