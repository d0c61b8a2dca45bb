"""Each browser's desk. A reload starts a new Streamlit session, so a cookie leads it back."""

import secrets
import threading
from collections import OrderedDict

import streamlit as st

from sitlsp.workspace.desk import Desk

_MOST_BROWSERS = 200
_last_desks: OrderedDict[str, Desk] = OrderedDict()
_lock = threading.Lock()


def desk() -> Desk:
    """This tab's desk. A new tab starts with a copy of the one that its browser used last."""
    if "desk" not in st.session_state:
        token = st.context.cookies.get(_cookie_name())
        with _lock:
            last = _last_desks.get(token or "")
        st.session_state.desk = last.copy() if last else Desk.resumed()
        st.session_state.browser = token if last else secrets.token_urlsafe(32)
    return st.session_state.desk


def is_known_browser() -> bool:
    """Whether this browser has had a desk. Its cookie is a secret that only this process gives out."""
    with _lock:
        return "desk" in st.session_state or st.context.cookies.get(_cookie_name()) in _last_desks


def remember_browser() -> None:
    current, token = desk(), st.session_state.browser
    with _lock:
        _last_desks[token] = current
        _last_desks.move_to_end(token)
        if len(_last_desks) > _MOST_BROWSERS:
            _last_desks.popitem(last=False)
    cookie = f"'{_cookie_name()}={token}; path=/; SameSite=Strict'"
    secure = "(location.protocol == 'https:' ? '; Secure' : '')"
    with st.container(key="unseen"):
        st.html(f"<script>document.cookie = {cookie} + {secure}</script>", unsafe_allow_javascript=True)


def _cookie_name() -> str:
    """Cookies do not tell ports apart, and two dashboards may run on one machine."""
    return f"sitlsp_{st.get_option('server.port')}"
