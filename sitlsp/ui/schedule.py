"""The sections of the Schedule page."""

import streamlit as st

from sitlsp.analysis import tables, words
from sitlsp.analysis.figures import cost_spent
from sitlsp.analysis.headline import floor_in_words
from sitlsp.analysis.prices import has_prices
from sitlsp.charts.costs import components_chart, floor_chart
from sitlsp.charts.folding import folds
from sitlsp.charts.levels import tank_levels_chart
from sitlsp.charts.timeline import timeline_chart
from sitlsp.model.instance import Instance
from sitlsp.ui import dispatch, parts
from sitlsp.ui.downloads import plan_downloads
from sitlsp.ui.text import plain
from sitlsp.workspace.store import SavedPlan

TIMELINE_HINT = (
    "Click a bar to follow its batch · Ctrl + scroll to zoom · drag to pan · double-click to reset"
)


@st.fragment
def timelines(saved: SavedPlan) -> None:
    instance, plan = saved.instance, saved.result.plan
    with st.container(horizontal=True, vertical_alignment="center"):
        window = parts.period_filter(instance, "period", min((each.start for each in plan.runs), default=0))
        find = _finder(instance)
        folded = folds(instance, plan)
        if folded and not st.toggle("Fold nights and weekends", True, key="fold", persist_state="session"):
            folded = []
        st.caption(TIMELINE_HINT, text_alignment="right")
    if not plan.runs:
        st.info("This plan bottles nothing.")
    with st.container(key="timeline"):
        firm = saved.result.search.notes.get("firm")
        parts.chart(timeline_chart(instance, plan, window, find=find, folded=folded, firm=firm))
    parts.section("Tank levels", "The syrup in each tank over the same hours. A full lane is a full tank.")
    parts.chart(tank_levels_chart(instance, plan, window, folded=folded))


def _finder(instance: Instance) -> tuple[str, str] | None:
    labels = words.labels(instance)
    options = {("syrup", name): f"{name} (syrup)" for name in words.in_order(instance.syrups)}
    options |= {("product", name): f"{labels[name]} (product)" for name in words.in_order(labels)}
    label = "Find a syrup or product"
    return parts.finder(label, options, label, f"find-{instance.fingerprint}")


def costs(saved: SavedPlan) -> None:
    instance = saved.instance
    if not has_prices(instance):
        return
    cost = cost_spent(instance, saved.result)
    left, right = st.columns(2, gap="large")
    with left:
        parts.section("Where the money goes")
        parts.chart(floor_chart(instance, cost))
        st.markdown(plain(floor_in_words(instance, saved.result.plan, cost)))
    with right:
        parts.section("The other costs, part by part")
        parts.chart(components_chart(instance, {saved.name: cost}))


@st.fragment
def tables_and_downloads(saved: SavedPlan) -> None:
    instance, plan = saved.instance, saved.result.plan
    tabs = {
        "Lines": lambda: dispatch.line_lists(instance, plan),
        "Syrup room": lambda: dispatch.syrup_room_list(instance, plan),
        "Hours": lambda: parts.table(tables.hours_table(instance, plan), blank=""),
    }
    if has_prices(instance):
        tabs["Costs"] = lambda: parts.table(tables.costs_table(instance, cost_spent(instance, saved.result)))
    parts.section("Dispatch lists, tables and downloads")
    for tab, draw in zip(st.tabs(list(tabs)), tabs.values(), strict=True):
        with tab:
            draw()
    with st.container(horizontal=True):
        plan_downloads(saved)
