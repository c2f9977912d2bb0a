import pytest

from tests.small_plant import MONDAY, demand, document, plan, update
from tests.web.browser.board import printed_pages

# Whatever reaches beyond the paper, or is hidden in a frame that would scroll.
CROPPED = """() => [...document.querySelectorAll("main :is(.scroll, table, svg, td, input.figure)")]
  .filter((part) => part.getBoundingClientRect().right > innerWidth + 1 || (!part.matches("svg")
    && (part.scrollWidth > part.clientWidth + 2 || part.scrollHeight > part.clientHeight + 2)))
  .map((part) => part.outerHTML.slice(0, 80))"""


def start(db, people):
    hires = [
        {"code": f"x{n}", "name": f"Operator {n}", "home": "B", "shift": "day"} for n in range(people - 4)
    ]
    update(db, **document(operators=document()["operators"] + hires))
    demand(db, A=123_456, B=450)
    plan(db)


@pytest.mark.parametrize("people", [36, 50, 68, 90])
def test_the_week_prints_on_one_page_at_every_size_of_type(page, db, people):
    start(db, people)
    page.goto(f"/week?date={MONDAY}")
    for paper in ("A4", "Letter"):
        assert printed_pages(page, paper) == 1


def test_nothing_of_the_longest_horizon_is_cropped_on_paper(page, db):
    start(db, 4)
    page.goto(f"/horizon?date={MONDAY}&days=62")
    page.emulate_media(media="print")
    # Letter on its side, less the margins.
    page.set_viewport_size({"width": 972, "height": 730})
    assert page.locator("#demand input.figure").count() == 62 * 3
    assert page.evaluate(CROPPED) == []
