"""Hosts and web addresses that settings name."""

import ipaddress
from urllib.parse import urlsplit


def is_loopback(host: str) -> bool:
    """Names other than localhost do not count: whoever owns one decides where it points."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def is_secure(url: str) -> bool:
    """Tell whether an address is HTTPS, or else never leaves this machine."""
    try:
        parts = urlsplit(url)
        host, _port = parts.hostname or "", parts.port  # reading the port checks it
    except ValueError:
        return False
    return bool(host) and (parts.scheme == "https" or (parts.scheme == "http" and is_loopback(host)))
