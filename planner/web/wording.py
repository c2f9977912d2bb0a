"""Reasons, rotas and routes as the pages write them."""

import json
import re
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from functools import lru_cache
from itertools import groupby

from planner.domain import shifts
from planner.domain.components.causes import holds_up, is_starved, root_causes
from planner.domain.holidays import holiday_name
from planner.domain.line import Line
from planner.domain.outlook import Training
from planner.domain.plan import Explanation, Holdup, ShiftStaffing
from planner.domain.plant import Plant
from planner.domain.roster import Operator
from planner.domain.units import in_counting_order
from planner.domain.working_days import span
from planner.services.access.tokens import FIRST_ADMIN
from planner.services.counts.doubting import count_in_words, doubt_in_words
from planner.services.plant.differences import times_of
from planner.services.plant.value_edits import Lesson
from planner.staffing.result.feeding import holdup_told
from planner.web.language import language_code, told
from planner.web.local import count, short_date
from planner.wording import joined, say

REASONS = {
    "bottleneck": say("Bottleneck station"),
    "max_operators": say("Largest crew reached"),
    "staff": say("Too few people"),
    "skills": say("Missing skills"),
    "closed": say("Does not run"),
    "pinned": say("Held by a pin"),
    "material": say("Missing components"),
}
ABSENCE_REASONS = {
    "leave": say("On leave"),
    "sick": say("Sick"),
    "training": say("In training"),
    "other": say("Other reason"),
}
# Translators: "draft" is the state of a plan, as are published and superseded.
STATES = {"draft": say("draft"), "published": say("published"), "superseded": say("superseded")}
# Translators: "scheduler" is the part of the server that plans by itself, named where a person would be.
_ACTORS = {
    "scheduler": say("scheduler"),
    FIRST_ADMIN: say("first admin"),
    "command line": say("command line"),
    "upgrade": say("upgrade"),
    "demo": say("demo"),
}


def actor_called(name: str) -> str:
    """Who did something. The program's own names are stored in English, and a user's stay as they are."""
    if (user := name.removesuffix(" (command line)")) != name:
        return say("{user} (command line)", user=user)
    return _ACTORS.get(name, name)


def token_called(detail: str) -> str:
    """What the log says of a token: its number, its name and perhaps its role."""
    found = re.fullmatch(rf"([0-9]+: )({FIRST_ADMIN})(, admin|)", detail)
    return joined("", (found[1], actor_called(found[2]), found[3])) if found else detail


def holiday_on(plant: Plant, day: date) -> str:
    """The name of the public holiday, or nothing."""
    region = plant.on(day).holidays
    return holiday_name(region, day, language_code()) if region else ""


def signed(change: int) -> str:
    return "+" * (change >= 0) + count(change)


def capital(words: str) -> str:
    """Jinja's `capitalize` would lower the rest, and with it German nouns."""
    text = str(told(words))
    return text[:1].upper() + text[1:]


def date_with_year(day: date) -> str:
    return f"{short_date(day)} {day.year}"


def date_range(dates: Sequence[date]) -> str:
    return say(
        "{first} to {last} {year}",
        first=short_date(dates[0]),
        last=short_date(dates[-1]),
        year=dates[-1].year,
    )


def time_value(minutes: int | None) -> str:
    return "" if minutes is None else shifts.clock(minutes)


def pattern(person: Operator) -> str:
    """When someone works, whatever the date."""
    shift, rota = person.shift, person.rota
    if shift and rota:
        parts = [say("{shift}, then rota {rota}", shift=shift, rota=rota)]
    else:
        parts = [say("rota {rota}", rota=rota) if rota else shift or ""]
    if person.first:
        parts.append(say("from {day:date}", day=person.first))
    if person.last:
        parts.append(say("to {day:date}", day=person.last))
    return joined(", ", filter(None, parts))


def holding(planned: Sequence[ShiftStaffing], held: Collection[str]) -> list[ShiftStaffing]:
    """Without a shift whose people work only in cells that other shifts hold."""
    return [shift for shift in planned if shift.shift in held or not shift.working]


def cause(why: Explanation) -> str:
    """Why a cell is short, or the whole explanation if it gives no cause."""
    return why.cause or joined(" ", why.text)


def holdup_in_words(holdup: Holdup) -> str:
    return say("It makes too little for the cells that it feeds, because {cause}.", cause=holdup_told(holdup))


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
    return {code: index for index, code in enumerate(sorted(codes, key=in_counting_order))}


def _stem(code: str) -> str:
    """What the codes of one series share. Single letters are a series too."""
    return "" if len(code) == 1 else re.sub("[0-9]+", "", code)


def lesson_value(lessons: Iterable[Lesson | Training]) -> str:
    """For the field of a form that records them."""
    dated = ((one, one.needed if isinstance(one, Lesson) else max(one.dates)) for one in lessons)
    return json.dumps([[str(day), one.operator, one.cell, *one.stations] for one, day in dated])


FILTERS = (
    *(signed, capital, date_with_year, date_range, span, cause, station_list),
    *(time_value, times_of, pattern, holding, lesson_value, actor_called, token_called, holiday_on),
    *(count_in_words, doubt_in_words, holdup_in_words, root_causes),
)
TESTS = {"starved": is_starved, "holding_up": holds_up}
