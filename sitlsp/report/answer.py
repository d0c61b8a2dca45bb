"""The first page: what the plan costs, what it delivers, and what holds the plant back."""

from dataclasses import dataclass
from typing import NamedTuple

from markupsafe import Markup

from sitlsp.analysis import words
from sitlsp.analysis.bottleneck import Bottleneck, bottleneck
from sitlsp.analysis.figures import KeyFigures, bound_in_words, hours_by_resource, key_figures
from sitlsp.analysis.shortages import Shortage, shortages
from sitlsp.charts.hours import hours_chart
from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance
from sitlsp.report.drawing import PAGE_PX, ChartDrawer
from sitlsp.report.table import ReportTable

_MOST_CAUSES, _MOST_NOTES = 3, 4  # on the first page, where a note is a cause or a scenario's answer
_MOST_LANES, _LANES_PER_NOTE, _FEWEST_LANES = 20, 4, 4


class Headline(NamedTuple):
    label: str
    value: str
    note: str
    is_alarming: bool = False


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
    tables = _hours_table(instance, result), _shortage_table(short)
    return Explanation(short, neck, drawer.draw(chart), causes, answers, len(hours) - len(shown), *tables)


def _hours_table(instance: Instance, result: Result) -> ReportTable:
    hours = hours_by_resource(instance, result.plan)
    uses = {"Working": "working", "Changing over": "changing", "Syrup waiting": "waiting"}
    uses |= {"Idle": "idle", "Down": "down"}
    rows = [
        {"Line or tank": name}
        | {
            use: f"{spent:,.1f}" * (spent >= 0.05)
            for use, part in uses.items()
            for spent in [vars(hours[name])[part]]
        }
        | {"Busy": f"{hours[name].utilisation:.0%}"}
        for group in (instance.lines, instance.tanks)
        for name in sorted(group, key=words.natural_key)
    ]
    return ReportTable.of(rows, [*uses, "Busy"])


def _shortage_table(short: list[Shortage]) -> ReportTable:
    rows = [
        {"Product": product, "Unmet units": words.amount(units)}
        | {"When": words.listed(shortage.periods[product], 4), "Cause": shortage.cause.value}
        for shortage in short
        for product, units in shortage.units.items()
    ]
    return ReportTable.of(rows, ["Unmet units"])


def headline(instance: Instance, result: Result) -> str:
    figures = key_figures(instance, result)
    cost = f"costs {words.amount(figures.total)}"
    if not figures.demand_units:
        return f"There is no demand, and this plan {cost}."
    if figures.unmet_units:
        return (
            f"This plan meets {words.percent(figures.demand_met)} of demand and {cost}, of which "
            f"{words.amount(result.cost.shortage)} is the price of what goes unmet."
        )
    return f"This plan meets all demand{', some of it late,' * bool(result.cost.late_delivery)} and {cost}."


def cards(instance: Instance, result: Result, neck: Bottleneck) -> list[Headline]:
    figures = key_figures(instance, result)
    avoidable = f"{words.amount(figures.avoidable)} of it depends on the planning" * (figures.avoidable > 0)
    units = f"{words.amount(figures.unmet_units)} units unmet"
    if not figures.unmet_units:
        units = f"all {words.amount(figures.demand_units)} units" if figures.demand_units else "no demand"
    busy = f"{neck.utilisation:.0%} busy" if neck.resources else ""
    return [
        Headline("Total cost", words.amount(figures.total), avoidable),
        Headline("Demand met", words.percent(figures.demand_met), units, bool(figures.unmet_units)),
        _saving_card(figures, result),
        Headline("Bottleneck", words.listed(list(neck.resources), 2), busy)
        if neck.is_limiting
        else Headline("Bottleneck", "None", busy and f"the busiest is {busy}"),
    ]


def _saving_card(figures: KeyFigures, result: Result) -> Headline:
    label = "Could still be saved"
    if figures.most_saving is None:
        return Headline(label, "Not known", "no lower bound stands")
    if result.proven_optimal:
        return Headline(label, "Nothing", "proven to be the best plan")
    share = words.percent(figures.most_saving / figures.total)
    return Headline(label, words.amount(figures.most_saving), f"at most: {share} of the total")


def proof(result: Result) -> str:
    caution = " The real saving may be smaller, or none." * (not result.proven_optimal)
    proven = bound_in_words(result)
    said = f"{proven}{caution}" if proven else "Nothing is proven about what can still be saved."
    return " ".join([said, *result.search.failures])
