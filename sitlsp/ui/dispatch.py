"""The dispatch lists on the Schedule page."""

import pandas as pd
import streamlit as st

from sitlsp.analysis import dispatch
from sitlsp.model.instance import Instance
from sitlsp.model.plan import Plan
from sitlsp.ui.parts import choice, finder


def line_lists(instance: Instance, plan: Plan) -> None:
    lists = dispatch.line_lists(instance, plan)
    with st.container(horizontal=True):
        key = f"dispatch-line-{instance.fingerprint}"
        line = choice("Line", list(lists), key=key)
        parts = _chosen(lists[line], f"{key}-{line}")
    _table(instance, parts)


def syrup_room_list(instance: Instance, plan: Plan) -> None:
    _table(instance, _chosen(dispatch.syrup_room_list(instance, plan), f"dispatch-{instance.fingerprint}"))


def _chosen(parts: list[dispatch.Part], key: str) -> list[dispatch.Part]:
    titles = list(dict.fromkeys(part.title for part in parts))
    title = finder("Day", titles, "All days", f"{key}-day")
    return [part for part in parts if title in (None, part.title)]


def _table(instance: Instance, parts: list[dispatch.Part]) -> None:
    if not parts:
        st.markdown("Nothing is planned.")
        return
    columns = dispatch.columns_in_use(parts)
    rows = [
        ["" if position else part.title, *(row[name] for name in columns)]
        for part in parts
        for position, row in enumerate(part.rows)
    ]
    looks = {
        name: st.column_config.TextColumn(
            dispatch.header(instance, name), alignment="right" if name in dispatch.NUMERIC else "left"
        )
        for name in columns
    }
    looks["Day"] = st.column_config.TextColumn(width="medium")
    st.dataframe(pd.DataFrame(rows, columns=["Day", *columns]), hide_index=True, column_config=looks)
