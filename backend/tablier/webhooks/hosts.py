"""Where a webhook may go."""

from collections.abc import Collection

import httpx2

from tablier.errors import bad_input, quoted
from tablier.i18n import _

_DEFAULT_PORTS = {"http": 80, "https": 443}
_PORTS = range(1, 2**16)


def allowed_url(address: str, hosts: Collection[str]) -> httpx2.URL:
    """Parse an address as its sender will, and refuse it unless its host, or its host and port, is listed."""
    try:
        url = httpx2.URL(address)
        host = url.raw_host.decode("ascii").lower()
        port = _DEFAULT_PORTS[url.scheme] if url.port is None else url.port
    except (httpx2.InvalidURL, KeyError, ValueError):
        raise _not_an_address() from None
    if url.scheme not in _DEFAULT_PORTS or not host or url.userinfo or port not in _PORTS:
        raise _not_an_address()
    host = f"[{host}]" if ":" in host else host
    if host not in hosts and f"{host}:{port}" not in hosts:
        message = _(
            "Webhooks may not go to {host}. Add it to the server’s TABLIER_WEBHOOK_HOSTS, and restart it.",
            host=quoted(f"{host}:{port}"),
        )
        raise bad_input(message, field="url")
    return url


def _not_an_address() -> Exception:
    message = _("Give an address like https://gis.example.org/tablier, with no user name or password.")
    return bad_input(message, field="url")
