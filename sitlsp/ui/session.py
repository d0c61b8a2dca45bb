"""Each tab's desk. A reload or a restart begins a new Streamlit session, which `tab.js` leads back to it."""

import threading
import zlib
from collections import OrderedDict
from contextlib import suppress
from pathlib import Path

import streamlit as st

from sitlsp.ui import parts
from sitlsp.workspace import resuming
from sitlsp.workspace.database import StoreError
from sitlsp.workspace.desk import Desk
from sitlsp.workspace.store import home, new_id

_MOST_IN_MEMORY = 200
_desks: OrderedDict[str, Desk] = OrderedDict()  # with their searches and their Undo, which no file holds
_lock = threading.Lock()


def desk() -> Desk:
    """This tab's desk. A new tab starts with a copy of the one that its browser used last."""
    if "desk" not in st.session_state:
        last = st.context.cookies.get(cookie_name(home()))
        _take_up(last if isinstance(last, str) else "")
    return st.session_state.desk


def _take_up(desk_id: str) -> None:
    """As a copy with an id of its own, since a duplicated tab asks for the same one."""
    with _lock:
        known = _desks.get(desk_id)
    taken = known.copy() if known else resuming.stored_desk(desk_id)
    st.session_state.update(desk=taken, desk_ids=[new_id(), desk_id], desk_written=None)


def remember() -> None:
    """Call it when the desk may have changed."""
    current, state = desk(), st.session_state
    desk_id = state.setdefault("desk_ids", [new_id()])[0]
    with _lock:
        _desks[desk_id] = current
        _desks.move_to_end(desk_id)
        if len(_desks) > _MOST_IN_MEMORY:
            _desks.popitem(last=False)
    with suppress(StoreError):  # a page on which work is typed says so itself
        if state.get("desk_written") != (digest := resuming.digest(current)):
            resuming.store_desk(current, desk_id)
            state.desk_written = digest


def lead_back() -> None:
    """Call it before a page acts on the desk: the cookie may have led to another tab's."""
    remember()
    ids, has_work = st.session_state.desk_ids, resuming.has_unsaved_work(desk())
    tab = parts.script("tab", {"cookie": cookie_name(home()), "desks": ids, "hasWork": has_work}, own=None)
    if (own := tab.get("own")) and own not in ids:
        _take_up(str(own))
        st.rerun()


def cookie_name(folder: Path) -> str:
    """One for each folder of saved work, as two dashboards may run on one machine."""
    return f"sitlsp_desk_{zlib.crc32(bytes(folder.absolute())):x}"
