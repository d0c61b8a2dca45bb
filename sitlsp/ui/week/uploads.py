"""Next week's files: what was made, the counted stock, and new tables. They stay with the desk."""

import streamlit as st

from sitlsp.files.actuals import kind_of
from sitlsp.ui import parts
from sitlsp.ui.text import plain
from sitlsp.ui.week import updating
from sitlsp.workspace import corrections
from sitlsp.workspace.corrections import KINDS
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import new_id


def view(desk: Desk) -> None:
    """An upload box is empty again after a change of page, so its files move to the desk at once."""
    box = st.session_state.setdefault("roll-box", new_id())
    label = "**What was made, the counted stock and new demand,** in any number of files"
    if new := updating.uploaded_tables(label, f"roll-{box}"):
        for name, content in new.items():
            corrections.put_file(desk, name, kind_of(name, content), content)
        st.session_state["roll-box"] = new_id()
        st.rerun()

    def change_kind(name: str, content: bytes, key: str) -> None:
        corrections.put_file(desk, name, st.session_state[key], content)

    for number, (name, (kind, content)) in enumerate(corrections.of(desk).uploads().items()):
        with st.container(horizontal=True, vertical_alignment="center", key=f"change-{number}"):
            st.markdown(plain(name), width="stretch")
            st.session_state[key := f"holds-{name}"] = kind
            parts.choice("It holds", KINDS, 260, key=key, on_change=change_kind, args=(name, content, key))
            st.button(
                "Remove", f"remove-{name}", type="tertiary", on_click=corrections.drop_file, args=(desk, name)
            )
    _paste(desk)


def _paste(desk: Desk) -> None:
    def take(kind: str) -> None:
        if text := st.session_state["pasted-actuals"].strip("\r\n "):
            corrections.put_file(desk, f"{KINDS[kind]} (pasted).csv", kind, text.encode(errors="replace"))

    with st.expander("Or paste an export"), st.form("paste-actuals", clear_on_submit=True, border=False):
        st.text_area("With its row of headers", key="pasted-actuals", height=130)
        with st.container(horizontal=True):
            for kind in filter(None, KINDS):
                st.form_submit_button(f"It is {KINDS[kind].lower()}", on_click=take, args=(kind,))
