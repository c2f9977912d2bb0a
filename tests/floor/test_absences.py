"""A sick call, in the floor's words."""

import pytest

from tests.floor.leader import BOTH, notice, part, stints
from tests.history.site import DAY, FRI, MON, THU, TUE, WED, cell, of_cell, operator

WEEK = (MON, TUE, WED, THU, FRI)


def entry(number, first, last=None, start=None, end=None):
    return f"op{number}", str(first), str(last or first), start, end


def test_three_taps_give_a_draft_that_can_be_published(leader):
    leader.start(operators=[operator(n) for n in (1, 2, 3)])
    leader.at(MON, "09:45")
    answer = leader.open().follow("Someone is away").follow("Operator 1 A").press("Has just left")
    assert all(told in notice(answer) for told in ("Operator 1", str(MON), "09:45", "14:00"))
    leader.work()
    leader.open().press("Publish the new plan")
    plan = leader.get(f"plans/{MON}/published")
    assert stints(plan) == [("06:00", "09:45", "op1", "op2"), ("09:45", "14:00", "op2", "op3")]


def test_off_from_tonight_until_a_later_day_is_absent_throughout(leader):
    leader.start_with_a_night(WEEK)
    leader.at(TUE, "01:45")
    answer = leader.person(3).press("Mark absent", {"start": "01:45", "to": str(THU)})
    assert leader.absences() == [entry(3, MON, start="01:45"), entry(3, TUE, THU)]
    assert f"{TUE}, 01:45" in notice(answer) and f"{FRI}, 06:00" in notice(answer)
    assert [one["operator"] for one in leader.replan(TUE)["absent"]] == ["op3"]
    answer.press("Undo")
    assert leader.absences() == []


@pytest.mark.parametrize("first", ["", TUE])
def test_the_list_of_absences_reads_the_small_hours_alike(leader, first):
    leader.start_with_a_night(WEEK)
    leader.at(TUE, "01:45")
    typed = {"operator": "op3", "from": str(first), "start": "01:45", "to": str(THU), "end": "02:00"}
    leader.browser.open("/people/absences").press("Add absence", typed)
    assert leader.absences() == [entry(3, MON, start="01:45"), entry(3, TUE), entry(3, WED, end="02:00")]


def test_times_can_still_be_meant_for_each_day(leader):
    leader.start()
    leader.person(1).press("Mark absent", {"start": "10:00", "end": "12:00", "to": str(WED), "daily": "on"})
    assert leader.absences() == [entry(1, MON, WED, "10:00", "12:00")]


def test_the_api_keeps_its_meaning_and_warns(leader):
    leader.start()
    sent = {"operator": "op1", "from": str(MON), "to": str(WED), "start": "11:00"}
    assert "each date" in leader.site.send("POST", "absences", sent)["warnings"][0]
    assert leader.absences() == [entry(1, MON, WED, "11:00")]


@pytest.mark.parametrize("by_its_page", [True, False])
def test_a_call_after_midnight_from_the_morning_shift_is_for_this_morning(leader, by_its_page):
    leader.start_with_a_night(WEEK)
    leader.at(TUE, "01:40")
    assert leader.browser.open("/").address == f"/day/{MON}"
    answer = (
        leader.person(1).press("Will not come") if by_its_page else leader.post("/absent", operator="op1")
    )
    assert leader.absences() == [entry(1, TUE)]
    assert str(TUE) in notice(answer) and answer.address == f"/day/{TUE}"


@pytest.mark.parametrize("time", ["09:45", "15:00"])
def test_hours_that_were_worked_are_never_erased_unasked(leader, time):
    leader.start()
    leader.at(MON, time)
    asked = leader.post("/absent", operator="op1")
    listed = leader.browser.open("/people/absences").press("Add absence", {"operator": "op1"})
    assert (asked.status, listed.status, leader.absences()) == (409, 409, [])
    assert ("Has just left" in asked.buttons()) == (time == "09:45")
    asked.press("Did not come")
    assert leader.absences() == [entry(1, MON)]


def test_is_back_ends_the_whole_absence_or_only_the_day(leader):
    leader.start()
    leader.at(MON, "08:00")
    leader.person(1).press("Has just left", {"to": str(WED)})
    leader.person(1, FRI).press("Will not come")
    leader.at(MON, "11:00")
    leader.person(1).press("Is back for this day only").press("Undo")
    assert len(leader.absences()) == 3
    answer = leader.person(1).press("Is back")
    assert sorted(leader.absences()) == [entry(1, MON, start="08:00", end="11:00"), entry(1, FRI)]
    assert "11:00" in notice(answer) and str(WED) in notice(answer)


def test_is_back_is_offered_before_the_next_shift(leader):
    leader.start_with_a_night(WEEK)
    leader.at(MON, "09:45")
    answer = leader.person(1).press("Has just left", {"to": str(WED)})
    assert [one.attributes["href"] for one in part(answer, "later-dates").all("a")] == [
        f"/day/{TUE}",
        f"/day/{WED}",
    ]
    leader.at(TUE, "05:30")
    leader.person(1).press("Is back")
    assert leader.absences() == [entry(1, MON, start="09:45")]


def test_a_mistake_goes_with_its_days_to_come(leader):
    leader.start()
    leader.at(MON, "09:45")
    leader.person(1).press("Has just left", {"to": str(WED)})
    assert str(WED) in notice(leader.person(1).press("That was a mistake")) and leader.absences() == []


def test_an_old_page_does_not_publish_moves_into_the_past(leader):
    leader.start(operators=[operator(n) for n in (1, 2, 3)])
    leader.at(MON, "09:45")
    leader.person(1).press("Has just left")
    leader.work()
    left_open = leader.open()
    leader.at(MON, "12:45")
    asked = left_open.press("Publish the new plan")
    assert (asked.status, leader.get(f"plans/{MON}/published")["revision"]) == (409, 1)
    assert "Replan from now" in asked.buttons()


def test_someone_who_is_back_and_not_needed_is_spare(leader):
    leader.start(operators=[operator(n) for n in (1, 2, 3)])
    leader.at(MON, "08:00")
    leader.person(1).press("Has just left")
    leader.replan()
    leader.at(MON, "11:00")
    assert "Operator 1" in part(leader.open(), "away-now").text
    assert "Operator 1" in part(leader.person(1).press("Is back"), "spare-now").text
    assert stints(leader.replan())[-1] == ("08:00", "14:00", "op2", "op3")
    assert "Operator 1" in leader.browser.open("/wall").text.partition("Spare")[2]
    assert "spare" in leader.browser.open("/my-day", operator="op1").all(look="verdict")[0].text


@pytest.mark.parametrize("carry_over", [False, True])
@pytest.mark.parametrize(("undone_at", "lost"), [("09:05", 0), ("10:00", 30)])
@pytest.mark.parametrize("what", ["absence", "downtime"])
def test_undoing_a_published_mistake_gives_the_hours_before_it_back(
    leader, what, undone_at, lost, carry_over
):
    leader.start(cells=[cell("A", carry_over=carry_over), cell("B")])
    leader.at(MON, "09:00")
    if what == "absence":
        answer = leader.person(1).press("Did not come")
    else:
        answer, lost = leader.open("/down", cell="A").press("Has not run on this day"), 2 * lost
    assert leader.replan()["shortfall"] >= 225
    leader.at(MON, undone_at)
    answer.press("Undo")
    assert leader.site.what_if(MON)["plan"]["shortfall"] == leader.replan()["shortfall"] == lost
    # The next replan builds on that past too.
    leader.at(MON, "13:00")
    leader.person(2).press("Has just left")
    assert leader.replan()["shortfall"] == lost + 30


def test_whoever_was_moved_by_a_mistake_goes_back(leader):
    people = [operator(1), operator(2), operator(3, "B", skills=BOTH)]
    cells, link = [cell("A", priority=5), cell("B")], [{"cells": ["A", "B"], "minutes": 2}]
    leader.start((450, 225), operators=people, cells=cells, neighbours=link)
    leader.at(MON, "09:00")
    answer = leader.person(1).press("Has just left")
    assert stints(leader.replan())[-1][2:] == ("op2", "op3")
    leader.at(MON, "09:05")
    answer.press("Undo")
    plan = leader.replan()
    assert (plan["shortfall"], plan["people_changed"], stints(plan, "B")) == (
        0,
        2,
        [("06:00", "14:00", "op3")],
    )


def test_a_set_up_is_not_done_twice_after_a_mistake(leader):
    made_with_set_up = [{"code": "X", "cells": [{"cell": "A", "setup_minutes": 30}]}]
    leader.start((0, 0), products=made_with_set_up, operators=[operator(1)])
    leader.site.demand({MON: 210}, product="X")
    assert leader.replan()["shortfall"] == 0
    leader.at(MON, "08:00")
    leader.person(1).press("Did not come", {"end": "09:00"})
    assert leader.replan()["shortfall"] == 90
    leader.at(MON, "11:00")
    leader.person(1).press("That was a mistake")
    runs = of_cell(leader.replan())["runs"]
    assert sum(run.get("setup_s", 0) for run in runs) == 1800 and runs[0]["start"][11:16] == "06:00"


def test_a_draft_is_made_again_from_now_and_the_page_says_when_it_is_late(leader):
    leader.start(operators=[operator(n) for n in (1, 2, 3)])
    leader.at(MON, "09:50")
    leader.person(1).press("Has just left")
    leader.work()
    leader.at(MON, "09:53")
    leader.open().press("Replan").finished().press("Publish the new plan")
    assert stints(leader.get(f"plans/{MON}/published"))[-1] == ("09:53", "14:00", "op2", "op3")
    leader.person(2).press("Has just left")
    leader.person(1).press("Is back")
    leader.work()
    leader.at(MON, "10:45")
    assert [one.text for one in part(leader.open(), "draft").all("button")] == ["Replan from now"]


def test_the_same_button_of_an_old_page_is_meant_anew_after_a_while(leader):
    leader.start()
    leader.at(MON, "09:00")
    page = leader.person(1)
    page.press("Has just left").press("Undo")
    leader.at(MON, "11:00")
    page.press("Has just left")
    assert leader.absences() == [entry(1, MON, start="11:00")]


def test_an_undo_is_refused_once_the_entry_has_changed(leader):
    leader.start()
    answer = leader.person(1).press("Mark absent", {"to": str(WED)})
    leader.site.send("DELETE", f"absences?operator=op1&from={TUE}&to={TUE}")
    assert answer.press("Undo").status == 409
    assert len(leader.absences()) == 2


@pytest.mark.parametrize(
    "undo", ["", "{", "[[],[]]", '[[["Absence",{}]],[]]', '[[["Plant",{}]],[]]', "[1,2]"]
)
def test_a_damaged_undo_is_refused(leader, undo):
    leader.start()
    data = {"undo": undo, "csrf": leader.browser.csrf}
    assert leader.browser.client.post("/undo", data=data).status_code == 422


def test_entries_that_can_have_no_effect_are_stored_with_a_warning(leader):
    leader.start(operators=[operator(1, to=str(TUE))], cells=[cell("A"), cell("B", to=str(TUE))])
    site = leader.site
    assert str(TUE) in site.send("POST", "absences", {"operator": "op1", "from": str(WED)})["warnings"][0]
    assert str(WED) in site.demand({WED: 5}, cell="B")["warnings"][0]
    assert not site.demand({TUE: 5, MON - DAY: 0}, cell="B")["warnings"]
    assert str(TUE) in site.change(cells=[cell("B", to=str(MON))])["warnings"][0]
    assert "op1" in site.change(operators=[operator(1, "B", skills={"A": "all"})])["warnings"][0]
