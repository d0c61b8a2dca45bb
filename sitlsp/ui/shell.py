"""What every page has: the menu, the password, this browser's desk, and news of its searches."""

import importlib.util
from functools import cache
from pathlib import Path
from types import ModuleType

import streamlit as st

from sitlsp.bundled import APP_ROOT
from sitlsp.ui import gate, menu, progress, server, session
from sitlsp.workspace.searches import prepare_in_background

_HERE = Path(__file__).parent


def main() -> None:
    """Streamlit runs a page's own file when a deep link is its first request, so each of them calls this."""
    server.adjust()
    st.set_page_config(page_title="sitlsp", page_icon=str(_HERE / "icon.svg"), layout="wide")
    st.logo(str(_HERE / "logo.svg"), size="large")
    st.html(_HERE / "style.css")
    page = st.navigation(menu.pages(_render), position="top")
    if gate.is_open():
        st.set_page_config(page_title=f"{page.title} · sitlsp")
        page.run()


def _render(stem: str) -> None:
    desk = session.desk()
    desk.collect()
    desk.refresh()
    session.lead_back()
    with st.container(key="news"):
        progress.news(desk, stem)
    prepare_in_background()
    _page_module(stem).render()
    desk.notices = ()  # only now, as a page that is cut short is not seen
    session.remember()


@cache
def _page_module(stem: str) -> ModuleType:
    """pages/ is a plain folder beside the entry script, and not a package."""
    spec = importlib.util.spec_from_file_location(f"sitlsp_page_{stem}", APP_ROOT / "pages" / f"{stem}.py")
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
