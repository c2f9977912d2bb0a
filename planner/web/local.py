"""Numbers, dates and times as the visitor's language writes them, for reading. `notation` is for fields."""

from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from zoneinfo import ZoneInfo

from babel import Locale
from babel.dates import format_date, format_skeleton, get_day_names
from babel.numbers import get_decimal_symbol, get_group_symbol

from planner.domain.units import plain
from planner.web.language import language_code, number_locale

Number = int | float | Decimal | Fraction
_ENGLISH_DATES = {
    "full": "EEEE d MMMM y",
    "MMMEd": "EEE d MMM",
    "MMMd": "d MMM",
    "yMMM": "MMM y",
    "medium": "y-MM-dd",
}


@cache
def symbols(code: str) -> tuple[str, str]:
    """What a language puts between thousands, and before decimals."""
    return get_group_symbol(code), get_decimal_symbol(code)


def _local(english: str) -> str:
    group, point = symbols(number_locale())
    return english.translate({ord(","): group, ord("."): point})


def count(number: int | None) -> str:
    return "–" if number is None else _local(f"{number:,}")


def number(value: Number | None, decimals: int | None = None) -> str:
    """With so many decimals, or else with all that it has."""
    if value is None:
        return "–"
    exact = Decimal(str(float(value) if isinstance(value, Fraction) else value))
    return _local(f"{Decimal(plain(exact)):,f}" if decimals is None else f"{exact:,.{decimals}f}")


def secs(ms: int | Fraction | None) -> str:
    """To a tenth of a second, or finer where that would hide a short time."""
    if ms is None:
        return "–"
    return _local(f"{float(ms) / 1000:,.{3 if ms < 100 else 1}f}".rstrip("0").rstrip("."))


def hours(minutes: int) -> str:
    return number(round(Decimal(minutes) / 60, 2))


def percent(share: Number | None, decimals: int = 0) -> str:
    if share is None:
        return "–"
    shown = number(100 * share, decimals) if decimals else count(round(float(share) * 100))
    return f"{shown}\N{NO-BREAK SPACE}%"


def money(amount: Number, currency: str | None) -> str:
    return number(amount, 2) + (f"\N{NO-BREAK SPACE}{currency}" if currency else "")


@lru_cache(maxsize=4096)
def _date(day: date, form: str, code: str) -> str:
    """`form` is one of CLDR's lengths or skeletons. Its English is American, and the board's is not."""
    if code == "en":
        return format_date(day, _ENGLISH_DATES[form], code)
    if form in Locale.parse(code).date_formats:
        return format_date(day, form, code)
    return format_skeleton(form, datetime.combine(day, time()), locale=code)


def long_date(day: date) -> str:
    return _date(day, "full", language_code())


def short_date(day: date) -> str:
    return _date(day, "MMMEd", language_code())


def day_month(day: date) -> str:
    return _date(day, "MMMd", language_code())


def month_year(day: date) -> str:
    return _date(day, "yMMM", language_code())


def plain_date(day: date | str) -> str:
    """As `:date` writes it in a message. A job's result has its dates as ISO text."""
    return _date(date.fromisoformat(day) if isinstance(day, str) else day, "medium", language_code())


def weekday(day: date | int, short: bool = False) -> str:
    """0 is Monday."""
    names = get_day_names("abbreviated" if short else "wide", locale=language_code())
    return str(names[day if isinstance(day, int) else day.weekday()])


def clock(moment: datetime) -> str:
    return f"{moment:%H:%M}"


def stamp(moment: datetime | str, zone: ZoneInfo | None) -> str:
    """On the plant's clock, or in UTC while there is no plant."""
    shown = (datetime.fromisoformat(moment) if isinstance(moment, str) else moment).astimezone(
        zone or ZoneInfo("UTC")
    )
    return f"{day_month(shown.date())} {clock(shown)}" + ("" if zone else " UTC")


FILTERS = (
    *(count, number, secs, hours, percent, money),
    *(long_date, short_date, day_month, month_year, plain_date, weekday, clock, stamp),
)
