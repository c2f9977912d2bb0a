"""Each person's hours in a week, and the notes on the limits that they break."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from planner.domain.timesheet import breaches_in_words
from planner.domain.working_time import LimitBreach
from planner.services.reports.week import Week
from planner.wording import say

_RULES = {
    "rest_hours": say("Too little rest"),
    "day_hours": say("Day too long"),
    "week_hours": say("Week too long"),
    "days_in_a_row": say("Too many days"),
}


class Worked(NamedTuple):
    """In minutes. The `total` includes the `overtime`."""

    total: int
    overtime: int


class BreachNote(NamedTuple):
    """For all who break a rule alike on a date. The grid marks them with its `label` and `number`."""

    number: int
    date: date
    operators: frozenset[str]
    binds: bool
    label: str
    sentence: str


def worked_in(week: Week, code: str) -> Worked:
    sheet = week.timesheet
    overtime = (sheet.overtime.get(day, {}).get(code, 0) for day in week.dates if sheet.work(code, day))
    return Worked(sheet.minutes(code, week.dates), sum(overtime))


def breach_notes(week: Week, operators: Collection[str]) -> list[BreachNote]:
    """By date."""
    alike: dict[LimitBreach, list[LimitBreach]] = defaultdict(list)
    for one in (one for own in week.breaches.values() for one in own if one.operator in operators):
        alike[one._replace(operator="")].append(one)
    return [
        BreachNote(
            number,
            kind.date,
            frozenset(one.operator for one in own),
            kind.binds,
            _RULES[kind.rule] if kind.binds else say("Short rest"),
            next(breaches_in_words(week.plant, own)),
        )
        for number, (kind, own) in enumerate(alike.items(), 1)
    ]
