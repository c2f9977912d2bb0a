"""Who could work in each cell on a date: the roster, people on their day off, and temps."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from math import ceil
from typing import NamedTuple

from planner.domain.calendar import Stretch, WorkedShift
from planner.domain.cover import OVERTIME_STEP, MeasureKind, rate_for
from planner.domain.cover_entries import Opening, with_openings
from planner.domain.plant import Plant
from planner.domain.presence import Presence
from planner.domain.roster import Operator
from planner.domain.running import downtime_on, overtime_room, spells
from planner.domain.timesheet import OvertimeMinutes, Timesheet, Work
from planner.staffing.problem.clock import Span, clipped
from planner.staffing.problem.parts import Day
from planner.staffing.problem.pins import concerns
from planner.staffing.problem.workload import Workload

STEP = timedelta(minutes=OVERTIME_STEP)
_SATURDAY = 5
_DAY = timedelta(days=1)


class Terms(NamedTuple):
    """The dates on which measures may be taken. They begin no sooner than `now`, where that is given."""

    dates: Collection[date]
    now: datetime | None = None

    def allow(self, day: date, moment: datetime) -> bool:
        return day in self.dates and (self.now is None or moment > self.now)


class Room(NamedTuple):
    """After a shift, a cell can run on from the moment `start` for so many `steps` of overtime.

    That is at `point` on its clock, and the shift's own time ended at `since`.
    """

    point: int
    since: datetime
    start: datetime
    steps: int


class Ability(NamedTuple):
    """All that tells people apart in a cell. `steps` has the overtime for which they may stay, by shift."""

    spans: tuple[Span, ...]
    skill: int
    steps: tuple[tuple[str, int], ...]


@dataclass(frozen=True, eq=False)
class Candidate:
    """Up to `most` people for a cell, on the roster or else by a measure of this `kind`.

    `who` is an operator. Where there is no roster it stands for the cell's crew, and for temps it is None.
    """

    who: str | None
    kind: MeasureKind | None
    date: date
    cell: str
    shift: WorkedShift
    ability: Ability
    most: int = 1
    pinned: bool = False


def saturdays(plant: Plant, terms: Terms) -> list[Opening]:
    """The shifts that could be opened: on a Saturday on which none runs, and which is no holiday."""
    found = []
    for day in sorted(day for day in terms.dates if day.weekday() == _SATURDAY):
        then = plant.on(day)
        if then.costs.extra_shift_hour is not None and not (plant.shifts_on(day) or plant.closed_on(day)):
            free = (
                s.code for s in then.shifts if s.code in plant.shift_by_code and day not in s.hours_by_day
            )
            found += [Opening(day, code) for code in free]
    return found


def timesheet_for(plant: Plant, overtime: OvertimeMinutes) -> Timesheet:
    """Without a roster, each cell's crew of each shift is held to the limits as one person."""
    if plant.operators:
        return Timesheet(plant, overtime)
    crews = (
        Operator(_crew(plant, cell.code, shift.code), cell.code, shift.code)
        for cell in plant.cells
        for shift in plant.shifts
        if cell.works(shift.code)
    )
    named = replace(plant, operators=tuple(crews))
    entered: dict[date, dict[str, int]] = {}
    for one in (one for one in plant.overtime if one.cell in plant.cell_by_code):
        entered.setdefault(one.date, {})[_crew(plant, one.cell, one.shift)] = one.minutes
    return Timesheet(named, entered)


def _crew(plant: Plant, cell: str, shift: str) -> str:
    places = (
        list(plant.items_to_come(part)).index(code) for part, code in (("cells", cell), ("shifts", shift))
    )
    return "crew {} {}".format(*places)


@dataclass(frozen=True)
class DayCandidates:
    """`day` is prepared with the `openings`, and `plant` is without them."""

    plant: Plant
    day: Day
    timesheet: Timesheet
    terms: Terms
    openings: Collection[Opening]

    @property
    def date(self) -> date:
        return self.day.demand.date

    @cached_property
    def is_opened(self) -> bool:
        return any(one.date == self.date for one in self.openings)

    @cached_property
    def loads(self) -> dict[str, Workload]:
        return {code: load for code, load in self.day.workloads.items() if not load.stopped}

    @cached_property
    def rooms(self) -> dict[str, dict[str, Room]]:
        """By cell and shift."""
        priced = self.day.plant.costs.overtime_hour is not None
        return {code: dict(self._rooms(load)) if priced else {} for code, load in self.loads.items()}

    @cached_property
    def all(self) -> list[Candidate]:
        return [*self._rostered(), *self._called_in(), *self._temps()]

    def _rooms(self, load: Workload) -> Iterator[tuple[str, Room]]:
        for shift in load.shifts:
            plant = with_openings(self.plant, [Opening(self.date, shift)]) if self.is_opened else self.plant
            whole = [one for one in spells(plant, load.cell, self.date, downtime=False) if one.code == shift]
            own = [
                pair
                for pair in zip(load.clock.spells, load.clock.holds, strict=True)
                if pair[0].code == shift
            ]
            (last, hold) = own[-1]
            if not whole or whole[-1].end != last.end or not self.terms.allow(self.date, last.end):
                continue
            since = last.overtime_from or last.end
            stops = (
                down.start for _, down in downtime_on(plant, load.cell, self.date) if down.end > last.end
            )
            free = since + timedelta(minutes=overtime_room(plant, load.cell, self.date, shift))
            end = min([free, *(start for start in stops if start >= last.end)])
            if (steps := (end - last.end) // STEP) > 0:
                yield shift, Room(hold.end, since, last.end, steps)

    def _rostered(self) -> Iterator[Candidate]:
        for part in () if self.is_opened else self.day.parts:
            for group, cell in ((own, code) for own in part.groups for code in own.firsts):
                pins = (pin for pin in part.pins if not pin.part_shift)
                kinds = {pin.kind for pin in pins if concerns(pin, group, group.staying(cell))}
                if "forbid" in kinds:
                    continue
                spans, skill = tuple(stay[1:3] for stay in group.whole[cell]), group.skill(cell)
                for code in [one.code for one in group.people] or [
                    _crew(self.plant, group.home, group.shift)
                ]:
                    there = self.day.presence.get(code) or self._whole(group.shift)
                    ability = Ability(spans, skill, self._steps(code, there, cell, spans))
                    most = 1 if group.people else group.size
                    yield Candidate(
                        code, None, self.date, cell, there.shift, ability, most, "assign" in kinds
                    )

    def _called_in(self) -> Iterator[Candidate]:
        plant, day = self.day.plant, self.date
        away = {one.operator for one in plant.absences if one.first <= day <= one.last}
        away |= set() if self.is_opened else self.day.presence.keys()
        off = [one for one in plant.operators if one.employed_on(day) and not (one.temp or one.code in away)]
        for shift in self._shifts_for("extra_shift"):
            there = self._whole(shift.code)
            work = {day: Work(shift.start, shift.end, shift.net_ms // 60_000)}
            for load in self.loads.values() if self.is_opened and not plant.operators else ():
                if self.timesheet.allows(crew := _crew(self.plant, load.code, shift.code), work):
                    yield from self._candidate(crew, "extra_shift", there, load, None)
            for person in (one for one in off if self.timesheet.allows(one.code, work)):
                for cell in (code for code in self.day.walks.around(person.home) if code in self.loads):
                    if not self._is_forbidden(person, cell):
                        yield from self._candidate(
                            person.code, "extra_shift", there, self.loads[cell], person
                        )

    def _temps(self) -> Iterator[Candidate]:
        """A plant without a roster has all the people that it can use."""
        plant = self.day.plant
        for shift in self._shifts_for("temp") if plant.operators else ():
            usual = shift.code in self.plant.shift_by_code and shift.code not in plant.extra_shifts(self.date)
            if usual and shift.net_ms <= 3_600_000 * min(
                plant.working_time.day_hours or 24, plant.working_time.week_hours or 24
            ):
                for load in (load for load in self.loads.values() if load.code in self.plant.cell_by_code):
                    yield from self._candidate(None, "temp", self._whole(shift.code), load, None)

    def _shifts_for(self, kind: MeasureKind) -> list[WorkedShift]:
        shifts = (
            self.day.plant.shifts_on(self.date) if rate_for(self.day.plant.costs, kind) is not None else ()
        )
        return [one for one in shifts if self.terms.allow(self.date, one.start)]

    def _whole(self, code: str) -> Presence:
        shift = next(one for one in self.day.plant.shifts_on(self.date) if one.code == code)
        return Presence(shift, (Stretch(shift.start, shift.end),))

    def _is_forbidden(self, person: Operator, cell: str) -> bool:
        pins = (pin for pin in self.day.given.pins if pin.kind == "forbid" and pin.cell == cell)
        return any(pin.operator == person.code or pin.from_cell == person.home for pin in pins)

    def _candidate(
        self, who: str | None, kind: MeasureKind, there: Presence, load: Workload, person: Operator | None
    ) -> Iterator[Candidate]:
        spans = clipped(load.clock.open_to(there), load.now, load.clock.total)
        skill = load.skill_of(person) if person else load.full_skill
        # Of shifts that overlap, any may stay closed, so only one that holds the cell throughout is sure to.
        holds = spells(self.day.plant, load.cell, self.date, downtime=False)
        whole = any(
            (s.code, s.start, s.end) == (there.shift.code, there.shift.start, there.shift.end) for s in holds
        )
        if spans and skill and (whole or not self.is_opened):
            ability = Ability(spans, skill, self._steps(who, there, load.code, spans))
            yield Candidate(
                who, kind, self.date, load.code, there.shift, ability, 1 if person else len(load.ladder)
            )

    def _steps(
        self, who: str | None, there: Presence, cell: str, spans: tuple[Span, ...]
    ) -> tuple[tuple[str, int], ...]:
        found = []
        for shift, room in self.rooms.get(cell, {}).items():
            if (work := Work.of(there)) and any(begin < room.point <= end for begin, end in spans):
                end = there.stays_until(Stretch(room.since, room.start + room.steps * STEP))
                if (steps := (min(end, self._latest(who, work)) - room.start) // STEP) > 0:
                    found.append((shift, steps))
        return tuple(found)

    def _latest(self, who: str | None, work: Work) -> datetime:
        """Where the plant sets no limit, a cover still leaves the usual rest, and as much in any 24 hours."""
        limits = self.day.plant.working_time
        rest = timedelta(minutes=ceil(60 * limits.least_rest))
        ends = list(self.timesheet.latest_ends(who or "", self.date, work).values())
        if after := self.timesheet.next_work(who or "", self.date):
            ends.append(after.start - rest)
        return min([*ends, *[work.start + _DAY - rest] * (limits.day_hours is None)])
