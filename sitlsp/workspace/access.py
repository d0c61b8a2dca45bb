"""Who may open the dashboard: this machine alone, or whoever has the password."""

import ipaddress
import os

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
