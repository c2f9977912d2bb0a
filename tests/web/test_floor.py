"""What the floor sees: sheets, the phone page and the wall display."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

import pytest

from planner.domain.workday import workdays
from planner.services.plant.reads import get_plant
from planner.services.plant.working_days import next_working_day
from planner.web.wall import tiles
from tests import small_plant
from tests.small_plant import MONDAY, TUESDAY
from tests.web import plants


def at(day, hour):
    return datetime(2100, 1, day, hour, tzinfo=ZoneInfo("Europe/Paris"))


@pytest.mark.parametrize(
    ("now", "day"), [(at(2, 12), MONDAY), (at(4, 13), MONDAY), (at(4, 14), date(2100, 1, 6))]
)
def test_the_next_working_day_skips_weekends_finished_days_and_closed_dates(db, now, day):
    small_plant.update(db, **small_plant.document(closed_dates=[str(TUESDAY)]))
    assert next_working_day(get_plant(db), now) == day


def test_a_night_shift_keeps_its_date_and_the_wall_follows_its_break(db):
    plan = plants.sharing(db)
    assert [next_working_day(get_plant(db), at(5, hour)) for hour in (5, 6)] == [MONDAY, TUESDAY]
    early, late = (
        [len(tile.routes) for tile in tiles(plan, ["night"], now)] for now in (at(4, 23), at(5, 2))
    )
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
    assert "You start in A, not in your home cell B" in mine.text and "a new one may follow" in mine.text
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
