"""Buttons that download a plant or a plan. A file is made only when its button is pressed."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from sitlsp.files.formats import INSTANCE_SUFFIXES, format_plan, format_tables, template_workbook
from sitlsp.methods.result import Result
from sitlsp.model.instance import Instance
from sitlsp.report import Compared, report_html
from sitlsp.ui.text import file_stem
from sitlsp.workspace.store import SavedPlan

_KINDS = {
    ".xlsx": ("Excel", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    ".zip": ("CSV files", "application/zip"),
    ".json": ("JSON", "application/json"),
    ".html": ("Report", "text/html"),
}


def _button(label: str, content: Callable[[], bytes], stem: str, suffix: str, **look: Any) -> None:
    st.download_button(label, content, stem + suffix, _KINDS[suffix][1], on_click="ignore", **look)


def plant_downloads(name: str, tables: Callable[[], dict[str, Any]]) -> None:
    def content(suffix: str) -> bytes:
        return format_tables(tables(), suffix)

    with st.popover("Download"):
        for suffix in INSTANCE_SUFFIXES:
            _button(
                f"Download the plant ({_KINDS[suffix][0]})",
                partial(content, suffix),
                file_stem(name),
                suffix,
                width="stretch",
            )


def plan_downloads(saved: SavedPlan) -> None:
    for suffix in (".xlsx", ".json"):
        content = partial(format_plan, saved.instance, saved.result, suffix)
        _button(
            f"Download the plan ({_KINDS[suffix][0]})",
            content,
            f"{file_stem(saved.instance.name)}-plan",
            suffix,
        )


def report_download(
    instance: Instance, result: Result, plan_name: str, compared: Sequence[Compared] = (), **look: Any
) -> None:
    _button(
        "Download the report",
        lambda: report_html(instance, result, compared, plan_name=plan_name).encode(),
        f"{file_stem(instance.name)}-report",
        ".html",
        help="One file for managers, which opens in any browser and prints on A4. It takes a few seconds.",
        **look,
    )


def page_download(label: str, page: Callable[[], str], name: str) -> None:
    _button(label, lambda: page().encode(), file_stem(name), ".html")


def template_download() -> None:
    _button(
        "Download a template to fill in",
        template_workbook,
        "plant-template",
        ".xlsx",
        type="tertiary",
        key="template",
    )
