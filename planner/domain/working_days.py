"""The working day and the shift at or beside a moment, and a stretch of time on the clock."""

from datetime import date, datetime, timedelta
from itertools import islice
from typing import Protocol

from planner.domain import limits
from planner.domain.calendar import Stretch, WorkedShift, instant, local, moment_near
from planner.domain.errors import ConflictError
from planner.domain.plant import Plant
from planner.domain.presence import roster_on
from planner.domain.running import spells
from planner.domain.shifts import DAY_MINUTES
from planner.wording import say

_DAY = timedelta(days=1)


class _Timed(Protocol):
    @property
    def start(self) -> datetime: ...
    @property
    def end(self) -> datetime: ...


def span(timed: _Timed) -> str:
    return f"{timed.start:%H:%M}–{timed.end:%H:%M}"


def working_time(plant: Plant, day: date) -> Stretch | None:
    """From the start of a date's first shift to the end of its last, or of its overtime."""
    if not (shifts := plant.shifts_on(day)):
        return None
    return Stretch(shifts[0].start, max(_last_end(plant, day, shift) for shift in shifts))


def date_at_work(plant: Plant, now: datetime) -> date:
    """Yesterday for as long as its night shift runs, and then today."""
    today = now.astimezone(plant.zone).date()
    night = working_time(plant, today - _DAY)
    return today - _DAY if night and night.end > now else today


def is_over(plant: Plant, day: date, now: datetime) -> bool:
    work = working_time(plant, day)
    return work.end <= now if work else day < now.astimezone(plant.zone).date()


def first_unfinished(plant: Plant, now: datetime) -> date:
    """The date from which a change holds that names none."""
    day = date_at_work(plant, now)
    return day + _DAY if is_over(plant, day, now) else day


def date_at_work_of(plant: Plant, operator: str, now: datetime) -> date:
    """The same for one person: yesterday only while their own shift of that date runs."""
    today = now.astimezone(plant.zone).date()
    night = roster_on(plant, today - _DAY).get(operator)
    return today - _DAY if night and _last_end(plant, today - _DAY, night) > now else today


def hours_at_work(plant: Plant, operator: str, day: date) -> Stretch | None:
    """Their shift of a date, with any overtime that they could stay on for."""
    shift = roster_on(plant, day).get(operator)
    return Stretch(shift.start, _last_end(plant, day, shift)) if shift else None


def next_working_day(plant: Plant, now: datetime, shift: str | None = None) -> date:
    """The date of the shift at work, or else of the next. With `shift`, only that one counts."""
    today = now.astimezone(plant.zone).date()
    for day in (today + offset * _DAY for offset in range(-1, limits.DAYS_PER_REQUEST)):
        if any(
            shift in (None, one.code) and _last_end(plant, day, one) > now for one in plant.shifts_on(day)
        ):
            return day
    return today


def working_day_beside(plant: Plant, day: date, step: int) -> date | None:
    """The nearest working day after this one, or with a step of −1, before it."""
    dates = (day + step * offset * _DAY for offset in range(1, limits.DAYS_PER_REQUEST))
    return next((d for d in dates if limits.FIRST_DATE <= d <= limits.LAST_DATE and plant.shifts_on(d)), None)


def _last_end(plant: Plant, day: date, shift: WorkedShift) -> datetime:
    """When the last of a shift's crews goes home."""
    kept_on = (extra.cell for extra in plant.overtime if (extra.date, extra.shift) == (day, shift.code))
    cells = filter(None, map(plant.on(day).cell_by_code.get, kept_on))
    runs = (spell for cell in cells for spell in spells(plant, cell, day))
    return max([shift.end, *(spell.end for spell in runs if spell.code == shift.code)])


def replan_moment(
    plant: Plant, day: date, now: datetime, published: bool, asked: int | None = None
) -> datetime | None:
    """The moment up to which a date's published plan stands when it is planned again. None plans all of it.

    `asked` is a time on the clock. Without it, a date under way takes now.
    """
    if not published and asked is not None:
        raise ConflictError.at(
            "from",
            say("{day:date} has no published plan to keep until then; plan the whole date instead", day=day),
        )
    if not published or (work := working_time(plant, day)) is None:
        return None
    if asked is not None:
        moment = moment_near(day, asked, work, plant.zone)
    elif now < max(work.end, instant(day, DAY_MINUTES, plant.zone)):
        moment = local(now + (work.start - now) % timedelta(minutes=1), plant.zone)
    else:
        return None
    return moment if moment > work.start else None


def last_of_working_days(plant: Plant, today: date, count: int) -> date:
    """The last of the first so many, counting today if it is one. With none, the day before."""
    dates = (today + offset * _DAY for offset in range(2 * limits.DAYS_PER_REQUEST))
    return max(islice(filter(plant.shifts_on, dates), count), default=today - _DAY)


def frozen_until(plant: Plant, now: datetime) -> date | None:
    """The last date whose published targets are kept. None while the plant sets no limit."""
    if plant.frozen_days is None and not plant.scheduled:
        return None
    count = plant.on(today := date_at_work(plant, now)).frozen_days
    return None if count is None else last_of_working_days(plant, today, count)
