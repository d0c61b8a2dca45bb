"""The pages, and the ways from one to another."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import streamlit as st
from streamlit.navigation.page import StreamlitPage

# The stem of each file in pages/, with its title. The first is the first screen.
TITLES = {
    "schedule": "Schedule",
    "plant": "Plant",
    "edit": "Edit",
    "solve": "Solve",
    "what_if": "What if",
    "next_week": "Next week",
    "compare": "Compare",
    "study": "Study",
    "saved": "Saved",
}
_FIRST = next(iter(TITLES))


def pages(render: Callable[[str], None]) -> list[StreamlitPage]:
    listed = {
        stem: st.Page(
            partial(render, stem),
            title=title,
            url_path="home" if stem == _FIRST else stem,
            default=stem == _FIRST,
        )
        for stem, title in TITLES.items()
    }
    st.session_state.pages = listed
    # Streamlit serves the first page only at "/", so its own address leads there.
    alias = st.Page(partial(go_to, _FIRST), title=TITLES[_FIRST], url_path=_FIRST, visibility="hidden")
    return [*listed.values(), alias]


def go_to(stem: str) -> None:
    st.switch_page(st.session_state.pages[stem])


def button_to(stem: str, label: str, kind: Literal["primary", "secondary"] = "secondary") -> None:
    if st.button(label, type=kind):
        go_to(stem)
