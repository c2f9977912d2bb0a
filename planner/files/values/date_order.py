"""The order of day, month and year, decided from all the dates of a table."""

import re
from collections.abc import Iterable, Mapping
from datetime import date

from planner.domain.shifts import WEEKDAYS
from planner.files.grid import Value, shown
from planner.files.options import option
from planner.files.values.periods import in_order, month_named, simplified, stated_weekdays, triple
from planner.wording import say

# A two-digit year before this one is no date to plan for, so 13/03/27 is not in 2013.
_EARLIEST_LIKELY_YEAR = 2020


class Undecided(ValueError):
    """A column's format cannot be decided. `value` is the one to point at."""

    def __init__(self, value: Value, cause: str) -> None:
        super().__init__(cause)
        self.value = value


def decide_order(values: Iterable[Value]) -> str | None:
    """None where no date needs an order."""
    open_dates = {v: parts for v in values if isinstance(v, str) and (parts := triple(simplified(v)))}
    if not open_dates:
        return None
    orders = ["dmy", "mdy"] + ["ymd"] * all(len(parts[2]) == 2 for parts in open_dates.values())
    readings = {order: {v: in_order(parts, order) for v, parts in open_dates.items()} for order in orders}
    # A date that fits no order is a fault of its own row, and settles nothing.
    real = [value for value in open_dates if any(readings[order][value] for order in orders)]
    days = {order: [day for value in real if (day := readings[order][value])] for order in orders}
    fitting = [order for order in orders if len(days[order]) == len(real)]
    if not fitting:
        one, other = (next(v for v in real if not readings[order][v]) for order in ("mdy", "dmy"))
        raise Undecided(
            other,
            say(
                "{one} and {other} put the day and month in different orders",
                one=shown(one),
                other=shown(other),
            ),
        )
    likely = [order for order in fitting if all(day.year >= _EARLIEST_LIKELY_YEAR for day in days[order])]
    fitting = likely or fitting
    named = {value: names for value in real if (names := stated_weekdays(value))}
    fitting = [order for order in fitting if _falls_on(readings[order], named)] or fitting
    marks = {parts[3] for parts in open_dates.values()}
    # By convention, points mean day first, and only hyphens follow a two-digit year.
    if marks == {"."} and "dmy" in fitting:
        return "dmy"
    if "-" not in marks and len(fitting) > 1:
        fitting = [order for order in fitting if order != "ymd"]
    for value in real:
        if len(meanings := {readings[order][value] for order in fitting}) > 1:
            raise Undecided(
                value,
                say(
                    "{value} is ambiguous: it could be {dates:or}, and no other date settles the date "
                    "order. Set {option} to {orders:or}",
                    value=shown(value),
                    dates=sorted(map(str, meanings)),
                    option=option("date_order"),
                    orders=fitting,
                ),
            )
    return fitting[0]


def _falls_on(dates: Mapping[str, date | None], named: Mapping[str, list[str]]) -> bool:
    return all((day := dates[value]) and WEEKDAYS[day.weekday()] in days for value, days in named.items())


def check_years(values: Iterable[Value]) -> None:
    """`Jan 27` is a month, but `Jan 27` and `Jan 28` alone are days that lack their year."""
    short = {
        value: (month_named(match[1]), match[2])
        for value in values
        if isinstance(value, str) and (match := re.fullmatch(r"([a-z]+)\W+(\d\d)", simplified(value)))
    }
    months = {month for month, _ in short.values()}
    years = {year for month, year in short.values() if month}
    if len(years) > len(months):
        value = next(iter(short))
        raise Undecided(
            value,
            say(
                "{value} could be a day or a month: write the year in full, or set {option}",
                value=shown(value),
                option=option("year"),
            ),
        )
