"""Single sign-on: OpenID Connect's code flow, and a role from the person's groups.

An attempt is one random secret that the browser keeps. Its state, nonce and PKCE verifier all follow from
it, so the server stores nothing for someone who is not signed in, and any process can finish the attempt.
"""

import hmac
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, cast

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.base_client import BaseApp, OAuth2Mixin, OpenIDMixin
from authlib.integrations.requests_client import OAuth2Session
from joserfc import jwt
from joserfc.errors import JoseError
from joserfc.jwk import KeySet
from requests import RequestException
from requests.adapters import HTTPAdapter
from requests.exceptions import SSLError

from planner.domain.access import ROLES, Identity
from planner.domain.errors import ForbiddenError, NotFoundError
from planner.services.access.claims import Claims, name_in, role_in, why_no_role
from planner.services.settings import Settings, is_private
from planner.services.trust import about_authorities, tls_context
from planner.wording import say

log = logging.getLogger(__name__)
_TIMEOUT_S = 10
_ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri")


class _Trusting(HTTPAdapter):
    """By itself, requests trusts no authority of the system's or the company's."""

    def init_poolmanager(self, *given: Any, **options: Any) -> None:
        super().init_poolmanager(*given, **options, ssl_context=tls_context())

    def proxy_manager_for(self, *given: Any, **options: Any) -> Any:
        return super().proxy_manager_for(*given, **options, ssl_context=tls_context())


class _Session(OAuth2Session):
    def __init__(self, *given: Any, **options: Any) -> None:
        super().__init__(*given, **options)
        self.mount("https://", _Trusting())


class _Provider(OAuth2Mixin, OpenIDMixin, BaseApp):
    client_cls = _Session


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
        sources: dict[str, Claims] = {"ID token": claims}
        if not (role_in(settings, claims) and name_in(claims)):
            sources |= _further_claims(provider, granted, claims)
    roles = [role for own in sources.values() if (role := role_in(settings, own))]
    if not roles:
        log.warning("single sign-on found no role: %a", why_no_role(settings, sources))
        raise _refused(say("You are in no group that has a role here. Ask an admin."))
    name = next(filter(None, map(name_in, sources.values())), str(claims["sub"]))
    printable = "".join(filter(str.isprintable, name)).strip()[:100]
    return Identity(f"{issuer} {claims['sub']!a}", printable, max(roles, key=ROLES.index))


def _further_claims(provider: _Provider, granted: Mapping[str, Any], claims: Claims) -> dict[str, Claims]:
    """Those of UserInfo, and of an access token that the provider has signed, if they are of this person.

    That token has just come from the provider itself, and its audience is seldom this client.
    """
    found: dict[str, Claims] = {}
    if is_private(provider.server_metadata.get("userinfo_endpoint", "")):
        try:
            found["UserInfo answer"] = provider.userinfo(token=granted)
        except (RequestException, ValueError) as error:
            log.warning("the provider's UserInfo gave no usable answer: %r", error)
    # Many providers' access tokens are opaque.
    with suppress(JoseError, ValueError):
        signed = provider.server_metadata["id_token_signing_alg_values_supported"]
        own = jwt.decode(
            granted["access_token"], KeySet.import_key_set(provider.fetch_jwk_set()), signed
        ).claims
        if own.get("iss") == claims["iss"]:
            found["access token"] = own
    return {source: own for source, own in found.items() if own.get("sub") == claims["sub"]}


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
        methods = described.get("token_endpoint_auth_methods_supported") or ()
        if (
            settings.oidc_client_secret
            and "client_secret_post" in methods
            and "client_secret_basic" not in methods
        ):
            provider.client_kwargs["token_endpoint_auth_method"] = "client_secret_post"
        yield provider
    except (JoseError, AuthlibBaseError) as error:
        raise _refused(say("The provider's answer was refused: {cause}", cause=str(error)[:200])) from None
    except (RequestException, ValueError, KeyError, TypeError) as error:
        hint = f"; {about_authorities()}" if isinstance(error, SSLError) else ""
        log.warning("%s gave no usable answer: %r%s", issuer, error, hint)
        raise _refused(say("The provider gave no usable answer. Try again, or use a token.")) from None


def _description(provider: _Provider, issuer: str) -> dict[str, Any]:
    """Read here, since what Authlib makes of another issuer differs from one of its versions to the next."""
    with _Session() as session:
        address = f"{issuer}/.well-known/openid-configuration"
        answer = session.request("GET", address, timeout=_TIMEOUT_S, withhold_token=True)
    answer.raise_for_status()
    provider.server_metadata.update(answer.json())
    if (named := str(provider.server_metadata["issuer"])).rstrip("/") != issuer:
        raise _refused(
            say("The provider's issuer is {issuer!r}, not PLANNER_OIDC_ISSUER.", issuer=named[:200])
        )
    return provider.server_metadata


def _derived(attempt: str, purpose: str) -> str:
    return hmac.new(attempt.encode(), purpose.encode(), "sha256").hexdigest()


def _refused(cause: str) -> ForbiddenError:
    log.info("single sign-on refused: %a", str(cause))
    return ForbiddenError.at("", cause)
