"""Buttons that download a plant, a plan or a study. A file is made only when its button is pressed."""

from collections.abc import Callable
from functools import partial
from math import ceil
from typing import Any

import streamlit as st

from sitlsp.files.formats import INSTANCE_SUFFIXES, format_plan, format_tables
from sitlsp.model.instance import Instance
from sitlsp.model.shifts import WEEK_HOURS
from sitlsp.report import lists_html, report_html
from sitlsp.report.compared import WhatIf
from sitlsp.ui import session
from sitlsp.ui.text import attempt, file_stem
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.saved_answers import saved_what_ifs
from sitlsp.workspace.store import SavedPlan

_USUAL_WHAT_IFS = 3  # the newest
_KINDS = {
    ".xlsx": ("Excel", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    ".zip": ("CSV files", "application/zip"),
    ".json": ("JSON", "application/json"),
    ".html": ("Report", "text/html"),
    ".csv": ("CSV", "text/csv"),
}


def file_download(label: str, content: Callable[[], bytes], stem: str, suffix: str, **look: Any) -> None:
    st.download_button(label, content, stem + suffix, _KINDS[suffix][1], on_click="ignore", **look)


def plant_downloads(name: str, tables: Callable[[], dict[str, Any]]) -> None:
    def content(suffix: str) -> bytes:
        return format_tables(tables(), suffix)

    with st.popover("Download"):
        for suffix in INSTANCE_SUFFIXES:
            label = f"Download the plant ({_KINDS[suffix][0]})"
            file_download(label, partial(content, suffix), file_stem(name), suffix, width="stretch")


def plan_downloads(saved: SavedPlan) -> None:
    standing, stem = session.desk().standing(saved), f"{file_stem(saved.instance.name)}-plan"
    for suffix in (".xlsx", ".json"):
        content = partial(format_plan, saved.instance, saved.result, suffix, standing)
        file_download(f"Download the plan ({_KINDS[suffix][0]})", content, stem, suffix)


def report_download(desk: Desk, saved: SavedPlan, **contents: Any) -> None:
    """`contents` go to `report_html`, and say what the report holds beside the plan."""
    names: dict[str, Any] = {"plan_name": saved.name, "standing": desk.standing(saved)}
    page = partial(report_html, saved.instance, saved.result, **names, **contents)
    meaning = "For managers. It opens in any browser, and prints on two A4 pages. It takes a few seconds."
    page_download("Download the report", page, f"{saved.instance.name}-report", help=meaning)


def full_tick() -> bool:
    meaning = "Adds orders, costs, stock, every week's timeline and the floor's lists to the two pages."
    return st.checkbox("Full report", key="full-report", help=meaning, persist_state="session")


def printouts(desk: Desk, saved: SavedPlan) -> None:
    """The floor's lists and the report, with what they are to hold."""
    instance, standing, own = saved.instance, desk.standing(saved), desk.own_plan()
    with st.popover("What to print"):
        most = max(1, ceil(instance.horizon / WEEK_HOURS - 1e-6))
        weeks = st.number_input("Weeks in the floor's lists", 1, most, key=f"list-weeks-{most}")
        full, what_ifs = full_tick(), _chosen_what_ifs(desk, instance)
    lists = partial(lists_html, instance, saved.result.plan, weeks, plan_name=saved.name, standing=standing)
    page_download("Download the floor's lists", lists, f"{instance.name}-lists")
    compared = {own.name: own.result} if own and own.id != saved.id else None
    report_download(desk, saved, compared=compared, what_ifs=what_ifs, full=full)


def _chosen_what_ifs(desk: Desk, instance: Instance) -> list[tuple[str, WhatIf]]:
    """Reading them checks all their plans again, so it waits for the tick."""
    if st.checkbox("Add saved what-ifs to the report", key="with-what-ifs", persist_state="session"):
        with attempt("**The what-ifs cannot be read.**"):
            saved = {each.id: each for each in saved_what_ifs(desk.store, instance)}
            chosen = st.multiselect(
                "What-ifs",
                saved,
                list(saved)[:_USUAL_WHAT_IFS],
                format_func=lambda key: saved[key].name,
                placeholder="Choose" if saved else "This plant has none yet",
            )
            return [(saved[key].name, saved[key].found) for key in chosen]
    return []


def page_download(label: str, page: Callable[[], str], name: str, **look: Any) -> None:
    file_download(label, lambda: page().encode(), file_stem(name), ".html", **look)
