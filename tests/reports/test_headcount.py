"""A person makes 225 a shift in a cell of six stations of 20 s, and it takes six to make more than 675."""

from datetime import date

from tests.history import pumps
from tests.history.site import DAY, FRI, MON, cell, of_cell, operator
from tests.week import EARLY

WORKING = [day for n in range(86) if (day := MON + n * DAY).weekday() < 5]
MARCH = date(2100, 3, 1)


def start(site, a, b=0, people="AAB", a_cell=None, **parts):
    cells = [cell("A", 20, 6, **a_cell or {}), cell("B", 20, 6)]
    operators = [operator(n, home) for n, home in enumerate(people, 1)]
    site.start(**{"shifts": [EARLY], "cells": cells, "operators": operators} | parts)
    site.demand(a if isinstance(a, dict) else dict.fromkeys(WORKING, a))
    site.demand(dict.fromkeys(WORKING, b), cell="B")


def plan(site, *options, by="month"):
    return site.run("outlook", "--by", by, "--date", MON, "--days", 86, *options, "--json")


def column(found, name):
    return [one[name] for one in found["periods"]]


def advice(found):
    return [(one["action"], one["date"], one["cell"], one["people"], one["until"]) for one in found["advice"]]


def test_a_backlog_does_not_pile_up_into_the_need(empty_site):
    start(empty_site, 675, 225, a_cell={"carry_over": True})
    found = plan(empty_site)
    assert (column(found, "needed"), column(found, "employed")) == ([4, 4, 4], [3, 3, 3])
    assert advice(found) == [("hire", str(MON), "A", 1, None)]
    days = empty_site.run("outlook", "--date", MON, "--days", 5, "--trainings", 0, "--no-methods", "--json")
    assert [day["shifts"][0]["needed"] for day in days["days"]] == [4] * 5


def test_a_leaver_is_replaced_from_the_period_after(empty_site):
    people = [operator(1), operator(2, **{"to": "2100-02-28"})]
    start(empty_site, 450, operators=people)
    found = plan(empty_site)
    assert (column(found, "leavers"), column(found, "lacking")) == ([0, 1, 0], [0, 0, 1])
    assert advice(found) == [("hire", str(MARCH), "A", 1, None)]


def test_leave_takes_a_temp_for_its_weeks(empty_site):
    start(
        empty_site, 450, people="AA", absences=[{"operator": "op1", "from": "2100-02-01", "to": "2100-02-12"}]
    )
    assert advice(plan(empty_site, by="week")) == [("hire", "2100-02-01", "A", 1, "2100-02-14")]


def test_spare_people_are_lent_or_trained_before_anyone_is_hired(empty_site):
    start(empty_site, {day: 450 if day < MARCH else 675 for day in WORKING})
    assert advice(plan(empty_site)) == [("train", str(MARCH), "A", 1, None)]
    empty_site.change(
        neighbours=[{"cells": ["A", "B"]}], operators=[operator(3, "B", skills={"A": "all", "B": "all"})]
    )
    assert advice(plan(empty_site)) == []


def test_the_usual_absence_is_that_of_the_past_without_leave(empty_site):
    """One of the nine shifts that were not leave."""
    away = [("op1", MON - 7 * DAY, MON - 7 * DAY, "sick"), ("op2", MON - 7 * DAY, MON - 7 * DAY, "leave")]
    absences = [{"operator": who, "from": str(a), "to": str(b), "reason": why} for who, a, b, why in away]
    start(empty_site, 450, people="AA", absences=absences)
    found = plan(empty_site)
    assert (round(found["absence_rate"], 4), column(found, "available")[0]) == (0.1111, 1.78)
    assert column(plan(empty_site, "--absence", 25), "available") == [1.5] * 3


def test_a_cell_that_builds_ahead_spreads_the_week(empty_site):
    start(empty_site, {FRI: 2250}, a_cell={"build_ahead_days": 4})
    assert of_cell(plan(empty_site, by="week")["periods"][0])["peak"] == 2
    empty_site.change(cells=[cell("A", 20, 6, build_ahead_days=0)])
    found = plan(empty_site, by="week")
    assert (of_cell(found["periods"][0])["peak"], column(found, "beyond_capacity")[0]) == (6, 900)
    assert any("no crew can make" in told for told in found["warnings"])


def test_a_feeder_needs_people_for_its_components(empty_site):
    pumps.start(empty_site, [200] * 5)
    first, *later = plan(empty_site)["periods"]
    assert ([one["needed"] for one in first["cells"]], later[0]["needed"]) == ([1, 2], None)


def test_it_is_of_twelve_months_and_takes_a_scenario(empty_site):
    start(empty_site, 450)
    found = empty_site.run("outlook", "--by", "month", "--date", MON, "--scale", 2, "--json")
    assert (len(found["periods"]), column(found, "needed")[0]) == (12, 6)
    assert column(empty_site.get(f"headcount?date={MON}"), "needed")[:4] == [2, 2, 2, None]
    assert "Nobody needs to be hired" in empty_site.run("outlook", "--by", "week", "--date", MON)


def test_a_week_is_spread_across_the_end_of_a_month(empty_site):
    friday = date(2100, 10, 1)
    start(empty_site, {friday: 2250}, a_cell={"build_ahead_days": 4})
    found = empty_site.run("outlook", "--by", "month", "--date", friday - 4 * DAY, "--days", 5, "--json")
    assert (column(found, "needed"), column(found, "beyond_capacity")) == ([2, 2], [0, 0])
