"""Which addresses a webhook may point at."""

import re
import socket
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import urlsplit

from planner.domain.errors import InputError

_NAT64 = ip_network("64:ff9b::/96")
# Cloud metadata services that sit outside the link-local ranges.
_METADATA = {ip_address("fd00:ec2::254"), ip_address("100.100.100.200")}


@dataclass(frozen=True)
class Target:
    secure: bool
    host: str
    port: int
    path: str


def parse_target(url: str) -> Target:
    """Checks all that can be told without a name lookup. A plant's own private network is allowed."""
    if len(url) > 2000 or not re.fullmatch(r"[!-~]+", url):
        raise InputError.at("url", "must be at most 2,000 ASCII characters, with no spaces")
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError as error:
        raise InputError.at("url", f"is not a URL: {error}") from None
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise InputError.at("url", "must start with http:// or https:// and name a host")
    if "@" in parts.netloc:
        raise InputError.at("url", "must not hold a user name or password; verify the signature instead")
    if address := _literal(parts.hostname):
        guard_address(address)
    secure = parts.scheme == "https"
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    return Target(secure, parts.hostname, port or (443 if secure else 80), path)


def guard_address(address: IPv4Address | IPv6Address) -> None:
    if isinstance(address, IPv6Address):
        embedded = IPv4Address(int(address) & 0xFFFFFFFF) if address in _NAT64 else None
        address = address.ipv4_mapped or address.sixtofour or embedded or IPv6Address(int(address))
    if address.is_link_local or address.is_multicast or address.is_unspecified or address in _METADATA:
        raise InputError.at("url", f"{address} is a link-local, metadata, multicast or unspecified address")


def _literal(host: str) -> IPv4Address | IPv6Address | None:
    """The address that a host spells, in the old decimal, octal and hexadecimal ways too."""
    try:
        return ip_address(host)
    except ValueError:
        try:
            return IPv4Address(socket.inet_aton(host))
        except OSError:
            return None
