"""Puts the parts of the report, and of the floor's lists, together."""

import re
from collections.abc import Mapping, Sequence
from math import inf

import jinja2
from markupsafe import Markup

from sitlsp.analysis import words
from sitlsp.analysis.comparison import verdict
from sitlsp.analysis.savings import is_own
from sitlsp.analysis.shortages import shortages
from sitlsp.charts import style
from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.model.shifts import WEEK_HOURS
from sitlsp.report import brief, details
from sitlsp.report.bound import PROOF_SECONDS, bounding
from sitlsp.report.compared import WhatIf, comparison, what_if_part
from sitlsp.report.drawing import printable, with_distinct_ids


def report_html(
    instance: Instance,
    result: Result,
    compared: Mapping[str, Result] | None = None,
    *,
    what_ifs: Sequence[tuple[str, WhatIf]] = (),
    full: bool = False,
    plan_name: str = "",
    standing: str = words.DRAFT,
    proof_seconds: float = PROOF_SECONDS,
) -> str:
    """Two pages on a plan, and in `full` all the rest. `compared` names other plans of the same plant.

    Where none of them has a lower bound, one is proven meanwhile, in at most `proof_seconds`.
    """
    plans = dict(compared or {})
    if all(each is not result for each in plans.values()):
        plans = {plan_name if plan_name and plan_name not in plans else "This plan": result} | plans
    with bounding(instance, result, list(plans.values()), proof_seconds) as bounded:
        answers = [what_if_part(name, found) for name, found in what_ifs]
        parts = brief.second_page(instance, result, answers)
        beside = comparison(instance, plans) if full and len(plans) > 1 else None
        result = bounded()
    short = shortages(instance, result.plan, proven_optimal=result.proven_optimal, is_own=is_own(result))
    parts |= brief.first_page(instance, result, short, verdict(instance, plans) if len(plans) > 1 else "")
    if full:
        parts |= details.all_details(instance, result, short) | details.lists(instance, result.plan, inf)
    parts |= {"what_ifs": answers, "comparison": beside, "proof": brief.proof(instance, result), "full": full}
    return page("report.html", instance, words.horizon(instance), plan_name, standing, parts)


def lists_html(
    instance: Instance, plan: Plan, weeks: int = 1, *, plan_name: str = "", standing: str = words.DRAFT
) -> str:
    """The lists for the lines and the syrup room, over the first `weeks`."""
    until = min(weeks * WEEK_HOURS, instance.horizon)
    days = f"{words.moment(instance, 0)} to {words.moment(instance, until)}"
    return page("lists.html", instance, days, plan_name, standing, details.lists(instance, plan, until))


def page(name: str, instance: Instance, span: str, plan_name: str, standing: str, parts: dict) -> str:
    """The template of that name, filled with `parts` under the heading that all printouts share."""
    subtitle = " · ".join(filter(None, (span, plan_name)))
    text = _template(name).render(parts, instance=instance, subtitle=subtitle, standing=standing)
    return printable(with_distinct_ids(text))


def _template(name: str) -> jinja2.Template:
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
