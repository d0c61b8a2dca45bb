"""Puts the report's parts together."""

import re
from collections.abc import Sequence

import jinja2
from markupsafe import Markup

from sitlsp.analysis import headline, tables, words
from sitlsp.analysis.figures import key_figures
from sitlsp.analysis.prices import has_prices, missing_prices
from sitlsp.charts import style
from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance
from sitlsp.report import answer, details, dispatch
from sitlsp.report.bound import PROOF_SECONDS, bounding
from sitlsp.report.compared import Compared, comparison
from sitlsp.report.drawing import ChartDrawer, printable
from sitlsp.report.table import ReportTable


def report_html(
    instance: Instance,
    result: Result,
    compared: Sequence[Compared] = (),
    *,
    plan_name: str = "",
    proof_seconds: float = PROOF_SECONDS,
) -> str:
    """The report on a plan, with any scenarios or other methods' plans beside it.

    Each result's lower bound is taken as true of its own instance. Where no plan of this plant has one, it is
    proven in at most `proof_seconds`, while the charts are drawn.
    """
    drawer, plan = ChartDrawer(), result.plan
    with bounding(instance, result, compared, proof_seconds) as bounded:
        others = comparison(Compared(plan_name or "This plan", instance, result), compared, drawer)
        parts = {
            "timelines": details.timelines(instance, plan, drawer),
            "cost_table": details.cost_table(instance, result),
            "cost_chart": details.cost_chart(instance, result, drawer),
            "floor": headline.floor_in_words(instance, plan, result.cost),
            "cover_charts": details.cover_charts(instance, plan, drawer),
            "order_tables": details.order_tables(instance, plan),
            "later_orders": tables.later_orders(instance),
            "overtime": headline.overtime_in_words(instance, plan),
            "call_ins": ReportTable.of(tables.call_in_table(instance, plan)),
            "hours_table": ReportTable.of(tables.hours_table(instance, plan)),
            "options": details.option_notes(instance, result),
            "line_lists": dispatch.line_lists(instance, plan),
            "syrup_room_list": dispatch.syrup_room_list(instance, plan),
        }
        result = bounded()
    found = answer.findings(instance, result, drawer, len(others.answers) if others else 0)
    figures = key_figures(instance, result)
    page = template("report.html").render(
        parts,
        plant=instance.name,
        subtitle=" · ".join(filter(None, (words.horizon(instance), plan_name))),
        headline=headline.summary(instance, result, figures),
        cards=answer.cards(instance, result, figures, found.bottleneck),
        proof=answer.proof(instance, result, figures),
        figures=figures,
        has_prices=has_prices(instance),
        missing_prices=missing_prices(instance, is_short=bool(result.unmet_units)),
        found=found,
        comparison=others,
        has_work=bool(plan.runs or plan.batches),
    )
    return printable(page)


def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"css_text": _css_text, "whole_hours": _whole_hours}
    environment.globals |= {"words": words, "style": style}
    return environment.get_template(name)


def _whole_hours(sentence: str) -> str:
    """Keeps "14 h" on one line."""
    return re.sub(r"(?<=\d) (?=h\b)", "\u00a0", sentence)


def _css_text(text: str) -> Markup:
    """For the inside of a CSS string, where HTML's escapes mean nothing."""
    return Markup("".join(f"\\{ord(letter):06x}" for letter in text))
