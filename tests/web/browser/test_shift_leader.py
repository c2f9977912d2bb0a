"""The board of the date under way, on a shift leader's phone and laptop."""

import pytest
from playwright.sync_api import expect

from planner.domain.counts import Actual
from planner.jobs.runner import run_pending
from planner.services.access import tokens as grants
from planner.services.counts.recording import record_counts
from planner.services.plans.reads import get_plan
from planner.services.settings import Settings
from tests import small_plant
from tests.small_plant import MONDAY, TUESDAY, demand, plan, update
from tests.web.browser.test_cut_off_text import LAPTOP, PHONE
from tests.week import EARLY, at, document, publish_the_night

expect.set_options(timeout=60_000)


@pytest.fixture
def leader(page, db):
    """Signs a planner in, at the time that the test has set. Their browser's clock can be wound on."""

    def sign_in(size):
        token, _ = grants.create_token(db, "test", "Shift leader", "planner")
        page.set_viewport_size(size)
        page.clock.install()
        page.goto(f"/sign-in/{grants.create_link(db, token)}")
        return page

    return sign_in


def twelve_cells(db):
    """Two people in each. At 09:00 the plan has made 180, and two cells far down the list are behind."""
    codes = [f"ZELLE-{n:02}" for n in range(1, 13)]
    cells = [document()["cells"][0] | {"code": code} for code in codes]
    people = [
        {"code": f"op{n}", "name": f"Operator {n}", "home": codes[n // 2], "shift": EARLY["code"]}
        for n in range(24)
    ]
    with at("05:00"):
        update(db, **document(cells=cells, operators=people))
        demand(db, **dict.fromkeys(codes, 450))
        plan(db, publish=True)
    with at("09:00"):
        made = dict.fromkeys(codes, 180) | {"ZELLE-09": 90, "ZELLE-12": 100}
        record_counts(db, "test", [Actual(MONDAY, code, units, time=9 * 60) for code, units in made.items()])


def test_the_first_screen_has_the_three_deeds_the_cells_behind_and_the_first_crews(db, leader):
    twelve_cells(db)
    with at("09:00"):
        page = leader(PHONE)
        touch = page.context.new_cdp_session(page)
        for size, language in ((size, language) for size in (PHONE, LAPTOP) for language in ("en", "de")):
            touch.send("Emulation.setTouchEmulationEnabled", {"enabled": size is PHONE})
            page.set_viewport_size(size)
            page.goto(f"/day/{MONDAY}?language={language}")
            deeds, behind = page.locator(".deeds a").all(), page.locator("#behind a").all()
            crew = page.locator("#now-ZELLE-09 .someone").all()
            assert (len(deeds), len(crew)) == (3, 2)
            assert [one.inner_text().split()[1] for one in behind] == ["ZELLE-09", "ZELLE-12"]
            for part in (*deeds, *behind, *crew):
                expect(part, f"{size}, {language}").to_be_in_viewport(ratio=0.99, timeout=5000)


@pytest.mark.parametrize("size", [PHONE, LAPTOP], ids=["phone", "laptop"])
def test_a_sick_call_is_three_taps_from_a_draft_to_publish(planned, leader, size):
    (sick,) = small_plant.crews(get_plan(planned, MONDAY))["B"]
    (spare,) = {"op3", "op4"} - {sick}
    with at("09:00"):
        page = leader(size)
        for role, name in (("link", "Someone is away"), ("link", sick), ("button", "Has just left")):
            target = page.get_by_role(role, name=name).first
            expect(target).to_be_in_viewport()
            with page.expect_navigation():
                target.click()
        notice, publish = page.locator(".notice"), page.locator("#draft").get_by_role("button")
        told = notice.inner_text()
        assert sick in told and "09:00" in told and publish.count() == 0

        assert run_pending(planned, Settings())
        expect(publish).to_be_in_viewport(ratio=0.99)
        expect(page.locator("#draft")).to_contain_text(spare)
        assert notice.inner_text() == told
        with page.expect_navigation():
            publish.click()
        expect(page.locator("#now-B .someone")).to_contain_text([spare])
        assert get_plan(planned, MONDAY, "published").revision.revision == 2


def test_an_open_board_stays_on_the_night_past_midnight_and_then_moves_on(db, leader):
    publish_the_night(db)
    with at("23:59"):
        demand(db, TUESDAY, A=400)
        plan(db, TUESDAY, publish=True)
        page = leader(LAPTOP)
    now = page.locator("#now")
    for clock, day, shift in (("00:01", MONDAY, "night"), ("06:01", TUESDAY, "early")):
        with at(clock, 1):
            page.clock.fast_forward(31_000)
            expect(now.get_by_role("heading", level=2)).to_contain_text(clock)
            expect(now.locator("header")).to_contain_text(shift)
            assert page.url.endswith(f"/day/{day}")


def test_an_open_wall_follows_the_end_of_the_night_too(db, leader):
    publish_the_night(db)
    with at("23:59"):
        demand(db, TUESDAY, A=400)
        plan(db, TUESDAY, publish=True)
        (page := leader(LAPTOP)).goto("/wall")
    for clock, day in (("00:01", "Monday"), ("06:01", "Tuesday")):
        with at(clock, 1):
            page.clock.fast_forward(16_000)
            expect(page.locator(".clock")).to_contain_text(clock)
            expect(page.get_by_role("heading", level=1)).to_contain_text(day)


def test_a_refresh_waits_for_what_is_being_typed(planned, leader):
    with at("09:00"):
        page = leader(LAPTOP)
        (minutes := page.get_by_label("Minutes")).fill("45")
    heading = page.locator("#now h2")
    with at("09:01"):
        # A second try shows that the first answer has been dealt with.
        for _ in range(2):
            with page.expect_response(f"**/day/{MONDAY}"):
                page.clock.fast_forward(31_000)
        assert minutes.input_value() == "45" and "09:00" in heading.inner_text()
        page.clock.fast_forward(180_000)
        expect(heading).to_contain_text("09:01")
