import os
import socket
import subprocess
from http.client import HTTPConnection

import pytest

from tests.cli.running import assert_refused, free_port, sitlsp, started, websocket_status


@pytest.mark.parametrize("host", ["0.0.0.0", "::", ""])
def test_the_app_needs_a_password_on_any_address_but_loopback(host):
    assert_refused(sitlsp("app", "--host", host, SITLSP_PASSWORD=""), "SITLSP_PASSWORD")


def test_a_busy_port_is_a_clear_error():
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        assert_refused(sitlsp("app", "--port", port), f"port {port} is in use")


def test_the_app_serves_on_loopback_and_says_where():
    port = free_port()
    with started("sitlsp", "app", "--port", port, "--no-browser", stdout=subprocess.PIPE, text=True) as app:
        assert any(f"http://127.0.0.1:{port}" in line for line in app.stdout)
        connection = HTTPConnection("127.0.0.1", port, timeout=60)
        connection.request("GET", "/")
        assert connection.getresponse().status == 200
        connection.close()
        statuses = [websocket_status(port, name) for name in ("rebound.localhost", "localhost", "[::1]")]
        assert statuses == [403, 101, 101]


def test_with_a_password_the_app_answers_to_any_name():
    port = free_port()
    options = {"stdout": subprocess.PIPE, "text": True, "env": os.environ | {"SITLSP_PASSWORD": "open"}}
    with started("sitlsp", "app", "--port", port, "--no-browser", **options) as app:
        assert any(str(port) in line for line in app.stdout)
        assert websocket_status(port, "planning.localhost") == 101
