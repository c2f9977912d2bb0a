from datetime import UTC, datetime

import pytest

from planner.domain.working_days import next_working_day
from planner.services.access import tokens as grants
from planner.services.access.tokens import authenticate, session_token
from planner.services.plant.reads import get_plant
from planner.web.visit import SESSION
from tests.web.visitors import Visitor


@pytest.fixture
def stranger(app):
    return Visitor(app)


def test_a_token_signs_in_and_leads_to_the_page_asked_for(planned, stranger):
    _, secret = grants.create_token(planned, "test", "line lead", "planner")
    page = stranger.open("/cell?code=A&crew=2").press("Sign in", {"token": f" {secret} "})
    assert page.address == "/cell?code=A&crew=2" and "line lead · planner" in page.text
    cookie = stranger.client.get_cookie(SESSION)
    assert (cookie.http_only, cookie.same_site, cookie.secure) == (True, "Lax", False)
    assert secret not in cookie.value


def test_only_the_first_admin_is_told_to_make_a_token(db, stranger):
    advice = "The first sign-in lasts 14 days."
    assert advice in stranger.open(f"/sign-in/{grants.first_admin_link(db, 'test')}").text
    own, _ = grants.create_token(db, "test", "manager", "admin")
    assert advice not in stranger.open(f"/sign-in/{grants.create_link(db, own)}").text


def test_a_wrong_token_is_refused_and_not_echoed(stranger):
    page = stranger.open("/sign-in").press("Sign in", {"token": "plt_mistyped"})
    assert page.status == 403 and "is not known" in page.text
    assert "plt_mistyped" not in page.response.text and stranger.client.get_cookie(SESSION) is None


def test_the_sign_in_form_needs_its_csrf_token(db, stranger):
    _, secret = grants.create_token(db, "test", "line lead", "planner")
    assert stranger.client.post("/sign-in", data={"token": secret}).status_code == 403
    assert stranger.open("/sign-in").press("Sign in", {"token": secret, "csrf": "0" * 64}).status == 403
    assert stranger.client.get_cookie(SESSION) is None


@pytest.mark.parametrize(
    "then", ["https://example.test/", "//example.test", "/\\example.test", "/\t/example.test"]
)
def test_signing_in_never_leads_to_another_site(db, app, admin, then):
    link = grants.create_link(db, admin.token)
    assert app.test_client().get(f"/sign-in/{link}", query_string={"then": then}).location == "/"


def test_a_link_works_once_and_lands_on_the_next_working_day(planned, app, admin, stranger):
    link = f"/sign-in/{grants.create_link(planned, admin.token)}"
    assert stranger.client.head(link).status_code == 200
    assert stranger.open(link).address == f"/day/{next_working_day(get_plant(planned), datetime.now(UTC))}"
    assert "still signed in as the admin" in stranger.open(link).text
    second = Visitor(app).open(link)
    assert second.status == 403 and "has been used or has expired" in second.text


def test_the_cookie_is_secure_over_https(db, app, admin):
    response = app.test_client().get(
        f"/sign-in/{grants.create_link(db, admin.token)}", base_url="https://localhost"
    )
    assert "Secure" in response.headers["Set-Cookie"]


def test_signing_out_ends_the_session_itself(planned, viewer):
    secret = viewer.client.get_cookie(SESSION).value
    assert "You are signed out" in viewer.open("/cells").press("Sign out").text
    assert session_token(planned, secret) is None


def test_an_admin_lets_a_display_in_and_revokes_it(planned, admin, stranger):
    page = admin.open("/access").press("Create token", {"name": "hall 2", "role": "display"})
    secret, link = (field.attributes["value"] for field in page.all("input", "secret"))
    assert authenticate(planned, secret).role == "display"
    assert stranger.open(link).address == "/wall"
    again, other_tab = admin.open("/access"), admin.open("/access")
    assert secret not in again.response.text
    assert len(again.press("Sign-in link for hall 2").all("input", "secret")) == 1
    again.press("Revoke hall 2")
    assert stranger.open("/wall").address.startswith("/sign-in")
    assert "has been revoked" in other_tab.press("Sign-in link for hall 2").text


def test_revoking_the_last_admin_asks_first(planned, admin):
    grants.create_token(planned, "test", "deputy", "admin")
    assert admin.open("/access").press("Revoke deputy").status == 200
    asked = admin.open("/access").press("Revoke the admin")
    assert asked.status != 200 and [one.id for one in grants.active_tokens(planned)] == [admin.token.id]
    assert asked.press("Revoke it all the same").address.startswith("/sign-in")
    assert not grants.active_tokens(planned)
