import json

import pytest
from playwright.sync_api import expect

from planner.jobs.worker import Worker
from planner.services.plans.reads import get_plan
from planner.services.plant.reads import get_plant
from tests import small_plant
from tests.small_plant import MONDAY
from tests.web import plants
from tests.web.browser.board import printed_pages

expect.set_options(timeout=60_000)

# Text that spills out of its box in a drawing, out of the drawing, or off a sheet or a wall tile.
SPILLS = """() => {
  const outside = (inner, outer) => {
    const a = inner.getBoundingClientRect(), b = outer.getBoundingClientRect();
    return a.width && Math.max(b.left - a.left, a.right - b.right, b.top - a.top, a.bottom - b.bottom) > 2;
  };
  const frame = (part) =>
    part.closest(".station, .map a")?.querySelector("rect") ?? part.closest("svg, .sheet, section");
  return [...document.querySelectorAll(".drawing:not(.chart) text, .sheet > *, .screen li")]
    .filter((part) => outside(part, frame(part))).map((part) => part.textContent);
}"""


@pytest.fixture
def worker(app):
    runtime = app.extensions["planner"]
    started = Worker(runtime.db, runtime.settings)
    started.start()
    yield
    started.stop()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_from_an_empty_database_to_printed_standard_work(page, db, worker):
    expect(page.get_by_role("heading", level=1)).to_have_text("From nothing to your first plan")
    files = {
        "plant.json": json.dumps(small_plant.document()),
        "forecast.csv": f"date,cell,quantity\n{MONDAY},A,450\n{MONDAY},B,450\n",
    }
    page.get_by_label("Files").set_input_files(
        [{"name": name, "mimeType": "text/plain", "buffer": text.encode()} for name, text in files.items()]
    )
    press(page, "Preview")
    expect(page.get_by_text("Cells: 2 added (A, B)")).to_be_visible()
    press(page, "Import")
    press(page, "Make the first plan")
    press(page, "Publish")
    expect(page.get_by_role("status")).to_have_text("Revision 1 is published.")

    (sick,) = small_plant.crews(get_plan(db, MONDAY))["B"]
    (spare,) = {"op3", "op4"} - {sick}
    page.get_by_role("link", name="Someone is away").first.click()
    page.get_by_role("link", name=sick).click()
    press(page, "Will not come")
    page.get_by_role("link", name="What changed").click()
    expect(page.get_by_role("row", name=f"{spare} spare → B 06:00–14:00")).to_be_visible()
    press(page, "Publish revision 2")
    expect(page.get_by_role("status")).to_have_text("Revision 2 is published.")
    assert small_plant.crews(get_plan(db, MONDAY, "published"))["B"] == [spare]

    page.get_by_role("link", name="Standard work", exact=True).click()
    expect(page.locator(".sheet").last).to_contain_text(spare)
    # The real print dialogue would keep the page from being printed to PDF below.
    page.evaluate("() => { window.print = () => { document.body.dataset.printed = 'yes'; }; }")
    press(page, "Print")
    expect(page.locator("body")).to_have_attribute("data-printed", "yes")
    assert [printed_pages(page, paper) for paper in ("A4", "Letter")] == [2, 2]
    page.get_by_role("link", name="Operator cards").click()
    expect(page.locator(".card")).to_have_count(3)
    assert [printed_pages(page, paper) for paper in ("A4", "Letter")] == [3, 3]


def test_large_cells_and_long_names_neither_spill_nor_widen_a_page(page, db):
    plants.large(db)
    cells = [f"/cell?code={layout * 100}&date={MONDAY}&crew=14" for layout in "UL"]
    others = [
        f"/day/{MONDAY}",
        f"/horizon?date={MONDAY}",
        f"/wall?date={MONDAY}",
        f"/cell/stations?code={'U' * 100}",
    ]
    for address in [*cells, *others, "/cells", "/horizon/what-if", "/data", f"/day/{MONDAY}/charts"]:
        page.goto(address)
        for width in (375, 1366):
            page.set_viewport_size({"width": width, "height": 768})
            assert page.evaluate("document.documentElement.scrollWidth") <= width, address
            assert page.evaluate(SPILLS) == [], address
    assert [printed_pages(page, paper) for paper in ("A4", "Letter")] == [2, 2]


def test_arrow_keys_step_through_the_crews(page, planned):
    page.goto(f"/cell?code=A&date={MONDAY}")
    page.locator("#crew-2").focus()
    for key, crew in (("ArrowRight", 3), ("ArrowRight", 4), ("ArrowLeft", 3)):
        page.keyboard.press(key)
        expect(page.locator(".floor .loop")).to_have_count(crew)
    expect(page.locator("#crew-3")).to_be_focused()
    assert page.url.endswith("crew=3")


def test_unticking_a_station_takes_it_out_of_all(page, planned):
    page.goto("/people/skills?code=A")
    page.get_by_label("op3: all stations").check()
    page.get_by_label("op3: P2").uncheck()
    press(page, "Save skills")
    expect(page.get_by_role("status")).to_contain_text("1 person")
    assert get_plant(planned).operator_by_code["op3"].skill("A") == ("P1", "P3", "P4")


def test_the_wall_outlasts_a_lost_connection_and_shows_the_new_plan(page, planned, complaints, monkeypatch):
    monkeypatch.setattr("planner.web.views.floor._REFRESH_S", 0.1)
    page.clock.install()
    page.goto(f"/wall?date={MONDAY}")
    page.context.set_offline(True)
    expect(page.get_by_role("alert")).to_contain_text("No connection")
    expect(page.get_by_text("Revision 1")).to_be_visible()
    small_plant.demand(planned, A=100)
    small_plant.plan(planned, publish=True)
    page.context.set_offline(False)
    page.clock.fast_forward(5000)
    expect(page.get_by_text("Revision 2")).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(0)
    complaints[:] = [said for said in complaints if "ERR_INTERNET_DISCONNECTED" not in said]
