"""No page cuts its text off, on a phone or a laptop, in German and with names as long as real ones."""

from pathlib import Path

from planner.domain.calendar import horizon
from planner.domain.counts import Actual
from planner.jobs.runner import run_pending
from planner.services.access import tokens as grants
from planner.services.access.day_links import secret_for
from planner.services.counts.recording import record_counts
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.settings import Settings
from tests.small_plant import GRAPH_CELL, MONDAY, TUESDAY, demand, update
from tests.web.browser.walking import Walk
from tests.web.test_orders import enter, order
from tests.week import at, shift

PHONE, LAPTOP = {"width": 375, "height": 667}, {"width": 1280, "height": 720}
MEASURE = Path(__file__).with_name("cut_off.js").read_text()
EARLY, LATE, NIGHT = SHIFTS = "Frühschicht", "Spätschicht", "Nachtschicht"
PUMPS, VALVES, GEARS = CELLS = "PUMPE-1", "VENTIL-2", "GETRIEBE"
STATIONS = ("Gehäuse einlegen", "Dichtring einpressen", "Deckel verschrauben", "Dichtheitsprüfung")


def cut_off(page):
    found, session = [], page.context.new_cdp_session(page)
    for size in (PHONE, LAPTOP):
        # Fields have larger type under a finger.
        session.send("Emulation.setTouchEmulationEnabled", {"enabled": size is PHONE})
        page.set_viewport_size(size)
        found += [f"{size['width']} px, {one}" for one in page.evaluate(MEASURE, size is PHONE)]
    session.detach()
    return found


def fill(db):
    """Three shifts and three cells. Monday has a transfer, a shortfall, stock, overtime and counts."""
    stations = [{"code": f"AP{n}0", "name": name, "manual_s": 30} for n, name in enumerate(STATIONS, 1)]
    people = [
        {"code": f"P-104{n:02}", "name": f"Operator {n} Langer-Doppelname", "home": CELLS[n % 2]}
        | {"shift": SHIFTS[n % 3], "skills": dict.fromkeys(CELLS, "all")}
        for n in range(12)
    ]
    people[0] |= {"from": "2099-11-02", "to": "2100-03-31", "pace": {PUMPS: 0.8}}
    people[1] |= {"rota": "Wechselschicht", "skills_until": {PUMPS: "2100-01-01", VALVES: "2100-01-20"}}
    people[2] |= {"restrictions": {PUMPS: ["AP20"]}}
    friday = {"hours": [{"weekdays": ["fri"], "start": "06:00", "end": "12:00"}]}
    update(
        db,
        timezone="Europe/Berlin",
        holidays="DE",
        shifts=[
            shift(EARLY, "06:00", "14:00", ("10:00", "10:30")) | friday,
            shift(LATE, "14:00", "21:00", ("18:00", "18:30")),
            shift(NIGHT, "22:00", "06:00", ("02:00", "02:30")),
        ],
        cells=[
            {"code": PUMPS, "name": "Endmontage Kühlmittelpumpen", "stations": stations},
            {"code": VALVES, "name": "Vormontage Magnetventile", "stations": stations}
            | {"build_ahead_days": 1, "carry_over": True},
            GRAPH_CELL
            | {"code": GEARS, "name": "Getriebeprüfstand", "order": list("abcd"), "to": "2100-06-30"},
        ],
        products=[{"code": "KP-4711-230V", "name": "Kühlmittelpumpe 230 V", "cells": [{"cell": PUMPS}]}],
        neighbours=[{"cells": [PUMPS, other], "minutes": 3} for other in (VALVES, GEARS)],
        operators=people,
        rotas=[{"code": "Wechselschicht", "from": str(MONDAY), "days": [LATE, LATE, NIGHT, EARLY, None]}],
        closed_dates=["2100-01-14"],
        downtime=[{"cell": PUMPS, "from": str(MONDAY), "to": str(MONDAY), "start": "13:00", "end": "13:30"}],
        overtime=[{"cell": PUMPS, "date": str(MONDAY), "shift": LATE, "minutes": 30}],
    )
    working = [day for day in horizon(MONDAY, 12) if day.weekday() < 5]
    for day in working:
        demand(db, day, **{PUMPS: 12_500 if day == MONDAY else 900, VALVES: 450, GEARS: 200})
    demand(db, TUESDAY, "product", **{"KP-4711-230V": 100})
    enter(db, order("AB-2100-004711", 500, cell=PUMPS, customer="Landmaschinenwerk Oberbayern"))
    plan_dates(db, "test", working, PlanChoices(time_limit_s=1, publish=True))
    record_counts(db, "scheduler", [Actual(MONDAY, PUMPS, 60, time=8 * 60)])
    update(db, absences=[{"operator": "P-10403", "from": str(MONDAY), "to": str(MONDAY), "start": "11:00"}])


def assert_whole(walk):
    assert walk.page.locator("html").get_attribute("lang") == "de"
    assert not walk.findings, "\n".join(
        f"{at}: {one}" for at, found in walk.findings.items() for one in found
    )


def test_no_page_cuts_its_text_off(page, app, db):
    walk = Walk(app, page, cut_off)
    walk.visit("/start?language=de")
    walk.visit("/start/plant")
    with at("09:00"):
        fill(db)
        page.goto(f"/sign-in/{grants.first_admin_link(db, 'test')}")
        page.goto(f"/day/{MONDAY}")
        with page.expect_navigation():
            page.locator("form[action$='/plan'] button").first.click()
        page.goto("/jobs")
        run_pending(db, Settings(time_limit_s=1))
        walk.crawl(f"/day/{MONDAY}", f"/me/{secret_for(db, 'P-10404')}", "/my-day?operator=P-10400")
        walk.visit_the_rest(PUMPS)
    assert_whole(walk)


def test_no_step_of_a_shift_leader_cuts_its_text_off(page, app, db, complaints):
    walk = Walk(app, page, cut_off)
    with at("09:00"):
        fill(db)
        page.goto(f"/sign-in/{grants.first_admin_link(db, 'test')}")
        page.goto(f"/day/{MONDAY}?language=de")
        walk.lead_the_shift(PUMPS, "P-10406")
    complaints.remove(next(said for said in complaints if "status of 4" in said))
    assert_whole(walk)


def test_each_way_of_cutting_text_off_is_found(chromium):
    page, long = chromium.new_page(), "Donaudampfschifffahrt"
    for markup in (
        f"<p style='width: 3em; overflow: hidden; text-overflow: ellipsis'>{long}</p>",
        "<p style='width: 3em; height: 1em; overflow: clip'>a b c d e f g h</p>",
        f"<select style='width: 4em'><option>{long}</select>",
        f"<input style='width: 4em' value={long}>",
        f"<p style='width: 30em'>{long}</p>",
        f"<div style='overflow: auto'><table style='width: 90em'><td>{long}</table></div>",
    ):
        page.set_content(f"<!doctype html><main>{markup}</main>")
        assert cut_off(page), markup
        page.set_content(f"<!doctype html><main>{markup.replace('style', 'title')}</main>")
        assert not cut_off(page), markup
    page.close()
