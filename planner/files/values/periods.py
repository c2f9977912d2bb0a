"""Days, weeks and months, in the ways that they are written."""

import re
from calendar import monthrange
from datetime import date, datetime, timedelta
from typing import NamedTuple

from planner.domain.checks import check_date
from planner.files.grid import Value, shown, text_of
from planner.files.options import option
from planner.files.values.clocks import weekdays_named
from planner.files.values.words import check_not_error, fold
from planner.wording import say

_MONTHS = (
    "january janvier januar janner enero",
    "february fevrier februar febrero",
    "march mars marz maerz mrz marzo",
    "april avril abril",
    "may mai mayo",
    "june juin juni junio",
    "july juillet juli julio",
    "august aout agosto",
    "september septembre septiembre setiembre",
    "october octobre oktober octubre",
    "november novembre noviembre",
    "december decembre dezember diciembre",
)
_TIME = re.compile(r"(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[+-]\d\d:?\d\d)?$")
WEEK = r"(?:w|wk|week|cw|kw|s|sem|semaine|semana|woche)[. -]{0,2}"
_YEAR_WEEK = re.compile(rf"(?P<year>\d{{4}})[-/. ]?{WEEK}(?P<week>\d\d?)(?:-(?P<day>[1-7]))?", re.ASCII)
_WEEK_YEAR = re.compile(rf"{WEEK}(?P<week>\d\d?)[-/., ']{{1,3}}(?P<year>\d{{4}}|\d\d)", re.ASCII)
_TRIPLE = re.compile(r"(\d{1,4}) ?([-/. ]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?", re.ASCII)
_YEAR_NUMBER = re.compile(r"(?P<year>(?:19|2[01])\d\d)(?:[-/. ]|(?=\d\d$)|(?P<m>-?m))(?P<n>\d\d?)", re.ASCII)
_NUMBER_YEAR = re.compile(r"(?P<m>m ?)?(?P<n>\d\d?)[-/. ](?P<year>(?:19|2[01])\d\d)", re.ASCII)
# The years 2000 to 2099 as a spreadsheet counts days.
_SERIALS = range(36_526, 73_051)
_FILLERS = frozenset({"de", "del", "of", "st", "nd", "rd", "th", "er"})


class Period(NamedTuple):
    """Both ends are included."""

    first: date
    last: date

    def days(self) -> list[date]:
        return [self.first + timedelta(days=n) for n in range((self.last - self.first).days + 1)]


class NotAPeriod(ValueError):
    """The value has no shape of a date, as opposed to being one that does not exist."""


def simplified(value: Value) -> str:
    """Lower case, without a time of day or a weekday."""
    return _weekdays_and_rest(value)[1]


def stated_weekdays(value: Value) -> list[str]:
    """The days that the name before a date, as in `Mon 04/01/2027`, can mean."""
    return _weekdays_and_rest(value)[0]


def _weekdays_and_rest(value: Value) -> tuple[list[str], str]:
    text = _TIME.sub("", fold(text_of(value)[:80]).replace("–", "-"))
    text = re.sub(r"^(\d+) ?年 ?(\d+) ?月 ?(\d+) ?日$", r"\1-\2-\3", text)
    day = re.match(r"([a-z]+)[., ]+(?=\d{1,4}[-/.]\d\d?[-/.]\d|.*[a-z]{3})", text)
    return (named, text[day.end() :]) if day and (named := weekdays_named(day[1])) else ([], text)


def triple(text: str) -> tuple[str, str, str, str] | None:
    """Three numbers whose order is open, and the mark between them."""
    match = _TRIPLE.fullmatch(text)
    if match and len(match[1]) <= 2 and len(match[4]) in (2, 4):
        return match[1], match[3], match[4], match[2]
    return None


def in_order(parts: tuple[str, ...], order: str) -> date | None:
    named = dict(zip(order, parts, strict=False))
    try:
        return date(_year(named["y"]), int(named["m"]), int(named["d"]))
    except ValueError:
        return None


def is_serial(text: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{5}(?:[.,][0-9]+)?", text)) and int(text[:5]) in _SERIALS


def parse_period(value: Value, order: str = "dmy", bucket: str | None = None) -> Period:
    """`bucket` says whether 2027-03 is a week or a month."""
    check_not_error(value)
    value = value.date() if isinstance(value, datetime) else value
    try:
        period = Period(value, value) if isinstance(value, date) else _spelt(simplified(value), order, bucket)
    except NotAPeriod:
        short = re.fullmatch(rf"(?:{WEEK})?\d\d?(?:[/.]\d\d?\.?)?", text := simplified(value))
        cause = say("must be a date such as 2027-01-04, not {value}", value=shown(value))
        if short and text.isdigit() and not bucket:
            cause += "; " + say(
                "it needs a year: give it with {year}, and with {bucket} whether it is a week or a month",
                year=option("year"),
                bucket=option("bucket"),
            )
        elif short or month_named(text):
            cause += "; " + say("it needs a year: give it with {option}", option=option("year"))
        raise NotAPeriod(cause) from None
    except (ValueError, OverflowError) as error:
        raise ValueError(say("{value} does not exist: {cause}", value=shown(value), cause=error)) from None
    for problem in (*check_date("", period.first), *check_date("", period.last)):
        raise ValueError(problem.cause)
    return period


def looks_like_period(value: Value) -> bool:
    try:
        parse_period(value)
    except NotAPeriod:
        return False
    except ValueError:
        return any(char.isdigit() for char in text_of(value))
    return True


def week_of(day: date) -> Period:
    monday = day - timedelta(days=day.weekday())
    return Period(monday, monday + timedelta(days=6))


def month_of(day: date) -> Period:
    return Period(day.replace(day=1), day.replace(day=monthrange(day.year, day.month)[1]))


def _spelt(text: str, order: str, bucket: str | None) -> Period:
    day: date | None
    if parts := triple(text):
        if (day := in_order(parts, order)) is None:
            raise ValueError(say("the column's dates are read in the order {order}", order=order))
    elif (match := _TRIPLE.fullmatch(text)) and len(match[1]) == 4:
        day = _date(int(match[1]), int(match[3]), int(match[4]))
    elif re.fullmatch(r"(?:19|2[01])[0-9]{6}", text):
        day = _date(int(text[:4]), int(text[4:6]), int(text[6:]))
    elif is_serial(text):
        day = date(1899, 12, 30) + timedelta(days=int(text[:5]))
    elif match := _YEAR_WEEK.fullmatch(text) or _WEEK_YEAR.fullmatch(text):
        week = _week(_year(match["year"]), int(match["week"]))
        if not match.groupdict().get("day"):
            return week
        day = week.first + timedelta(days=int(match["day"]) - 1)
    elif match := _YEAR_NUMBER.fullmatch(text) or _NUMBER_YEAR.fullmatch(text):
        year, number = int(match["year"]), int(match["n"])
        if bucket == "week" and not match["m"]:
            return _week(year, number)
        if not 1 <= number <= 12:
            raise ValueError(
                say(
                    "there is no month {number}; for weeks set {option} to week",
                    number=number,
                    option=option("bucket"),
                )
            )
        return month_of(date(year, number, 1))
    else:
        return _with_month_name(text)
    return Period(day, day)


def _date(year: int, month: int, day: int) -> date:
    """Python's own refusals are in English only."""
    if not 1 <= month <= 12:
        raise ValueError(say("there is no month {month}", month=month))
    if not 1 <= day <= (days := monthrange(year, month)[1]):
        raise ValueError(say("that month has {days} days", days=days))
    return date(year, month, day)


def _week(year: int, number: int) -> Period:
    weeks = date(year, 12, 28).isocalendar().week
    if not 1 <= number <= weeks:
        raise ValueError(say("{year} has {weeks} weeks", year=year, weeks=weeks))
    return week_of(date.fromisocalendar(year, number, 1))


def month_named(word: str) -> int | None:
    found = [n for n, names in enumerate(_MONTHS, 1) if any(name.startswith(word) for name in names.split())]
    return found[0] if len(found) == 1 and len(word) >= 3 else None


def _with_month_name(text: str) -> Period:
    names = [word for word in re.findall(r"[^\W\d_]+", text) if word not in _FILLERS]
    numbers = re.findall(r"[0-9]+", text)
    month = month_named(names[0]) if len(names) == 1 else None
    if month and len(numbers) == 2:
        year, number = numbers if len(numbers[0]) == 4 else reversed(numbers)
        if len(year) in (2, 4):
            day = _date(_year(year), month, int(number))
            return Period(day, day)
    # Jan-27 is how Excel shows a month; 27-Jan and Jan-04 are days without a year.
    elif month and len(numbers) == 1:
        short = len(numbers[0]) == 2 and text.endswith(numbers[0]) and int(numbers[0]) >= 20
        if short or len(numbers[0]) == 4:
            return month_of(date(_year(numbers[0]), month, 1))
    if month and numbers:
        raise ValueError(say("it needs a year of four digits, or {option}", option=option("year")))
    raise NotAPeriod


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) > 2 else 2000 if int(digits) < 70 else 1900)
