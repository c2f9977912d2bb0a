"""What the floor sees: sheets, the phone page and the wall display."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest

from planner.domain.workday import workdays
from planner.domain.working_days import next_working_day
from planner.services.floor.wall import wall_at
from planner.services.plans.pins import decide_transfer
from planner.services.plans.reads import get_plan
from planner.services.plant.reads import get_plant
from tests import small_plant, week
from tests.small_plant import MONDAY, TUESDAY
from tests.web import plants
from tests.web.visitors import Visitor


def at(day, hour):
    return datetime(2100, 1, day, hour, tzinfo=ZoneInfo("Europe/Paris"))


@pytest.mark.parametrize(
    ("now", "day"), [(at(2, 12), MONDAY), (at(4, 13), MONDAY), (at(4, 14), date(2100, 1, 6))]
)
def test_the_next_working_day_skips_weekends_finished_days_and_closed_dates(db, now, day):
    small_plant.update(db, **small_plant.document(closed_dates=[str(TUESDAY)]))
    assert next_working_day(get_plant(db), now) == day


def test_a_night_shift_keeps_its_date_and_the_wall_follows_its_break(db):
    plants.sharing(db)
    assert [next_working_day(get_plant(db), at(5, hour)) for hour in (5, 6)] == [MONDAY, TUESDAY]
    early, late = ([shown.run.operators for shown in wall_at(db, now).cells] for now in (at(4, 23), at(5, 2)))
    assert sorted(early) == [1, 2] and late == early[::-1]


def test_a_move_at_a_break_is_on_the_card_the_phone_and_the_wall(db, viewer):
    (mover,) = (
        day for day in workdays(plants.sharing(db)).values() if len({d.cell.cell for d in day.duties}) == 2
    )
    goal = mover.duties[1].cell.cell
    (card,) = viewer.open(f"/day/{MONDAY}/cards", operator=mover.operator).all("article")
    assert f"In the break at 01:45, go to {goal}" in card.text and "02:15–06:00" in card.text
    assert f"01:45, go to {goal}" in viewer.open("/my-day", operator=mover.operator, date=MONDAY).text
    assert f"01:45 → {goal}" in viewer.open("/wall", date=MONDAY).text
    assert len(viewer.open(f"/day/{MONDAY}/charts", cell="A").all("article")) == 2


def test_a_plant_without_operators_is_shown_by_route(db, planner):
    plants.sharing(db, roster=False)
    page = planner.open(f"/day/{MONDAY}")
    assert (page.stats["People needed"], page.stats["Available"]) == ("3", "–")
    assert "Rejected" in page.press("Reject").rows("Transfers")[0]
    cards = planner.open(f"/day/{MONDAY}/cards", cell="A").all("article")
    assert sorted(card.all("h2")[0].text for card in cards) == ["Route 1", "Route 1", "Route 2"]
    assert "Route 2" in planner.open("/wall", date=MONDAY).text
    for address in ("/people", "/people/absences", "/my-day"):
        assert "planned by headcount alone" in planner.open(address).text


def test_the_floor_sees_only_the_published_plan(planned, viewer):
    small_plant.demand(planned, A=100)
    small_plant.plan(planned)
    mine = viewer.open("/my-day", date=MONDAY).press("Show", {"operator": "op2"})
    assert "You start in A, not in your home cell B" in mine.text and "Your day may change" in mine.text
    assert viewer.open("/my-day", date=MONDAY).all("h1")[0].text == "Operator 2"
    assert "Operator 2 from B" in viewer.open("/wall", date=MONDAY).text
    assert "revision 2: draft" in viewer.open(f"/day/{MONDAY}/charts").text
    for address in ("/my-day", "/wall"):
        assert "has not been published yet" in viewer.open(address, date=TUESDAY).text


def test_the_wall_turns_through_its_screens_and_leaves_nobody_out(db, viewer, monkeypatch):
    plants.large(db)
    monkeypatch.setattr("planner.web.wall.TILES", 2)
    page, shown = viewer.open("/wall", date=MONDAY), 0
    for _ in range(3):
        shown += len(page.all("li"))
        page = viewer.open(page.all("main")[0].attributes["data-next"])
    assert shown == small_plant.plan(db).stored.plan.operators and "Screen 1 of 3" in page.text
    assert "U" * 100 not in viewer.open("/wall", date=MONDAY, cell="L" * 100).text


def test_the_wall_keeps_refreshing_before_there_is_a_plant(viewer):
    page = viewer.open("/wall")
    assert page.status == 200 and page.all("noscript")[0].all("meta")[0].attributes["http-equiv"] == "refresh"


@pytest.mark.parametrize(
    ("now", "phase", "shift", "target"),
    [(at(4, 5), "next", "early", 225), (at(4, 6), "now", "early", 225), (at(4, 15), "next", "night", 475)],
)
def test_the_wall_says_whether_its_shift_has_begun_and_what_it_is_to_make(db, now, phase, shift, target):
    week.publish_the_night(db)
    wall = wall_at(db, now)
    assert (wall.phase, wall.shifts[0].shift, wall.cells[0].shift_target) == (phase, shift, target)


def test_the_wall_words_its_shift(app, planned):
    for clock, days, told in (
        ("09:00", -1, "Not started yet"),
        ("09:00", 0, "Now"),
        ("15:00", 0, "Finished"),
    ):
        with week.at(clock, days):
            page = Visitor(app, "viewer").open("/wall", date=MONDAY)
        assert page.all("h1")[0].text.startswith(told) and "Shift target 450" in page.text
        assert ("Sun 3 Jan" in page.text) == bool(days)


def test_a_spare_person_is_told_to_come(planned, viewer):
    (spare,) = get_plan(planned, MONDAY).plan.spare
    assert "Come to work as usual" in viewer.open("/my-day", operator=spare.operator, date=MONDAY).text
    assert f"Spare, and free to help: {spare.operator}" in viewer.open("/wall", date=MONDAY).text


def test_only_those_whose_day_would_change_are_warned(planned, viewer):
    def warned():
        days = {f"op{n}": viewer.open("/my-day", operator=f"op{n}", date=MONDAY) for n in (1, 2, 3, 4)}
        tiles = viewer.open("/wall", date=MONDAY).all("section")
        cells = {tile.all("b")[0].text for tile in tiles if "May change" in tile.text}
        return cells | {code for code, page in days.items() if "may change" in page.text}

    decide_transfer(planned, "test", MONDAY, "op2", accept=True)
    assert warned() == set()
    small_plant.plan(planned)
    assert warned() == set()
    small_plant.demand(planned, B=900)
    small_plant.plan(planned)
    assert warned() == {"B", "op3", "op4"}


@pytest.mark.parametrize("settings", [{}, {"carry_over": True}])
def test_a_card_and_a_phone_say_how_many_of_which_product(db, viewer, settings):
    products = [{"code": code, "name": f"Pump {code}", "cells": [{"cell": "A"}]} for code in "XY"]
    small_plant.update(db, **week.document(settings, products=products, operators=[week.person("e1")]))
    small_plant.demand(db, kind="product", X=50, Y=150)
    small_plant.plan(db, publish=True)
    card, phone = viewer.open(f"/day/{MONDAY}/cards"), viewer.open("/my-day", operator="e1", date=MONDAY)
    assert "Crew makes 200" in card.text and "Your crew makes 200" in phone.text
    assert all("150 × Y Pump Y · 50 × X Pump X" in page.text for page in (card, phone))


def test_the_products_of_another_demand_are_not_put_on_a_card(planned, viewer):
    small_plant.demand(planned, kind="product", X=50)
    assert "× X" not in viewer.open(f"/day/{MONDAY}/cards").text


@pytest.mark.parametrize(
    ("away", "whens", "note"),
    [
        (("13:00", "13:02"), ["06:00–14:00"], "From 13:00 to 13:02 only, work P1 → P2."),
        (("06:00", "06:05"), ["06:00–14:00"], "From 06:00 to 06:05 only, work P1 → P2."),
        (("13:00", "13:10"), ["06:00–13:00", "13:00–13:10", "13:10–14:00"], ""),
    ],
)
def test_a_run_of_a_few_minutes_is_a_note_on_a_card_and_no_entry(db, viewer, away, whens, note):
    absence = {"operator": "e2", "from": str(MONDAY), "to": str(MONDAY), "start": away[0], "end": away[1]}
    people = [week.person("e1"), week.person("e2")]
    small_plant.update(db, **week.document(operators=people, absences=[absence]))
    small_plant.demand(db, A=450)
    (cell,) = small_plant.plan(db, publish=True).stored.plan.cells
    (card,) = viewer.open(f"/day/{MONDAY}/cards", operator="e1").all("article")
    facts = [[one.text for one in entry.all("dd")] for entry in card.all("dl")]
    assert [entry[0] for entry in facts] == whens and sum(int(entry[-1]) for entry in facts) == cell.made
    assert " ".join(one.text for one in card.all(look="brief")) == note
    assert len(viewer.open(f"/day/{MONDAY}/charts").all("article")) == (1 if note else 2)
