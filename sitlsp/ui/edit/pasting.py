"""Catches a paste into the demand grid that has the products' names in its first column."""

from pathlib import Path

import streamlit as st

from sitlsp.editor.draft import names_in
from sitlsp.editor.pasting import pasted_demand
from sitlsp.model.faults import InputError
from sitlsp.ui.edit import editing
from sitlsp.workspace.desk import Desk

_SCRIPT = Path(__file__).with_name("paste.js").read_text(encoding="utf-8")


def demand_paste(desk: Desk, periods: list[str]) -> None:
    """`periods` are those in sight."""

    def take_paste() -> None:
        if not (text := st.session_state.demand_paste.get("pasted")):
            return
        try:
            draft, st.session_state.paste_note = pasted_demand(editing.current(desk).draft, text, periods)
            editing.change(desk, draft)
        except InputError as error:
            st.session_state.edit_refusal = str(error)

    # Registered on each run, as the registry is the server's and a test may start several.
    catcher = st.components.v2.component("demand_paste", js=_SCRIPT)
    products = names_in(editing.current(desk).draft, "products")
    catcher(
        key="demand_paste",
        data={"products": products},
        on_pasted_change=take_paste,
        on_late_change=editing.lay_out_again,
    )
