"""Who may open the dashboard: this machine alone, or whoever has the password."""

import ipaddress
import os
from urllib.parse import urlsplit

PASSWORD_VARIABLE = "SITLSP_PASSWORD"


def password() -> str | None:
    """A blank one counts as none."""
    given = os.environ.get(PASSWORD_VARIABLE, "")
    return given if given.strip() else None


def is_loopback(host: str | None) -> bool:
    """A server with no address listens on all of them."""
    try:
        return host is not None and (host.casefold() == "localhost" or ipaddress.ip_address(host).is_loopback)
    except ValueError:
        return False


def allowed_hosts(address: str) -> list[str]:
    """The names by which a browser may call a server on that address.

    With no password, only this machine's own: a web page could point any other name at it (DNS rebinding).
    """
    return ["*"] if password() else list(dict.fromkeys(["localhost", "127.0.0.1", "::1", address]))


def names_this_machine(host_header: str) -> bool:
    try:
        return is_loopback(urlsplit(f"//{host_header}").hostname)
    except ValueError:
        return False
