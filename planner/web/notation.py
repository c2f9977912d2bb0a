"""How numbers, dates and times are written into a field and read from it. No other module knows.

It is the form of the visit's language. A posted form is read in the language that its page was written in.
"""

import re
from datetime import date
from decimal import Decimal
from typing import cast

from babel.dates import get_date_format
from marshmallow import ValidationError

from planner.domain.checks import check_date
from planner.domain.errors import InputError, refuse
from planner.domain.shifts import clock
from planner.domain.units import plain
from planner.schemas.fields import Clock
from planner.web.language import language_code, number_locale
from planner.web.local import symbols
from planner.wording import say

_QUOTED = 60
_NUMBER = re.compile(r"-?([0-9]{1,15}(\.[0-9]{0,15})?|\.[0-9]{1,15})")
_EITHER = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")
"""Twelve hundred to some, and 1.2 to others."""


def _marks() -> tuple[str, str]:
    """English is also read by those whose language is missing, so its comma is taken for nothing."""
    group, point = symbols(number_locale())
    return " " if group.isspace() or language_code() == "en" else group, point


def typed_number(number: Decimal | int | None) -> str:
    return "" if number is None else plain(Decimal(number)).replace(".", _marks()[1])


def typed_seconds(ms: int) -> str:
    return typed_number(Decimal(ms) / 1000)


def typed_quantity(number: Decimal | int | None) -> str:
    """With a fourth decimal where three would look like thousands."""
    text = typed_number(number)
    return text + "0" * bool(_EITHER.fullmatch(text))


def _in_english(text: str) -> str:
    """Thousands come in threes. A point that cannot be between them is a decimal one, as on many keypads."""
    group, point = _marks()
    whole, mark, decimals = re.sub(r"\s", " ", text).partition(point)
    if re.fullmatch(rf"-?[1-9][0-9]{{0,2}}((?:{re.escape(group)}| )[0-9]{{3}})+", whole):
        whole = whole.replace(group, "").replace(" ", "")
    return f"{whole}.{decimals}" if mark else whole


def _number(place: str, text: str, doubted: str) -> Decimal:
    """`doubted` has the marks that are refused before a last three digits."""
    if not _NUMBER.fullmatch(english := _in_english(text)):
        cause = say("must be a number such as 1200 or {half:n}, not {text!r}", half=7.5, text=text[:_QUOTED])
        raise InputError.at(place, cause)
    if _EITHER.fullmatch(text) and text[-4] in doubted:
        cause = say(
            "{text} could have thousands or decimals: write {whole} or {decimal}",
            text=text,
            whole=text[:-4] + text[-3:],
            decimal=f"{text[:-4]}{_marks()[1]}{text[-3:]}0",
        )
        raise InputError.at(place, cause)
    return Decimal(english)


def read_number(place: str, text: str) -> Decimal:
    """A time or a share, where three decimals are usual. So 12.500 in German is more likely a slip."""
    return _number(place, text, ".,".replace(_marks()[1], ""))


def read_quantity(place: str, text: str) -> Decimal:
    """Here thousands are usual, and twelve hundred must not become 1.2 unseen."""
    return _number(place, text, ".,".replace(_marks()[0], ""))


def read_percent(place: str, text: str) -> Decimal:
    return read_number(place, text.removesuffix("%").rstrip())


def read_scale(place: str, text: str) -> Decimal:
    """A percentage of what there is. With a sign it is a change: +20 is 120, and -10 is 90."""
    if signed := re.fullmatch(r"([-+−–])\s*([0-9.,].*)", text):
        return 100 + read_percent(place, signed[2]) * (1 if signed[1] == "+" else -1)
    return read_percent(place, text)


def read_whole(place: str, text: str) -> int:
    if not re.fullmatch(r"-?[0-9]{1,12}", english := _in_english(text)):
        raise InputError.at(place, say("must be a whole number, not {text!r}", text=text[:_QUOTED]))
    return int(english)


def typed_date(day: date | None) -> str:
    """What a browser's date field takes and sends. It shows the date in the visitor's own form."""
    return day.isoformat() if day else ""


def _iso(text: str) -> str:
    """Day first is read only where the language has it so, which English does in some countries only."""
    found = re.fullmatch(r"([0-9]{1,2})([./-]) ?([0-9]{1,2})\2 ?([0-9]{4})", text)
    if found and get_date_format("short", language_code()).pattern.startswith("d"):
        return f"{found[4]}-{found[3]:0>2}-{found[1]:0>2}"
    return text


def read_date(place: str, text: str) -> date:
    try:
        day = date.fromisoformat(_iso(text))
    except ValueError:
        cause = say("must be a real date as YYYY-MM-DD, not {text!r}", text=text[:_QUOTED])
        raise InputError.at(place, cause) from None
    refuse(check_date(place, day))
    return day


def typed_clock(minutes: int | None) -> str:
    return "" if minutes is None else clock(minutes)


def read_clock(place: str, text: str) -> int:
    """The French 14h30 and 14 h are read too."""
    if french := re.fullmatch(r"([0-9]{1,2}) ?h ?([0-9]{2})?", text):
        text = f"{french[1]}:{french[2] or '00'}"
    try:
        return cast(int, Clock().deserialize(text))
    except ValidationError as error:
        raise InputError.at(place, str(error.messages[0])) from None


FILTERS = (typed_number, typed_seconds, typed_quantity, typed_date, typed_clock)
