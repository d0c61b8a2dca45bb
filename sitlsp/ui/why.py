"""Why a plan leaves demand unmet, and what holds the plant back."""

import streamlit as st

from sitlsp.analysis import words
from sitlsp.analysis.bottleneck import bottleneck
from sitlsp.analysis.shortages import Cause, Shortage, shortages
from sitlsp.charts.hours import hours_chart
from sitlsp.charts.shortages import shortage_chart
from sitlsp.ui import menu, parts, progress, session
from sitlsp.ui.text import plain
from sitlsp.workspace.store import SavedPlan

_MOST_CAUSES = 3  # more would push the timeline off the screen


@st.cache_resource(max_entries=32, show_spinner=False, hash_funcs={SavedPlan: lambda saved: saved.id})
def _shortages(saved: SavedPlan) -> list[Shortage]:
    return shortages(saved.instance, saved.result.plan, proven_optimal=saved.result.proven_optimal)


def causes(saved: SavedPlan, *, offers_search: bool = True) -> None:
    if not (short := _shortages(saved)):
        return
    st.warning(f"**This plan leaves demand unmet.**\n\n{_listed(short[:_MOST_CAUSES])}")
    if sum(len(shortage.units) for shortage in short) > 1:
        unmet = plain(words.units(saved.instance, saved.result.unmet_units))
        with st.expander(f"Every shortage: {unmet}, by product and cause"):
            st.markdown(_listed(short[_MOST_CAUSES:]))
            parts.chart(shortage_chart(short))
    is_unsettled = any(each.cause is Cause.NOT_ESTABLISHED for each in short)
    if offers_search and is_unsettled and not saved.result.proven_optimal:
        search_on_button(saved)


def search_on_button(saved: SavedPlan) -> None:
    def search_on() -> None:
        session.desk().search_on(saved)
        menu.go_to("solve")

    progress.longer_button(search_on)


def _listed(short: list[Shortage]) -> str:
    return "\n".join(
        f"- **{each.cause.value}:** {plain(each.in_words(4))}. {plain(each.why)}" for each in short
    )


def hours(saved: SavedPlan) -> None:
    neck = bottleneck(saved.instance, saved.result.plan, _shortages(saved))
    parts.section(
        "Where the hours go", "Busy is working, changing over or being washed, of the working hours."
    )
    st.markdown(plain(neck.sentence))
    parts.chart(hours_chart(saved.instance, saved.result.plan, bottleneck=neck.limits))
