"""What a display and the link on a card show, and what they do not."""

import logging

import pytest

from planner.domain.roster import Absence
from planner.services.access import day_links
from planner.services.plant.dated_entries import add_absence
from planner.services.plant.edits import remove_item
from planner.web.standard_work import qr_code
from tests import small_plant
from tests.small_plant import MONDAY, TUESDAY
from tests.web import plants
from tests.web.visitors import Visitor
from tests.week import at

PEOPLE = ("op1", "op2", "op3", "op4")


@pytest.fixture
def monday():
    with at("05:00") as clock:
        yield clock


def link_on_card(visitor, operator):
    (code,) = visitor.open(f"/day/{MONDAY}/cards", operator=operator).all(look="qr")
    return code.attributes["title"]


def test_a_display_opens_on_the_wall_and_is_led_nowhere_that_it_may_not_go(app, monday, planned):
    display = Visitor(app, "display")
    assert display.open("/").address == "/wall"
    for page in (display.open("/wall"), display.open("/my-day", operator="op2")):
        assert "Operator 2" in page.text
        assert {display.open(a.attributes["href"]).status for a in page.all("a")} <= {200}
    assert "You are signed out" in page.press("Sign out").text


def test_an_absence_and_its_draft_change_nothing_that_a_display_sees(app, monday, planned):
    display = Visitor(app, "display")
    addresses = ["/wall", *(f"/my-day?operator={code}" for code in PEOPLE)]
    before = [display.open(address).response.text for address in addresses]
    add_absence(planned, "test", Absence("op1", MONDAY, TUESDAY))
    add_absence(planned, "test", Absence("op2", MONDAY, MONDAY, 600))
    assert [display.open(address).response.text for address in addresses] == before
    small_plant.plan(planned)
    assert [display.open(address).response.text for address in addresses] == before


def test_a_published_absence_reads_as_a_day_off(app, db, monday):
    small_plant.store(db)
    day_off = {"operator": "op4", "date": str(MONDAY), "shift": None}
    small_plant.update(db, shift_changes=[day_off])
    add_absence(db, "test", Absence("op3", MONDAY, MONDAY))
    small_plant.plan(db, publish=True)
    display, links = Visitor(app, "display"), day_links.secrets_for(db, PEOPLE)
    for query in ("", f"date={MONDAY}"):
        for address in (lambda code: f"/my-day?operator={code}&", lambda code: f"/me/{links[code]}?"):
            absent, off = (display.open(address(code) + query).all("main")[0].text for code in ("op3", "op4"))
            assert absent.replace("op3", "op4", 1) == off
    assert "You are marked absent" in Visitor(app, "viewer").open("/my-day", operator="op3").text


def test_only_a_viewer_leafs_back_through_past_days(app, planned):
    with at("09:00", 1):
        display, link = Visitor(app, "display"), f"/me/{day_links.secret_for(planned, 'op1')}"
        assert display.open("/wall", date=MONDAY).status == 403
        assert display.open("/my-day", date=MONDAY, operator="op1").status == 403
        assert Visitor(app).open(link, date=MONDAY).status == 403
        assert "Mon 4 Jan" not in Visitor(app).open(link).text
        assert Visitor(app, "viewer").open("/my-day", date=MONDAY, operator="op1").status == 200


def test_a_card_s_link_shows_one_person_s_published_day_and_nothing_else(app, monday, planned, caplog):
    viewer, phone = Visitor(app, "viewer"), Visitor(app)
    link = link_on_card(viewer, "op2")
    assert link == link_on_card(viewer, "op2") != link_on_card(viewer, "op1")
    assert qr_code(link) in viewer.open(f"/day/{MONDAY}/cards").response.text
    small_plant.demand(planned, A=100)
    small_plant.plan(planned)
    with caplog.at_level(logging.DEBUG, "planner.requests"):
        page = phone.open(link, operator="op1")
    assert "/me/…" in caplog.text and link.rpartition("/")[2] not in caplog.text
    assert "Operator 2" in page.text and "You start in A" in page.text and "Your day may change" in page.text
    assert not [code for code in ("op3", "op4") if code in page.response.text] and "op1" not in page.text
    assert phone.open("/my-day").address.startswith("/sign-in")
    assert phone.open(f"/sign-in/{link.rpartition('/')[2]}").status == 403


def test_a_revoked_link_ends_and_the_next_card_has_another(app, planned, planner, admin):
    phone, lost, kept = Visitor(app), link_on_card(planner, "op1"), link_on_card(planner, "op2")
    planner.open("/my-day", operator="op1").press("Revoke the link on this person's card")
    page = phone.open(lost)
    assert page.status == 404 and "Ask your supervisor for a new card" in page.text
    assert [phone.open(link).status for link in (kept, link_on_card(planner, "op1"), lost)] == [200, 200, 404]
    admin.open("/access").press("Revoke all links")
    assert [phone.open(link).status for link in (kept, "/me/%00", "/me/é")] == [404] * 3


def test_a_link_ends_with_a_leaver_and_does_not_pass_to_the_next_holder_of_a_code(app, planned):
    links = day_links.secrets_for(planned, PEOPLE)
    remove_item(planned, "test", "operators", "op4")
    assert Visitor(app, "viewer").open(f"/day/{MONDAY}/cards").status == 200
    again = [{"code": code, "home": "B", "shift": "day", "to": str(MONDAY)} for code in ("op3", "op4")]
    small_plant.update(planned, operators=again)
    with at("13:00"):
        assert [Visitor(app).open(f"/me/{links[code]}").status for code in ("op3", "op4")] == [200, 404]
    with at("05:00", 1):
        assert Visitor(app).open(f"/me/{links['op3']}").status == 404


def test_a_link_s_page_shows_hostile_names_as_text(app, db):
    plants.hostile(db)
    page = Visitor(app).open(f"/me/{day_links.secret_for(db, f'0{plants.HOSTILE}')}", date=MONDAY)
    assert plants.HOSTILE in page.text and len(page.all("script")) == 1
