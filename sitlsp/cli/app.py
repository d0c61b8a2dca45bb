"""`sitlsp app`"""

import errno
import os
import socket
import sys
import threading
import time
import webbrowser

import click

from sitlsp.bundled import APP_ROOT
from sitlsp.cli.terminal import say
from sitlsp.files import limits
from sitlsp.model.faults import InputError
from sitlsp.workspace import access

# Given as flags, these hold whatever a user's own Streamlit configuration says.
_SERVER_FLAGS = {
    "browser.gatherUsageStats": "false",
    "server.headless": "true",  # or Streamlit asks for an e-mail address
    "server.enableCORS": "true",
    "server.enableXsrfProtection": "true",
    "runner.fastReruns": "false",
    "server.fileWatcherType": "none",
    "server.maxUploadSize": str(limits.FILE_BYTES // limits.MEGABYTE),
    "logger.hideWelcomeMessage": "true",  # it would ask an outside service for this machine's address
}


@click.command("app")
@click.option("--port", type=click.IntRange(1, 65535), default=8501, help="The port to listen on.")
@click.option("--host", default="127.0.0.1", help="The address. Any but loopback needs SITLSP_PASSWORD.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
def command(port: int, host: str, no_browser: bool) -> None:
    """Open the dashboard."""
    if not access.is_loopback(host) and not access.password():
        raise InputError(
            f"other machines could reach the app on {host!r}; set a password in the environment variable "
            "SITLSP_PASSWORD, or leave out --host"
        )
    _check_port(host, port)
    flags = _SERVER_FLAGS | {"server.address": host, "server.port": str(port)}
    from streamlit.web import cli as streamlit_cli

    from sitlsp.ui import server

    server.adjust()
    reachable = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    threading.Thread(target=_announce, args=(reachable, port, not no_browser), daemon=True).start()
    options = [f"--{name}={value}" for name, value in flags.items()]
    options += [f"--server.allowedHosts={name}" for name in access.allowed_hosts(host)]
    streamlit_cli.main(["run", str(APP_ROOT / "streamlit_app.py"), *options], prog_name="streamlit")


def _announce(host: str, port: int, opens_browser: bool) -> None:
    """Waits until the server answers."""
    while True:
        try:
            socket.create_connection((host, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.2)
    address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    say(f"The dashboard is at {address} (Ctrl-C closes it)")
    # Without a screen, Python would start a text browser in this terminal.
    has_screen = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
    if opens_browser and has_screen:
        webbrowser.open(address)


def _check_port(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with socket.socket(family) as trial:
            if os.name == "posix":  # or a port that was closed a moment ago would count as busy
                trial.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            trial.bind((host, port))
    except (OSError, TypeError) as error:  # TypeError is what a malformed host name raises
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(
                f"port {port} is in use; close what uses it, or choose another with --port"
            ) from None
        raise InputError(f"cannot listen on {host}, port {port}: {error}") from None
