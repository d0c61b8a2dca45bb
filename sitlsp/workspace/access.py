"""Who may open the dashboard: this machine alone, or whoever has the password."""

import hmac
import ipaddress
import os
import secrets
from urllib.parse import urlsplit

PASSWORD_VARIABLE = "SITLSP_PASSWORD"
# A browser sends the sign-in cookie only to these: the pages' connection, and the downloads.
GUARDED_FOLDERS = ("_stcore", "media")
_keys: dict[str, str] = {}  # by cookie
_tickets: dict[tuple[str, str], str] = {}  # the cookie that each fetches, by folder and ticket


def password() -> str | None:
    """A blank one counts as none."""
    given = os.environ.get(PASSWORD_VARIABLE, "")
    return given if given.strip() else None


def sign_in() -> dict[str, str]:
    """For a browser that gave the password: a key for it to store, and a ticket that fetches its cookie.

    It needs both to come back. Scripts cannot read the cookie, and other ports cannot read the key.
    """
    cookie, key, ticket = (secrets.token_urlsafe(32) for _ in range(3))
    _keys[cookie] = key
    _tickets.update({(folder, ticket): cookie for folder in GUARDED_FOLDERS})
    return {"key": key, "ticket": ticket}


def cookie_for(folder: str, ticket: str) -> str | None:
    """Only once, as the page's scripts have seen the ticket."""
    return _tickets.pop((folder, ticket), None)


def key_of(cookie: str | None) -> str | None:
    """None unless this process gave the cookie out."""
    return _keys.get(cookie or "")


def is_same_secret(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(errors="surrogatepass"), secret.encode(errors="surrogatepass"))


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
