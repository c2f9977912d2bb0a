"""The settings, all read from the environment."""

import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from datetime import time
from typing import Any, Self
from urllib.parse import urlsplit

from planner.domain import limits
from planner.domain.access import ROLES
from planner.domain.errors import Problem, refuse

LONGEST_SOLVE_S = 3600


@dataclass(frozen=True)
class Settings:
    """Each field is the variable PLANNER_ plus its name in capitals; docs/operating.md describes them."""

    plan_at: int = 5 * 60
    horizon_days: int = 14
    replan_delay_s: float = 10
    auto_publish: bool = False
    time_limit_s: float = 30
    lease_s: float = 30
    trusted_proxy: str | None = None
    log_level: str = "INFO"
    cores: int | None = None
    keep_drafts_days: int | None = None
    keep_absences_days: int | None = None
    keep_log_days: int | None = None
    public_url: str = ""
    oidc_issuer: str = ""
    oidc_client_id: str = ""
    oidc_client_secret: str = field(default="", repr=False)
    oidc_scopes: str = "openid profile email"
    oidc_groups_claim: str = "groups"
    oidc_admin_groups: str = ""
    oidc_planner_groups: str = ""
    oidc_viewer_groups: str = ""
    oidc_display_groups: str = ""

    @property
    def usable_cores(self) -> int:
        """Each takes a process with its own copy of the plant, so more than eight have to be asked for."""
        allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.cores or min(allowed or 1, 8)

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> Self:
        values, problems = {}, []
        for setting in fields(cls):
            name = f"PLANNER_{setting.name.upper()}"
            if text := environment.get(name, "").strip():
                parse, wanted = _PARSERS.get(setting.name, (str, "text"))
                try:
                    values[setting.name] = parse(text)
                except (ValueError, KeyError):
                    problems.append(Problem(name, f"must be {wanted}, not {text!r}"))
        refuse(problems)
        settings = cls(**values)
        refuse(check_sign_on(vars(settings)))
        return settings


def _minutes(text: str) -> int:
    at = time.fromisoformat(text.zfill(5))
    return at.hour * 60 + at.minute


def _between(kind: type[int | float], least: float, most: float) -> tuple[Callable[[str], float], str]:
    def parse(text: str) -> float:
        if not least <= kind(text) <= most:
            raise ValueError(text)
        return kind(text)

    return parse, f"a {'whole ' * (kind is int)}number from {least} to {most}"


_YES_NO = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(("0", "false", "no", "off"), False)
_LEVELS = {level: level for level in ("DEBUG", "INFO", "WARNING", "ERROR")}
_PARSERS: dict[str, tuple[Callable[[str], Any], str]] = {
    "plan_at": (_minutes, "a time of day as HH:MM"),
    "horizon_days": _between(int, 1, limits.DAYS_PER_REQUEST),
    "replan_delay_s": _between(float, 0, 3600),
    "auto_publish": (lambda text: _YES_NO[text.lower()], "true or false"),
    "time_limit_s": _between(float, 0.001, LONGEST_SOLVE_S),
    "lease_s": _between(float, 1, 3600),
    "log_level": (lambda text: _LEVELS[text.upper()], "one of " + ", ".join(_LEVELS)),
    "cores": _between(int, 1, 64),
    **dict.fromkeys(("keep_drafts_days", "keep_absences_days", "keep_log_days"), _between(int, 1, 36_500)),
}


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
