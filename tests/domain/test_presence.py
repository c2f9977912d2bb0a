from datetime import date, timedelta

import pytest

from planner.domain.presence import presence_on, roster_on, unnamed_shifts
from tests.week import EARLY, MONDAY, NIGHT, person, plant, times

SATURDAY = MONDAY + timedelta(days=5)
SWAP = {"code": "swap", "from": str(MONDAY), "days": [*["early"] * 5, None, None, *["night"] * 5, None, None]}


def weeks(made, *offsets):
    """The first letter of op1's shift on each day of these weeks."""

    def letter(day):
        due = roster_on(made, MONDAY + timedelta(days=day)).get("op1")
        return due.code[0] if due else "-"

    return ["".join(letter(7 * week + day) for day in range(7)) for week in offsets]


def on_rota(**fields):
    operators = [{"code": "op1", "home": "A", "rota": "swap", **fields}]
    return {"shifts": [EARLY, NIGHT], "rotas": [SWAP], "operators": operators}


def test_a_rota_repeats_both_ways_unless_a_shift_comes_before_it():
    assert weeks(plant(**on_rota()), -1, 0, 1, 2) == ["nnnnn--", "eeeee--", "nnnnn--", "eeeee--"]
    assert weeks(plant(**on_rota(shift="night")), -2, -1, 0) == ["nnnnn--", "nnnnn--", "eeeee--"]


def test_a_change_beats_the_rota_and_nothing_beats_the_dates_of_employment():
    changes = [
        {"operator": "op1", "date": f"2100-01-0{day}", "shift": shift}
        for day, shift in ((4, "night"), (6, None), (7, "night"), (9, "early"))
    ]
    assert weeks(plant(**on_rota(), shift_changes=changes), 0) == ["ne-ne--"]
    hired = on_rota(**{"from": "2100-01-05", "to": "2100-01-07"})
    assert weeks(plant(**hired, shift_changes=changes), 0) == ["-e-n---"]


def test_on_an_opened_date_those_named_come_or_else_everyone():
    opened = EARLY | {"hours": [{"dates": [str(SATURDAY)], "start": "06:00", "end": "11:00"}]}
    parts = on_rota() | {"shifts": [opened, NIGHT]}
    parts["operators"] += [person("op2"), person("op3", "night")]
    nobody = plant(**parts)
    assert (set(roster_on(nobody, SATURDAY)), unnamed_shifts(nobody, SATURDAY)) == ({"op1", "op2"}, {"early"})
    named = plant(**parts, shift_changes=[{"operator": "op3", "date": str(SATURDAY), "shift": "early"}])
    assert (set(roster_on(named, SATURDAY)), unnamed_shifts(named, SATURDAY)) == ({"op3"}, set())


def there(shift, *clocks, day=MONDAY):
    away = [{"operator": "op1", "from": str(day), "to": str(day), **clock} for clock in clocks]
    made = plant(shifts=[shift], operators=[person("op1", shift["code"])], absences=away)
    return presence_on(made, day)["op1"].spans


@pytest.mark.parametrize(
    ("shift", "clocks", "left"),
    [
        (EARLY, [{}], ""),
        (EARLY, [{"start": "10:30"}], "06:00–10:30"),
        (EARLY, [{"end": "07:00"}, {"start": "09:00", "end": "11:00"}], "07:00–09:00 11:00–14:00"),
        (EARLY, [{"start": "15:00", "end": "16:00"}], "06:00–14:00"),
        (NIGHT, [{"start": "02:35"}], "22:00–02:35"),
        (NIGHT, [{"end": "00:00"}], "00:00–06:00"),
        (NIGHT, [{"start": "23:00", "end": "01:00"}], "22:00–23:00 01:00–06:00"),
        (NIGHT, [{"start": "02:00", "end": "04:00"}], "22:00–02:00 04:00–06:00"),
    ],
)
def test_an_absence_is_laid_on_the_person_s_own_shift(shift, clocks, left):
    assert times(there(shift, *clocks)) == left


@pytest.mark.parametrize(("day", "hours"), [(date(2100, 3, 27), 4), (date(2100, 10, 30), 4.5)])
def test_leaving_at_a_time_that_the_clocks_skip_or_repeat_takes_its_first_instant(day, hours):
    (span,) = there(NIGHT | {"weekdays": ["sat"]}, {"start": "02:30"}, day=day)
    assert span.net_ms == hours * 3_600_000


def test_nobody_starts_while_their_night_is_still_running():
    change = {"operator": "op1", "date": "2100-01-05", "shift": "early"}
    made = plant(
        shifts=[EARLY, NIGHT | {"end": "06:30"}], operators=[person("op1", "night")], shift_changes=[change]
    )
    assert times(presence_on(made, date(2100, 1, 5))["op1"].spans) == "06:30–14:00"
