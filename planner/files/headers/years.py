"""Dates, weeks and months written without their year, which the option `year` gives."""

import re
from collections.abc import Sequence
from contextlib import suppress

from planner.files.grid import Grid, Value, text_of
from planner.files.values.clocks import weekdays_named
from planner.files.values.date_order import decide_order
from planner.files.values.periods import WEEK, month_named, parse_period
from planner.files.values.words import fold

_ROWS_SEARCHED = 60


def lacks_year(value: Value) -> bool:
    return _with_year(value, 2000, "") is not None


def with_year(values: Sequence[Value], given: str, field: str, order: str | None) -> list[Value]:
    """Where they span New Year, with none in the middle of the year, the early ones are of the next."""
    year, _, month = str(given).partition("-")
    full = {value: text for value in set(values) if (text := _with_year(value, int(year), field, month))}
    with suppress(ValueError):
        order = order or decide_order(full.values()) or "dmy"
        # The Thursday of a week is always in the week's own year.
        days = {value: parse_period(text, order).days() for value, text in full.items()}
        months = {value: each[len(each) // 2].month for value, each in days.items()}
        if max(months.values()) >= 10 and not {5, 6, 7} & set(months.values()):
            early = (value for value, number in months.items() if number < 5)
            full |= {value: _with_year(value, int(year) + 1, field, month) or "" for value in early}
    return [full.get(value, value) for value in values]


def date_the_header(grid: Grid, year: str, order: str | None) -> None:
    """The first row that has several such periods side by side."""
    for index, row in enumerate(grid.rows[:_ROWS_SEARCHED]):
        numbered = "-" in str(year) and " 1 2 3 " in f" {' '.join(map(text_of, row))} "
        spelt = [value for value in row if lacks_year(value)]
        below = grid.rows[index + 1] if index + 1 < len(grid.rows) else ()
        if numbered or (len(spelt) > 1 and not any(map(lacks_year, below)) and index + 1 < len(grid.rows)):
            grid.rows[index] = tuple(with_year(row, year, "date" if numbered else "", order))
        if numbered or spelt:
            return


def _with_year(value: Value, year: int, field: str, month: str = "") -> str | None:
    text = fold(text_of(value))[:40]
    if (day := re.match(r"([a-z]+)[., ]+(?=\d\d?[-/. ]+\w)", text)) and weekdays_named(day[1]):
        text = text[day.end() :]
    if week := re.fullmatch(rf"{WEEK}([0-9]{{1,2}})", text):
        return f"{year}-W{week[1]}"
    if re.fullmatch("[0-9]{1,2}", text):
        bare = {"week": f"{year}-W{text}", "month": f"{year}-M{text}"}
        return bare.get(field, f"{year}-{month}-{text}" if field and month else None)
    if pair := re.fullmatch(r"[0-9]{1,2}(/)[0-9]{1,2}|[0-9]{1,2}(\.)[0-9]{1,2}\.", text):
        return f"{text}{pair[1] or ''}{year}"
    named = re.fullmatch(r"([a-z]+)\.?(?:[ -]+[0-9]{1,2})?|[0-9]{1,2}[. -]+([a-z]+)\.?", text)
    return f"{text} {year}" if named and month_named(named[1] or named[2]) else None
