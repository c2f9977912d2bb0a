"""Every route of the pages is walked, so a new one cannot be left unguarded."""

import pytest
from sqlalchemy.exc import OperationalError

from planner.domain.access import ROLES
from tests import roles
from tests.small_plant import MONDAY, contents
from tests.web.visitors import Visitor


def routes(app):
    """Each guarded route's method, an address for it, and the least role that it is meant to take."""
    for rule, method, role in roles.routes(app, "PAGES"):
        if role != "anyone":
            values = {argument: MONDAY if argument == "day" else 999 for argument in rule.arguments}
            yield method, rule.build(values)[1] + f"?code=A&date={MONDAY}&days=1", role


def test_every_route_outside_the_api_belongs_to_the_guarded_pages(app):
    others = [rule.rule for rule in app.url_map.iter_rules() if not rule.endpoint.startswith("board.")]
    assert [rule for rule in others if not rule.startswith(("/api/", "/healthz", "/metrics"))] == []


def test_every_route_sends_a_stranger_to_sign_in(app, planned):
    client, before = app.test_client(), contents(planned)
    for method, address, _ in routes(app):
        response = client.open(address, method=method)
        assert (response.status_code, response.location.partition("?")[0]) == (303, "/sign-in"), address
    assert contents(planned) == before


@pytest.mark.mostly_slow(quick=1)
@pytest.mark.parametrize("role", ROLES)
def test_every_route_admits_exactly_the_roles_meant(app, planned, role):
    for method, address, needed in routes(app):
        visitor = Visitor(app, role)
        response = visitor.client.open(address, method=method, data={"csrf": visitor.csrf})
        assert response.status_code < 500, address
        sent_on = needed != "display" and response.location == "/wall"
        assert (response.status_code == 403 or sent_on) == (ROLES.index(role) < ROLES.index(needed)), address
        policy = response.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "unsafe" not in policy
        assert response.headers["Cache-Control"] == "no-store"


def test_every_form_needs_its_own_session_s_csrf_token(app, planned, admin, planner):
    before = contents(planned)
    for address in (address for method, address, _ in routes(app) if method == "POST"):
        for sent in ({}, {"csrf": ""}, {"csrf": "é"}, {"csrf": planner.csrf}):
            response = admin.client.post(address, data=sent)
            assert response.status_code == 403 and "another session" in response.text, address
    assert contents(planned) == before


def test_a_viewer_is_offered_nothing_that_changes_anything(planned, viewer):
    pages = [f"/day/{MONDAY}", f"/horizon?date={MONDAY}", "/cell/stations?code=A", "/cell/relayout?code=A"]
    for address in [*pages, "/people/skills?code=A", "/people/absences", "/data", "/start"]:
        posting = [
            form for form in viewer.open(address).all("form") if form.attributes.get("method") == "post"
        ]
        assert [button.text for form in posting for button in form.all("button")] == ["Sign out"], address


@pytest.mark.parametrize(
    ("address", "status", "told"),
    [
        ("/nowhere", 404, "no page at this address"),
        ("/day/2100-02-30", 404, "no page at this address"),
        ("/jobs/99999999999999999999", 404, "no page at this address"),
        (f"/day/{MONDAY}?revision=7", 404, "has no revision 7"),
        (f"/day/{MONDAY}/publish", 405, "takes a form"),
        ("/cell?code=AA", 404, "did you mean 'A'?"),
        ("/cell?code=A&crew=many", 422, "crew: must be a whole number"),
        ("/cell?code=A&layout=O", 422, "layout: must be one of L, U"),
        ("/horizon?date=tomorrow", 422, "date: must be a real date"),
        ("/data/export?what=plant&format=csv", 422, "xlsx or json"),
    ],
)
def test_a_wrong_address_gets_a_page_that_names_the_cause(planned, viewer, address, status, told):
    page = viewer.open(address)
    assert page.status == status and told in page.text
    assert "Content-Security-Policy" in page.response.headers


@pytest.mark.parametrize(
    ("fault", "status"),
    [(RuntimeError("inner detail"), 500), (OperationalError("", {}, OSError("inner detail")), 503)],
)
def test_a_failing_database_still_gives_a_page_and_shows_no_detail(db, viewer, monkeypatch, fault, status):
    def fail():
        raise fault

    monkeypatch.setattr(db, "read", fail)
    page = viewer.open("/cells")
    assert page.status == status and "inner detail" not in page.text
