"""How numbers, dates and times are written into a field and read from it. No other module knows."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import cast

from marshmallow import ValidationError

from planner.domain.checks import check_date
from planner.domain.errors import InputError, Problem, refuse
from planner.domain.shifts import clock
from planner.domain.units import plain
from planner.schemas.fields import Clock
from planner.wording import say

_QUOTED = 60


def typed_number(number: Decimal | int | None) -> str:
    return "" if number is None else plain(Decimal(number))


def typed_seconds(ms: int) -> str:
    return typed_number(Decimal(ms) / 1000)


def read_number(place: str, text: str) -> Decimal:
    """A comma is refused, since 1,200 means 1200 to some and 1.2 to others."""
    if not re.fullmatch(r"-?([0-9]{1,15}(\.[0-9]{0,15})?|\.[0-9]{1,15})", text):
        cause = say("must be a number such as 1200 or {half:n}, not {text!r}", half=7.5, text=text[:_QUOTED])
        raise InputError.at(place, cause)
    return Decimal(text)


def read_whole(place: str, text: str) -> int:
    if not re.fullmatch(r"-?[0-9]{1,12}", text):
        raise InputError.at(place, say("must be a whole number, not {text!r}", text=text[:_QUOTED]))
    return int(text)


def check_thousands(place: str, text: str) -> Iterator[Problem]:
    """Much of Europe types twelve hundred as 1.200, which must not become 1.2 unseen."""
    if re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", text):
        yield Problem(
            place,
            say(
                "{text} could have thousands or decimals: write {whole} or {text}0",
                text=text,
                whole=text.replace(".", ""),
            ),
        )


def typed_date(day: date | None) -> str:
    """What a browser's date field takes and sends. It shows the date in the visitor's own form."""
    return day.isoformat() if day else ""


def read_date(place: str, text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        cause = say("must be a real date as YYYY-MM-DD, not {text!r}", text=text[:_QUOTED])
        raise InputError.at(place, cause) from None
    refuse(check_date(place, day))
    return day


def typed_clock(minutes: int | None) -> str:
    return "" if minutes is None else clock(minutes)


def read_clock(place: str, text: str) -> int:
    try:
        return cast(int, Clock().deserialize(text))
    except ValidationError as error:
        raise InputError.at(place, str(error.messages[0])) from None


FILTERS = (typed_number, typed_seconds, typed_date, typed_clock)
