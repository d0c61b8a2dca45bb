"""What the dashboard needs from Streamlit's server, which has no public way to ask for it.

All use of Streamlit's internals stands here, and the browser tests hold each.
"""

import time
from collections.abc import Callable
from functools import cache
from typing import Any

from streamlit import config
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx

from sitlsp.workspace import access

DOWNLOAD_GRACE_SECONDS = 60.0
_admitted: set[str] = set()  # the sessions whose visitors gave the password


@cache
def adjust() -> None:
    """Call it as early as can be: before the server starts, or else on its first request."""
    _drop_uploads_of_strangers()
    _keep_downloads_a_while()


def admit() -> None:
    """Lets this session upload files."""
    if context := get_script_run_ctx():
        _admitted.add(context.session_id)


def allow_only_this_machine(address: str) -> None:
    """From now on, a connection that calls the server by any other name is refused."""
    config.set_option("server.allowedHosts", access.allowed_hosts(address))


def _drop_uploads_of_strangers() -> None:
    """Streamlit keeps in memory what any session sends, whether or not its page has an upload box."""
    add_file = MemoryUploadedFileManager.add_file

    def add_if_admitted(manager: MemoryUploadedFileManager, session_id: str, file: Any) -> None:
        if session_id in _admitted or not access.password():
            add_file(manager, session_id, file)

    MemoryUploadedFileManager.add_file = add_if_admitted  # type: ignore[assignment,method-assign]


def _keep_downloads_a_while() -> None:
    """Streamlit forgets a button's download when the page is drawn again, while the browser still shows it.

    The first method forgets how to make the file, and the second the file that a click has made.
    """
    for name in ("_drop_deferred_id", "_delete_file"):
        if forget := getattr(MediaFileManager, name, None):
            setattr(MediaFileManager, name, _put_off(forget))


def _put_off(forget: Callable[[MediaFileManager, str], None]) -> Callable[[MediaFileManager, str], None]:
    """Streamlit asks again after every drawing of any page, and holds a lock while it does."""
    first_asked: dict[str, float] = {}

    def forget_if_due(manager: MediaFileManager, file_id: str) -> None:
        now = time.monotonic()
        if now - first_asked.setdefault(file_id, now) >= DOWNLOAD_GRACE_SECONDS:
            del first_asked[file_id]
            forget(manager, file_id)

    return forget_if_due
