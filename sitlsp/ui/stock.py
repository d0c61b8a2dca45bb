"""The stock view and the order list of the Schedule page."""

import streamlit as st

from sitlsp.analysis import tables, words
from sitlsp.charts.stock import PICK, cover_chart, sawtooth_chart
from sitlsp.model.cover import cover_by_week
from sitlsp.model.service import claims
from sitlsp.ui import parts
from sitlsp.ui.text import name_pixels, plain
from sitlsp.workspace.store import SavedPlan

_ROWS = 15  # with more, the sawtooth that a click opens would be off the screen


@st.fragment
def stock(saved: SavedPlan) -> None:
    instance, plan = saved.instance, saved.result.plan
    covers, labels = cover_by_week(instance, plan), words.labels(instance)
    names, key = list(covers), f"stock-{instance.fingerprint}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        parts.section("Stock, in days of cover", f"{words.COVER_MEANING} Click a figure to open its product.")
        first = 0
        if len(names) > _ROWS:
            first = parts.choice("Products shown", parts.pages_of(len(names), _ROWS), 190, key=f"{key}-rows")
    product = st.session_state.get(key) or names[0]
    # A new key for each product clears the last click, which could otherwise not be repeated.
    grid_key = f"{key}-grid-{names.index(product)}"

    def open_clicked() -> None:
        for point in st.session_state[grid_key].selection[PICK]:
            if point.get(PICK) in covers:
                st.session_state[key] = point[PICK]

    with st.container(key="cover"):
        shown = {name: covers[name] for name in names[first : first + _ROWS]}
        grid = cover_chart(instance, shown, product)
        st.altair_chart(grid, theme=None, width="stretch", key=grid_key, on_select=open_clicked)
    with st.container(horizontal=True, vertical_alignment="center", key="sawtooth"):
        st.markdown(f"**{plain(labels[product])}**, through time", width="stretch")
        options = {name: labels[name] for name in words.in_order(names)}
        width = name_pixels(labels.values(), 280)
        parts.finder("Find a product's stock", options, "Find a product", key, width=width)
    parts.chart(sawtooth_chart(instance, plan, product))


@st.fragment
def orders(saved: SavedPlan) -> None:
    instance = saved.instance
    if not instance.orders:
        return
    found = [claim for claim in claims(instance, saved.result.plan) if claim.order]
    parts.section("Orders", f"{words.ORDERS_MEANING} {tables.later_orders(instance)}")
    if not found:
        return
    customers = tables.customer_table(instance, found)
    listed, summed = st.tabs(["Each order", "By customer"])
    with summed:
        parts.table(customers, blank="")
    with listed:
        with st.container(horizontal=True, vertical_alignment="center"):
            key = f"customer-{instance.fingerprint}"
            customer = parts.finder("Customer", customers["Customer"], "All customers", key)
            is_any_missed = any(claim.missed for claim in found)
            if is_any_missed and st.toggle("Only what is short or late", True, key="only-missed"):
                found = [claim for claim in found if claim.missed]
        found = [claim for claim in found if customer in (None, tables.customer_of(claim))]
        if found:
            rows = tables.order_table(instance, found, lambda hour: words.wall_clock(instance, hour) or hour)
            parts.table(rows, blank="")
        else:
            st.markdown("All of this customer's orders are met when due.")
        if instance.start is None:
            st.caption("Times are hours from the plan's start.")
