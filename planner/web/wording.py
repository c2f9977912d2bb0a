"""Numbers, times and reasons as the pages write them."""

import json
import re
from collections.abc import Collection, Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import groupby
from zoneinfo import ZoneInfo

from planner.domain import shifts
from planner.domain.line import Line
from planner.domain.outlook import Training
from planner.domain.plan import Explanation, ShiftStaffing
from planner.domain.roster import Operator
from planner.domain.units import counted, plain
from planner.services.changes.differences import times_of
from planner.services.plans.teaching import Lesson
from planner.services.plant.working_days import span

REASONS = {
    "bottleneck": "Bottleneck station",
    "max_operators": "Largest crew reached",
    "staff": "Too few people",
    "skills": "Missing skills",
    "closed": "No shift",
    "pinned": "Held by a pin",
}


def secs(ms: int | Fraction | None) -> str:
    """To a tenth of a second, or finer where that would hide a short time."""
    if ms is None:
        return "–"
    return f"{float(ms) / 1000:,.{3 if ms < 100 else 1}f}".rstrip("0").rstrip(".")


def exact_secs(ms: int) -> str:
    """For a field that is edited: every digit, and no exponent."""
    return plain(Decimal(ms) / 1000)


def count(number: int | None) -> str:
    return "–" if number is None else f"{number:,}"


def percent(share: Fraction | Decimal | float) -> str:
    return f"{round(float(share) * 100)}\N{NO-BREAK SPACE}%"


def long_date(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B %Y}"


def short_date(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def clock(moment: datetime) -> str:
    return f"{moment:%H:%M}"


def time_value(minutes: int | None) -> str:
    return "" if minutes is None else shifts.clock(minutes)


def pattern(person: Operator) -> str:
    """When someone works, whatever the date."""
    usual = ", then ".join(filter(None, (person.shift, person.rota and f"rota {person.rota}")))
    return usual + f", from {person.first}" * bool(person.first) + f", to {person.last}" * bool(person.last)


def holding(planned: Sequence[ShiftStaffing], held: Collection[str]) -> list[ShiftStaffing]:
    """Without a shift whose people work only in cells that other shifts hold."""
    return [shift for shift in planned if shift.shift in held or not shift.working]


def stamp(moment: datetime, zone: ZoneInfo | None) -> str:
    """On the plant's clock, or in UTC while there is no plant."""
    shown = moment.astimezone(zone or ZoneInfo("UTC"))
    return f"{shown.day} {shown:%b %H:%M}" + ("" if zone else " UTC")


def cause(why: Explanation) -> str:
    """Why a cell is short, or the whole explanation if it gives no cause."""
    return why.cause or " ".join(why.text)


def blocks(stations: Sequence[str], line: Line) -> str:
    """A route in few words: three or more neighbouring stations are given by the first and the last."""
    place = {code: index for index, code in enumerate(line.order)}
    runs = groupby(enumerate(stations), lambda pair: place[pair[1]] - pair[0])
    groups = ([code for _, code in run] for _, run in runs)
    return ", ".join(f"{g[0]} … {g[-1]}" if len(g) > 2 else ", ".join(g) for g in groups)


def station_list(stations: Sequence[str], line: Line) -> str:
    """`1 … 7` reads as 1 to 7, so it is only used where the codes count up with the places."""
    rank = _ranks(line.order)
    runs = groupby(enumerate(stations), lambda pair: (rank[pair[1]] - pair[0], _stem(pair[1])))
    return ", ".join(blocks([code for _, code in run], line) for _, run in runs)


@lru_cache(maxsize=256)
def _ranks(codes: tuple[str, ...]) -> dict[str, int]:
    return {code: index for index, code in enumerate(sorted(codes, key=_counting))}


def _counting(code: str) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"([0-9]+)", code)]


def _stem(code: str) -> str:
    """What the codes of one series share. Single letters are a series too."""
    return "" if len(code) == 1 else re.sub("[0-9]+", "", code)


def lesson_value(lessons: Iterable[Lesson | Training]) -> str:
    """For the field of a form that records them."""
    dated = ((one, one.needed if isinstance(one, Lesson) else max(one.dates)) for one in lessons)
    return json.dumps([[str(day), one.operator, one.cell, *one.stations] for one, day in dated])


FILTERS = (
    *(secs, plain, exact_secs, count, counted, percent),
    *(long_date, short_date, clock, span, stamp, cause, station_list),
    *(time_value, times_of, pattern, holding, lesson_value),
)
