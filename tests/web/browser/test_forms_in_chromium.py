"""The plant's forms on a phone."""

from urllib.parse import urlencode

from playwright.sync_api import expect

from planner.services.plant.cell_entries import found_plant
from planner.services.plant.reads import get_plant
from planner.web.editing.catalogue import FORMS, TABS
from tests.test_round_trip import FULL
from tests.web.browser.accessibility import serious_findings

PHONE = {"width": 360, "height": 740}


def assert_usable(page):
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], page.url
    assert serious_findings(page) == [], page.url


def test_a_plant_is_set_up_on_a_phone(db, page, complaints):
    page.set_viewport_size(PHONE)
    page.get_by_role("link", name="Set up the plant").click()
    page.get_by_label("Time zone").select_option("Europe/Paris")
    typed = {"Shift": "day", "Start": "06:00", "End": "14:00", "Cell": "A", "Station 1": "P1"}
    for label, text in typed.items():
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_role("button", name="Set up the plant").click()
    expect(page.get_by_role("group", name="Stations")).to_contain_text("row 1, Manual seconds: is required")
    complaints.remove(next(said for said in complaints if "422" in said))
    assert_usable(page)
    page.get_by_label("Manual seconds 1").fill("30")
    page.get_by_role("button", name="Set up the plant").click()

    page.get_by_role("link", name="Add a rota").click()
    page.get_by_label("Rota", exact=True).fill("four")
    page.get_by_label("Date of day 1").fill("2100-01-04")
    page.get_by_label("Repeats after").fill("3")
    page.get_by_role("combobox").nth(1).select_option("day")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status")).to_have_text("Saved.")
    assert get_plant(db).rotas[0].days == (None, "day", None)

    # Choosing a shift takes the tick off "All".
    page.goto("/cell/settings?code=A")
    page.get_by_label("day", exact=True).check()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status")).to_have_text("Saved.")
    assert get_plant(db).cells[0].shifts == ("day",)


def test_every_form_and_list_fits_a_phone_and_is_accessible(db, page):
    found_plant(db, "test", FULL)
    plant = get_plant(db)
    page.set_viewport_size(PHONE)
    addresses = ["/start", "/people", *(f"/plant/{form.name.replace('_', '-')}" for form in TABS)]
    for form in FORMS:
        owners = form.owner.entries.listed(plant) if form.owner else [""]
        owner, key = next((owner, key) for owner in owners for key in form.entries.listed(plant, owner))
        addresses.append(f"{form.path}?{urlencode({'of': owner, 'code': key})}")
    for address in addresses:
        page.goto(address)
        assert_usable(page)
