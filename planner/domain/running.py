"""When a cell runs: in its shifts, less their breaks and its downtime, plus its overtime."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import groupby, pairwise

from planner.domain.calendar import Stretch, WorkedShift, laid_on, local, without
from planner.domain.cell import Cell, Downtime, Overtime
from planner.domain.checks import check_known, check_range
from planner.domain.errors import Problem
from planner.domain.plant import Plant
from planner.wording import say, say_count

_DAY = timedelta(days=1)
_MINUTE = timedelta(minutes=1)

CopiesDown = tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class Spell(WorkedShift):
    """A time in which one shift holds a cell that is not down. The gaps between its stretches are breaks.

    Whatever of it lies after `overtime_from` is overtime, for those who were there until then.
    `copies_down` has the stations that work on with fewer copies, and how many each lacks.
    """

    overtime_from: datetime | None = None
    copies_down: CopiesDown = ()


def spells(plant: Plant, cell: Cell, day: date, *, downtime: bool = True) -> tuple[Spell, ...]:
    """Earliest first. A shift has several where another holds the cell meanwhile, or something is down."""
    holds, found = _holds(plant, cell, day), []
    stops = downtime_on(plant, cell, day) if downtime and holds else []
    then = (stops and plant.cell_on(cell, day)) or cell
    down = [stretch for stop, stretch in stops if stop.stops(then)]
    slowed = [pair for pair in stops if pair[0].station in then.station_by_code and not pair[0].stops(then)]
    for shift, hold in holds:
        stretches, extra = list(shift.stretches), plant.overtime_minutes.get((cell.code, day, shift.code), 0)
        end = hold.end
        if extra and hold == _last_hold(holds, shift.code):
            end = local(hold.end + min(extra, _room(plant, cell, day, hold)) * _MINUTE, plant.zone)
            stretches = without(stretches, [Stretch(hold.end, max(shift.end, hold.end))])
            start = stretches.pop().start if stretches and stretches[-1].end == hold.end else hold.end
            stretches.append(Stretch(start, end))
        for up, lacking in _by_copies_down(without([Stretch(hold.start, end)], down), slowed):
            if own := tuple(part for one in stretches if (part := one.within(up))):
                overtime_from = hold.end if up.end > hold.end else None
                found.append(Spell(shift.code, up.start, up.end, own, overtime_from, lacking))
    return tuple(found)


def _by_copies_down(
    running: Iterable[Stretch], slowed: Sequence[tuple[Downtime, Stretch]]
) -> Iterator[tuple[Stretch, CopiesDown]]:
    """Entries for one station that overlap speak of the same machines, so the largest holds."""

    def down_at(piece: tuple[datetime, datetime]) -> CopiesDown:
        own = (stop for stop, stretch in slowed if stretch.start <= piece[0] < stretch.end)
        return tuple(dict(sorted((stop.station or "", stop.copies or 1) for stop in own)).items())

    for up in running:
        cuts = {edge for _, one in slowed for edge in (one.start, one.end) if up.start < edge < up.end}
        for lacking, same in groupby(pairwise([up.start, *sorted(cuts), up.end]), down_at):
            pieces = list(same)
            yield Stretch(pieces[0][0], pieces[-1][1]), lacking


def downtime_on(plant: Plant, cell: Cell, day: date) -> list[tuple[Downtime, Stretch]]:
    """Downtime with a start and an end can reach into the date before or after its own."""
    down = []
    for stop in plant.downtime_by_cell.get(cell.code, ()):
        for own in (day,) if None in (stop.start, stop.end) else (day - _DAY, day, day + _DAY):
            if stop.first <= own <= stop.last:
                down.append((stop, laid_on(stop, own, working_day(plant, cell, own), plant.zone)))
    return down


def check_machines(plant: Plant, entries: Iterable[Downtime]) -> Iterator[Problem]:
    for stop in (stop for stop in entries if stop.station is not None):
        place = f"downtime[{stop.cell}, {stop.first}]"
        cell = plant.on(stop.last).cell_by_code.get(stop.cell) or plant.items_to_come("cells")[stop.cell]
        yield from check_known(f"{place}.station", "station", [stop.station or ""], cell.station_by_code)
        if station := cell.station_by_code.get(stop.station or ""):
            yield from check_range(f"{place}.copies", stop.copies or 1, 1, station.copies)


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


def overtime_of(plant: Plant, day: date) -> dict[tuple[str, str], Stretch]:
    """By cell and shift, from the start of a date's overtime until the cell last runs in it."""
    cells, found = plant.on(day).cell_by_code, {}
    for code in sorted({one.cell for one in plant.overtime if one.date == day and one.cell in cells}):
        for spell in (spell for spell in spells(plant, cells[code], day) if spell.overtime_from):
            found[code, spell.code] = Stretch(spell.overtime_from or spell.end, spell.end)
    return found


def overtime_room(plant: Plant, cell: Cell, day: date, shift: str) -> int:
    """The minutes for which the cell is free after a shift."""
    hold = _last_hold(_holds(plant, cell, day), shift)
    return _room(plant, cell, day, hold) if hold else 0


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
