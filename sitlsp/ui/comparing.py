"""The sections of the Compare page."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from sitlsp.analysis import words
from sitlsp.analysis.comparison import figures_table, ranking, verdict
from sitlsp.analysis.fairness import genetic_handicap, uneven_budgets
from sitlsp.analysis.figures import cost_spent
from sitlsp.analysis.headline import last_step_in_words, total_in_words
from sitlsp.analysis.prices import has_prices
from sitlsp.bundled import DEMOS
from sitlsp.charts.costs import components_chart, convergence_chart, convergence_title
from sitlsp.charts.style import SERIES
from sitlsp.charts.timeline import timeline_chart
from sitlsp.methods.result import Result, with_bound
from sitlsp.methods.settings import Form, Settings
from sitlsp.model.instance import Instance
from sitlsp.ui import downloads, genes, menu, parts, plans, progress, schedule, solving
from sitlsp.ui.text import attempt, plain
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk, demo_plan
from sitlsp.workspace.searches import SearchTask
from sitlsp.workspace.store import SavedPlan

# Branch and cut takes only small plants, so it is run from Solve and picked here.
COMPARED = ("ts", "sa", "ga", "hybrid")
_FORMS: dict[str, list[Form]] = {
    "Improved": ["improved"],
    "As printed": ["printed"],
    "Both": ["improved", "printed"],
}
_ABOUT_FORMS = (
    "Of tabu search, annealing and the genetic algorithm. As printed, they run as the thesis describes them. "
    "Improved, they have our changes to the decoder, the start and the moves, and they restart."
)
_BARS_IN_A_ROW = 4
_MOST_BESIDE_THE_CHART = 5  # columns of key figures


def controls(desk: Desk, is_running: bool) -> dict[str, SavedPlan]:
    """The button that runs every method, and the picker of plans. Returns those, by distinct names."""
    with st.container(border=True, horizontal=True, vertical_alignment="bottom"):
        seconds, seed = solving.budget("compare", "Seconds for each")
        forms = st.selectbox("Form", _FORMS, help=_ABOUT_FORMS, width=150, **parts.kept("compare-form"))
        if st.button("Compare the methods", type="primary", disabled=is_running) and not is_running:
            desk.start_comparison(_searches(_FORMS[forms]), seconds, seed)
            st.rerun()
        if is_running:
            progress.stop_button(desk.comparison)
            return {}
        return _named(_picked(desk))


def _searches(forms: list[Form]) -> list[tuple[str, Settings | None]]:
    return [
        (method, settings)
        for method in COMPARED
        for settings in ([None] if method == "hybrid" else [Settings(form=form) for form in forms])
    ]


def _picked(desk: Desk) -> list[SavedPlan]:
    labels = plans.plan_labels(desk)
    latest = [task.outcome.id for task in desk.comparison if task.outcome and task.outcome.id in labels]
    if own := desk.own_plan():
        others = latest or [desk.saved_plan.id if desk.saved_plan else own.id]
        latest = [each for each in dict.fromkeys([*others, own.id]) if each in labels]
    plan_ids = st.multiselect(
        "Or pick saved plans of this plant",
        labels,
        latest,
        format_func=lambda plan_id: labels[plan_id],
        key=f"compared-{desk.plant.fingerprint}-{'-'.join(latest)}",
        max_selections=len(SERIES),
        placeholder="Pick two or more" if labels else "There are none yet",
        persist_state="session",
    )
    with attempt():
        return [desk.load_plan(plan_id) for plan_id in plan_ids]
    return []


def _named(saved_plans: list[SavedPlan]) -> dict[str, SavedPlan]:
    """By method where that tells them apart and nobody named them, else by their names."""
    searches = [saved.result.search for saved in saved_plans]
    names = [words.method_name(search.method, search.notes.get("form")) for search in searches]
    if len(set(names)) < len(saved_plans) or any(
        saved.name != SavedPlan.of(saved.instance, saved.result).name for saved in saved_plans
    ):
        names = [saved.name for saved in saved_plans]
    if len(set(names)) < len(saved_plans):
        names = [f"{number}: {name}" for number, name in enumerate(names, 1)]
    return dict(zip(names, saved_plans, strict=True))


def watch(tasks: tuple[SearchTask, ...]) -> None:
    def draw() -> None:
        for index, task in enumerate(tasks):
            if index % _BARS_IN_A_ROW == 0:
                columns = st.columns(_BARS_IN_A_ROW)
            with columns[index % _BARS_IN_A_ROW]:
                progress.progress_bar(task)

    progress.while_active(tasks, draw)
    solving.live_chart(tasks)


def _with_best_bound(desk: Desk, saved_plans: dict[str, SavedPlan]) -> dict[str, Result]:
    """A bound that any search of the plant has proven holds for all its plans."""
    at_hand = [*saved_plans.values(), desk.saved_plan, *map(demo_plan, DEMOS)]
    bounds = [each.result.lower_bound for each in at_hand if each and each.instance == desk.plant]
    with suppress(StoreError):
        bounds.append(desk.store.best_bound(desk.plant))
    best = max(filter(None, bounds), default=None)
    return {name: with_bound(saved.result, best) for name, saved in saved_plans.items()}


def side_by_side(desk: Desk, saved_plans: dict[str, SavedPlan]) -> None:
    instance, results = desk.plant, _with_best_bound(desk, saved_plans)
    parts.failures([f"{name}: {said}" for name, each in results.items() for said in each.search.failures])
    with st.container(horizontal=True, vertical_alignment="center"):
        st.success(plain(verdict(instance, results)))
        best = ranking(instance, results)[0]
        reported = replace(saved_plans[best], name=f"{best}, the best plan compared", result=results[best])
        downloads.report_download(desk, reported, compared=results, full=downloads.full_tick())
    if uneven := uneven_budgets(results):
        st.warning(f"**The searches did not have the same budget.** {plain(' '.join(uneven))}")
    if handicap := genetic_handicap(results):
        st.caption(plain(handicap))
    for last_step in dict.fromkeys(filter(None, map(last_step_in_words, results.values()))):
        st.caption(plain(last_step))
    is_wide = len(results) > _MOST_BESIDE_THE_CHART
    left, right = (st.container(), st.container()) if is_wide else st.columns([11, 9], gap="large")
    with left:
        parts.section("Key figures")
        with st.container(key="figures"):
            st.table(figures_table(instance, results).rename(columns=plain).map(plain), border="horizontal")
    with right:
        histories = {name: each.search.history for name, each in results.items()}
        parts.section(convergence_title(instance, histories))
        parts.chart(convergence_chart(instance, histories))
    if has_prices(instance):
        parts.section("The costs other than bottling and syrup, part by part")
        costs = {name: cost_spent(instance, each) for name, each in results.items()}
        parts.chart(components_chart(instance, costs))
    genes.section(instance, results)
    _timelines(desk, instance, saved_plans)


@st.fragment
def _timelines(desk: Desk, instance: Instance, saved_plans: dict[str, SavedPlan]) -> None:
    parts.section("Timelines", schedule.TIMELINE_HINT)
    window = parts.period_filter(instance, "compared-period")
    for index, (name, saved) in enumerate(saved_plans.items()):
        if index % 2 == 0:
            columns = st.columns(2, gap="medium")
        with columns[index % 2]:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(
                    f"**{plain(name)}** · {plain(total_in_words(instance, saved.result))}", width="stretch"
                )
                if st.button("Open on Schedule", key=f"open-{saved.id}", type="tertiary"):
                    desk.open_plan(saved)
                    menu.go_to("schedule")
            parts.chart(timeline_chart(instance, saved.result.plan, window))
