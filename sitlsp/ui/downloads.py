"""Buttons that download a plant, a plan or a study. A file is made only when its button is pressed."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import ceil
from typing import Any

import streamlit as st

from sitlsp.analysis.words import DRAFT
from sitlsp.files.formats import INSTANCE_SUFFIXES, format_plan, format_tables, template_workbook
from sitlsp.methods.result import Result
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
            file_download(
                f"Download the plant ({_KINDS[suffix][0]})",
                partial(content, suffix),
                file_stem(name),
                suffix,
                width="stretch",
            )


def plan_downloads(saved: SavedPlan) -> None:
    standing = session.desk().standing(saved)
    for suffix in (".xlsx", ".json"):
        content = partial(format_plan, saved.instance, saved.result, suffix, standing)
        file_download(
            f"Download the plan ({_KINDS[suffix][0]})",
            content,
            f"{file_stem(saved.instance.name)}-plan",
            suffix,
        )


def report_download(
    instance: Instance,
    result: Result,
    plan_name: str,
    compared: Mapping[str, Result] | None = None,
    *,
    what_ifs: Sequence[tuple[str, WhatIf]] = (),
    standing: str = DRAFT,
    full: bool | None = None,
) -> None:
    """With a tick for the full report, unless the caller has asked for that."""
    is_full = full_tick() if full is None else full
    page = partial(
        report_html,
        instance,
        result,
        compared,
        what_ifs=what_ifs,
        full=is_full,
        plan_name=plan_name,
        standing=standing,
    )
    meaning = "For managers. It opens in any browser, and prints on two A4 pages. It takes a few seconds."
    page_download("Download the report", page, f"{instance.name}-report", help=meaning)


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
    report_download(
        instance, saved.result, saved.name, compared, what_ifs=what_ifs, standing=standing, full=full
    )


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


def template_download() -> None:
    file_download(
        "Download a template to fill in",
        template_workbook,
        "plant-template",
        ".xlsx",
        type="tertiary",
        key="template",
    )
