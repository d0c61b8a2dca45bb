"""What the dashboard needs from Streamlit's server, which has no public way to ask for it.

All use of its internals stands here, and the browser tests hold each.
"""

import time
from collections.abc import Callable
from functools import cache
from typing import Any

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import Receive, Scope, Send
from streamlit import config
from streamlit.runtime import forward_msg_queue
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.web.server.starlette.starlette_path_security_middleware import PathSecurityMiddleware

from sitlsp.workspace import access

DOWNLOAD_GRACE_SECONDS = 60.0
_admitted: set[str] = set()  # the sessions whose visitors gave the password


@cache
def adjust() -> None:
    """Call it as early as can be: before the server starts, or else on its first request."""
    _drop_uploads_of_strangers()
    _keep_downloads_a_while()
    _keep_download_addresses()
    _guard_requests()


def admit() -> None:
    """Lets this session upload files."""
    if context := get_script_run_ctx():
        _admitted.add(context.session_id)


def allow_only_this_machine(address: str) -> None:
    """From now on, a connection that calls the server by any other name is refused."""
    config.set_option("server.allowedHosts", access.allowed_hosts(address))


def cookie_name() -> str:
    """Cookies do not tell ports apart, and two dashboards may run on one machine."""
    return f"sitlsp_sign_in_{config.get_option('server.port')}"


def _guard_requests() -> None:
    """Every request passes this middleware, and under `streamlit run` it is too late to add another."""
    serve = PathSecurityMiddleware.__call__

    async def guarded(middleware: PathSecurityMiddleware, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and access.password() and (answer := _own_answer(Request(scope))):
            await answer(scope, receive, send)
        else:
            await serve(middleware, scope, receive, send)

    PathSecurityMiddleware.__call__ = guarded  # type: ignore[assignment,method-assign]


def _own_answer(request: Request) -> Response | None:
    """Hands out the sign-in cookie, and refuses a download without it."""
    *folders, last = request.scope["path"].split("/")
    if folders and last == "sign-in":
        if (cookie := access.cookie_for(folders[-1], request.headers.get("Sitlsp-Ticket", ""))) is None:
            return Response(status_code=403)
        # With no path, it holds for the request's folder, whatever a proxy has put before that.
        answer, is_secure = Response(status_code=204), request.headers.get("Origin", "").startswith("https:")
        answer.set_cookie(
            cookie_name(), cookie, path=None, secure=is_secure, httponly=True, samesite="strict"
        )
        return answer
    base = config.get_option("server.baseUrlPath").split("/")
    is_font = [*filter(None, folders)] == [*filter(None, base), "static", "media"]
    if "media" in folders and not is_font and not access.key_of(request.cookies.get(cookie_name())):
        return PlainTextResponse("This download needs the dashboard's password.", 403)
    return None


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


def _keep_download_addresses() -> None:
    """A new drawing drops what is not yet sent. Without its file's address, a button would spin for good."""
    forward_msg_queue._LIFECYCLE_MSG_TYPES |= {"backend_operation_response"}


def _put_off(forget: Callable[[MediaFileManager, str], None]) -> Callable[[MediaFileManager, str], None]:
    """Streamlit asks again after every drawing of any page, and holds a lock while it does."""
    first_asked: dict[str, float] = {}

    def forget_if_due(manager: MediaFileManager, file_id: str) -> None:
        now = time.monotonic()
        if now - first_asked.setdefault(file_id, now) >= DOWNLOAD_GRACE_SECONDS:
            del first_asked[file_id]
            forget(manager, file_id)

    return forget_if_due
