"""The password that guards every page."""

import threading
import time
from uuid import uuid4

import streamlit as st

from sitlsp.ui import parts, server
from sitlsp.workspace import access

_WRONG_GUESS_SECONDS = 1.0
_guessing = threading.Lock()


def is_open() -> bool:
    """Whether the visitor may see the page. If not, this has drawn the reason or the password form."""
    password = access.password()
    if not password:
        return _is_private()
    state, key = st.session_state, access.key_of(st.context.cookies.get(server.cookie_name()))
    if "sign_in" not in state and key:
        stored = parts.script("sign_in", {"asker": state.setdefault("asker", uuid4().hex)}, stored=None).get(
            "stored"
        )
        if stored is None:  # the browser answers in a moment
            return False
        if access.is_same_secret(str(stored), key):
            state.sign_in = {}
            st.rerun()
    if "sign_in" not in state:
        _ask(password)
        return False
    parts.script("sign_in", state.sign_in | {"folders": access.GUARDED_FOLDERS})
    server.admit()
    return True


def _is_private() -> bool:
    """Whether only this machine can reach the server, and the visitor calls it by this machine's name."""
    address = st.get_option("server.address")
    if not access.is_loopback(address):
        st.error(
            "This dashboard can be reached from other machines and has no password, so it stays closed. "
            f"Start it again with `{access.PASSWORD_VARIABLE}` set, or with `--server.address 127.0.0.1`."
        )
        return False
    # A bare `streamlit run` has let its first visitors in under any name.
    server.allow_only_this_machine(address)
    if not access.names_this_machine(st.context.headers.get("Host", address)):
        st.error(
            "With no password, this dashboard opens only as `localhost` or `127.0.0.1`. "
            f"To reach it by another name, start it again with `{access.PASSWORD_VARIABLE}` set."
        )
        return False
    return True


def _ask(password: str) -> None:
    with st.container(horizontal_alignment="center"), st.form("password", width=420):
        st.subheader("This dashboard needs a password", anchor=False)
        given = st.text_input("Password", type="password", autocomplete="current-password")
        if st.form_submit_button("Open the dashboard", type="primary"):
            # One guess at a time for the whole server, so that many tabs guess no faster than one.
            with _guessing:
                is_right = access.is_same_secret(given, password)
                time.sleep(0 if is_right else _WRONG_GUESS_SECONDS)
            if is_right:
                st.session_state.sign_in = access.sign_in()
                st.rerun()
            st.error("That is not the password.")
