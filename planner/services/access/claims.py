"""A person's name and role, from what a sign-on provider claims of them."""

from collections.abc import Iterator, Mapping
from typing import Any

from planner.domain.access import ROLES, Role
from planner.services.settings import Settings

Claims = Mapping[str, Any]

_NAMES = ("preferred_username", "email", "upn", "name")
_NOT_GROUPS = ("aud", "amr", "allowed-origins", "scp")
_MOST_TOLD = 20


def name_in(claims: Claims) -> str | None:
    return next((str(claims[key]) for key in _NAMES if claims.get(key)), None)


def role_in(settings: Settings, claims: Claims) -> Role | None:
    """The highest. Keycloak writes a group as its path, so `/planners` counts as `planners` too."""
    groups = _groups(claims, settings.oidc_groups_claim)
    groups |= {name.removeprefix("/") for name in groups}
    for role in reversed(ROLES):
        # A directory's own names hold commas, so a list of those is parted by semicolons.
        listed: str = getattr(settings, f"oidc_{role}_groups")
        if groups & {name.strip() for name in listed.split(";" if ";" in listed else ",")} - {""}:
            return role
    return None


def why_no_role(settings: Settings, sources: Mapping[str, Claims]) -> str:
    """For the log: which claims came, and what to set."""
    claim = settings.oidc_groups_claim
    came = "; ".join(f"the {source} has {', '.join(sorted(own)[:50])}" for source, own in sources.items())
    if any("_claim_names" in own or own.get("hasgroups") for own in sources.values()):
        advice = (
            "The person has more groups than the provider puts in a token. Have it send only the groups that "
            "are assigned to this application, or use app roles and set PLANNER_OIDC_GROUPS_CLAIM=roles"
        )
    elif groups := sorted(set().union(*(_groups(own, claim) for own in sources.values()))):
        advice = f"{claim} holds {groups[:_MOST_TOLD]}. Name one in PLANNER_OIDC_VIEWER_GROUPS or its like"
    elif lists := sorted({path for own in sources.values() for path in _lists(own)}):
        advice = f"There is no {claim}. Set PLANNER_OIDC_GROUPS_CLAIM to one of {lists[:_MOST_TOLD]}"
    else:
        advice = (
            f"There is no {claim}. Have the provider send it, which may take a scope in PLANNER_OIDC_SCOPES"
        )
    return f"{came}. {advice}"


def _groups(claims: Claims, claim: str) -> set[str]:
    """A claim's name may hold dots, as an address does. Otherwise they lead into it: `realm_access.roles`."""
    found: Any = claims
    for step in [claim] if claim in claims else claim.split("."):
        found = found.get(step) if isinstance(found, Mapping) else None
    return set() if found is None else set(map(str, found if isinstance(found, list) else [found]))


def _lists(claims: Claims, within: str = "") -> Iterator[str]:
    for name, value in claims.items():
        if isinstance(value, Mapping):
            yield from _lists(value, f"{within}{name}.")
        elif isinstance(value, list) and name not in _NOT_GROUPS:
            yield within + name
