"""A base and its scenarios side by side."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import NamedTuple

import pandas as pd
import streamlit as st

from sitlsp.analysis import words
from sitlsp.analysis.figures import key_figures
from sitlsp.analysis.headline import Card, total_in_words
from sitlsp.analysis.prices import has_prices
from sitlsp.charts import style
from sitlsp.charts.difference import difference_chart
from sitlsp.charts.folding import folds
from sitlsp.charts.scenarios import utilisation_chart
from sitlsp.charts.timeline import Mark, timeline_chart
from sitlsp.model.windows import Window, shared
from sitlsp.scenarios import answers
from sitlsp.scenarios.comparison import BASE, Comparison
from sitlsp.scenarios.coverage import Coverage, coverage
from sitlsp.scenarios.entrants import Side
from sitlsp.scenarios.moves import moved
from sitlsp.scenarios.variants import in_words, price_of
from sitlsp.ui import menu, parts, progress, schedule
from sitlsp.ui.downloads import report_download
from sitlsp.ui.text import plain
from sitlsp.ui.week import replanning
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import SavedPlan
from sitlsp.workspace.what_ifs import ComparisonTask

_GAP_MEANING = (
    "The most that a better plan could still save, on the dearer of the two. Only a difference that is "
    "larger than this is proven."
)


def show(desk: Desk, task: ComparisonTask, found: Comparison, search_on: Callable[[], None]) -> None:
    sides = _labelled(found)
    labels = list(sides)[1:]
    parts.failures(task.failures)
    if task.save_error:
        st.warning(f"**This answer could not be saved.** {plain(task.save_error)}")
    if task.steady:
        replanning.beside_free(
            desk, task.steady, task.saved_plans[1], replace(task.base, result=found.given), found.hour
        )
    for label in labels:
        _sentence(found.base, sides[label], label if len(labels) > 1 else None)
    if len(labels) == 1:
        _cards(found.base, found.scenarios[0])
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(plain(answers.fairness(found)), width="stretch")
        if not answers.is_settled(found):
            is_short = any(coverage(side) is Coverage.NOT_FOUND for side in found.scenarios)
            progress.longer_button(search_on, is_urged=is_short or found.was_stopped)
        quoted = [(side.name, _Quoted(found.base, side)) for side in found.scenarios]
        report_download(found.base.plant, found.base.result, task.saved_plans[0].name, what_ifs=quoted)
    if has_prices(found.base.plant):
        _waterfalls(found.base, {label: sides[label] for label in labels})
    _figures(sides)
    _timelines(desk, found, sides, dict(zip(sides, task.saved_plans, strict=True)))


class _Quoted(NamedTuple):
    base: Side
    side: Side

    def in_words(self) -> str:
        return f"{answers.answer(*self)} {answers.certainty(*self)}"

    def table(self) -> pd.DataFrame:
        return answers.figures_table({BASE: self.base, "Scenario": self.side})


def _labelled(found: Comparison) -> dict[str, Side]:
    """Names can be long, so columns and legends have letters."""
    if len(found.scenarios) == 1:
        return {BASE: found.base, "Scenario": found.scenarios[0]}
    return {BASE: found.base} | {chr(ord("A") + index): side for index, side in enumerate(found.scenarios)}


def _sentence(base: Side, side: Side, label: str | None) -> None:
    changes = in_words(base.plant, side.changes)
    title = side.name if changes.startswith(side.name) else f"{side.name} ({changes})"
    with st.container(key=f"answer-{label or ''}", gap="xxsmall"):
        st.markdown(f"**{label + ': ' if label else ''}{plain(title)}.** {plain(answers.answer(base, side))}")
        st.caption(plain(answers.certainty(base, side)))


def _cards(base: Side, side: Side) -> None:
    before, after = key_figures(base.plant, base.result), key_figures(side.plant, side.result)
    missed = after.unmet_units + after.late_units > before.unmet_units + before.late_units + 0.005
    cards = [
        Card(
            words.service_label(side.plant),
            words.percent(after.on_time),
            f"Base: {words.percent(before.on_time)}",
            None,
            missed,
        ),
        Card("Changeovers", f"{after.changeovers:,}", f"Base: {before.changeovers:,}"),
        Card(words.PEAK_LOAD, f"{after.peak.share:.0%}", f"Base: {before.peak.share:.0%}"),
    ]
    if (gap := answers.proven_gap(base, side)) < inf:
        note = "Larger than the difference" * answers.is_within_gap(base, side)
        cards.append(Card("Proven gap", words.money(base.plant, gap), note, _GAP_MEANING))
    parts.cards([*_leading_cards(base, side), *cards])


def _leading_cards(base: Side, side: Side) -> list[Card]:
    if not has_prices(base.plant):
        hours = words.signed(answers.setup_difference(base, side))
        return [Card("Hours against the base", hours, "Changeovers, washes and preparation")]
    total = f"Total: {words.money(base.plant, side.spent.total)}"
    cards = [
        Card(
            "Cost against the base",
            words.signed_money(base.plant, answers.cost_difference(base, side)),
            total,
        )
    ]
    if (gain := answers.net_gain(base, side)) is not None:
        note = f"Its price: {words.money(base.plant, price_of(base.plant, side.changes))}"
        cards.append(Card("Gain after its price", words.signed_money(base.plant, gain), note))
    return cards


def _waterfalls(base: Side, scenarios: dict[str, Side]) -> None:
    parts.section("Where the difference comes from", "From the base's total to the scenario's, cost by cost.")
    for index, (label, side) in enumerate(scenarios.items()):
        if index % 2 == 0:
            columns = st.columns(min(2, len(scenarios)), gap="large")
        with columns[index % 2]:
            if len(scenarios) > 1:
                st.markdown(f"**{label}:** {plain(side.name)}")
            if answers.component_differences(base, side):
                parts.chart(difference_chart(base.spent, side.spent))
            else:
                st.markdown("Every cost is the same as in the base.")


def _figures(sides: dict[str, Side]) -> None:
    left, right = st.columns(2, gap="large")
    with left:
        parts.section("Key figures")
        with st.container(key="figures"):
            st.table(answers.figures_table(sides).map(plain), border="horizontal")
    with right:
        parts.section("Utilisation", "Busy hours, as a share of the working hours.")
        parts.chart(utilisation_chart(sides))


@st.fragment
def _timelines(
    desk: Desk, found: Comparison, sides: dict[str, Side], saved_plans: dict[str, SavedPlan]
) -> None:
    parts.section(
        "What moved", f"A frame marks work that the other plan does not have there. {schedule.TIMELINE_HINT}"
    )
    label = list(sides)[1]
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(sides) > 2:
            label = st.segmented_control(
                "Scenario", list(sides)[1:], default=label, required=True, label_visibility="collapsed"
            )
        base, side = found.base, sides[label]
        stretches = {BASE: moved(base, side, found.hour), label: moved(side, base, found.hour)}
        first = min((each.start for each in stretches[BASE] + stretches[label]), default=0.0)
        window = parts.period_filter(side.plant, "what-if-period", max(first, found.hour))
        tanks = st.toggle("Show the tanks", len(side.plant.tanks) <= 6, key="what-if-tanks")
        folded = _shared_folds(base, side)
        if folded and not st.toggle("Fold nights and weekends", True, key="what-if-fold"):
            folded = []
    if base.result.plan != found.given.plan:
        st.caption("The base here is the best plan found for this plant so far, and not the open plan.")
    if not any(stretches.values()):
        st.info("Nothing moved: both plans do the same work at the same times.")
    for name, own in stretches.items():
        _timeline_heading(desk, name, saved_plans[name])
        parts.chart(
            timeline_chart(
                sides[name].plant,
                sides[name].result.plan,
                _same_periods(window, side, sides[name]),
                marks=[Mark(each.resource, max(each.start, found.hour), each.end) for each in own],
                colours=style.syrup_colours(base.plant),
                tanks=tanks,
                folded=folded,
            )
        )


def _shared_folds(base: Side, side: Side) -> list[Window]:
    """Those of both plans, so that their hours stay under each other."""
    if base.plant.periods != side.plant.periods:
        return []
    return shared(folds(base.plant, base.result.plan), folds(side.plant, side.result.plan))


def _same_periods(window: Window, source: Side, target: Side) -> Window:
    """As many hours, so that both timelines have one scale, from the same period's start."""
    index = [period.start for period in source.plant.periods].index(window[0])
    start = target.plant.periods[index].start
    return start, start + window[1] - window[0]


def _timeline_heading(desk: Desk, label: str, saved: SavedPlan) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{label}** · {plain(total_in_words(saved.instance, saved.result))}", width="stretch")
        meaning = "This becomes the open plant and plan, and the base of further what-ifs."
        if st.button("Open on Schedule", key=f"open-side-{label}", type="tertiary", help=meaning):
            desk.open_plan(saved)
            menu.go_to("schedule")
