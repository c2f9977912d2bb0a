"""People by day: who works which shift, and where."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby
from typing import Literal, NamedTuple, Self

from planner.domain.calendar import Stretch, WorkedShift
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.presence import Presence, presence_on
from planner.domain.workday import Status, Workday, workdays


@dataclass(frozen=True)
class PersonDay:
    """`unplanned` is for someone who is due, but in no plan for that shift. `away` is for part of it.

    `places` follow each other, and each has the cells that are worked at once.
    """

    status: Status | Literal["unplanned"] = "off"
    shift: str | None = None
    places: tuple[tuple[str, ...], ...] = ()
    away: tuple[Stretch, ...] = ()
    changed: bool = False

    @property
    def where(self) -> str:
        return " → ".join(" + ".join(cells) for cells in self.places)


@dataclass(frozen=True)
class PersonWeek:
    """`days` has only the dates on which they are employed."""

    operator: str
    name: str
    home: str
    days: Mapping[date, PersonDay]


class Listed(NamedTuple):
    """Someone who is employed on a date. `changed` is for a shift change."""

    operator: str
    name: str
    home: str
    away: tuple[Stretch, ...] = ()
    changed: bool = False


@dataclass(frozen=True)
class Roster:
    """A date's people and shifts.

    A plan keeps its own, so that what is published does not follow later edits.
    """

    people: Sequence[Listed]
    shifts: Sequence[WorkedShift]

    @classmethod
    def of(cls, plant: Plant, day: date) -> Self:
        there, changed = presence_on(plant, day), plant.changes_by_date.get(day, {})
        people = [
            Listed(
                one.code,
                one.name,
                one.home,
                _away(there[one.code]) if one.code in there else (),
                one.code in changed,
            )
            for one in plant.on(day).operators
            if one.employed_on(day)
        ]
        return cls(people, plant.shifts_on(day))


def people_by_day(
    plant: Plant,
    dates: Sequence[date],
    plans: Mapping[date, Plan],
    present: date,
    published: Mapping[date, Roster] = {},
) -> list[PersonWeek]:
    """By home cell. Shifts are as known now, but a date before the `present` is as it was planned.

    A date with a `published` roster shows nothing else, and nobody is listed who is on none of those.
    """
    known: dict[str, tuple[str, str]] = {}
    days: dict[str, dict[date, PersonDay]] = defaultdict(dict)
    told = {one.operator for roster in published.values() for one in roster.people}
    for day in sorted(dates, key=lambda day: day not in published):
        plan, roster = plans.get(day), published.get(day) or Roster.of(plant, day)
        planned = workdays(plan) if plan and (day in published or not plan.forecast_missing) else {}
        as_planned = day in published or (bool(planned) and day < present)
        there = {} if as_planned else presence_on(plant, day)
        for one in (one for one in roster.people if one.operator in told or not published):
            known.setdefault(one.operator, (one.name, one.home))
            workday = planned.pop(one.operator, None)
            own = _as_planned(workday) if as_planned else _as_due(there.get(one.operator), workday)
            away = () if own.status in ("absent", "off") else one.away
            days[one.operator][day] = replace(own, away=away, changed=one.changed)
        for code, workday in planned.items() if as_planned else ():
            known.setdefault(code, (workday.name, ""))
            days[code][day] = _as_planned(workday)
    place = {cell.code: index for index, cell in enumerate(plant.on(dates[0]).cells if dates else ())}
    people = (PersonWeek(code, *known[code], dict(sorted(own.items()))) for code, own in days.items())
    return sorted(people, key=lambda one: place.get(one.home, len(place)))


def _as_due(there: Presence | None, workday: Workday | None) -> PersonDay:
    if there is None:
        return PersonDay()
    if not there.spans:
        return PersonDay("absent", there.shift.code)
    if workday is None or workday.status == "absent" or workday.shift != there.shift.code:
        return PersonDay("unplanned", there.shift.code)
    return _as_planned(workday)


def _as_planned(workday: Workday | None) -> PersonDay:
    if workday is None:
        return PersonDay()
    return PersonDay(
        workday.status, workday.shift, tuple(cells for cells, _ in groupby(_cells_in_turn(workday)))
    )


def _cells_in_turn(workday: Workday) -> Iterator[tuple[str, ...]]:
    for moment in (duty.run.start for duty in workday.duties):
        yield tuple(sorted({d.cell.cell for d in workday.duties if d.run.start <= moment < d.run.end}))


def _away(there: Presence) -> tuple[Stretch, ...]:
    shift = Stretch(there.shift.start, there.shift.end)
    return tuple(part for gone in there.away if (part := gone.within(shift)))
