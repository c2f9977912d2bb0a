"""axe-core on every page. A new route is walked by itself, and fails here if it gives no page to look at."""

import json

import pytest

from planner.domain.counts import Actual
from planner.jobs.runner import run_pending
from planner.services.access.day_links import secret_for
from planner.services.counts.recording import record_counts
from tests.small_plant import GRAPH_CELL, MONDAY, TUESDAY, demand, document, plan, update
from tests.web.browser.accessibility import serious_findings
from tests.web.browser.board import Board
from tests.web.browser.walking import Walk
from tests.web.test_orders import enter, order
from tests.week import at


@pytest.fixture
def clock():
    with at("09:00") as traveller:
        yield traveller


def fill(db):
    """One of every entry. Monday has a transfer, a shortfall, stock, counts, a stale plan and a draft."""
    plant = document()
    plant["shifts"][0]["hours"] = [{"weekdays": ["fri"], "start": "06:00", "end": "12:00"}]
    plant["cells"][1] |= {"build_ahead_days": 1, "carry_over": True}
    plant["cells"].append(GRAPH_CELL | {"order": list("abcd")})
    plant["operators"][3] |= {"pace": {"B": 0.8}, "skills_until": {"B": "2100-01-20"}}
    update(
        db,
        **plant,
        holidays="FR",
        rotas=[{"code": "alternate", "from": str(MONDAY), "days": ["day", None]}],
        closed_dates=["2100-01-07"],
        downtime=[{"cell": "G", "from": str(MONDAY), "to": str(MONDAY), "start": "13:00"}],
        overtime=[{"cell": "B", "date": str(MONDAY), "shift": "day", "minutes": 10}],
    )
    demand(db, A=500, B=450)
    enter(db, order("SO-1", 500))
    demand(db, TUESDAY, B=1000)
    demand(db, TUESDAY, "product", X=100)
    plan(db, publish=True)
    plan(db, TUESDAY)
    record_counts(db, "test", [Actual(MONDAY, "A", 60, time=8 * 60)])
    update(db, absences=[{"operator": "op3", "from": str(MONDAY), "to": str(MONDAY)}])


def test_no_page_has_a_serious_finding(clock, page, app, db):
    walk, board = Walk(app, page, serious_findings), Board(page, app.extensions["planner"], clock)
    walk.visit("/start")
    walk.visit("/start/plant")
    fill(db)
    walk.visit(f"/day/{MONDAY}")
    board.send("Replan")
    walk.crawl(f"/day/{MONDAY}", f"/me/{secret_for(db, 'op2')}", f"/my-day?operator=op2&date={MONDAY}")
    walk.visit_the_rest("A")
    assert walk.findings == {}


def test_no_step_of_a_shift_leader_has_a_serious_finding(clock, page, app, db, complaints):
    fill(db)
    walk = Walk(app, page, serious_findings)
    walk.lead_the_shift("A", "op1")
    complaints.remove(next(said for said in complaints if "status of 4" in said))
    assert walk.findings == {}


def test_no_answer_to_a_form_has_a_serious_finding(clock, page, app, db, complaints):
    fill(db)
    demand(db, TUESDAY, G=450)
    findings = {}

    def answer(button, awaited):
        with page.expect_navigation():
            page.get_by_role("button", name=button, exact=True).click()
        run_pending(db, app.extensions["planner"].settings)
        page.get_by_text(awaited).first.wait_for()
        if found := serious_findings(page):
            findings[page.url] = found

    for address, button, awaited in (
        ("/horizon/what-if", "Compare", "no change"),
        ("/horizon/training?days=2", "Find the best trainings", "Record the ticked trainings"),
        ("/horizon/building-ahead?days=2", "Find the savings", "As now"),
        ("/horizon/methods?days=1", "Find the savings", "switched on wherever"),
        ("/orders/replay", "Start the replay", "What the replay assumes"),
        ("/cell/relayout?code=G", "Make a proposal", "Stations that move"),
    ):
        page.goto(address)
        answer(button, awaited)

    for text, awaited in ((json.dumps({"holidays": "DE"}), "What would change"), ("{", "cannot be used")):
        page.goto("/data")
        file = {"name": "plant.json", "mimeType": "text/plain", "buffer": text.encode()}
        page.get_by_label("Files").set_input_files(file)
        answer("Preview", awaited)

    page.goto("/access")
    page.get_by_label("Name of a person").fill("Hall 2")
    answer("Create token", "Copy this now")

    page.goto("/horizon")
    page.get_by_label(f"A on {MONDAY}").fill("many")
    answer("Save demand", "That was not done.")
    complaints.remove(next(said for said in complaints if "422" in said))

    page.goto("/cell?code=none")
    complaints.remove(next(said for said in complaints if "404" in said))
    assert (serious_findings(page), findings) == ([], {})
