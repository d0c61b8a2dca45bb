"""Why a plan leaves demand unmet, and what holds the plant back."""

import streamlit as st

from sitlsp.analysis import headline, tables, words
from sitlsp.analysis.bottleneck import bottleneck
from sitlsp.analysis.savings import is_own
from sitlsp.analysis.shortages import Cause, Shortage, shortages
from sitlsp.charts.stock import warehouse_chart
from sitlsp.charts.weekly_load import weekly_load_chart
from sitlsp.model.service import claims
from sitlsp.ui import menu, parts, session
from sitlsp.ui.text import plain
from sitlsp.workspace.store import SavedPlan

_MOST_CAUSES = 3  # more would push the timeline off the screen
_MOST_LANES = 12


@st.cache_resource(max_entries=32, show_spinner=False, hash_funcs={SavedPlan: lambda saved: saved.id})
def _shortages(saved: SavedPlan) -> list[Shortage]:
    result = saved.result
    return shortages(saved.instance, result.plan, proven_optimal=result.proven_optimal, is_own=is_own(result))


def causes(saved: SavedPlan, *, offers_search: bool = True) -> None:
    instance, found = saved.instance, claims(saved.instance, saved.result.plan)
    if short := _shortages(saved):
        st.warning(f"**This plan leaves demand unmet.**\n\n{_listed(short[:_MOST_CAUSES])}")
    if missed := words.missed(instance, sum(claim.late for claim in found), saved.result.unmet_units):
        with st.expander(f"Every shortage, by day and product: {plain(missed)}"):
            st.markdown(_listed(short[_MOST_CAUSES:]))
            parts.table(tables.shortage_table(instance, found, short), blank="")
    is_unsettled = any(each.cause is Cause.NOT_ESTABLISHED for each in short)
    if offers_search and is_unsettled and not saved.result.proven_optimal:
        search_on_button(saved)


def search_on_button(saved: SavedPlan) -> None:
    if st.button("Search for longer", help="Goes on from what has been found, so nothing gets worse."):
        session.desk().search_on(saved)
        menu.go_to("solve")


def _listed(short: list[Shortage]) -> str:
    return "\n".join(
        f"- **{each.cause.value}:** {plain(each.in_words(4))}. {plain(each.why)}" for each in short
    )


def load(saved: SavedPlan) -> None:
    """The load chart, with the stock that is built ahead under it, and the shifts to call in."""
    instance, plan = saved.instance, saved.result.plan
    neck = bottleneck(instance, plan, _shortages(saved))
    parts.section("Load", words.LOAD_MEANING)
    st.markdown(plain(neck.sentence))
    parts.chart(weekly_load_chart(instance, plan, neck, _MOST_LANES))
    st.markdown("**All stock, over the same weeks.** Where it climbs, the plan builds ahead.")
    parts.chart(warehouse_chart(instance, plan))
    if overtime := headline.overtime_in_words(instance, plan):
        parts.section("Shifts to call in", overtime)
        if plan.overtime:
            parts.table(tables.call_in_table(instance, plan))
