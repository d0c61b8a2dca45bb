"""The two pages for a manager. Their size is fixed, so the charts take the room that the words leave."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, chain
from typing import Any

from sitlsp.analysis import headline, tables, words
from sitlsp.analysis.bottleneck import bottleneck
from sitlsp.analysis.figures import KeyFigures, avoidable_parts, cost_spent
from sitlsp.analysis.headline import Card
from sitlsp.analysis.prices import has_prices, missing_prices
from sitlsp.analysis.shortages import Cause, Shortage
from sitlsp.charts.folding import folds
from sitlsp.charts.stock import warehouse_chart
from sitlsp.charts.timeline import timeline_chart
from sitlsp.charts.weekly_load import weekly_load_chart
from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance
from sitlsp.model.plan import AMOUNT_TOLERANCE
from sitlsp.model.service import claims
from sitlsp.model.shifts import WEEK_HOURS
from sitlsp.model.stock import count_ledger, stored_by_period
from sitlsp.report.compared import WhatIfPart
from sitlsp.report.drawing import PAGE_PX, WIDE_PX, draw
from sitlsp.report.table import ReportTable

_MOST_CAUSES = 3
_NOTABLY_UNDER = 0.05  # of the safety levels; whole pallets alone leave a little
_MOST_LANES, _FEWEST_LANES, _LETTERS_PER_LANE = 7, 2, 330
_MOST_TIMELINE_LANES = 16  # with more, the tanks and crews are left out
_WHAT_IF_LETTERS, _LETTERS_PER_NOTE, _LETTERS_PER_CHART = 3200, 150, 1150
_REMEDIES = {
    Cause.NO_LINE: "give the product a line",
    Cause.NO_TANK: "give the syrup a tank",
    Cause.NO_PIPE: "lay a pipe",
    Cause.LINE_HOURS: "add line hours",
    Cause.TANKS: "add tank capacity",
    Cause.CREW: "add hours for the crew",
    Cause.SHELF_LIFE: "use up batches sooner",
    Cause.CHEAPER: "raise the price put on shortage",
    Cause.SCHEDULE: "change the schedule",
    Cause.NOT_ESTABLISHED: "search for longer",
}


def first_page(instance: Instance, result: Result, short: list[Shortage], verdict: str) -> dict[str, Any]:
    """`verdict` sets the plan against others, if there are any."""
    plan, figures = result.plan, KeyFigures(instance, result)
    neck, decisions = bottleneck(instance, plan, short), dict(_decisions(instance, result, short))
    cost = " ".join(filter(None, [_cost_in_words(instance, result, figures), verdict]))
    causes = [(each.cause.value, each.in_words(3), each.why) for each in short[:_MOST_CAUSES]]
    late = _late_in_words(instance, result, figures)
    letters = sum(map(len, [*chain(*causes), *decisions.values(), late, cost, neck.sentence]))
    lanes = max(_FEWEST_LANES, _MOST_LANES - letters // _LETTERS_PER_LANE)
    money = [headline.total_card(instance, figures), headline.changeovers_card(figures)]
    return {
        "headline": headline.summary(instance, result, figures),
        "cards": [
            *headline.service_cards(instance, figures),
            Card(neck.label, words.listed(list(neck.resources), 2) or "None", neck.weeks),
            *(money if has_prices(instance) else headline.hours_cards(instance, figures)),
        ],
        "causes": causes,
        "more_unmet": sum(each.total_units for each in short[_MOST_CAUSES:]),
        "late": late,
        "tight": neck.sentence,
        "load_chart": draw(weekly_load_chart(instance, plan, neck, lanes, width=PAGE_PX)),
        "stock_chart": draw(warehouse_chart(instance, plan, width=PAGE_PX)),
        "cost": cost,
        "decisions": decisions,
    }


def _late_in_words(instance: Instance, result: Result, figures: KeyFigures) -> str:
    """What is late, and whose orders are missed. Where all is well, it says so."""
    if not figures.late_units and not figures.unmet_units:
        return f"Yes. All demand is met {words.on_time(instance)}."
    found = claims(instance, result.plan)
    said = [headline.late_in_words(instance, found)]
    if named := {claim.order.customer or "" for claim in found if claim.order and claim.missed} - {""}:
        said.append(f"Orders are short or late for {words.listed(sorted(named), 3)}.")
    return " ".join(said).strip()


def _cost_in_words(instance: Instance, result: Result, figures: KeyFigures) -> str:
    if not has_prices(instance):
        return headline.prices_in_words(instance)
    parts = sorted(avoidable_parts(instance, cost_spent(instance, result)).items(), key=lambda part: -part[1])
    largest = [f"{name.lower()} ({words.money(instance, cost)})" for name, cost in parts[:3] if cost > 0.005]
    said = f"{words.money(instance, figures.spent)} in all."
    if largest:
        said += f" Beyond the bottling and syrup that any plan needs, most goes on {words.listed(largest)}."
    return said + f" {headline.prices_in_words(instance)}" * bool(
        missing_prices(instance, is_short=bool(figures.unmet_units))
    )


def _decisions(instance: Instance, result: Result, short: list[Shortage]) -> Iterator[tuple[str, str]]:
    plan = result.plan
    if short:
        remedies = ", or ".join(dict.fromkeys(_REMEDIES[each.cause] for each in short[:_MOST_CAUSES]))
        yield (
            "Shortage",
            f"Choose who goes without {words.units(instance, result.unmet_units)}, or {remedies}.",
        )
    if plan.overtime:
        yield "Approve the overtime", headline.overtime_in_words(instance, plan)
    ledger = count_ledger(instance, plan)
    stored = stored_by_period(instance, ledger)
    over = {period.name: units - instance.warehouse_units for period, units in stored.items()}
    if full := [name for name, units in over.items() if units > AMOUNT_TOLERANCE]:
        most = words.units(instance, max(over.values()))
        yield "Find room", f"The warehouse is over its size in {words.listed(full, 4)}, by up to {most}."
    last = [counts[-1] for counts in ledger.values()]
    under = sum(each.under_safety for each in last)
    if under > _NOTABLY_UNDER * sum(each.at.safety_level for each in last):
        lack = words.units(instance, under)
        yield "Accept a lower stock", f"The plan ends {lack} under its safety levels, to be made later."


def second_page(instance: Instance, result: Result, what_ifs: Sequence[WhatIfPart]) -> dict[str, Any]:
    plan, week = result.plan, (0.0, min(WEEK_HOURS, instance.horizon))
    letters = accumulate(
        len(each.name + each.answer) + (_LETTERS_PER_CHART if each.chart else _LETTERS_PER_NOTE)
        for each in what_ifs
    )
    shown = what_ifs[: max(1, sum(total <= _WHAT_IF_LETTERS for total in letters))]
    tanks = len(instance.lines) + len(instance.tanks) <= _MOST_TIMELINE_LANES - 2 * len(shown)
    timeline = timeline_chart(instance, plan, week, tanks=tanks, folded=folds(instance, plan), width=WIDE_PX)
    units = words.units(instance, sum(run.units_by(week[1]) for run in plan.runs))
    return {
        "week": f"from {words.moment(instance, 0)} · {units} bottled",
        "timeline": draw(timeline),
        "call_ins": ReportTable.of(tables.call_in_table(instance, plan), 4 if shown else 13),
        "what_ifs_shown": shown,
    }


def proof(instance: Instance, result: Result) -> str:
    proven = headline.bound_in_words(instance, result, KeyFigures(instance, result))
    said = [proven or "Nothing is proven about what can still be saved.", headline.last_step_in_words(result)]
    return " ".join(filter(None, [*said, *result.search.failures]))
