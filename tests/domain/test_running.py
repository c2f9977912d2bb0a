from datetime import date, timedelta

import pytest

from planner.domain.errors import InputError
from planner.domain.running import spells
from tests.week import EARLY, MONDAY, NIGHT, plant, shift, times

TUESDAY, FRIDAY, SATURDAY = (MONDAY + timedelta(days=n) for n in (1, 4, 5))
SPRING, AUTUMN = date(2100, 3, 27), date(2100, 10, 30)
LATE, DAY = shift("late", "14:00", "22:00"), shift("day", "07:30", "16:00", ("12:00", "12:45"))


def running(day=MONDAY, **parts):
    made = plant(**parts)
    return [f"{one.code} {times(one.stretches)}" for one in spells(made, made.cells[0], day)]


def down(day=MONDAY, **clock):
    return [{"cell": "A", "from": str(day), "to": str(day), **clock}]


def extra(code, minutes, day=MONDAY):
    return [{"cell": "A", "date": str(day), "shift": code, "minutes": minutes}]


def test_hours_by_date_beat_those_by_weekday_and_keep_the_breaks_that_fit():
    hours = [
        {"weekdays": ["fri"], "start": "06:00", "end": "12:00"},
        {"dates": ["2100-01-15", str(SATURDAY)], "start": "06:00", "end": "10:15"},
        {"dates": [str(TUESDAY)], "off": True},
    ]
    days = FRIDAY, date(2100, 1, 15), SATURDAY, TUESDAY
    assert [running(day, shifts=[EARLY | {"hours": hours}]) for day in days] == [
        ["early 06:00–10:00 10:30–12:00"],
        ["early 06:00–10:15"],
        ["early 06:00–10:15"],
        [],
    ]


def test_a_holiday_is_closed_unless_a_dated_entry_opens_it():
    epiphany = date(2027, 1, 6)
    opened = EARLY | {"hours": [{"dates": [str(epiphany)], "start": "06:00", "end": "09:00"}]}
    assert running(epiphany, holidays="DE-BY") == []
    assert running(epiphany, holidays="DE-BE") == running()
    assert running(epiphany, holidays="DE-BY", shifts=[opened]) == ["early 06:00–09:00"]


def test_the_shift_listed_first_holds_the_cell_with_its_breaks():
    assert running(shifts=[EARLY, LATE, DAY]) == ["early 06:00–10:00 10:30–14:00", "late 14:00–22:00"]
    day_first = ["early 06:00–07:30", "day 07:30–12:00 12:45–16:00", "late 16:00–22:00"]
    assert running(shifts=[DAY, EARLY, LATE]) == day_first
    assert running(shifts=[EARLY, LATE, DAY], cell={"shifts": ["day", "late", "early"]}) == day_first


def test_across_midnight_the_earlier_date_holds_the_cell():
    shifts = [EARLY, NIGHT | {"end": "06:30"}]
    assert running(MONDAY, shifts=shifts)[0] == "early 06:00–10:00 10:30–14:00"
    assert running(TUESDAY, shifts=shifts)[0] == "early 06:30–10:00 10:30–14:00"


@pytest.mark.parametrize(
    ("clock", "left"),
    [
        ({}, []),
        ({"start": "11:00"}, ["early 06:00–10:00 10:30–11:00"]),
        ({"end": "23:00"}, ["night 23:00–06:00"]),
        ({"start": "09:00", "end": "23:00"}, ["early 06:00–09:00", "night 23:00–06:00"]),
        (
            {"start": "02:00", "end": "04:00"},
            ["early 06:00–10:00 10:30–14:00", "night 22:00–02:00", "night 04:00–06:00"],
        ),
    ],
)
def test_downtime_belongs_to_the_plan_s_date(clock, left):
    assert running(shifts=[EARLY, NIGHT], downtime=down(**clock)) == left
    assert running(TUESDAY, shifts=[EARLY, NIGHT], downtime=down(**clock)) == running(shifts=[EARLY, NIGHT])


def test_downtime_at_the_end_of_a_night_reaches_into_the_next_date():
    stop = down(start="05:00", end="07:00")
    assert running(TUESDAY, shifts=[NIGHT, EARLY], downtime=down(start="23:00", end="07:00"))[0].startswith(
        "early 07:00"
    )
    assert running(downtime=stop) == ["early 07:00–10:00 10:30–14:00"]


def test_overtime_lengthens_the_last_spell_and_none_is_none():
    made = plant(overtime=extra("early", 45))
    (spell,) = spells(made, made.cells[0], MONDAY)
    assert (times(spell.stretches), f"{spell.overtime_from:%H:%M}") == ("06:00–10:00 10:30–14:45", "14:00")
    assert running(shifts=[EARLY, LATE], overtime=extra("early", 0)) == running(shifts=[EARLY, LATE])


@pytest.mark.parametrize(
    ("overtime", "cause"),
    [
        (extra("early", 1), "free for 0 minutes, not 1"),
        (extra("late", 481), "free for 480 minutes, not 481"),
        (extra("late", 30, SATURDAY), "does not work shift late"),
    ],
)
def test_overtime_needs_a_crew_and_room(overtime, cause):
    with pytest.raises(InputError, match=rf"overtime\[A, .*{cause}"):
        plant(shifts=[EARLY, LATE], overtime=overtime)


@pytest.mark.parametrize(("day", "whole", "lost"), [(SPRING, 7, 2), (AUTUMN, 9, 4)])
def test_a_clock_change_counts_in_shifts_and_downtime_but_not_in_overtime(day, whole, lost):
    def hours(**parts):
        made = plant(shifts=[NIGHT | {"weekdays": ["sat"]}], **parts)
        return sum(one.net_ms for one in spells(made, made.cells[0], day)) / 3_600_000

    assert hours() == whole
    assert hours(downtime=down(day, start="01:00", end="04:00")) == whole - lost
    assert hours(overtime=extra("night", 60, day)) == whole + 1
