"""What is entered for a person, a cell or a machine, seen from the hours that they work."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import islice
from typing import NamedTuple

from planner.domain.calendar import Stretch, horizon, laid_on
from planner.domain.cell import Downtime
from planner.domain.plant import Plant
from planner.domain.roster import Absence
from planner.domain.running import spells
from planner.domain.working_days import date_at_work, date_at_work_of, hours_at_work

Stoppage = Absence | Downtime


_LOOK_AHEAD = 14
_DAY = timedelta(days=1)


def hours(plant: Plant, entry: Stoppage, day: date) -> Stretch | None:
    """From when until when the person or the cell works on a date, overtime included."""
    if isinstance(entry, Absence):
        return hours_at_work(plant, entry.operator, day)
    cell = plant.on(day).cell_by_code.get(entry.cell)
    own = spells(plant, cell, day, downtime=False) if cell else ()
    return Stretch(own[0].start, own[-1].end) if own else None


def is_in(stretch: Stretch, *moments: datetime) -> bool:
    return all(stretch.start <= moment < stretch.end for moment in moments)


def entries_like(plant: Plant, entry: Stoppage, day: date) -> list[Stoppage]:
    """The stored entries of a date for the same person, cell or station."""
    stored: tuple[Stoppage, ...] = (*plant.absences, *plant.downtime)
    return [one for one in stored if _subject(one) == _subject(entry) and one.first <= day <= one.last]


def _subject(entry: Stoppage) -> tuple[str | None, ...]:
    return (entry.operator,) if isinstance(entry, Absence) else (entry.cell, entry.station)


class Ongoing(NamedTuple):
    """An entry of a date, with the `last` date of those that follow it without a gap."""

    entry: Stoppage
    stretch: Stretch
    last: date


def ongoing(plant: Plant, entry: Stoppage, day: date) -> Ongoing:
    work = hours(plant, entry, day)
    stretch, last = laid_on(entry, day, work, plant.zone), day
    while entry.end is None and (
        more := [one for one in entries_like(plant, entry, last + _DAY) if one.start is None]
    ):
        if not (whole := [one.last for one in more if one.end is None]):
            last += _DAY
            break
        last = max(whole)
    return Ongoing(entry, (work and stretch.within(work)) or stretch, last)


def date_meant(plant: Plant, operator: str, shown: date, moment: datetime) -> date:
    """After midnight the board shows last night, but a call from anyone else is about the morning."""
    today = moment.astimezone(plant.zone).date()
    return date_at_work_of(plant, operator, moment) if today > shown == date_at_work(plant, moment) else shown


class DatedHours(NamedTuple):
    """A person's date with its `absences`. They are `away` by one of them now, or when the shift begins."""

    date: date
    hours: Stretch | None
    absences: Sequence[Ongoing]
    away: Ongoing | None


def shifts_in_question(plant: Plant, operator: str, shown: date, moment: datetime) -> list[DatedHours]:
    """Those that a call about someone may mean, the likeliest first: the one at work, the next, the last."""

    def dated(day: date) -> DatedHours:
        own = hours_at_work(plant, operator, day)
        absences = [ongoing(plant, one, day) for one in entries_like(plant, Absence(operator, day, day), day)]
        holding = (one for one in absences if own and is_in(one.stretch, max(moment, own.start)))
        return DatedHours(day, own, absences, max(holding, key=lambda one: one.last, default=None))

    first = date_at_work(plant, moment)
    if not first <= shown <= moment.astimezone(plant.zone).date():
        return [dated(shown)]
    coming = (one for one in map(dated, horizon(first, _LOOK_AHEAD)) if one.hours and one.hours.end > moment)
    found = list(islice(coming, 1))
    if all(one.date != shown for one in found):
        on_the_page = dated(shown)
        if not found or on_the_page.hours or on_the_page.absences:
            found.append(on_the_page)
    return found


def dates_in_question(moment: datetime) -> tuple[date, date]:
    """Those whose entries `shifts_in_question` needs."""
    return moment.date() - _DAY, moment.date() + _LOOK_AHEAD * _DAY
