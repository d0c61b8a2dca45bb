"""What stands beside the report's plan: other plans of its plant, and the answers to what-ifs."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Protocol

import pandas as pd
from markupsafe import Markup

from sitlsp.analysis.comparison import figures_table
from sitlsp.analysis.fairness import genetic_handicap, uneven_budgets
from sitlsp.analysis.figures import cost_spent
from sitlsp.analysis.prices import has_prices
from sitlsp.charts.costs import components_chart, convergence_chart, convergence_title
from sitlsp.charts.scenarios import ranking_chart, sweep_cost_chart
from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance
from sitlsp.report.drawing import PAGE_PX, WIDE_PX, draw
from sitlsp.report.table import ReportTable
from sitlsp.scenarios.answer import Answer
from sitlsp.scenarios.improvements import Ranking
from sitlsp.scenarios.sweep import Sweep

_MOST_COLUMNS = 5


class WhatIf(Protocol):
    """A saved answer, sweep or ranking. The report only quotes it, so that it has one answer everywhere."""

    def in_words(self) -> str: ...
    def table(self) -> pd.DataFrame: ...


class WhatIfPart(NamedTuple):
    name: str
    answer: str
    tables: list[ReportTable]
    chart: Markup | None


def what_if_part(name: str, found: WhatIf) -> WhatIfPart:
    said, chart = found.in_words(), None
    if isinstance(found, Sweep):
        chart = draw(sweep_cost_chart(found, width=WIDE_PX))
    elif isinstance(found, Ranking):
        said, chart = f"{said} {found.basis()}", draw(ranking_chart(found, width=WIDE_PX))
    elif isinstance(found, Answer):
        name = found.title(name)
    return WhatIfPart(name, said, _narrow(found.table()), chart)


def comparison(instance: Instance, results: Mapping[str, Result]) -> dict[str, Any]:
    figures = figures_table(instance, results)
    if not all(result.search.seconds for result in results.values()):
        figures = figures.drop(["Search time", "Plans tried"])
    charts = {}
    if has_prices(instance):
        costs = {label: cost_spent(instance, result) for label, result in results.items()}
        charts["The other costs, part by part"] = components_chart(instance, costs, width=PAGE_PX)
    if histories := {label: each.search.history for label, each in results.items() if each.search.history}:
        charts[convergence_title(instance, histories)] = convergence_chart(instance, histories, width=PAGE_PX)
    return {
        "tables": _narrow(figures),
        "charts": {title: draw(chart) for title, chart in charts.items()},
        "caveats": [*uneven_budgets(results), *filter(None, [genetic_handicap(results)])],
    }


def _narrow(figures: pd.DataFrame) -> list[ReportTable]:
    starts = range(0, len(figures.columns), _MOST_COLUMNS)
    return [ReportTable.of_figures(figures.iloc[:, start : start + _MOST_COLUMNS]) for start in starts]
