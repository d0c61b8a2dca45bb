"""The sections of the Schedule page."""

import streamlit as st

from sitlsp.analysis import tables, words
from sitlsp.analysis.figures import components_in_use, cost_spent
from sitlsp.analysis.prices import has_prices
from sitlsp.charts.costs import components_chart, floor_chart
from sitlsp.charts.folding import folds
from sitlsp.charts.levels import stock_chart, tank_levels_chart, warehouse_chart
from sitlsp.charts.timeline import timeline_chart
from sitlsp.model.instance import Instance
from sitlsp.ui import dispatch, parts, why
from sitlsp.ui.downloads import plan_downloads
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
        parts.chart(timeline_chart(instance, plan, window, find=find, folded=folded))
    parts.section("Tank levels", "The syrup in each tank over the same hours. A full lane is a full tank.")
    parts.chart(tank_levels_chart(instance, plan, window, folded=folded))


def _finder(instance: Instance) -> tuple[str, str] | None:
    labels = words.labels(instance)
    options = [
        (kind, name)
        for kind, names in (("syrup", instance.syrups), ("product", instance.products))
        for name in sorted(names, key=words.natural_key)
    ]
    return st.selectbox(
        "Find a syrup or product",
        options,
        None,
        format_func=lambda option: (
            f"{labels[option[1]] if option[0] == 'product' else option[1]} ({option[0]})"
        ),
        key=f"find-{instance.fingerprint}",
        placeholder="Find a syrup or product",
        label_visibility="collapsed",
        width=280,
    )


@st.fragment
def stock(saved: SavedPlan) -> None:
    instance, plan = saved.instance, saved.result.plan
    has_limit = "overflow" in components_in_use(instance)
    columns = st.columns([3, 2] if has_limit else 1, gap="large")
    with columns[0]:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            parts.section("Stock against demand", "Demand falls due at the end of its period.")
            product = st.selectbox(
                "Product",
                sorted(instance.products, key=words.natural_key),
                None,
                format_func=words.labels(instance).__getitem__,
                key=f"stock-{instance.fingerprint}",
                placeholder="All products",
                label_visibility="collapsed",
                width=280,
            )
        parts.chart(stock_chart(instance, plan, None if product is None else [product]))
    if has_limit:
        with columns[1]:
            parts.section("The warehouse", "All products together, at each period's end.")
            parts.chart(warehouse_chart(instance, plan))


def costs_and_hours(saved: SavedPlan) -> None:
    if not has_prices(saved.instance):
        why.hours(saved)
        return
    left, right = st.columns(2, gap="large")
    with left:
        cost = cost_spent(saved.instance, saved.result)
        parts.section("Where the money goes", "Any plan that meets demand pays for its bottling and syrup.")
        parts.chart(floor_chart(saved.instance, cost))
        st.markdown("**The other costs, part by part**")
        parts.chart(components_chart(saved.instance, {saved.name: cost}))
    with right:
        why.hours(saved)


@st.fragment
def tables_and_downloads(saved: SavedPlan) -> None:
    instance, plan = saved.instance, saved.result.plan
    tabs = {
        "Lines": lambda: dispatch.line_lists(instance, plan),
        "Syrup room": lambda: dispatch.syrup_room_list(instance, plan),
        "Stock": lambda: parts.table(tables.stock_table(instance, plan)),
    }
    if has_prices(instance):
        tabs["Costs"] = lambda: parts.table(tables.costs_table(instance, cost_spent(instance, saved.result)))
    parts.section("Dispatch lists, tables and downloads")
    for tab, draw in zip(st.tabs(list(tabs)), tabs.values(), strict=True):
        with tab:
            draw()
    with st.container(horizontal=True):
        plan_downloads(saved)
