"""When each cell runs and each person is there, worked out minute by minute from the plant's own fields.

A set of minutes is an integer with a bit for each, counted from the midnight before the day before.
"""

from collections import defaultdict
from datetime import date, datetime, timedelta
from functools import cache, cached_property
from typing import NamedTuple

from planner.domain.calendar import WorkedShift, instant, worked_shift
from planner.domain.cell import Cell, Downtime
from planner.domain.holidays import holidays_in, weekends_worked
from planner.domain.plant import Plant
from planner.domain.roster import Absence, Operator
from planner.domain.shifts import WEEKDAYS, Shift

_DAY, _MINUTE = timedelta(days=1), timedelta(minutes=1)


class Running(NamedTuple):
    """`held` has each shift's minutes, with its breaks and overtime and without downtime."""

    held: dict[str, int]
    running: int
    overtime: dict[str, tuple[int, int]]
    """By shift, the first minute after its own hold, and the minutes of overtime."""
    slowed: dict[tuple[str, int], int]
    """By station and number, the minutes in which at least so many of its copies are down."""


class There(NamedTuple):
    shift: str
    minutes: int
    away: int


def edges(minutes: int) -> int:
    """The minutes at whose start the set begins or ends."""
    return minutes ^ minutes << 1


def members(minutes: int) -> list[int]:
    found = []
    while minutes:
        found.append(minutes.bit_length() - 1)
        minutes ^= 1 << found[-1]
    return found[::-1]


def span(first: int, end: int) -> int:
    return (1 << max(first, end, 0)) - (1 << max(first, 0))


class Timeline:
    def __init__(self, plant: Plant, day: date) -> None:
        self._plant, self._day = plant, day
        self.origin = instant(day - _DAY, 0, plant.zone)
        self.shifts_on, self._due_on = cache(self._shifts_on), cache(self._due)
        self._downtime, self._absences = defaultdict(list), defaultdict(list)
        for stop in plant.downtime:
            self._downtime[stop.cell].append(stop)
        for away in (away for away in plant.absences if away.first <= day <= away.last):
            self._absences[away.operator].append(away)
        self._overtime = {(one.cell, one.shift): one.minutes for one in plant.overtime if one.date == day}
        self.people = {code: self._there(code, shift) for code, shift in self._due_on(day).items()}

    @cached_property
    def cells(self) -> dict[str, Running]:
        return {cell.code: self._running(cell) for cell in self._plant.cells}

    def minute(self, moment: datetime) -> int:
        return (moment - self.origin) // _MINUTE

    def _minutes(self, start: datetime, end: datetime) -> int:
        return span(self.minute(start), self.minute(end))

    def _shifts_on(self, day: date) -> dict[str, WorkedShift]:
        due = sorted(
            filter(None, (self._hours(shift, day) for shift in self._plant.on(day).shifts)),
            key=lambda s: s.start,
        )
        worked = (worked_shift(shift, day, self._plant.on(day).zone) for shift in due)
        return {shift.code: shift for shift in worked if shift.stretches}

    def _weekday(self, day: date) -> str:
        region = self._plant.on(day).holidays
        return WEEKDAYS[0 if region and day in weekends_worked(region, day.year) else day.weekday()]

    def _usually_runs(self, shift: Shift, day: date) -> bool:
        plant, weekday = self._plant.on(day), self._weekday(day)
        if day in plant.closed_dates or (plant.holidays and day in holidays_in(plant.holidays, day.year)):
            return False
        return next((not h.off for h in shift.hours if weekday in h.weekdays), weekday in shift.weekdays)

    def _hours(self, shift: Shift, day: date) -> Shift | None:
        weekly = [h for h in shift.hours if self._weekday(day) in h.weekdays and not h.off]
        dated = [h for h in shift.hours if day in h.dates]
        if dated[0].off if dated else not self._usually_runs(shift, day):
            return None
        for entry in (*weekly, *dated):
            start, end = entry.start or 0, entry.end or 0
            length = end - start + 1440 * (end < start)
            fitting = [b for b in shift.breaks if (b.start - start) % 1440 + b.minutes <= length]
            kept = tuple(fitting) if sum(b.minutes for b in fitting) < length else ()
            shift = Shift(start, end, code=shift.code, breaks=kept if entry.breaks is None else entry.breaks)
        return shift

    def _claims(self, cell: Cell, day: date) -> list[WorkedShift]:
        plant = self._plant.on(day)
        if (own := plant.cell_by_code.get(cell.code)) is None:
            return []
        codes = [shift.code for shift in plant.shifts] if own.shifts is None else own.shifts
        worked = self.shifts_on(day) if day <= (own.last or day) else {}
        return [worked[code] for code in codes if code in worked]

    def _claimed(self, cell: Cell, day: date) -> int:
        minutes = 0
        for shift in self._claims(cell, day):
            minutes |= self._minutes(shift.start, shift.end)
        return minutes

    def _running(self, cell: Cell) -> Running:
        taken, held, running, overtime = self._claimed(cell, self._day - _DAY), {}, 0, {}
        for shift in self._claims(cell, self._day):
            whole = self._minutes(shift.start, shift.end)
            held[shift.code], taken = whole & ~taken, taken | whole
            running |= held[shift.code] & sum(self._minutes(one.start, one.end) for one in shift.stretches)
        for code in (code for code, own in held.items() if own and self._overtime.get((cell.code, code))):
            first = end = held[code].bit_length()
            later = taken | self._claimed(cell, self._day + _DAY) | self._claimed(cell, self._day + 2 * _DAY)
            while end < first + self._overtime[cell.code, code] and not later >> end & 1:
                end += 1
            overtime[code] = first, span(first, end)
            held[code], running = held[code] | span(first, end), running | span(first, end)
        down, slowed = 0, defaultdict[tuple[str, int], int](int)
        copies = {station.code: station.copies for station in cell.stations}
        for stop in self._downtime[cell.code]:
            near = (0,) if stop.start is None or stop.end is None else (-1, 0, 1)
            for day in (
                day for offset in near if stop.first <= (day := self._day + offset * _DAY) <= stop.last
            ):
                minutes = self._placed(stop, day, self._claimed(cell, day))
                if stop.station is None:
                    down |= minutes
                elif stop.station in copies:
                    for number in range(1, (stop.copies or 1) + 1):
                        slowed[stop.station, number] |= minutes
        for station, count in copies.items():
            down |= slowed.get((station, count), 0)
        return Running({code: own & ~down for code, own in held.items()}, running & ~down, overtime, slowed)

    def _placed(self, times: Absence | Downtime, day: date, work: int) -> int:
        """On the date itself, or on the next morning where its work has ended less than two hours before."""
        first, end = (work & -work).bit_length() - 1, work.bit_length()

        def at(minutes: int) -> int:
            return self.minute(instant(day, minutes, self._plant.zone))

        def shifted(start: int, stop: int) -> int:
            before = at(stop) <= first if stop > start else at(stop) < first
            return 1440 if work and before and at(start + 1440) < end + 120 else 0

        if times.start is not None and times.end is not None:
            stop = times.end + 1440 * (times.end < times.start)
            return span(at(times.start + (later := shifted(times.start, stop))), at(stop + later))
        begin = 0 if times.start is None else times.start + shifted(times.start, times.start)
        if times.end is None:
            return span(at(begin), at(3 * 1440))
        return span(at(0), at(times.end + shifted(times.end - 1, times.end - 1)))

    def _due(self, day: date) -> dict[str, str]:
        """By operator, their shift of the date."""
        plant, worked = self._plant.on(day), self.shifts_on(day)
        changes = {change.operator: change.shift for change in plant.shift_changes if change.date == day}
        staff = [one for one in plant.operators if (one.first or day) <= day <= (one.last or day)]
        turns = {one.code: self._turns(one, day) for one in staff}
        named = {
            code: changes.get(code, (own or [None])[0])
            for code, own in turns.items()
            if own or code in changes
        }
        extra = {s.code for s in plant.shifts if s.code in worked and not self._usually_runs(s, day)}
        open_to_all, due = extra - set(named.values()), {}
        for one in staff:
            usual = next(filter(None, turns[one.code] or [one.shift]), None)
            shift = named.get(one.code, None if usual in extra else usual)
            if shift not in worked and one.code not in changes and usual in open_to_all:
                shift = usual
            if shift in worked:
                due[one.code] = shift
        return due

    def _turns(self, person: Operator, day: date) -> list[str | None]:
        """The person's rota from this date backwards, or nothing while none holds."""
        rota = self._plant.on(day).rota_by_code.get(person.rota or "")
        if rota is None or (person.shift is not None and day < rota.first):
            return []
        place = (day - rota.first).days % len(rota.days)
        return [*rota.days[place::-1], *rota.days[:place:-1]]

    def _there(self, code: str, shift: str) -> There:
        worked = self.shifts_on(self._day)[shift]
        whole, away = self._minutes(worked.start, worked.end), 0
        for absence in self._absences[code]:
            away |= self._placed(absence, self._day, whole)
        before = self.shifts_on(self._day - _DAY).get(self._due_on(self._day - _DAY).get(code, ""))
        busy = self._minutes(before.start, before.end) if before else 0
        return There(shift, whole & ~away & ~busy, away)
