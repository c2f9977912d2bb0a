"""From a printed card to a phone that stays open."""

from io import BytesIO

import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from planner.domain.workday import workdays
from planner.services.access.day_links import secret_for
from planner.services.running.runtime import Runtime
from planner.services.settings import Settings
from tests.small_plant import MONDAY
from tests.web import plants
from tests.week import at

PHONE = {"width": 375, "height": 667}


def test_a_printed_code_opens_its_owner_s_day_at_the_public_address(
    chromium, page, site, app, planned, monkeypatch
):
    # The same server by another name than the one at which the cards are printed.
    public = site.replace("127.0.0.1", "localhost")
    monkeypatch.setenv("PLANNER_PUBLIC_URL", f"{public}/")
    app.extensions["planner"] = Runtime(planned, Settings.from_environment())
    page.goto(f"/day/{MONDAY}/cards?operator=op2&reader=de")
    page.emulate_media(media="print")
    (code,) = zxingcpp.read_barcodes(Image.open(BytesIO(page.locator(".card").screenshot())))
    assert code.text.startswith(f"{public}/me/")

    with at("09:00"), chromium.new_context(viewport=PHONE) as stranger:
        phone = stranger.new_page()
        assert phone.goto(code.text).ok
        assert phone.get_by_role("heading", level=1).inner_text() == "Operator 2"
        assert phone.locator("html").get_attribute("lang") == "de"
        assert phone.locator(".duty h2").inner_text() == "A Pumps"


def test_an_open_phone_keeps_the_present_duty_on_its_first_screen(chromium, site, db):
    days = workdays(plants.sharing(db)).values()
    (mover,) = (day for day in days if len({duty.cell.cell for duty in day.duties}) == 2)
    with chromium.new_context(viewport=PHONE) as context:
        phone = context.new_page()
        phone.clock.install()
        present = phone.locator(".duty[aria-current] h2")
        with at("23:59"):
            phone.goto(f"{site}/me/{secret_for(db, mover.operator)}")
            expect(present).to_have_text(mover.duties[0].cell.cell)
            expect(present).to_be_in_viewport(ratio=1)
        with at("02:15", 1):
            phone.clock.fast_forward(60_000)
            expect(present).to_have_text(mover.duties[-1].cell.cell)
            expect(present).to_be_in_viewport(ratio=1)
            expect(phone.get_by_role("alert")).to_have_count(0)
