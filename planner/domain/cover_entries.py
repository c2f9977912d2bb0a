"""The entries of the plant that a cover's measures come to, and taking them out again."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import count
from typing import Any, NamedTuple

from planner.domain import limits
from planner.domain.cell import Downtime, Overtime
from planner.domain.cover import Measure
from planner.domain.plant import Plant
from planner.domain.roster import Operator, ShiftChange
from planner.domain.rostering import with_shifts
from planner.domain.running import working_day
from planner.domain.shifts import Hours, Shift
from planner.domain.update import IDENTITY, PlantUpdate, apply_updates
from planner.wording import say

_DAY = timedelta(days=1)
_DATED = ("shift_changes", "overtime", "downtime")


class Opening(NamedTuple):
    date: date
    shift: str


class CoverEntries(NamedTuple):
    """What a cover `added` to the plant, the entries that it `replaced`, and the shifts that it opened."""

    added: PlantUpdate
    replaced: PlantUpdate
    opened: Sequence[Opening]


def with_openings(plant: Plant, openings: Collection[Opening]) -> Plant:
    """Each shift runs on its date, at its usual hours."""

    def opened(shift: Shift) -> Shift:
        usual = (
            (day, plant.on(day).shift_by_code[code]) for day, code in sorted(openings) if code == shift.code
        )
        more = (Hours(dates=(day,), start=own.start, end=own.end) for day, own in usual)
        return replace(shift, hours=(*shift.hours, *more))

    return replace(plant, shifts=tuple(map(opened, plant.shifts))) if openings else plant


def with_measures(plant: Plant, measures: Sequence[Measure]) -> Plant:
    called = {(code, m.date): m.shift for m in measures if m.kind == "extra_shift" for code in m.operators}
    needed = {(one.cell, one.date) for one in measures if one.opens}
    after = with_openings(plant, {Opening(one.date, one.shift) for one in measures if one.opens})
    after = with_shifts(after, called, as_in=plant, by_name=True)
    # A cell that stood open would count Saturday among the days that it may build ahead.
    closed = (
        Downtime(cell.code, day, day)
        for day in sorted({day for _, day in needed})
        for cell in after.on(day).cells
        if (cell.code, day) not in needed and working_day(after, cell, day)
    )
    longer = (
        Overtime(
            m.cell, m.date, m.shift, plant.overtime_minutes.get((m.cell, m.date, m.shift), 0) + m.minutes
        )
        for m in measures
        if m.kind == "overtime"
    )
    temps = tuple(_temps(plant, measures)) or None
    return apply_updates(after, PlantUpdate(operators=temps, downtime=tuple(closed), overtime=tuple(longer)))


def _temps(plant: Plant, measures: Sequence[Measure]) -> Iterator[Operator]:
    """One person serves a cell's shift on dates in a row, as far as the limits on working time allow."""
    overtime = {(one.cell, one.date, one.shift): one.minutes for one in measures if one.kind == "overtime"}
    spans: dict[tuple[str, str], list[list[tuple[date, int]]]] = defaultdict(list)
    for one in sorted((one for one in measures if one.kind == "temp"), key=lambda one: one.date):
        key, own = (one.cell, one.date, one.shift), spans[one.cell, one.shift]
        worked = one.date, one.minutes + overtime.get(key, 0) + plant.overtime_minutes.get(key, 0)
        going_on = (days for days in own if _can_go_on(plant, [*days, worked], one.shift))
        if days := next(going_on, None):
            days.append(worked)
        else:
            own.append([worked])
    taken = plant.items_to_come("operators")
    for (cell, shift), own in spans.items():
        for days in own:
            first, last = days[0][0], days[-1][0]
            codes = (f"temp-{first:%y%m%d}-{number}" for number in count(1))
            code = next(code for code in codes if code not in taken)
            taken[code] = Operator(code, cell, shift, first=first, last=last, temp=True)
            yield taken[code]


def _can_go_on(plant: Plant, days: Sequence[tuple[date, int]], shift: str) -> bool:
    """`days` have the minutes worked. The last is the new one."""
    (before, _), (day, _), own = days[-2], days[-1], plant.on(days[-1][0]).working_time
    if day - before != _DAY or len(days) > (own.days_in_a_row or limits.DAYS_IN_A_ROW):
        return False
    shifts = [next(s for s in plant.shifts_on(one) if s.code == shift) for one in (before, day)]
    later = days[-2][1] - shifts[0].net_ms // 60_000
    rest = (shifts[1].start - shifts[0].end) / timedelta(minutes=1) - later
    return rest >= 60 * own.least_rest and sum(minutes for _, minutes in days) <= 60 * (own.week_hours or 168)


def entries_between(before: Plant, after: Plant) -> CoverEntries:
    def beyond(plant: Plant, other: Plant, parts: Iterable[str]) -> PlantUpdate:
        lists = ((part, getattr(plant, part), getattr(other, part)) for part in parts)
        found: dict[str, Any] = {
            part: tuple(one for one in own if one not in rest) for part, own, rest in lists
        }
        return PlantUpdate(**found)

    opened = [
        Opening(hours.dates[0], shift.code)
        for shift in after.shifts
        for hours in shift.hours
        if hours not in before.shift_by_code[shift.code].hours
    ]
    return CoverEntries(beyond(after, before, (*_DATED, "operators")), beyond(before, after, _DATED), opened)


def without_entries(plant: Plant, entries: CoverEntries, since: date) -> tuple[Plant, list[str]]:
    """From a date on. What has been changed by hand since stays, and is told of."""
    parts: dict[str, Any] = {}
    changed = 0
    for part in _DATED:
        stored, identity = getattr(plant, part), IDENTITY[part]
        added = [one for one in getattr(entries.added, part) or () if _date_of(one) >= since]
        gone = {identity(one) for one in added if one in stored}
        changed += len({identity(one) for one in stored} & {identity(one) for one in added} - gone)
        kept = [one for one in stored if identity(one) not in gone]
        there = {identity(one) for one in kept} | {identity(one) for one in added} - gone
        back = (one for one in getattr(entries.replaced, part) or () if _date_of(one) >= since)
        parts[part] = (*kept, *(one for one in back if identity(one) not in there))
    temps, people = {one.code: one for one in entries.added.operators or ()}, []
    for one in plant.operators:
        hired = temps.get(one.code)
        if one != hired:
            changed += hired is not None
            people.append(one)
        elif one.first and one.last and one.first < since:
            people.append(replace(one, last=min(one.last, since - _DAY)))
    closing = {(one.shift, (one.date,)) for one in entries.opened if one.date >= since}
    shifts = (
        replace(s, hours=tuple(h for h in s.hours if (s.code, h.dates) not in closing)) for s in plant.shifts
    )
    update = PlantUpdate(shifts=tuple(shifts), operators=tuple(people), **parts)
    after = apply_updates(plant, update, prune=True)
    told = [say("Warning: entries that have been changed since stay as they are: {count:n}.", count=changed)]
    return after, told * bool(changed)


def _date_of(entry: ShiftChange | Overtime | Downtime) -> date:
    return entry.first if isinstance(entry, Downtime) else entry.date
