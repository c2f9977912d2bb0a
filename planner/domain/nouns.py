"""Phrases about each kind of thing. Each is whole, since its words agree with the noun in other languages."""

from collections.abc import Callable
from typing import Any

from planner.wording import on_pages, say, say_count

_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def _repeated_weekday(code: str) -> str:
    """A form offers the days by name, where a file or a request has their codes."""
    coded = say("weekday {code!r} is repeated", code=code)
    if code not in _WEEKDAYS:
        return coded
    return on_pages(say("{day:weekday} is given twice", day=_WEEKDAYS.index(code)), elsewhere=coded)


_SO_MANY: dict[str, Callable[[int], str]] = {
    "shifts": lambda n: say_count("{count:n} shift", "{count:n} shifts", count=n),
    "cells": lambda n: say_count("{count:n} cell", "{count:n} cells", count=n),
    "stations": lambda n: say_count("{count:n} station", "{count:n} stations", count=n),
    "operators": lambda n: say_count("{count:n} operator", "{count:n} operators", count=n),
    "days": lambda n: say_count("{count:n} day", "{count:n} days", count=n),
    "rows": lambda n: say_count("{count:n} row", "{count:n} rows", count=n),
    "forecast rows": lambda n: say_count("{count:n} forecast row", "{count:n} forecast rows", count=n),
}
_REPEATED: dict[str, Callable[[Any], str]] = {
    "shift code": lambda code: say("shift code {code!r} is repeated", code=code),
    "cell code": lambda code: say("cell code {code!r} is repeated", code=code),
    "station code": lambda code: say("station code {code!r} is repeated", code=code),
    "product code": lambda code: say("product code {code!r} is repeated", code=code),
    "operator code": lambda code: say("operator code {code!r} is repeated", code=code),
    "rota code": lambda code: say("rota code {code!r} is repeated", code=code),
    "cell": lambda code: say("cell {code!r} is repeated", code=code),
    "station": lambda code: say("station {code!r} is repeated", code=code),
    "shift": lambda code: say("shift {code!r} is repeated", code=code),
    "weekday": _repeated_weekday,
    "date": lambda code: say("date {code!r} is repeated", code=code),
    "pair": lambda pair: say("pair {one!r} and {other!r} is repeated", one=pair[0], other=pair[1]),
    "shift change": lambda key: say(
        "the entry for {code} on {day:date} is repeated", code=key[0], day=key[1]
    ),
    "overtime": lambda key: say(
        "the entry for {code} on {day:date}, shift {shift}, is repeated",
        code=key[0],
        day=key[1],
        shift=key[2],
    ),
}
_NOT_STORED: dict[str, Callable[[int], str]] = {
    "job": lambda number: say("there is no job {number}", number=number),
    "cover": lambda number: say("there is no cover {number}", number=number),
    "pin": lambda number: say("there is no pin {number}", number=number),
    "token": lambda number: say("there is no token {number}", number=number),
}


def not_stored(kind: str, number: int) -> str:
    """Other kinds are met in JSON alone."""
    return _NOT_STORED[kind](number) if kind in _NOT_STORED else f"there is no {kind} {number}"


def so_many(noun: str, count: int) -> str:
    """Such as "3 cells". The noun is the plural of something whose number has a limit."""
    return _SO_MANY[noun](count) if noun in _SO_MANY else f"{count:,} {noun}"


def repeated(kind: str, code: object) -> str:
    return (
        _REPEATED[kind](code)
        if kind in _REPEATED
        else say("{kind} {code!r} is repeated", kind=kind, code=code)
    )
