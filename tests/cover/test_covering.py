"""Cells A and B make 225 a shift with one person and 450 with two. A shift is 7.5 hours."""

import pytest

from tests.history import pumps
from tests.history.site import DAY, FRI, MON, SAT, THU, TUE, WED, cell, of_cell, operator
from tests.week import EARLY

RATES = {"currency": "EUR", "hour": 30, "overtime_hour": 37.5, "extra_shift_hour": 45, "temp_hour": 42}
LIMITS = {"rest_hours": 11, "day_hours": 10, "week_hours": 48, "days_in_a_row": 6}
WEEK = [MON + n * DAY for n in range(5)]


def start(site, dues, **parts):
    site.start(**{"shifts": [EARLY], "costs": RATES, "working_time": LIMITS} | parts)
    for code, own in dues.items():
        site.demand(own, cell=code)


def cover(site, days=7, *options, day=MON):
    return site.run("cover", "--date", day, "--days", days, *options, "--json")


def measures(mix):
    return [(one["kind"], one["date"], one["cell"], one["cost"]) for one in mix["measures"]]


def short(site, days=7):
    return sum(one["shortfall"] for one in site.plans(MON, days))


def test_a_little_is_made_up_by_overtime_and_nothing_is_stored(empty_site):
    start(empty_site, {"A": {TUE: 510}})
    with empty_site.storing_nothing():
        found = cover(empty_site)
    assert (found["shortfall_before"], found["shortfall_after"], found["cost"]) == (60, 0, 75)
    assert measures(found) == [("overtime", str(TUE), "A", 75)]
    assert (found["optimal"], found["gap"], found["applied"]) == (True, 0, None)


def test_each_kind_alone_stands_beside_the_mix(empty_site):
    """One person makes 300 in ten hours. A temp makes it 450, and half an hour for both 480."""
    start(empty_site, {"B": {TUE: 480}})
    found = cover(empty_site)
    assert (found["shortfall_after"], found["cost"]) == (0, 315 + 37.5)
    alone = {one["kinds"][0]: (one["shortfall_after"], one["cost"]) for one in found["alone"]}
    assert alone == {"overtime": (180, 93.75), "temp": (30, 315), "extra_shift": (255, 0)}
    assert found["alone"][0]["short"] == [
        {"date": str(TUE), "cell": "B", "shortfall": 180, "reason": "staff"}
    ]


def test_a_saturday_opens_only_the_cell_and_the_people_that_it_needs(empty_site):
    dues = {**dict.fromkeys(WEEK, 450), MON + 7 * DAY: 600}
    cells = [cell("A", build_ahead_days=1), cell("B")]
    start(empty_site, {"A": dues, "B": dict.fromkeys(WEEK, 200)}, cells=cells, costs={"extra_shift_hour": 45})
    found = cover(empty_site, 8, "--apply")
    assert (measures(found), found["shortfall_after"]) == ([("extra_shift", str(SAT), "A", 337.5)], 0)
    saturday = empty_site.get(f"plans/{SAT}")
    assert (saturday["operators"], saturday["spare"], of_cell(saturday)["made"]) == (1, [], 150)
    assert short(empty_site, 8) == 0


def test_overtime_is_spread_over_the_dates_that_build_ahead(empty_site):
    """Ten hours a day allow 150 more a date."""
    dues = {**dict.fromkeys(WEEK, 450), FRI: 850}
    start(empty_site, {"A": dues}, cells=[cell("A", build_ahead_days=2), cell("B")])
    found = cover(empty_site, 5, "--apply")
    assert [one["date"] for one in found["measures"]] == [str(WED), str(THU), str(FRI)]
    assert (found["shortfall_after"], found["cost"], short(empty_site)) == (0, 2 * 6.75 * 37.5, 0)
    empty_site.run("publish", "--date", MON, "--days", 5)


def test_the_hours_of_the_week_limit_it(empty_site):
    start(
        empty_site,
        {"A": dict.fromkeys(WEEK, 510)},
        working_time={"week_hours": 40},
        costs={"overtime_hour": 40},
    )
    found = cover(empty_site)
    assert (found["shortfall_after"], found["cost"]) == (300 - 150, 2 * 2.5 * 40)


def test_one_action_applies_it_and_one_undoes_it(empty_site):
    start(empty_site, {"A": {TUE: 510, SAT: 100}, "B": {TUE: 480, WED: 450}})
    empty_site.send("POST", "overtime", {"cell": "A", "date": str(TUE), "shift": "early", "minutes": 15})
    before = empty_site.get("plant")
    applied = cover(empty_site, 7, "--apply")
    assert {one["kind"] for one in applied["measures"]} == {"overtime", "temp", "extra_shift"}
    assert (applied["shortfall_after"], short(empty_site)) == (0, 0)
    assert [one["id"] for one in empty_site.get("covers")["items"]] == [applied["applied"]]
    assert empty_site.run("cover", "--undo", "--json")["shortfall"] == applied["shortfall_before"]
    assert (empty_site.get("plant"), empty_site.get("covers")["items"]) == (before, [])
    assert "none has been applied" in empty_site.run("cover", "--undo", exits=2)


def test_undoing_keeps_what_has_been_worked(empty_site):
    start(empty_site, {"A": {TUE: 510, THU: 510}})
    cover(empty_site, 7, "--apply")
    empty_site.at(WED)
    assert "have begun, and stay" in empty_site.run("cover", "--undo")
    assert [one["date"] for one in empty_site.get("plant")["overtime"]] == [str(TUE)]


def test_a_cover_that_another_builds_on_is_not_undone_first(empty_site):
    start(empty_site, {"A": {TUE: 510}})
    first = cover(empty_site, 7, "--apply")["applied"]
    empty_site.demand({TUE: 540})
    assert cover(empty_site, 7, "--apply")["cost"] == 37.5
    assert "undo that one first" in empty_site.run("cover", "--undo", first, exits=2)
    for _ in range(2):
        empty_site.run("cover", "--undo")
    assert not empty_site.get("plant").get("overtime")


def test_it_follows_a_new_code_and_forgets_a_name(empty_site):
    start(empty_site, {"A": {SAT: 100}}, operators=[operator(1)])
    cover(empty_site, 7, "--apply")
    empty_site.run("operator", "rename", "op1", "op9")
    assert empty_site.get("covers")["items"][0]["cover"]["measures"][0]["operators"] == ["op9"]
    empty_site.run("cover", "--undo")
    assert not empty_site.get("plant").get("shift_changes")


def test_a_plant_without_a_roster_gets_overtime(empty_site):
    start(empty_site, {"A": {TUE: 510}}, operators=[])
    assert measures(cover(empty_site)) == [("overtime", str(TUE), "A", 75)]


def test_a_backlog_is_short_until_it_is_made_up(empty_site):
    start(empty_site, {"A": {MON: 700, TUE: 450}}, cells=[cell("A", carry_over=True), cell("B")])
    found = cover(empty_site, 2, "--apply")
    assert found["shortfall_after"] == short(empty_site, 2) == 100


def test_a_feeder_works_longer_for_the_cell_that_it_starves(empty_site):
    pumps.start(empty_site, [None, 255], costs=RATES)
    found = cover(empty_site, 3, "--apply")
    assert (measures(found), short(empty_site)) == ([("overtime", str(TUE), "B", 75)], 0)


@pytest.mark.parametrize(("costs", "cause"), [({}, "no measure has a rate"), ({"hour": 30}, "temp_hour")])
def test_it_takes_a_rate(empty_site, costs, cause):
    start(empty_site, {"A": {TUE: 510}}, costs=costs)
    assert cause in empty_site.run("cover", "--date", MON, exits=2)


def test_the_text_has_the_choices_and_the_way_to_store_them(empty_site):
    start(empty_site, {"B": {TUE: 480}})
    told = empty_site.run("cover", "--date", MON)
    assert all(part in told for part in ("255 units are short", "352.50 EUR", "Temps alone", "--apply"))


def test_undoing_plans_no_finished_date_again(empty_site):
    start(empty_site, {"A": {MON: 400, THU: 510}})
    cover(empty_site, 7, "--apply")
    empty_site.at(WED)
    empty_site.send("POST", "absences", {"operator": "op1", "from": str(MON), "to": str(MON)})
    assert empty_site.run("cover", "--undo", "--json")["shortfall"] == 60
    assert empty_site.get(f"plans/{MON}")["revision"] == 1


def test_a_temp_who_has_been_given_a_name_stays(empty_site):
    start(empty_site, {"B": {TUE: 450}})
    cover(empty_site, 7, "--apply")
    (temp,) = (one for one in empty_site.get("plant")["operators"] if one.get("temp"))
    empty_site.change(operators=[temp | {"name": "Operator 12"}])
    assert "changed since" in empty_site.run("cover", "--undo")
    assert empty_site.item("operators", temp["code"])["name"] == "Operator 12"


def test_undoing_says_which_dates_to_publish_again(empty_site):
    start(empty_site, {"A": {TUE: 510}})
    cover(empty_site, 7, "--apply")
    empty_site.run("publish", "--date", TUE)
    assert f"publish these dates again: {TUE}." in " ".join(empty_site.run("cover", "--undo").split())


def test_a_file_with_one_limit_says_which_it_lifts(empty_site):
    start(empty_site, {})
    told = empty_site.run("import", empty_site.file("one.json", {"working_time": {"day_hours": 9}}))
    assert "no longer set: working_time.rest_hours, working_time.week_hours" in told
