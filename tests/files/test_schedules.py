"""The working week as planners keep it: hours, rotas, attendance, downtime and overtime."""

from datetime import date

import pytest

from planner.domain.cell import Downtime, Overtime
from planner.domain.presence import shift_of
from planner.domain.roster import Absence, Rota
from tests.files.samples import PLANT, demand, read, refusal, said, workbook

SHIFTS = read("shift,start,end\nlate,14:00,22:00").plant


def feb(day):
    return date(2027, 2, day)


def hours(plant, day):
    return [(shift.code, f"{shift.start:%H:%M}-{shift.end:%H:%M}") for shift in plant.shifts_on(feb(day))]


def worked(plant, code, *days):
    return [shift_of(plant, plant.operator_by_code[code], feb(day)) for day in days]


def test_a_second_row_of_a_shift_gives_its_hours_on_other_weekdays():
    plant = read("shift,days,start,end\nearly,mon-thu,06:00,15:00\nearly,fri,06:00,11:30").plant
    assert (hours(plant, 4), hours(plant, 5)) == ([("early", "06:00-15:00")], [("early", "06:00-11:30")])
    again = read("shift,days,start,end\nearly,mon-fri,06:00,15:00", plant=plant).plant
    assert hours(again, 5) == [("early", "06:00-15:00")]


@pytest.mark.parametrize(
    "table",
    [
        "shift,date,start,end\nstocktake,2027-02-07,08:00,12:00",
        "shift_id,date,start_time,end_time\nstocktake,2027-02-07,2027-02-07T08:00:00,2027-02-07T12:00:00",
        "shift,start,end\nstocktake,2027-02-07 08:00,2027-02-07 12:00",
    ],
)
def test_a_dated_shift_runs_on_its_date_alone(table):
    plant = read(table).plant
    assert hours(plant, 7) == [("stocktake", "08:00-12:00")]
    assert [day for day in range(1, 29) if hours(plant, day) != hours(PLANT, day)] == [7]


def test_dated_rows_leave_the_usual_hours_and_the_other_shifts_alone():
    plant = read(
        "shift,date,start,end\nearly,2027-02-02,off,\nearly,2027-02-03,07:00,13:00", prune=True
    ).plant
    assert [hours(plant, day) for day in (2, 3, 6)] == [[], [("early", "07:00-13:00")], hours(PLANT, 6)]


@pytest.mark.parametrize("options", [{}, {"table": "operators"}])
@pytest.mark.parametrize(
    "table",
    [
        "operator,home,shift,from,to\nop2,A,late,2027-02-08,2027-02-12",
        "operator,home,shift,from,to\nop2,A,early,2027-02-01,2027-02-05\nop2,A,late,2027-02-08,2027-02-12",
        "employee,date,shift\nop2,2027-02-08,late\nop2,2027-02-12,Late",
        "operator,2027-02-05,2027-02-08,2027-02-12\nop2,early,late,late",
    ],
)
def test_a_shift_with_dates_holds_on_those_dates_alone(table, options):
    plant = read(table, plant=SHIFTS, **options).plant
    assert worked(plant, "op2", 5, 8, 12, 15) == ["early", "late", "late", "early"]


def test_a_rota_by_weeks():
    plant = read("employee,week starting,shift\nop2,2027-02-08,late", plant=SHIFTS).plant
    assert worked(plant, "op2", 5, 8, 12, 15) == ["early", "late", "late", "early"]


def test_a_grid_holds_shifts_days_off_and_absences():
    plant = read("operator,2027-02-01,2027-02-02,2027-02-03\nop2,OFF,sick,late", plant=SHIFTS).plant
    assert worked(plant, "op2", 1, 2, 3) == [None, "early", "late"]
    assert plant.absences[-1] == Absence("op2", feb(2), feb(2))


def test_the_marks_and_blanks_of_a_grid_are_asked_about():
    grid = "operator,2027-02-01,2027-02-02,2027-02-03,2027-02-07\nop2,L,,early,"
    assert '--values "L=late; (blank)=off"' in refusal(grid, plant=SHIFTS)
    plant = read(grid, plant=SHIFTS, values={"L": "late", "(blank)": "off"}).plant
    assert worked(plant, "op2", 1, 2) == ["late", None]


def test_an_attendance_grid_by_the_days_of_a_month():
    marks = ["A" if day == 9 else "P" for day in range(1, 29)]
    content = workbook(["Employee", *range(1, 29)], ["op2", *marks])
    assert '--year "YYYY-MM"' in refusal(content)
    plant = read(content, year="2027-02").plant
    assert (plant.absences[-1:], plant.shift_changes) == ((Absence("op2", feb(9), feb(9)),), ())


@pytest.mark.parametrize("extra", [("", ""), (",reason", ",sick")])
def test_a_list_of_leave_that_names_the_usual_shift_is_still_leave(extra):
    plant = read("employee,shift,from,to{}\nop2,early,2027-02-01,2027-02-02{}".format(*extra)).plant
    leave = Absence("op2", feb(1), feb(2), reason=extra[1][1:] or None)
    assert (plant.absences[-1], plant.shift_changes) == (leave, ())


def test_a_roster_gives_hires_and_leavers():
    plant = read("operator,home,shift,from,to\nop3,A,early,2027-02-08,\nop2,A,early,,2027-02-05").plant
    assert (worked(plant, "op3", 5, 8), worked(plant, "op2", 5, 8)) == ([None, "early"], ["early", None])


def test_a_rota_is_a_list_of_days():
    plant = read('rota,from,days\nR,2027-02-01,"early, off, -"', "operator,home,rota\nop3,A,r").plant
    assert plant.rotas == (Rota("R", feb(1), ("early", None, None)),)
    assert worked(plant, "op3", 3, 4) == [None, "early"]


def test_a_roster_with_no_shift_takes_the_only_one_or_the_one_given():
    roster = "Emp ID,Full name,Dept\n71,Operator 71,B"
    assert '--fill "shift=SHIFT"' in refusal(roster)
    assert read(roster, fill={"shift": "weekend"}).plant.operators[-1].shift == "weekend"
    one = read("shift,start,end\nearly,06:00,14:00", "cell,shifts\nA,\nB,", prune=True).plant
    person = read(roster, plant=one).plant.operators[-1]
    assert (person.code, person.home, person.shift) == ("71", "B", "early")


@pytest.mark.parametrize("options", [{}, {"table": "closed_dates"}])
def test_a_closed_date_with_a_cell_stops_that_cell_alone(options):
    plant = read("closed,line,why\n2027-02-02,B,new press\n2027-02-03,,stocktake", **options).plant
    assert plant.downtime == (Downtime("B", feb(2), feb(2)),)
    assert plant.closed_dates == (*PLANT.closed_dates, feb(3))


@pytest.mark.parametrize(
    "table",
    [
        "cell,from,to,start,end\nB,2027-02-02,2027-02-02,09:00,10:30",
        "line,start,end\nB,2027-02-02 09:00,2027-02-02 10:30",
        "Date,Machine ID,Start time,Duration (h)\n2027-02-02,B,09:00,1.5",
    ],
)
def test_downtime_in_its_usual_forms(table):
    assert read(table).plant.downtime == (Downtime("B", feb(2), feb(2), 540, 630),)


def test_downtime_of_some_length_needs_its_start():
    assert "for how long, but not from when" in refusal(
        "cell,date,minutes\nB,2027-02-02,45", table="downtime"
    )


@pytest.mark.parametrize("last", [("minutes", 90), ("Overtime (h)", 1.5)])
def test_overtime_in_minutes_or_hours(last):
    table = "cell,date,shift,{}\nA,2027-02-02,early,{}".format(*last)
    assert read(table).plant.overtime == (Overtime("A", feb(2), "early", 90),)


def test_a_week_is_spread_over_the_days_on_which_the_cell_really_runs():
    others = "closed,cell\n2027-02-02,A", "shift,date,start,end\nearly,2027-02-07,06:00,12:00"
    assert [day[-2:] for day, _ in demand("week,cell,qty\n2027-W05,A,50", *others)] == [
        "01",
        "03",
        "04",
        "05",
        "07",
    ]


def test_an_operator_may_be_named_by_a_name_that_is_nobody_else_s():
    plant = read("operator,home,name\nop2,A,Operator 2").plant
    reading = read("employee name,leave date\noperator 2,2027-02-02", plant=plant)
    assert reading.plant.absences[-1].operator == "op2" and "Warning" not in said(reading)
