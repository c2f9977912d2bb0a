"""Unless a test says otherwise: four 30 s stations, 06:00 to 14:00, and a break from 10:00 to 10:30."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from planner.domain.calendar import instant
from planner.domain.cell import Downtime, Overtime
from planner.domain.errors import InputError
from planner.domain.pins import Pin
from planner.domain.roster import Absence, ShiftChange
from planner.domain.shifts import Hours, Shift
from planner.staffing.checker import check_plan
from planner.staffing.day import plan_day
from tests.staffing.plants import EARLY, MONDAY, cell, crews, demand, moves, of, person, plant

PAIR = [person("a", "A"), person("b", "A")]


def runs(plan, code="A"):
    return [
        (f"{run.start:%H:%M}-{run.end:%H:%M}", " ".join(sorted(one.operator for one in run.assignments)))
        for run in of(plan, code).runs
    ]


def at(made, hour, minute=0):
    return instant(MONDAY, 60 * hour + minute, made.zone)


def away(made, code, *times):
    return replace(made, absences=(*made.absences, Absence(code, MONDAY, MONDAY, *times)))


def test_a_short_friday_has_the_usual_people():
    short = replace(EARLY, hours=(Hours(weekdays=("fri",), start=360, end=720),))
    plan = plan_day(plant(cell("A"), people=PAIR, shifts=[short]), demand(date(2027, 1, 8), A=330))
    assert (plan.operators, of(plan, "A").capacity) == (2, 330)


def test_an_absence_for_part_of_the_day():
    # Two make 240 by the break, and one makes 105 after it.
    plan = plan_day(away(plant(cell("A"), people=PAIR), "b", 630, 840), demand(A=450))
    assert (runs(plan), of(plan, "A").capacity) == ([("06:00-10:00", "a b"), ("10:30-14:00", "a")], 345)
    assert (plan.shortfall, of(plan, "A").reason, plan.shifts[0].needed) == (105, "staff", 3)


def test_an_absence_until_three_on_the_night_that_the_clocks_go_back_lasts_through_the_repeated_hour():
    day, night = date(2027, 10, 30), Shift(1320, 360, code="night", weekdays=("sat",))
    made = plant(cell("A", 60), people=[person("n", "A", shift="night")], shifts=[night])
    made, wanted = replace(made, absences=(Absence("n", day, day, None, 180),)), demand(day, A=240)
    plan = plan_day(made, wanted)
    assert (runs(plan), of(plan, "A").capacity, plan.shortfall) == ([("03:00-06:00", "n")], 180, 60)
    assert check_plan(made, wanted, plan) == []
    # The second 02:00 is an hour before 03:00.
    (run,) = of(plan, "A").runs
    early = replace(of(plan, "A"), runs=(replace(run, start=run.start.replace(hour=2, fold=1)),))
    breaches = check_plan(made, wanted, replace(plan, cells=(early,)))
    assert "operators_work_only_while_there" in {breach.rule for breach in breaches}


def test_downtime_takes_a_larger_crew_for_the_time_that_is_left():
    down = plant(cell("A"), downtime=(Downtime("A", MONDAY, MONDAY, 660),))
    plan = plan_day(down, demand(A=450))
    assert (plan.operators, of(plan, "A").capacity) == (4, 540)
    assert "Downtime costs it 180 minutes." in of(plan_day(down, demand(A=600)), "A").explanation.text


def test_a_cell_that_is_down_all_day_says_so():
    planned = of(plan_day(plant(cell("A"), downtime=(Downtime("A", MONDAY, MONDAY),)), demand(A=9)), "A")
    assert (planned.reason, planned.explanation.cause) == (
        "closed",
        "The cell is down throughout 2027-01-04.",
    )


def test_a_day_shift_works_in_a_cell_that_the_early_shift_holds():
    people, shifts = [person("a", "A"), person("d", "A", shift="day")], [EARLY, Shift(450, 960, code="day")]
    plan = plan_day(plant(cell("A", shifts=("early",)), people=people, shifts=shifts), demand(A=450))
    assert (runs(plan), plan.shortfall) == ([("06:00-07:30", "a"), ("07:30-14:00", "a d")], 45)
    assert [(shift.shift, shift.working) for shift in plan.shifts] == [("early", 1), ("day", 1)]


def test_an_overlap_is_counted_once():
    shifts = [Shift(360, 855, code="early"), Shift(840, 1320, code="late")]
    assert of(plan_day(plant(cell("A", 60), shifts=shifts), demand(A=1000)), "A").capacity == 960


def test_overtime_keeps_the_last_crew_on():
    longer = plant(cell("A"), people=PAIR, overtime=(Overtime("A", MONDAY, "early", 45),))
    plan = plan_day(longer, demand(A=495))
    assert (runs(plan), plan.shortfall) == ([("06:00-14:45", "a b")], 0)
    assert runs(plan_day(away(longer, "b", 840), demand(A=495))) == [
        ("06:00-14:00", "a b"),
        ("14:00-14:45", "a"),
    ]


def test_the_crew_of_a_cell_that_is_down_walks_to_another_and_loses_the_walk():
    down = (Downtime("A", MONDAY, MONDAY, 660),)
    plan = plan_day(
        plant(cell("A"), cell("B"), people=[person("a", "A", "B")], links="AB", downtime=down),
        demand(A=135, B=88),
    )
    assert (runs(plan), runs(plan, "B"), plan.shortfall) == (
        [("06:00-11:00", "a")],
        [("11:03-14:00", "a")],
        0,
    )


def test_in_a_large_plant_people_change_cell_only_to_cover_a_gap():
    # b is not needed in B after noon, when a leaves A.
    people = [person("a", "A"), *(person(code.lower(), code, chr(ord(code) - 1)) for code in "BCDEF")]
    row = away(plant(*map(cell, "ABCDEF"), people=people, links="AB BC CD DE EF"), "a", 720)
    assert moves(plan_day(row, demand(A=200, **dict.fromkeys("BCDEF", 160)))) == [("b", "B", "A")]
    assert moves(plan_day(row, demand(**dict.fromkeys("ABCDEF", 160)))) == []


def test_a_saturday_that_nobody_is_named_for_counts_the_whole_shift_and_warns():
    saturday = date(2027, 1, 9)
    opened = plant(
        cell("A"), people=PAIR, shifts=[replace(EARLY, hours=(Hours(dates=(saturday,), start=360, end=660),))]
    )
    plan = plan_day(opened, demand(saturday, A=270))
    assert plan.operators == 2 and plan.warnings[0].startswith("Nobody is named for shift early")
    plan = plan_day(
        replace(opened, shift_changes=(ShiftChange("b", saturday, "early"),)), demand(saturday, A=270)
    )
    assert (runs(plan), plan.warnings, plan.spare) == ([("06:00-11:00", "b")], (), ())


def test_a_sick_call_at_night_is_not_covered_by_a_shift_that_has_ended():
    people = [*PAIR, person("n", "A", shift="night"), person("n2", "A", shift="night")]
    made = plant(cell("A", 60, 60), people=people, shifts=[EARLY, Shift(1320, 360, code="night")])
    published = plan_day(made, demand(A=700))
    assert crews(published, "A") == [1, 2]
    plan = plan_day(away(made, "n2"), demand(A=700), published=published, replan_from=at(made, 26, 35))
    assert (runs(plan), plan.shortfall) == ([("06:00-14:00", "a"), ("22:00-06:00", "n")], 235)


def test_a_spare_person_takes_over_from_the_moment_of_the_replan():
    made = plant(cell("A"), people=[*PAIR, person("c", "A")])
    published = plan_day(made, demand(A=450))
    plan = plan_day(away(made, "b", 540), demand(A=450), published=published, replan_from=at(made, 9, 10))
    assert runs(plan) == [("06:00-09:00", "a b"), ("09:00-09:10", "a"), ("09:10-14:00", "a c")]
    assert (plan.operators, plan.people_changed, plan.shortfall) == (3, 1, 5)


def test_what_the_past_has_lost_is_not_blamed_on_the_bottleneck():
    made = plant(cell("A"))
    plan = plan_day(made, demand(A=900), published=plan_day(made, demand(A=200)), replan_from=at(made, 12))
    assert (crews(plan, "A"), plan.operators, of(plan, "A").reason) == ([1, 4], 4, "staff")
    assert "too few people before 12:00" in of(plan, "A").explanation.cause


def test_a_pin_whose_time_has_passed_is_not_set_aside():
    made, pins = plant(cell("A"), people=PAIR), [Pin(MONDAY, "assign", "A", "b")]
    published = plan_day(made, demand(A=100), pins=pins)
    plan = plan_day(made, demand(A=100), pins=pins, published=published, replan_from=at(made, 15))
    assert (plan.cells[0].runs, plan.pins_set_aside) == (published.cells[0].runs, ())


def test_a_replan_needs_the_published_plan_of_its_date():
    made = plant(cell("A"))
    for published in (None, plan_day(made, demand(MONDAY + timedelta(days=1), A=1))):
        with pytest.raises(InputError, match=r"from: .*published plan of 2027-01-04"):
            plan_day(made, demand(A=1), published=published, replan_from=at(made, 9))


@pytest.mark.parametrize(("units", "people"), [(120, 1), (180, 2)])
def test_without_a_roster_a_replan_counts_someone_who_has_changed_cell_once(units, people):
    # One person makes 120 in A by the break, and then 105 in B. To open A again at noon takes another.
    made = plant(cell("A"), cell("B"), links="AB", move_at_breaks=True)
    published = plan_day(made, demand(A=120, B=105))
    assert (published.operators, moves(published)) == (1, [(None, "A", "B")])
    plan = plan_day(made, demand(A=units, B=105), published=published, replan_from=at(made, 12))
    assert (plan.operators, plan.shortfall, moves(plan)) == (people, 0, [(None, "A", "B")])
