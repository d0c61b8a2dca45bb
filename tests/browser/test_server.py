"""Who gets through the door, and downloads from a page that is being drawn again."""

import json
import uuid
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.forward_msg_queue import ForwardMsgQueue

from sitlsp.files import limits
from sitlsp.ui.server import adjust
from tests.browser.driving import serving
from tests.cli.running import websocket_status


def test_a_bare_streamlit_run_serves_only_this_machines_names(browser, visit, tmp_path):
    with serving(tmp_path) as server:
        port = urlsplit(server.url).port
        # Chromium itself leads every name under .localhost to this machine.
        stranger = visit(server._replace(url=f"http://rebound.localhost:{port}"))
        stranger.open()
        stranger.see("opens only as")
        assert not stranger.page.get_by_role("heading", level=1).count()
        assert websocket_status(port, "rebound.localhost") == 403
        assert websocket_status(port, "localhost") == 101


def test_uploads_and_downloads_need_the_password(visit, tmp_path):
    with serving(tmp_path, password="open") as server:
        visitor, messages, statuses = visit(server), [], set()
        visitor.page.on("response", lambda response: statuses.add(response.status))
        visitor.page.on("websocket", lambda socket: socket.on("framereceived", lambda m: messages.append(m)))
        visitor.open()
        visitor.see("This dashboard needs a password")
        session = _session_id(messages)
        _put(visitor, session, b"before the password")
        assert _put(visitor, session, b"", announced_bytes=limits.FILE_BYTES * 6 // 5) == 413
        visitor.type("Password", "open")
        visitor.press("Open the dashboard")
        visitor.see("Total cost")
        assert _put(visitor, session, b"after") == 204
        assert _uploaded_bytes(visitor) == len(b"after")

        with visitor.page.expect_download() as started:
            visitor.press("Download the plan (JSON)")
        assert json.loads(started.value.path().read_bytes())["runs"]
        assert 403 not in statuses  # as the fonts might be, which are in a folder named media too
        stranger = visit(server)
        assert stranger.context.request.get(started.value.url).status == 403

        cookies = [each for each in visitor.context.cookies() if each["name"].startswith("sitlsp_sign_in")]
        assert {(each["path"], each["httpOnly"]) for each in cookies} == {
            ("/_stcore", True),
            ("/media", True),
        }
        stranger.context.add_cookies(visitor.context.cookies())  # all that another port could learn
        stranger.open()
        stranger.see("This dashboard needs a password")


def _session_id(messages):
    return next(filter(None, (ForwardMsg.FromString(m).new_session.initialize.session_id for m in messages)))


def _put(visitor, session, content, announced_bytes=None):
    """As the upload box sends a file."""
    token = next(each["value"] for each in visitor.context.cookies() if each["name"] == "_streamlit_xsrf")
    body = b'--x\r\nContent-Disposition: form-data; name="f"; filename="plant.json"\r\n\r\n'
    body += content + b"\r\n--x--\r\n"
    headers = {
        "Cookie": f"_streamlit_xsrf={token}",
        "X-Xsrftoken": token,
        "Content-Type": "multipart/form-data; boundary=x",
        "Content-Length": announced_bytes or len(body),
    }
    with closing(HTTPConnection(urlsplit(visitor.url).netloc)) as connection:
        connection.request("PUT", f"/_stcore/upload_file/{session}/{uuid.uuid4()}", body, headers)
        return connection.getresponse().status


def _uploaded_bytes(visitor):
    metrics = visitor.context.request.get(f"{visitor.url}/_stcore/metrics?families=cache_memory_bytes")
    return sum(int(line.split()[-1]) for line in metrics.text().splitlines() if "UploadedFileManager" in line)


def test_a_download_comes_with_the_last_edit_though_the_browser_lags(visitor, tmp_path):
    line = _LaggingLine(visitor.page)
    visitor.open("edit")
    line.is_lagging = True
    visitor.press("New plant")
    line.wait_until_the_server_has_drawn()
    visitor.press("Download")
    with visitor.page.expect_download(timeout=30_000) as started:
        visitor.press("Download the plant (JSON)")
    started.value.save_as(tmp_path / "plant.json")
    assert json.loads((tmp_path / "plant.json").read_bytes())["name"] == "New plant"


def test_a_new_drawing_keeps_the_address_of_a_download_that_is_not_yet_sent():
    adjust()
    unsent, address, text = ForwardMsgQueue(), ForwardMsg(), ForwardMsg()
    address.backend_operation_response.request_id = "a download"
    text.delta.new_element.markdown.body = "of the last drawing"
    unsent.enqueue(address)
    unsent.enqueue(text)
    unsent.clear(retain_lifecycle_msgs=True)  # as a session does when its page starts to run
    assert unsent.flush() == [address]


class _LaggingLine:
    """While it lags, the browser gets none of the server's new drawing."""

    def __init__(self, page):
        self.is_lagging = False
        self._page = page
        self._has_drawn = False
        page.route_web_socket("**/_stcore/stream", self._connect)

    def _connect(self, socket):
        def pass_on(message):
            kind = ForwardMsg.FromString(message).WhichOneof("type")
            if not self.is_lagging or kind == "backend_operation_response":
                socket.send(message)
            elif kind == "script_finished":
                self._has_drawn = True

        socket.connect_to_server().on_message(pass_on)

    def wait_until_the_server_has_drawn(self):
        while not self._has_drawn:
            self._page.wait_for_timeout(50)
        self._page.wait_for_timeout(200)  # it clears up just after
