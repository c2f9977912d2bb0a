"""People by day: who works which shift, and where."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Literal

from planner.domain.calendar import Stretch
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


def people_by_day(
    plant: Plant, dates: Sequence[date], plans: Mapping[date, Plan], present: date
) -> list[PersonWeek]:
    """By home cell. Shifts are as known now, but a date before the `present` is as it was planned."""
    known = {one.code: (one.name, one.home) for one in plant.operators}
    days: dict[str, dict[date, PersonDay]] = {code: {} for code in known}
    for day in dates:
        plan = plans.get(day)
        planned = workdays(plan) if plan and not plan.forecast_missing else {}
        there, past = presence_on(plant, day), bool(planned) and day < present
        for code in (one.code for one in plant.operators if one.employed_on(day)):
            days[code][day] = PersonDay() if past else _as_due(there.get(code), planned.get(code))
        for code, workday in planned.items() if past else ():
            known.setdefault(code, (workday.name, ""))
            days.setdefault(code, {})[day] = _as_planned(workday, there.get(code))
    place = {cell.code: index for index, cell in enumerate(plant.cells)}
    people = (PersonWeek(code, *known[code], own) for code, own in days.items() if own)
    return sorted(people, key=lambda one: place.get(one.home, len(place)))


def _as_due(there: Presence | None, workday: Workday | None) -> PersonDay:
    if there is None:
        return PersonDay()
    if not there.spans:
        return PersonDay("absent", there.shift.code)
    if workday is None or workday.status == "absent" or workday.shift != there.shift.code:
        return PersonDay("unplanned", there.shift.code, away=_away(there))
    return _as_planned(workday, there)


def _as_planned(workday: Workday, there: Presence | None) -> PersonDay:
    away = _away(there) if there and workday.status != "absent" else ()
    places = tuple(cells for cells, _ in groupby(_cells_in_turn(workday)))
    return PersonDay(workday.status, workday.shift, places, away)


def _cells_in_turn(workday: Workday) -> Iterator[tuple[str, ...]]:
    for moment in (duty.run.start for duty in workday.duties):
        yield tuple(sorted({d.cell.cell for d in workday.duties if d.run.start <= moment < d.run.end}))


def _away(there: Presence) -> tuple[Stretch, ...]:
    shift = Stretch(there.shift.start, there.shift.end)
    return tuple(part for gone in there.away if (part := gone.within(shift)))
