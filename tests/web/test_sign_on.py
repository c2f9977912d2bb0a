"""Single sign-on, against a provider that runs on this machine."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from operator import attrgetter
from threading import Thread
from urllib.parse import parse_qsl, urlencode, urlsplit

import oidc_provider_mock
import pytest
import requests
import time_machine
from authlib.oauth2 import OAuth2Request
from authlib.oauth2.rfc6750 import BearerTokenGenerator
from joserfc import jwt
from joserfc.jwk import RSAKey
from oidc_provider_mock._app import AuthorizationCodeGrant, OpenIDCode
from oidc_provider_mock._storage import storage
from werkzeug.serving import make_server

from planner.domain.errors import InputError
from planner.services.access.tokens import active_tokens
from planner.services.settings import Settings
from planner.web.visit import SESSION
from tests.authority import server_tls
from tests.web.visitors import Visitor

ENVIRONMENT = {
    "PLANNER_OIDC_ISSUER": "https://login.example.test",
    "PLANNER_OIDC_CLIENT_ID": "planner",
    "PLANNER_OIDC_CLIENT_SECRET": "not for the log",
    "PLANNER_OIDC_ADMIN_GROUPS": "cn=it,ou=groups;",
    "PLANNER_OIDC_PLANNER_GROUPS": "planners, leads",
    "PLANNER_OIDC_VIEWER_GROUPS": "staff",
    "PLANNER_OIDC_DISPLAY_GROUPS": "screens",
}


def adapt_mock(patch):
    """oidc-provider-mock 0.3.4 counts on two things that Authlib 1.10's server has dropped."""
    if hasattr(OAuth2Request, "redirect_uri"):
        return
    # A request has its parameters only on its payload.
    for name in ("data", "redirect_uri"):
        patch.setattr(OAuth2Request, name, property(attrgetter(f"payload.{name}")), raising=False)
    # Nothing calls `get_jwt_config`, where the mock gives its key and its issuer.
    if "get_jwt_config" in vars(OpenIDCode):
        for name, method in {
            "resolve_client_private_key": lambda self, _: self.get_jwt_config(None)["key"],
            "get_client_claims": lambda self, _: {"iss": self.get_jwt_config(None)["iss"]},
        }.items():
            patch.setattr(OpenIDCode, name, method, raising=False)


@pytest.fixture(scope="module")
def issuer():
    with pytest.MonkeyPatch.context() as patch:
        adapt_mock(patch)
        with oidc_provider_mock.run_server_in_thread(require_nonce=True) as server:
            yield f"http://localhost:{server.server_port}"


@pytest.fixture(autouse=True)
def configure(app, issuer, monkeypatch):
    def change(**settings):
        runtime = app.extensions["planner"]
        app.extensions["planner"] = replace(runtime, settings=replace(runtime.settings, **settings))

    monkeypatch.setenv("NO_PROXY", "localhost")
    change(**vars(Settings.from_environment(ENVIRONMENT | {"PLANNER_OIDC_ISSUER": issuer})))
    return change


def changed(address, **query):
    parts = urlsplit(address)
    return parts._replace(query=urlencode(dict(parse_qsl(parts.query)) | query)).geturl()


@pytest.fixture
def answer(issuer):
    """The address that the provider sends a visitor back to, once they have signed in there."""

    def sign_in_there(visitor, claims=None, start="/sign-on", form=None, **query):
        person = {"preferred_username": "lead.7", **({"groups": ["leads"]} if claims is None else claims)}
        requests.put(f"{issuer}/users/u7", json=person, timeout=30).raise_for_status()
        there = changed(visitor.client.get(start).location, **query)
        assert there.startswith(issuer) and "code_challenge_method=S256" in there
        sent = requests.post(there, data=form or {"sub": "u7"}, allow_redirects=False, timeout=30)
        return sent.headers["Location"]

    return sign_in_there


def assert_refused(visitor, address, told):
    page = visitor.open(address)
    assert page.status == 403 and told in page.text
    assert visitor.client.get_cookie(SESSION) is None and not active_tokens(visitor.runtime.db)


def test_signing_on_leads_to_the_page_asked_for(app, planned, answer):
    visitor = Visitor(app)
    (link,) = (a for a in visitor.open("/cell?code=A").all("a") if "company account" in a.text)
    back = answer(visitor, start=link.attributes["href"])
    page = visitor.open(back)
    assert page.address == "/cell?code=A" and "lead.7 · planner" in page.text
    assert visitor.open(back).status == 403


@pytest.mark.parametrize(
    ("claim", "claims", "role"),
    [
        ("groups", {"groups": ["staff", "cn=it,ou=groups", "other"]}, "admin"),
        ("groups", {"groups": "staff"}, "viewer"),
        ("groups", {"groups": ["/planners"]}, "planner"),
        ("realm.roles", {"realm": {"roles": ["screens"]}}, "display"),
        ("https://example.test/groups", {"https://example.test/groups": ["planners"]}, "planner"),
    ],
)
def test_the_role_is_the_highest_of_a_person_s_groups(app, db, answer, configure, claim, claims, role):
    configure(oidc_groups_claim=claim)
    visitor = Visitor(app)
    assert visitor.open(answer(visitor, claims)).status == 200
    assert [token.role for token in active_tokens(db)] == [role]


@pytest.mark.parametrize("claims", [{}, {"groups": []}, {"groups": ["", "lead", "cn=it"]}])
def test_someone_in_no_listed_group_is_refused(app, answer, claims):
    visitor = Visitor(app)
    assert_refused(visitor, answer(visitor, claims), "no group that has a role")


@pytest.mark.parametrize(
    ("claims", "advice"),
    [
        ({"groups": ["welders"]}, "welders"),
        ({"roles": ["leads"]}, "Set PLANNER_OIDC_GROUPS_CLAIM to one of"),
        ({"hasgroups": True}, "more groups than the provider puts in a token"),
        ({"_claim_names": {"groups": "src1"}}, "more groups than the provider puts in a token"),
    ],
)
def test_the_log_says_what_to_set_for_someone_without_a_role(app, answer, caplog, claims, advice):
    visitor = Visitor(app)
    assert_refused(visitor, answer(visitor, claims), "no group that has a role")
    assert advice in caplog.text


@pytest.fixture
def reissue(monkeypatch):
    """Has the provider sign other claims than it meant to, or sign with another key."""

    def arrange(claims, key=None, without=None):
        encode = jwt.encode

        def other(header, payload, own, *more, **named):
            sent = {name: value for name, value in (payload | claims).items() if name != without}
            return encode(header, sent, key or own, *more, **named)

        monkeypatch.setattr(jwt, "encode", other)

    return arrange


@pytest.mark.parametrize(
    ("claims", "told"),
    [
        ({"iss": "https://other.example.test"}, "'iss'"),
        ({"aud": ["another client"]}, "'aud'"),
        ({"aud": ["another client"], "azp": "planner"}, "'aud'"),
        ({"nonce": "another"}, "'nonce'"),
        ({"exp": 1}, "expired"),
    ],
)
def test_a_token_that_is_not_for_this_sign_in_is_refused(app, answer, reissue, claims, told):
    reissue(claims)
    visitor = Visitor(app)
    assert_refused(visitor, answer(visitor), told)


def test_a_token_without_a_nonce_or_with_another_s_signature_is_refused(app, answer, reissue):
    visitor = Visitor(app)
    reissue({}, without="nonce")
    assert_refused(visitor, answer(visitor), "'nonce'")
    reissue({}, key=RSAKey.generate_key(2048))
    assert_refused(visitor, answer(visitor), "answer was refused")


def test_groups_that_the_token_lacks_are_asked_for(app, answer, reissue):
    reissue({}, without="groups")
    visitor = Visitor(app)
    assert "lead.7 · planner" in visitor.open(answer(visitor)).text


@pytest.mark.parametrize(
    ("claims", "without", "name"),
    [
        ({}, "preferred_username", "lead.7"),
        ({"preferred_username": None, "upn": "lead.7@example.test"}, None, "lead.7@example.test"),
        ({"preferred_username": None}, None, "u7"),
    ],
    ids=["only in UserInfo", "only as upn", "nowhere"],
)
def test_a_person_s_name_is_taken_from_where_the_provider_gives_it(
    app, answer, reissue, claims, without, name
):
    reissue({}, without=without)
    visitor = Visitor(app)
    assert f"{name} · planner" in visitor.open(answer(visitor, {"groups": ["leads"], **claims})).text


@pytest.fixture
def access_token(issuer, configure, monkeypatch):
    """Has the provider put a role in its access token and nowhere else, as Keycloak does."""

    def arrange(key=None, **claims):
        def signed(**_):
            own = RSAKey.import_key(storage.jwk.as_dict(is_private=True))
            payload = {"iss": issuer, "sub": "u7", "realm_access": {"roles": ["planners"]}, **claims}
            return jwt.encode({"alg": "RS256", "kid": own.kid}, payload, key or own)

        generate = BearerTokenGenerator(signed)
        monkeypatch.setattr(BearerTokenGenerator, "__call__", lambda _, *a, **k: generate.generate(*a, **k))

    configure(oidc_groups_claim="realm_access.roles")
    return arrange


def test_a_role_that_is_only_in_the_access_token_counts(app, answer, access_token):
    access_token()
    visitor = Visitor(app)
    assert "lead.7 · planner" in visitor.open(answer(visitor, {})).text


def test_an_access_token_of_another_person_issuer_or_key_gives_no_role(app, answer, access_token):
    visitor = Visitor(app)
    for other in ({"sub": "u8"}, {"iss": "https://other.example.test"}, {"key": RSAKey.generate_key(2048)}):
        access_token(**other)
        assert_refused(visitor, answer(visitor, {}), "no group that has a role")


@pytest.mark.parametrize("method", ["client_secret_post", "client_secret_basic"])
def test_the_secret_is_sent_in_the_only_way_that_the_provider_takes(app, answer, monkeypatch, method):
    read, offered = requests.Response.json, {"token_endpoint_auth_methods_supported": [method]}
    monkeypatch.setattr(requests.Response, "json", lambda self: read(self) | offered)
    monkeypatch.setattr(AuthorizationCodeGrant, "TOKEN_ENDPOINT_AUTH_METHODS", [method])
    visitor = Visitor(app)
    assert "lead.7 · planner" in visitor.open(answer(visitor)).text


@pytest.fixture
def secure_issuer(tmp_path, configure, monkeypatch):
    server = make_server("127.0.0.1", 0, oidc_provider_mock.app(), ssl_context=server_tls(tmp_path))
    Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    configure(oidc_issuer=(address := f"https://127.0.0.1:{server.server_port}"))
    yield address
    server.shutdown()


def test_a_provider_under_a_private_authority_needs_ssl_cert_file(
    app, secure_issuer, tmp_path, monkeypatch, caplog
):
    visitor, authority = Visitor(app), str(tmp_path / "authority.pem")
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    assert_refused(visitor, "/sign-on", "no usable answer")
    assert "point SSL_CERT_FILE at" in caplog.text
    monkeypatch.setenv("SSL_CERT_FILE", authority)
    person, browser = (
        {"preferred_username": "lead.7", "groups": ["leads"]},
        {"verify": authority, "timeout": 30},
    )
    requests.put(f"{secure_issuer}/users/u7", json=person, **browser).raise_for_status()
    there = visitor.client.get("/sign-on").location
    sent = requests.post(there, data={"sub": "u7"}, allow_redirects=False, **browser)
    assert "lead.7 · planner" in visitor.open(sent.headers["Location"]).text


def test_an_answer_to_another_attempt_is_refused(app, answer):
    visitor = Visitor(app)
    for state in ("", "é", "0" * 64):
        assert_refused(visitor, changed(answer(visitor), state=state), "state is not")
    assert_refused(Visitor(app), answer(visitor), "state is not")
    assert_refused(visitor, changed(answer(visitor), code="mistyped"), "invalid_grant")
    assert_refused(visitor, changed(answer(visitor), iss="https://other.example.test"), "another issuer")
    denied = changed(answer(visitor), error="access_denied").replace("code=", "other=")
    assert_refused(visitor, denied, "access_denied")


def test_a_provider_that_is_not_the_one_set_is_refused(app, issuer, configure, monkeypatch):
    configure(oidc_issuer=f"{issuer}/no-such-realm")
    assert_refused(Visitor(app), "/sign-on", "no usable answer")
    configure(oidc_issuer=issuer)
    read = requests.Response.json
    monkeypatch.setattr(requests.Response, "json", lambda self: read(self) | {"issuer": "https://a.test"})
    assert_refused(Visitor(app), "/sign-on", "issuer is 'https://a.test'")


def test_a_session_ends_with_a_change_of_role_and_after_twelve_hours(app, admin, answer):
    desk, laptop, phone = Visitor(app), Visitor(app), Visitor(app)
    desk.open(answer(desk))
    laptop.open(answer(laptop))
    assert desk.open("/wall").address == "/wall"
    phone.open(answer(phone, {"groups": ["staff"]}))
    assert desk.open("/wall").address.startswith("/sign-in") and phone.open("/wall").address == "/wall"
    with time_machine.travel(datetime.now(UTC) + timedelta(hours=12, minutes=1)):
        assert phone.open("/wall").address.startswith("/sign-in")
    token = active_tokens(admin.runtime.db)[-1]
    linked = admin.client.post(f"/access/{token.id}/link", data={"csrf": admin.csrf})
    assert linked.status_code == 409 and "single sign-on only" in linked.text


def test_an_attempt_begins_and_ends_at_the_public_address(app, configure):
    configure(public_url="https://planner.example.test/")
    client = app.test_client()
    moved = client.get("/sign-on?then=/wall").location
    assert moved.startswith("https://planner.example.test/sign-on?")
    query = dict(parse_qsl(urlsplit(client.get(moved).location).query))
    assert query["redirect_uri"] == "https://planner.example.test/sign-on/return"


def test_it_is_not_offered_unless_it_is_set_up(app, configure):
    configure(**vars(Settings()))
    assert "company account" not in Visitor(app).open("/sign-in").text
    assert Visitor(app).open("/sign-on").status == 404


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("OIDC_ISSUER", "http://login.example.test"),
        ("OIDC_ISSUER", ""),
        ("OIDC_CLIENT_ID", ""),
        ("OIDC_SCOPES", "profile"),
        ("PUBLIC_URL", "planner.example.test"),
    ],
)
def test_a_wrong_setting_is_named_at_the_start(name, value):
    assert "not for the log" not in repr(Settings.from_environment(ENVIRONMENT))
    with pytest.raises(InputError, match=f"PLANNER_{name}"):
        Settings.from_environment(ENVIRONMENT | {f"PLANNER_{name}": value})
