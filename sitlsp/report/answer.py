"""The first page: what the plan costs, what it delivers, and what holds the plant back."""

from dataclasses import dataclass

from markupsafe import Markup

from sitlsp.analysis import headline, tables, words
from sitlsp.analysis.bottleneck import Bottleneck, bottleneck
from sitlsp.analysis.figures import KeyFigures
from sitlsp.analysis.headline import Card
from sitlsp.analysis.prices import has_prices
from sitlsp.analysis.shortages import Shortage, shortages
from sitlsp.charts.stock import warehouse_chart
from sitlsp.charts.weekly_load import weekly_load_chart
from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance
from sitlsp.model.service import claims
from sitlsp.report.drawing import PAGE_PX, ChartDrawer
from sitlsp.report.table import ReportTable

_MOST_CAUSES, _MOST_NOTES = 3, 4  # on the first page, where a note is a cause or a scenario's answer
_MOST_LANES, _LANES_PER_NOTE, _FEWEST_LANES = 7, 2, 1
_MOST_SHORTAGES = 100


@dataclass(frozen=True)
class Explanation:
    """All of the answer that does not wait for a lower bound."""

    shortages: list[Shortage]
    bottleneck: Bottleneck
    load_chart: Markup
    warehouse_chart: Markup
    causes_shown: int
    answers_shown: int
    shortage_table: ReportTable


def findings(instance: Instance, result: Result, drawer: ChartDrawer, answers: int) -> Explanation:
    """The chart gives way to the causes and the `answers` of scenarios, so that all stay on one page."""
    short = shortages(instance, result.plan, proven_optimal=result.proven_optimal)
    neck = bottleneck(instance, result.plan, short)
    causes = min(len(short), _MOST_CAUSES)
    answers = min(answers, _MOST_NOTES - causes)
    room = max(_FEWEST_LANES, _MOST_LANES - _LANES_PER_NOTE * (causes + answers))
    load = drawer.draw(weekly_load_chart(instance, result.plan, neck, room, width=PAGE_PX))
    stock = drawer.draw(warehouse_chart(instance, result.plan, width=PAGE_PX))
    missed = tables.shortage_table(instance, claims(instance, result.plan), short)
    return Explanation(short, neck, load, stock, causes, answers, ReportTable.of(missed, _MOST_SHORTAGES))


def cards(instance: Instance, result: Result, figures: KeyFigures, neck: Bottleneck) -> list[Card]:
    busiest = Card(neck.label, words.listed(list(neck.resources), 2) or "None", neck.weeks)
    service = headline.service_cards(instance, figures)
    if not has_prices(instance):
        return [*service, *headline.hours_cards(instance, figures), busiest]
    third = (
        headline.changeovers_card(figures)
        if figures.stand_in_cost
        else _saving_card(instance, figures, result)
    )
    return [headline.total_card(instance, figures), *service, third, busiest]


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
