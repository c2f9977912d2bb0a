"""Single sign-on: OpenID Connect's code flow, and a role from the person's groups.

An attempt is one random secret that the browser keeps. Its state, nonce and PKCE verifier all follow from
it, so the server stores nothing for someone who is not signed in, and any process can finish the attempt.
"""

import hmac
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, cast

import requests
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.base_client import BaseApp, OAuth2Mixin, OpenIDMixin
from authlib.integrations.requests_client import OAuth2Session
from joserfc.errors import JoseError
from requests import RequestException

from planner.domain.access import ROLES, Identity, Role
from planner.domain.errors import ForbiddenError, NotFoundError
from planner.services.settings import Settings, is_private
from planner.wording import say

log = logging.getLogger(__name__)
_TIMEOUT_S = 10
_ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri")


class _Provider(OAuth2Mixin, OpenIDMixin, BaseApp):
    client_cls = OAuth2Session


def provider_address(settings: Settings, attempt: str, back: str) -> str:
    """Where to send the browser. `back` is where the provider returns it to."""
    with _provider(settings) as provider:
        parts = {name: _derived(attempt, name) for name in ("state", "nonce", "code_verifier")}
        return str(provider.create_authorization_url(back, **parts)["url"])


def identify(settings: Settings, attempt: str, back: str, answer: Mapping[str, str]) -> Identity:
    """Who the provider's answer says that this is. It is refused unless it answers this very attempt."""
    state = answer.get("state", "").encode(errors="replace")
    if not attempt or not hmac.compare_digest(state, _derived(attempt, "state").encode()):
        raise _refused(say("The answer's state is not that of a sign-in begun in this browser. Try again."))
    if "code" not in answer:
        raise _refused(say("The provider refused: {cause!r}", cause=answer.get("error", "")[:100]))
    with _provider(settings) as provider:
        issuer = provider.server_metadata["issuer"]
        if answer.get("iss", issuer) != issuer:
            raise _refused(say("The answer is from another issuer than PLANNER_OIDC_ISSUER."))
        verifier = _derived(attempt, "code_verifier")
        granted = provider.fetch_access_token(back, code=answer["code"], code_verifier=verifier)
        # Authlib by itself takes any audience from a token that names us as the authorised party.
        expected: dict[str, Any] = {"iss": {"values": [issuer]}, "aud": {"values": [settings.oidc_client_id]}}
        claims = provider.parse_id_token(granted, _derived(attempt, "nonce"), expected)
        if not claims:
            raise _refused(say("The provider sent no ID token."))
        groups = _groups(claims, settings.oidc_groups_claim)
        if groups is None and is_private(provider.server_metadata.get("userinfo_endpoint", "")):
            more = provider.userinfo(token=granted)
            groups = _groups(more, settings.oidc_groups_claim) if more["sub"] == claims["sub"] else None
    name = next(claims[key] for key in ("preferred_username", "email", "name", "sub") if claims.get(key))
    printable = "".join(filter(str.isprintable, str(name))).strip()[:100]
    return Identity(f"{issuer} {claims['sub']!a}", printable, _role(settings, groups or set()))


@contextmanager
def _provider(settings: Settings) -> Iterator[_Provider]:
    """Its description and keys are read afresh, so that a change of keys needs no restart."""
    if not (issuer := settings.oidc_issuer.rstrip("/")):
        raise NotFoundError.at("", say("Single sign-on is not set up on this server."))
    provider = _Provider(
        cast(Any, None),
        client_id=settings.oidc_client_id,
        client_secret=settings.oidc_client_secret or None,
        client_kwargs={
            "scope": settings.oidc_scopes,
            "code_challenge_method": "S256",
            "default_timeout": _TIMEOUT_S,
        },
    )
    try:
        described = _description(provider, issuer)
        if not all(is_private(described[name]) for name in _ENDPOINTS):
            raise _refused(say("The provider names an address that is not https."))
        # A provider may offer tokens with no signature, or one that its published keys cannot check.
        offered = described.get("id_token_signing_alg_values_supported") or ["RS256"]
        signed = [name for name in offered if name != "none" and not name.startswith("HS")]
        described["id_token_signing_alg_values_supported"] = signed or ["RS256"]
        yield provider
    except (JoseError, AuthlibBaseError) as error:
        raise _refused(say("The provider's answer was refused: {cause}", cause=str(error)[:200])) from None
    except (RequestException, ValueError, KeyError, TypeError) as error:
        log.warning("%s gave no usable answer: %r", issuer, error)
        raise _refused(say("The provider gave no usable answer. Try again, or use a token.")) from None


def _description(provider: _Provider, issuer: str) -> dict[str, Any]:
    """Read here, since what Authlib makes of another issuer differs from one of its versions to the next."""
    answer = requests.get(f"{issuer}/.well-known/openid-configuration", timeout=_TIMEOUT_S)
    answer.raise_for_status()
    provider.server_metadata.update(answer.json())
    if (named := str(provider.server_metadata["issuer"])).rstrip("/") != issuer:
        raise _refused(
            say("The provider's issuer is {issuer!r}, not PLANNER_OIDC_ISSUER.", issuer=named[:200])
        )
    return provider.server_metadata


def _groups(claims: Mapping[str, Any], claim: str) -> set[str] | None:
    """A claim's name may hold dots, as an address does. Otherwise they lead into it: `realm_access.roles`."""
    found: Any = claims
    for step in [claim] if claim in claims else claim.split("."):
        found = found.get(step) if isinstance(found, Mapping) else None
    return None if found is None else set(map(str, found if isinstance(found, list) else [found]))


def _role(settings: Settings, groups: set[str]) -> Role:
    for role in reversed(ROLES):
        # A directory's own names hold commas, so a list of those is parted by semicolons.
        listed: str = getattr(settings, f"oidc_{role}_groups")
        if groups & {name.strip() for name in listed.split(";" if ";" in listed else ",")} - {""}:
            return role
    raise _refused(say("You are in no group that has a role here. Ask an admin."))


def _derived(attempt: str, purpose: str) -> str:
    return hmac.new(attempt.encode(), purpose.encode(), "sha256").hexdigest()


def _refused(cause: str) -> ForbiddenError:
    log.info("single sign-on refused: %a", str(cause))
    return ForbiddenError.at("", cause)
