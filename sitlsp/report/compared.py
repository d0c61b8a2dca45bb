"""Other plans beside the report's own: other methods on its plant, or scenarios on changed plants."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
from markupsafe import Markup

from sitlsp.analysis import words
from sitlsp.analysis.comparison import figures_table, verdict
from sitlsp.analysis.fairness import genetic_handicap, uneven_budgets
from sitlsp.analysis.figures import cost_spent, key_figures
from sitlsp.analysis.prices import has_prices
from sitlsp.analysis.savings import is_own, saving_in_words
from sitlsp.analysis.shortages import Shortage, shortages
from sitlsp.charts.costs import components_chart, convergence_chart, convergence_title
from sitlsp.charts.difference import difference_chart
from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance
from sitlsp.report.drawing import PAGE_PX, ChartDrawer
from sitlsp.report.table import ReportTable

_MOST_COLUMNS = 5


@dataclass(frozen=True)
class Compared:
    """A labelled plan. One with a description, an answer or a changed plant is a scenario."""

    label: str
    instance: Instance
    result: Result
    description: str = ""
    answer: str = ""


@dataclass(frozen=True)
class ScenarioPart:
    label: str
    description: str
    answer: str
    difference: Markup | None
    shortages: list[Shortage]


@dataclass(frozen=True)
class ComparedSection:
    title: str
    answers: list[tuple[str, str]]  # for the first page: a label, or none, and a sentence
    tables: list[ReportTable]
    charts: dict[str, Markup]
    scenarios: list[ScenarioPart]
    caveats: Sequence[str] = ()  # what made the searches uneven


def comparison(own: Compared, others: Sequence[Compared], drawer: ChartDrawer) -> ComparedSection | None:
    """`others` may hold the report's own plan, which then takes its label from there."""
    if not others:
        return None
    are_scenarios = any(each.description or each.answer or each.instance != own.instance for each in others)
    named = (e for e in others if e.result is own.result and e.instance == own.instance and not e.answer)
    base = next(named, None)
    if are_scenarios:
        rest = [each for each in others if each is not base]
        return _scenarios(_distinct([base or Compared("Base plan", own.instance, own.result), *rest]), drawer)
    plans = _distinct([*([] if base else [own]), *others])
    return _methods(own.instance, own.result, plans, drawer) if len(plans) > 1 else None


def _distinct(plans: list[Compared]) -> dict[str, Compared]:
    labels = [plan.label for plan in plans]
    if len(set(labels)) < len(labels):
        labels = [f"{number}: {label}" for number, label in enumerate(labels, 1)]
    return dict(zip(labels, plans, strict=True))


def _methods(
    instance: Instance, shown: Result, plans: dict[str, Compared], drawer: ChartDrawer
) -> ComparedSection:
    results = {label: plan.result for label, plan in plans.items()}
    figures = figures_table(instance, results)
    if not all(result.search.seconds for result in results.values()):
        figures = figures.drop(["Search time", "Plans tried"])
    charts = {}
    if has_prices(instance):
        costs = {label: cost_spent(instance, result) for label, result in results.items()}
        charts["The other costs, part by part"] = components_chart(instance, costs, width=PAGE_PX)
    if histories := {label: each.search.history for label, each in results.items() if each.search.history}:
        charts[convergence_title(instance, histories)] = convergence_chart(instance, histories, width=PAGE_PX)
    drawn = {title: drawer.draw(chart) for title, chart in charts.items()}
    caveats = [*uneven_budgets(results), *filter(None, [genetic_handicap(results)])]
    if own := next((each for each in results.values() if is_own(each) and each is not shown), None):
        answers = [("", saving_in_words(instance, shown, own))]
        answers += [("", verdict(instance, results))] * (len(results) > 2)
        return ComparedSection(
            "Against the plant's own schedule", answers, _narrow(figures), drawn, [], caveats
        )
    return ComparedSection(
        "Methods compared", [("", verdict(instance, results))], _narrow(figures), drawn, [], caveats
    )


def _scenarios(plans: dict[str, Compared], drawer: ChartDrawer) -> ComparedSection:
    (_, base), *rest = plans.items()
    parts = []
    for label, plan in rest:
        result = plan.result
        before, after = cost_spent(base.instance, base.result), cost_spent(plan.instance, result)
        differs = any(abs(cost - vars(before)[name]) >= 0.005 for name, cost in vars(after).items())
        chart = drawer.draw(difference_chart(before, after, width=PAGE_PX)) if differs else None
        short = shortages(plan.instance, result.plan, proven_optimal=result.proven_optimal)
        parts.append(ScenarioPart(label, plan.description, plan.answer or _answer(base, plan), chart, short))
    figures = pd.DataFrame({label: _figures(base, plan) for label, plan in plans.items()})
    return ComparedSection(
        "What if", [(part.label, part.answer) for part in parts], _narrow(figures), {}, parts
    )


def _answer(base: Compared, plan: Compared) -> str:
    before, after = (cost_spent(each.instance, each.result) for each in (base, plan))
    is_money = (before, after) == (base.result.cost, plan.result.cost)
    it = "It" if is_money else "With no price on what goes unmet, it"
    if not (extra := round(after.total - before.total, 2)):
        return f"{it} costs the same as the base plan."
    return f"{it} costs {words.amount(abs(extra))} {'more' if extra > 0 else 'less'} than the base plan."


def _figures(base: Compared, plan: Compared) -> dict[str, str]:
    figures = key_figures(plan.instance, plan.result)
    extra = figures.spent - cost_spent(base.instance, base.result).total
    money = {
        "Total cost": words.money(base.instance, figures.spent),
        "Against the base plan": "" if plan is base else words.signed_money(base.instance, extra),
    }
    return (money if has_prices(base.instance) else {}) | {
        words.service_label(base.instance): words.percent(figures.on_time),
        f"Unmet {words.unit_name(base.instance)}": words.amount(figures.unmet_units),
        "Changeovers": f"{figures.changeovers:,}",
        "Batches": f"{figures.batches:,}",
        words.PEAK_LOAD: str(figures.peak),
    }


def _narrow(figures: pd.DataFrame) -> list[ReportTable]:
    starts = range(0, len(figures.columns), _MOST_COLUMNS)
    return [ReportTable.of_figures(figures.iloc[:, start : start + _MOST_COLUMNS]) for start in starts]
