"""When a cell runs: in its shifts, less their breaks and its downtime, plus its overtime."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from planner.domain.calendar import Stretch, WorkedShift, laid_on, local, without
from planner.domain.cell import Cell, Overtime
from planner.domain.errors import Problem
from planner.domain.plant import Plant
from planner.wording import say, say_count

_DAY = timedelta(days=1)
_MINUTE = timedelta(minutes=1)


@dataclass(frozen=True)
class Spell(WorkedShift):
    """A time in which one shift holds a cell that is not down. The gaps between its stretches are breaks.

    Whatever of it lies after `overtime_from` is overtime, for those who were there until then.
    """

    overtime_from: datetime | None = None


def spells(plant: Plant, cell: Cell, day: date, *, downtime: bool = True) -> tuple[Spell, ...]:
    """Earliest first. A shift has several where another holds the cell meanwhile, or the cell is down."""
    down, found = downtime_on(plant, cell, day) if downtime else [], []
    holds = _holds(plant, cell, day)
    for shift, hold in holds:
        stretches, extra = list(shift.stretches), plant.overtime_minutes.get((cell.code, day, shift.code), 0)
        end = hold.end
        if extra and hold == _last_hold(holds, shift.code):
            end = local(hold.end + min(extra, _room(plant, cell, day, hold)) * _MINUTE, plant.zone)
            stretches = without(stretches, [Stretch(hold.end, max(shift.end, hold.end))])
            start = stretches.pop().start if stretches and stretches[-1].end == hold.end else hold.end
            stretches.append(Stretch(start, end))
        for up in without([Stretch(hold.start, end)], down):
            if own := tuple(part for one in stretches if (part := one.within(up))):
                found.append(
                    Spell(shift.code, up.start, up.end, own, hold.end if up.end > hold.end else None)
                )
    return tuple(found)


def downtime_on(plant: Plant, cell: Cell, day: date) -> list[Stretch]:
    """Downtime with a start and an end can reach into the date before or after its own."""
    down = []
    for stop in plant.downtime_by_cell.get(cell.code, ()):
        for own in (day,) if None in (stop.start, stop.end) else (day - _DAY, day, day + _DAY):
            if stop.first <= own <= stop.last:
                down.append(laid_on(stop, own, working_day(plant, cell, own), plant.zone))
    return down


def check_overtime(plant: Plant, entries: Iterable[Overtime]) -> Iterator[Problem]:
    for extra in entries:
        cell = plant.on(extra.date).cell_by_code.get(extra.cell)
        place = f"overtime[{extra.cell}, {extra.date}, {extra.shift}]"
        if cell is None or (hold := _last_hold(_holds(plant, cell, extra.date), extra.shift)) is None:
            cause = say(
                "cell {code} does not work shift {shift} on {date:date}, so it has no crew to keep on",
                code=extra.cell,
                shift=extra.shift,
                date=extra.date,
            )
            yield Problem(place, cause)
        elif (room := _room(plant, cell, extra.date, hold)) < extra.minutes:
            cause = say_count(
                "has no room: from {time} the cell is free for {count} minute, not {wanted}, "
                "before its next shift holds it",
                "has no room: from {time} the cell is free for {count} minutes, not {wanted}, "
                "before its next shift holds it",
                count=room,
                time=f"{hold.end:%H:%M}",
                wanted=extra.minutes,
            )
            yield Problem(place, cause)


def _own_shifts(plant: Plant, cell: Cell, day: date) -> list[WorkedShift]:
    """In the order in which they claim the cell: its own list, or else the plant's."""
    if (own := plant.cell_on(cell, day)) is None or own.retired_on(day):
        return []
    worked = {shift.code: shift for shift in plant.shifts_on(day)}
    codes = plant.on(day).shift_by_code if own.shifts is None else own.shifts
    return [worked[code] for code in codes if code in worked]


def working_day(plant: Plant, cell: Cell, day: date) -> Stretch | None:
    shifts = _own_shifts(plant, cell, day)
    return Stretch(min(s.start for s in shifts), max(s.end for s in shifts)) if shifts else None


def _holds(plant: Plant, cell: Cell, day: date) -> list[tuple[WorkedShift, Stretch]]:
    taken = [Stretch(shift.start, shift.end) for shift in _own_shifts(plant, cell, day - _DAY)]
    holds = []
    for shift in _own_shifts(plant, cell, day):
        whole = Stretch(shift.start, shift.end)
        holds += [(shift, hold) for hold in without([whole], taken)]
        taken.append(whole)
    return sorted(holds, key=lambda held: held[1].start)


def _last_hold(holds: list[tuple[WorkedShift, Stretch]], code: str) -> Stretch | None:
    return next((hold for shift, hold in reversed(holds) if shift.code == code), None)


def _room(plant: Plant, cell: Cell, day: date, hold: Stretch) -> int:
    """The minutes from the end of a hold until the next, up to a day."""
    starts = (
        other.start for own in (day, day + _DAY, day + 2 * _DAY) for _, other in _holds(plant, cell, own)
    )
    return (min([hold.end + _DAY, *(start for start in starts if start >= hold.end)]) - hold.end) // _MINUTE
