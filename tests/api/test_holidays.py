from datetime import date

import pytest

from planner.domain.errors import InputError
from planner.domain.holidays import holidays_between
from tests.small_plant import update
from tests.week import plant


@pytest.mark.parametrize(
    ("region", "category", "day"),
    [("DE-BY", "catholic", date(2028, 8, 15)), ("SE", "de_facto", date(2028, 6, 23))],
)
def test_a_category_closes_its_dates_only_where_it_is_chosen(region, category, day):
    assert not plant(holidays=region).closed_on(day)
    assert plant(holidays=f"{region}+{category}").closed_on(day)


def test_an_official_working_weekend_has_the_shifts_of_a_monday():
    sunday = date(2025, 1, 26)
    assert plant(holidays="CN").weekday_of(sunday) == plant().weekday_of(date(2025, 1, 19))
    assert plant(holidays="CN+working_weekends").weekday_of(sunday) == plant().weekday_of(date(2025, 1, 20))


def test_an_unknown_category_is_refused_with_those_that_there_are(small_db):
    with pytest.raises(InputError, match=r"no category 'lutheran', only .*catholic"):
        update(small_db, holidays="DE-BY+lutheran")


def test_a_year_is_listed_with_the_categories_that_are_not_chosen(api):
    update(api.db, holidays="DE-BY")
    listed = {one["date"]: one for one in api.get("holidays?date=2028-01-01")["holidays"]}
    found = [(listed[day]["category"], listed[day]["chosen"]) for day in ("2028-01-06", "2028-08-15")]
    assert found == [("public", True), ("catholic", False)]


def test_a_date_is_listed_under_the_category_that_closes_fewest_others():
    listed = {one.date: one.category for one in holidays_between("SE", date(2028, 1, 1), date(2028, 12, 31))}
    assert {listed[date(2028, *day)] for day in ((6, 23), (12, 24), (12, 31))} == {"de_facto"}


def test_an_ordinary_sunday_is_no_holiday_in_sweden():
    assert holidays_between("SE", date(2028, 2, 1), date(2028, 2, 29)) == []
