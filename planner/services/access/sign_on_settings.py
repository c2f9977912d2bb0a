"""The settings of single sign-on and of links, checked when the server starts."""

from collections.abc import Iterator, Mapping
from typing import Any
from urllib.parse import urlsplit

from planner.domain.access import ROLES
from planner.domain.errors import Problem

THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


def check_sign_on(settings: Mapping[str, Any]) -> Iterator[Problem]:
    if (public := settings["public_url"]) and not _scheme_and_host(public)[1]:
        yield Problem("PLANNER_PUBLIC_URL", f"must be like https://planner.example.com, not {public!r}")
    groups = any(settings[f"oidc_{role}_groups"] for role in ROLES)
    if not (groups or settings["oidc_issuer"] or settings["oidc_client_id"]):
        return
    if not is_private(issuer := settings["oidc_issuer"]):
        yield Problem("PLANNER_OIDC_ISSUER", f"must be the provider's https address, not {issuer!r}")
    if not settings["oidc_client_id"]:
        yield Problem("PLANNER_OIDC_CLIENT_ID", "is required for single sign-on")
    if "openid" not in settings["oidc_scopes"].split():
        yield Problem("PLANNER_OIDC_SCOPES", "must include openid")
    if not groups:
        yield Problem("PLANNER_OIDC_VIEWER_GROUPS", "is required, unless another role has groups")


def is_private(address: str) -> bool:
    """Whether nobody on the way can read or change what is sent there."""
    scheme, host = _scheme_and_host(address)
    return bool(host) and (scheme == "https" or host in THIS_MACHINE)


def _scheme_and_host(address: str) -> tuple[str, str]:
    try:
        parts = urlsplit(address)
    except ValueError:
        return "", ""
    return parts.scheme, (parts.hostname or "") if parts.scheme in ("http", "https") else ""
