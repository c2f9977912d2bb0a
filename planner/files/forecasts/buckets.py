"""Whether a forecast's dates stand for days, weeks or months."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from itertools import pairwise

from planner.files.grid import Value, text_of
from planner.files.options import option
from planner.files.tables.columns import date_order
from planner.files.tables.table import Column, Table
from planner.files.values.periods import Period, month_named, month_of, parse_period, week_of
from planner.files.values.words import fold, words
from planner.wording import joined, say

_BUCKETS = {"day": say("day"), "week": say("week"), "month": say("month"), "range": say("range")}


def period_parser(
    table: Table, values: Iterable[Value], columns: Sequence[Column] = (), stated: str | None = None
) -> Callable[[Value], Period] | None:
    """`stated` is the bucket that the header names. None, with a problem, if the dates are ambiguous."""
    if (order := date_order(table, values, columns)) is None:
        return None
    bucket = table.options.bucket or stated
    ending = any({"end", "ending"} & set(words(table.heading(column).text)) for column in columns)

    def parse(value: Value) -> Period:
        period = parse_period(value, order, bucket)
        day = period.first
        if period.last != day or bucket not in ("week", "month"):
            return period
        if bucket == "month":
            return month_of(day)
        # Where weeks are dated by their Sunday, it opens them, unless the header says that it ends them.
        if day.weekday() == 6 and not ending:
            table.formats["weeks"] = say("from Sunday to Saturday")
            return Period(day, day + timedelta(days=6))
        return week_of(day)

    return parse


def note_bucket(table: Table, periods: Iterable[Period | None]) -> None:
    """Record the bucket, and warn of days that look as if they stood for more."""
    distinct = sorted(period for period in set(periods) if period)
    names = {_bucket_of(period) for period in distinct}
    if names:
        table.formats["bucket"] = joined(", ", (_BUCKETS[name] for name in sorted(names)))
    if names != {"day"} or table.options.bucket or len(distinct) < 2:
        return
    days = [period.first for period in distinct]
    if (likely := _spacing(days)) == "week":
        table.warnings.append(
            say(
                "every date is a week from the next, and each was read as one day. If each stands for"
                " a week, set {option} to week",
                option=option("bucket"),
            )
        )
    elif likely:
        table.warnings.append(
            say(
                "every date is a month from the next, and each was read as one day. If each stands "
                "for a month, set {option} to month",
                option=option("bucket"),
            )
        )


def _bucket_of(period: Period) -> str:
    if period.first == period.last:
        return "day"
    return (
        "week"
        if (period.last - period.first).days == 6
        else "month"
        if period == month_of(period.first)
        else "range"
    )


def _spacing(days: list[date]) -> str | None:
    gaps = {(later - day).days for day, later in pairwise(days)}
    if min(gaps) >= 25 and (min(gaps) <= 35 or len({day.day for day in days}) == 1):
        return "month"
    return "week" if all(gap % 7 == 0 for gap in gaps) else None


def with_years(values: Sequence[Value], years: Sequence[Value], field: str) -> list[Value]:
    """Week and month numbers, joined to the year in a column of its own."""

    def dated(value: Value, year: Value) -> Value:
        text = fold(text_of(value))
        if year != "" and (number := re.fullmatch(r"[a-z. ]{0,8}([0-9]{1,2})", text)):
            return f"{text_of(year)}-{'W' if field == 'week' else 'M'}{number[1]}"
        return f"{text} {text_of(year)}" if year != "" and month_named(text.rstrip(".")) else value

    known = {pair: dated(*pair) for pair in set(zip(values, years, strict=True))}
    return [known[pair] for pair in zip(values, years, strict=True)]
