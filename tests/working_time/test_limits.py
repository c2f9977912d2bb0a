"""The four limits at entry, in planning and at publishing."""

from datetime import date
from typing import NamedTuple

import pytest

from planner.services.scenarios.remedies.trials import find_remedies
from planner.services.settings import Settings
from tests.history.site import DAY, FRI, LATE, MON, NEXT_MON, SAT, SUN, THU, TUE, WED, cell, crew, operator
from tests.week import EARLY, NIGHT
from tests.working_time.rosters import (
    LIMITS,
    breaches,
    change_shift,
    is_published,
    is_stale,
    on_one_line,
    overtime,
    start,
    staying,
)

WHO = "Operator 1 (op1)"


class Forced(NamedTuple):
    """A shift change that takes op1 beyond a limit on its own date."""

    rule: str
    limit: float
    usual: str
    day: date
    shift: str
    hours: float | None
    words: str

    @property
    def told(self):
        bound = "the least allowed" if self.rule == "rest_hours" else "the limit"
        return f"{WHO} {self.words} {self.day}; {bound} is {self.limit} ({self.rule})."


FORCED = [
    Forced("rest_hours", 11, "late", TUE, "early", 8, "has only 8 hours of rest before the shift of"),
    Forced("day_hours", 7.5, "early", FRI, "night", 8, "works 8 hours on"),
    Forced("week_hours", 40, "early", SAT, "early", 45, "works 45 hours in the week by"),
    Forced("days_in_a_row", 5, "early", SAT, "early", None, "works too many days in a row by"),
]


@pytest.fixture(params=FORCED, ids=lambda one: one.rule)
def case(request, empty_site):
    start(empty_site, shift=request.param.usual, **{request.param.rule: request.param.limit})
    return request.param


@pytest.fixture
def forced(case, empty_site):
    change_shift(empty_site, case.day, case.shift)
    empty_site.demand({case.day - DAY: 200, case.day: 200})
    return case


@pytest.fixture
def site(empty_site):
    return empty_site


@pytest.mark.parametrize("way", ["api", "command", "import"])
def test_an_entry_that_forces_a_breach_is_stored_with_a_warning(site, case, way):
    if way == "api":
        assert change_shift(site, case.day, case.shift) == [f"Warning: {case.told}"]
    elif way == "command":
        assert case.told in on_one_line(
            site.run("shift-change", "set", "op1", case.shift, "--date", case.day)
        )
    else:
        assert case.told in on_one_line(site.table(f"operator,date,shift\nop1,{case.day},{case.shift}"))
    assert site.get("plant")["shift_changes"] == [
        {"operator": "op1", "date": str(case.day), "shift": case.shift}
    ]


@pytest.mark.parametrize("case", FORCED, ids=lambda one: one.rule)
def test_a_limit_that_is_just_reached_is_kept(site, case):
    start(site, shift=case.usual, **{case.rule: case.hours or 6})
    assert change_shift(site, case.day, case.shift) == []
    site.demand({case.day: 200})
    plan = site.plan(case.day, "--publish")
    assert (plan["warnings"], breaches(plan), is_published(site, case.day)) == ([], [], True)


def test_a_forced_breach_is_in_the_plan_and_published_only_if_allowed(site, forced):
    plan = site.plan(forced.day)
    assert plan["warnings"] == [forced.told]
    assert breaches(plan) == [("op1", forced.rule, str(forced.day), forced.hours)]
    refusal = on_one_line(site.run("publish", "--date", forced.day, "--allow-stale", exits=2))
    assert forced.told in refusal and "--allow-breach" in refusal
    assert not is_published(site, forced.day)
    site.run("publish", "--date", forced.day, "--allow-breach")
    assert site.get(f"plans/{forced.day}/published")["warnings"] == [forced.told]


def test_a_range_with_a_breach_is_published_whole_or_not_at_all(site, forced):
    dates = forced.day - DAY, forced.day
    site.plans(dates[0], 2)
    with site.storing_nothing():
        assert forced.told in on_one_line(site.run("publish", "--date", dates[0], "--days", 2, exits=2))
    site.run("publish", "--date", dates[0], "--days", 2, "--allow-breach")
    assert [is_published(site, day) for day in dates] == [True, True]


def test_plan_and_publish_leaves_a_breach_as_a_draft(site, forced):
    asked = "plan", "--date", forced.day - DAY, "--days", 2, "--publish"
    assert forced.told in on_one_line(site.run(*asked, exits=2))
    assert [is_published(site, day) for day in (forced.day - DAY, forced.day)] == [True, False]
    site.run(*asked, "--allow-breach")
    assert is_published(site, forced.day)


@pytest.mark.parametrize("whole_range", [False, True])
def test_the_api_publishes_a_breach_only_if_it_is_allowed(site, forced, whole_range):
    site.plans(forced.day - DAY, 2)
    path, body = f"plans/{forced.day}/publish", {}
    if whole_range:
        path, body = "publications", {"date": str(forced.day - DAY), "days": 2}
    with site.storing_nothing():
        refused = site.api("POST", path, body, role="planner")
    assert refused.status_code == 409 and forced.told in refused.text and "allow_breach" in refused.text
    site.send("POST", path, body | {"allow_breach": True}, role="planner")
    assert is_published(site, forced.day)


def test_a_planning_job_publishes_a_breach_only_if_it_is_allowed(site, forced):
    for allowed in (False, True):
        asked = {"date": str(forced.day), "publish": True, "allow_breach": allowed}
        assert site.api.finish(site.api("POST", "plans", asked))["state"] == "done"
        assert is_published(site, forced.day) == allowed


def test_a_night_and_then_the_early_shift_warns_and_no_more_where_no_limit_is_set(site):
    people = [operator(13, "B", "night"), operator(14, "B")]
    site.start(shifts=[EARLY, NIGHT], operators=people)
    told = f"Operator 13 (op13) has only 0 hours of rest before the shift of {TUE}, where 11 are usual."
    assert told in on_one_line(site.table(f"operator,date,shift\nop13,{TUE},early\nop14,{TUE},off"))
    site.table(f"date,cell,quantity\n{MON},B,465\n{TUE},B,225")
    plans = site.plans(MON, 2, "--publish")
    assert [crew(plan, "B") for plan in plans] == [["op13", "op14"], ["op13"]]
    assert told in plans[1]["warnings"] and not breaches(plans[1])
    assert is_published(site, MON) and is_published(site, TUE)


@pytest.mark.parametrize("limits", [{}, {"rest_hours": 11}], ids=["no limit", "limit"])
def test_four_hours_of_overtime_after_the_late_shift_and_then_the_early_shift(site, limits):
    start(site, shift="late", shifts=(EARLY, LATE), **limits)
    change_shift(site, TUE, "early")
    overtime(site, MON, 240, "late")
    site.demand({MON: 345, TUE: 225})
    ending = "; the least allowed is 11 (rest_hours)." if limits else ", where 11 are usual."
    told = f"{WHO} has only 4 hours of rest before the shift of {TUE}{ending}"
    assert [plan["warnings"] for plan in site.plans(MON, 2)] == [[told], [told]]
    for day in (MON, TUE):
        site.run("publish", "--date", day, exits=2 if limits else 0)


def test_overtime_that_leaves_a_short_rest_warns_at_entry_where_no_limit_is_set(site):
    start(site, shifts=(EARLY,))
    # From 20:00 to 06:00.
    assert WHO in " ".join(overtime(site, MON, 360))


def test_overtime_that_forces_a_breach_names_the_person_at_entry(site):
    start(site, shifts=(EARLY,), day_hours=10)
    (warning,) = overtime(site, MON, 180)
    assert "the hours in a day" in warning
    assert WHO in warning


def test_twelve_days_in_a_row(site):
    start(site, days_in_a_row=6)
    assert change_shift(site, SAT, "early") == []
    assert change_shift(site, SUN, "early") == [
        f"Warning: {WHO} works too many days in a row by {SUN}; the limit is 6 (days_in_a_row)."
    ]
    dates = [MON + n * DAY for n in range(12)]
    site.demand(dict.fromkeys(dates, 100))
    own = [[one for one in breaches(plan) if one[2] == plan["date"]] for plan in site.plans(MON, 12)]
    assert own == [[]] * 6 + [[("op1", "days_in_a_row", str(day), None)] for day in dates[6:]]
    site.run("publish", "--date", MON, "--days", 12, exits=2)
    site.run("publish", "--date", MON, "--days", 5)


def test_a_week_ends_on_sunday_and_a_night_counts_in_the_week_in_which_it_starts(site):
    start(site, shift="night", week_hours=40)
    change_shift(site, SUN, "night")
    site.demand({SUN: 100, NEXT_MON + 4 * DAY: 100})
    assert breaches(site.plan(SUN)) == [("op1", "week_hours", str(SUN), 48)]
    assert breaches(site.plan(NEXT_MON + 4 * DAY)) == []


def test_an_absence_is_no_work(site):
    start(site, week_hours=40, days_in_a_row=5)
    site.send("POST", "absences", {"operator": "op1", "from": str(WED), "to": str(WED)})
    assert change_shift(site, SAT, "early") == []
    told = on_one_line(site.run("absence", "remove", "op1", "--date", WED))
    assert FORCED[2].told in told and FORCED[3].told in told


@pytest.mark.parametrize(
    ("saturday", "rest", "night"), [(date(2100, 3, 27), 7, 7), (date(2100, 10, 30), 9, 9)], ids=str
)
def test_hours_are_real_ones_when_the_clocks_change(site, saturday, rest, night):
    start(site, people=2, rest_hours=11, day_hours=8)
    sunday = saturday + DAY
    change_shift(site, saturday, "late")
    assert change_shift(site, sunday, "early") == [
        f"Warning: {WHO} has only {rest} hours of rest before the shift of {sunday}; "
        "the least allowed is 11 (rest_hours)."
    ]
    change_shift(site, saturday, "night", "op2")
    site.demand({saturday: 100, sunday: 100})
    short = ("op1", "rest_hours", str(sunday), rest)
    long = [("op2", "day_hours", str(saturday), night)] * (night > 8)
    assert [breaches(plan) for plan in site.plans(saturday, 2)] == [[short, *long], [short]]


@pytest.mark.parametrize(("bound", "free"), [("op1", "op2"), ("op2", "op1")])
def test_overtime_goes_to_the_one_who_can_rest_after_it(site, bound, free):
    start(site, people=2, shift="late", shifts=(EARLY, LATE), rest_hours=8)
    change_shift(site, TUE, "early", bound)
    (warning,) = overtime(site, MON, 120, "late")
    assert bound in warning and free not in warning
    site.demand({MON: 285})
    plan = site.plan(MON, "--publish")
    assert (staying(plan), plan["shortfall"], plan["warnings"]) == ((free, "00:00"), 0, [])


@pytest.mark.parametrize(("bound", "free"), [("op1", "op2"), ("op2", "op1")])
def test_overtime_goes_to_the_one_whose_day_has_room(site, bound, free):
    start(site, people=2, shifts=(EARLY,), day_hours=9)
    site.send("POST", "absences", {"operator": free, "from": str(MON), "to": str(MON), "end": "07:00"})
    overtime(site, MON, 120)
    site.demand({MON: 285})
    plan = site.plan(MON, "--publish")
    assert (staying(plan), crew(plan), plan["shortfall"]) == ((free, "16:00"), ["op1", "op2"], 0)


@pytest.mark.parametrize("together", [True, False], ids=["as a range", "date by date"])
def test_earlier_overtime_counts_towards_the_week(site, together):
    """37.5 hours leave room for one evening each. The third evening is a breach, whoever stays."""
    start(site, people=2, shifts=(EARLY,), week_hours=40)
    for day in (MON, TUE, WED):
        overtime(site, day, 120)
    site.demand(dict.fromkeys((MON, TUE, WED), 285))
    plans = site.plans(MON, 3) if together else [site.plan(day) for day in (MON, TUE, WED)]
    assert sorted(map(staying, plans[:2])) == [("op1", "16:00"), ("op2", "16:00")]
    third = staying(plans[2])[0]
    assert [breaches(plan) for plan in plans] == [[], [], [(third, "week_hours", str(FRI), 41.5)]]


def test_a_limit_comes_before_the_shortfall_and_monday_starts_afresh(site):
    """Saturday's shift has filled op1's week, so op2 makes 60 alone where two would make 120."""
    start(site, people=2, shifts=(EARLY,), week_hours=45)
    site.change(cells=[cell("A")])
    change_shift(site, SAT, "early")
    for day in (FRI, NEXT_MON):
        overtime(site, day, 120)
    site.demand({FRI: 570, NEXT_MON: 570})
    friday, monday = site.plan(FRI), site.plan(NEXT_MON)
    assert (friday["shortfall"], breaches(friday), monday["shortfall"], breaches(monday)) == (60, [], 0, [])
    told = f"{WHO} may not stay after 14:00 for the overtime of cell A, because of the hours in a week."
    assert friday["warnings"] == [told]


def test_overtime_that_cannot_be_worked_takes_nothing_from_the_shift(site):
    """op1 may not stay, and op2 cannot run the cell alone. Until 14:00 the two still make 450."""
    start(site, people=2, shifts=(EARLY,), week_hours=45)
    site.change(cells=[cell("A")], operators=[operator(2, shift=None, rota="five", skills={"A": ["P1"]})])
    change_shift(site, SAT, "early")
    site.demand({FRI: 570})
    assert site.plan(FRI)["shortfall"] == 120
    overtime(site, FRI, 120)
    assert site.plan(FRI)["shortfall"] == 120


@pytest.mark.parametrize("limits", [{}, LIMITS], ids=["no limit", "limits"])
def test_overtime_is_shared_out(site, limits):
    start(site, people=2, shifts=(EARLY,), **limits)
    for day, minutes in {MON: 120, TUE: 30, WED: 30, THU: 60}.items():
        overtime(site, day, minutes)
        site.demand({day: 225 + minutes // 2})
    first, *others = (staying(plan)[0] for plan in site.plans(MON, 4, "--publish"))
    assert set(others) == {"op1", "op2"} - {first}
    assert [one["overtime_minutes"] for one in site.get(f"turns?date={THU}")["items"]] == [120, 120]


def test_a_plan_goes_stale_when_the_date_before_takes_away_its_rest(site):
    start(site, rest_hours=11)
    site.demand({WED: 200, THU: 200})
    site.plans(WED, 2, "--publish")
    change_shift(site, TUE, "late")
    assert (is_stale(site, WED), is_stale(site, THU)) == (True, False)
    assert breaches(site.plan(WED)) == [("op1", "rest_hours", str(WED), 8)]
    site.run("shift-change", "remove", "op1", "--date", TUE)
    revisions = site.get(f"plans/{WED}/revisions")["items"]
    assert [(one["state"], one["stale"]) for one in revisions] == [("draft", True), ("published", False)]


def test_a_plan_with_overtime_goes_stale_when_a_later_date_fills_the_week(site):
    start(site, people=2, shifts=(EARLY,), week_hours=45)
    overtime(site, MON, 120)
    site.demand({MON: 285, TUE: 200})
    first = staying(site.plans(MON, 2)[0])[0]
    change_shift(site, SAT, "early", first)
    assert (is_stale(site, MON), is_stale(site, TUE)) == (True, False)
    assert {first, staying(site.plan(MON))[0]} == {"op1", "op2"}


def test_a_plan_goes_stale_when_an_earlier_date_is_planned_with_overtime(site):
    start(site, people=2, shifts=(EARLY,), week_hours=40)
    for day in (MON, TUE):
        overtime(site, day, 120)
    site.demand({MON: 285, TUE: 285})
    site.plan(TUE)
    first = staying(site.plan(MON))[0]
    assert is_stale(site, TUE)
    assert {first, staying(site.plan(TUE))[0]} == {"op1", "op2"}


def test_a_stale_plan_is_held_against_the_roster_as_it_stands(site):
    start(site, rest_hours=11)
    site.demand({WED: 200})
    site.plan(WED)
    change_shift(site, TUE, "late")
    assert "11 (rest_hours)" in on_one_line(site.run("publish", "--date", WED, "--allow-stale", exits=2))


@pytest.mark.parametrize(
    ("limits", "offered"),
    [
        ({}, [(120, 60)]),
        ({"day_hours": 8.5}, [(60, 30)]),
        ({"week_hours": 38}, [(30, 15)]),
        ({"rest_hours": 14.5}, [(90, 45)]),
        ({"day_hours": 7.5}, []),
    ],
    ids=str,
)
def test_overtime_as_a_remedy_keeps_the_limits(site, limits, offered):
    start(site, shifts=(EARLY,), **limits)
    site.demand({TUE: 285})
    found = find_remedies(site.db, TUE, "A", Settings()).found
    assert [(one.overtime.minutes, one.gain) for one in found if one.code == "overtime"] == offered


@pytest.mark.parametrize(
    ("limits", "called"),
    [({}, ["op1", "op2"]), ({"week_hours": 40}, ["op2"]), ({"days_in_a_row": 5}, ["op2"])],
    ids=str,
)
def test_a_call_in_as_a_remedy_keeps_the_limits(site, limits, called):
    start(site, people=2, shifts=(EARLY,), **limits)
    change_shift(site, WED, None, "op2")
    site.demand({SAT: 200})
    (remedy,) = (one for one in find_remedies(site.db, SAT, "A", Settings()).found if one.code == "call_in")
    assert sorted(one.code for one in remedy.people) == called
