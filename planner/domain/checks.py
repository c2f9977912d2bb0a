"""Checks of single values, shared by the dataclasses. Each yields the problems it finds."""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator
from datetime import date
from decimal import Decimal

from planner.domain import limits
from planner.domain.errors import Problem, unknown
from planner.domain.nouns import repeated, so_many
from planner.wording import say

# Control characters corrupt terminals and headers; NUL and lone surrogates cannot be stored at all.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


def check_name(place: str, text: str, longest: int = limits.NAME_LENGTH) -> Iterator[Problem]:
    if len(text) > longest:
        yield Problem(
            place,
            say("is {length:n} characters long; the limit is {longest}", length=len(text), longest=longest),
        )
    elif _UNPRINTABLE.search(text):
        yield Problem(place, say("{text!r} holds a control character", text=text))


def check_code(place: str, code: str) -> Iterator[Problem]:
    if not code.strip():
        yield Problem(place, say("must not be empty"))
    elif code != code.strip():
        yield Problem(place, say("{code!r} starts or ends with a space", code=code[: limits.CODE_LENGTH]))
    else:
        yield from check_name(place, code, limits.CODE_LENGTH)


def check_range(
    place: str, value: int | Decimal, least: int | Decimal, most: int | Decimal
) -> Iterator[Problem]:
    if isinstance(value, Decimal) and not value.is_finite():
        yield Problem(place, say("must be a finite number, not {value}", value=value))
    elif value < 0 <= least:
        yield Problem(place, say("must not be negative, but is {value:n}", value=value))
    elif value < least:
        yield Problem(place, say("must be at least {least:n}, but is {value:n}", least=least, value=value))
    elif value > most:
        yield Problem(place, say("is {value:n}; the limit is {most:n}", value=value, most=most))


def check_time(place: str, ms: int) -> Iterator[Problem]:
    if not 0 <= ms <= limits.STATION_MS:
        yield from check_range(place, Decimal(ms) / 1000, 0, limits.STATION_MS // 1000)


def check_date(place: str, day: date) -> Iterator[Problem]:
    if not limits.FIRST_DATE <= day <= limits.LAST_DATE:
        yield Problem(
            place,
            say(
                "{day:date} is outside {first:date} to {last:date}",
                day=day,
                first=limits.FIRST_DATE,
                last=limits.LAST_DATE,
            ),
        )


def check_dates(first: date | None, last: date | None) -> Iterator[Problem]:
    """Of `from` and `to`, where they are given."""
    for place, day in (("from", first), ("to", last)):
        yield from check_date(place, day) if day else ()
    if first and last and last < first:
        yield Problem(
            "to", say("ends on {last:date}, before it starts on {first:date}", last=last, first=first)
        )


def check_count(place: str, count: int, most: int, noun: str) -> Iterator[Problem]:
    if count > most:
        yield Problem(place, say("{found}; the limit is {most:n}", found=so_many(noun, count), most=most))


def check_unique(place: str, kind: str, codes: Iterable[Hashable]) -> Iterator[Problem]:
    for code, count in Counter(codes).items():
        if count > 1:
            yield Problem(place, repeated(kind, code))


def check_known(place: str, kind: str, codes: Iterable[str], known: Collection[str]) -> Iterator[Problem]:
    for code in codes:
        if code not in known:
            yield Problem(place, unknown(kind, code, known))
