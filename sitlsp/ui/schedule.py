"""The sections of the Schedule page."""

import streamlit as st

from sitlsp.analysis import tables, words
from sitlsp.analysis.figures import components_in_use
from sitlsp.charts.costs import components_chart, floor_chart
from sitlsp.charts.levels import stock_chart, tank_levels_chart, warehouse_chart
from sitlsp.charts.timeline import timeline_chart
from sitlsp.model.instance import Instance
from sitlsp.ui import parts, plans, why
from sitlsp.ui.downloads import plan_downloads
from sitlsp.workspace.store import SavedPlan

TIMELINE_HINT = (
    "Click a bar to follow its batch · Ctrl + scroll to zoom · drag to move · double-click to reset"
)


@st.fragment
def timelines(saved: SavedPlan) -> None:
    instance, plan = saved.instance, saved.result.plan
    with st.container(horizontal=True, vertical_alignment="center"):
        window = parts.period_filter(instance, "period", min((each.start for each in plan.runs), default=0))
        find = _finder(instance)
        st.caption(TIMELINE_HINT, text_alignment="right")
    if not plan.runs:
        st.info("This plan bottles nothing.")
    with st.container(key="timeline"):
        parts.chart(timeline_chart(instance, plan, window, find=find))
    parts.section("Tank levels", "The syrup in each tank over the same hours. A full lane is a full tank.")
    parts.chart(tank_levels_chart(instance, plan, window))


def _finder(instance: Instance) -> tuple[str, str] | None:
    options = [
        (kind, name)
        for kind, names in (("syrup", instance.syrups), ("product", instance.products))
        for name in sorted(names, key=words.natural_key)
    ]
    return st.selectbox(
        "Find a syrup or product",
        options,
        None,
        format_func=lambda option: f"{option[1]} ({option[0]})",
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
    left, right = st.columns(2, gap="large")
    with left:
        parts.section(
            "Where the money goes", "Any plan that meets demand pays the floor, for bottling and syrup."
        )
        parts.chart(floor_chart(saved.instance, saved.result.cost))
        st.markdown("**The avoidable cost, part by part**")
        parts.chart(components_chart(saved.instance, {saved.name: saved.result.cost}))
    with right:
        why.hours(saved)
        plans.tidying(saved)


@st.fragment
def tables_and_downloads(saved: SavedPlan) -> None:
    instance, plan = saved.instance, saved.result.plan
    builders = {
        "Runs": lambda: tables.runs_table(instance, plan),
        "Batches": lambda: tables.batches_table(instance, plan),
        "Stock": lambda: tables.stock_table(instance, plan),
        "Costs": lambda: tables.costs_table(instance, saved.result.cost),
    }
    parts.section("Tables and downloads")
    for tab, build in zip(st.tabs(list(builders)), builders.values(), strict=True):
        with tab:
            parts.table(build())
    with st.container(horizontal=True):
        plan_downloads(saved)
