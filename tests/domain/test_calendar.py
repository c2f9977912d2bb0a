from datetime import date
from zoneinfo import ZoneInfo

import pytest

from planner.domain.calendar import horizon, instant, worked_shift
from planner.domain.errors import InputError
from planner.domain.shifts import WEEKDAYS, Break, Shift, check_overlaps

BERLIN = ZoneInfo("Europe/Berlin")
SPRING, AUTUMN = date(2026, 3, 28), date(2026, 10, 24)


def shift(start, end, *breaks, code="s", weekdays=WEEKDAYS):
    pauses = tuple(Break(int(a * 60), int(b * 60)) for a, b in breaks)
    return Shift(int(start * 60), int(end * 60), code=code, weekdays=weekdays, breaks=pauses)


@pytest.mark.parametrize(
    ("pattern", "day", "hours"),
    [
        (shift(19, 9, (1, 1.5)), date(2027, 1, 4), 13.5),
        (shift(22, 6), SPRING, 7),
        (shift(22, 6), AUTUMN, 9),
        (shift(22, 6, (2.25, 2.75)), SPRING, 6.5),
        (shift(22, 6, (2.5, 3)), AUTUMN, 8.5),
        (shift(22, 6, (23.5, 0.5)), date(2027, 1, 4), 7),
        (shift(0, 24), date(2026, 3, 29), 23),
        (shift(22, 2.5), SPRING, 4),
        (shift(6, 14, (6, 7), (13, 14)), date(2027, 1, 4), 6),
    ],
)
def test_net_time_is_real_elapsed_time_less_breaks(pattern, day, hours):
    worked = worked_shift(pattern, day, BERLIN)
    assert (worked.net_ms, worked.start.date()) == (hours * 3_600_000, day)


def test_a_skipped_time_is_the_jump_and_a_repeated_time_its_first():
    assert instant(date(2026, 3, 29), 150, BERLIN).isoformat() == "2026-03-29T03:00:00+02:00"
    assert instant(date(2026, 10, 25), 150, BERLIN).isoformat() == "2026-10-25T02:30:00+02:00"


@pytest.mark.parametrize(
    ("first", "second", "overlap"),
    [
        (shift(6, 14), shift(14, 22), False),
        (shift(6, 14), shift(13, 21), True),
        (shift(22, 7), shift(6, 14), True),
        (shift(22, 7, weekdays=("sun",)), shift(6, 14, weekdays=("mon",)), True),
        (shift(22, 7, weekdays=("fri",)), shift(6, 14, weekdays=("fri",)), False),
        (shift(6, 14, weekdays=("sat",)), shift(6, 14, weekdays=("sun",)), False),
    ],
)
def test_overlaps_are_found_across_midnight_and_the_weekend(first, second, overlap):
    assert (
        bool(list(check_overlaps([first, second]))) == bool(list(check_overlaps([second, first]))) == overlap
    )


def test_a_request_is_at_most_366_days():
    assert horizon(date(2028, 1, 1), 366)[-1] == date(2028, 12, 31)
    with pytest.raises(InputError, match="the limit is 366"):
        horizon(date(2028, 1, 1), 367)
