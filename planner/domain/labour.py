"""The hours that people work on a date, and the cells for which they are paid."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple

from planner.domain.calendar import Stretch, WorkedShift, without
from planner.domain.plan import Plan, Run
from planner.domain.plant import Plant
from planner.domain.presence import Presence, presence_on, usual_shift_on
from planner.domain.running import overtime_of, spells
from planner.domain.timesheet import week_of
from planner.domain.turns import Turns
from planner.domain.week import Roster
from planner.domain.workday import workdays

_MINUTE = timedelta(minutes=1)


class PersonHours(NamedTuple):
    """`normal_ms` is in their shift, less breaks and absences. An `extra_shift` is on their day off."""

    normal_ms: int
    overtime_ms: int
    absent_ms: int
    extra_shift: bool = False


class HoursRow(NamedTuple):
    """What payroll is told of a person's date. The `reason` is that of their absence."""

    operator: str
    date: date
    hours: PersonHours
    reason: str | None

    @property
    def extra_shift_ms(self) -> int:
        return self.hours.normal_ms * self.hours.extra_shift


class CellHours(NamedTuple):
    """What a cell is charged with. `spare_ms` is the part of it in which its own people had no route.

    The plan that the date began with was to make `planned` units, each with `manual_ms` of work.
    The cell's last run ended at `until`, in Unix seconds.
    """

    normal_ms: int = 0
    extra_shift_ms: int = 0
    temp_ms: int = 0
    overtime_ms: int = 0
    spare_ms: int = 0
    absent_ms: int = 0
    planned: int | None = None
    manual_ms: int = 0
    until: int | None = None


@dataclass(frozen=True)
class Labour:
    people: Mapping[str, PersonHours]
    cells: Mapping[str, CellHours]


class StayingOn(NamedTuple):
    """One of a crew after their own shift. `operator` is None in a plant without a roster."""

    operator: str | None
    cell: str
    minutes: int


def staying_on(plant: Plant, plan: Plan) -> Iterator[StayingOn]:
    """As the plan has it, but for the overtime and the absences that have been entered since."""
    day, plant = plan.date, plant.on(plan.date)
    if not (windows := overtime_of(plant, day)):
        return
    presence, cells = presence_on(plant, day), {one.cell: one for one in plan.cells}
    known = {(one.cell, one.shift): one.minutes for one in plan.overtime}
    for (cell, shift), window in (pair for pair in windows.items() if pair[0][0] in cells):
        planned_end = window.start + known.get((cell, shift), 0) * _MINUTE
        stretches = (one for s in spells(plant, plant.cell_by_code[cell], day) for one in s.stretches)
        last = max(
            (min(one.end, planned_end) for one in stretches if one.start < planned_end), default=planned_end
        )
        for (code, _), end in _ends(cells[cell].runs, shift).items():
            # Whoever was to stay to the end stays to the end as it is now.
            end = window.end if end >= last else min(end, window.end)
            since = window.start
            if code is not None:
                if (there := presence.get(code)) is None:
                    continue
                since, end = there.shift.end, min(end, there.stays_until(window))
            if end > since:
                yield StayingOn(code, cell, (end - since) // _MINUTE)


def _ends(runs: Sequence[Run], shift: str) -> dict[tuple[str | None, int], datetime]:
    """When each of a shift's crew stops. People without a name are told apart by a number."""
    return {
        (one.operator, 0 if one.operator else number): run.end
        for run in runs
        for number, one in enumerate(one for one in run.assignments if not one.sharing or one.sharing.at_home)
        if run.shift == shift
    }


def overtime_minutes(plant: Plant, plan: Plan) -> dict[str, int]:
    """By operator."""
    return {one.operator: one.minutes for one in staying_on(plant, plan) if one.operator}


def extra_shifts_on(plant: Plant, day: date) -> set[str]:
    """Who works on what would be their day off. A day off that they get in the same week makes up for one."""
    found = set()
    named = plant.on(day).changes_by_date.get(day, {})
    for code in presence_on(plant, day) if plant.extra_shifts(day) else named:
        if usual_shift_on(plant, code, day):
            continue
        owed = 0
        for one in week_of(day):
            change, usual = (
                plant.on(one).changes_by_date.get(one, {}).get(code),
                usual_shift_on(plant, code, one),
            )
            if change and usual and change.shift is None:
                owed += 1
            elif change and change.shift and not usual and one < day:
                owed -= 1
        if owed <= 0:
            found.add(code)
    return found


def labour_on(plant: Plant, day: date, plan: Plan | None, first_plan: Plan | None) -> Labour:
    """Of a finished date, from its entries and the plan that stood at its end.

    Time on a route is charged to its cell, and all other time to a person's home cell.
    """
    then, extra = plant.on(day), extra_shifts_on(plant, day)
    sums: dict[str, Counter[str]] = defaultdict(Counter)
    overtime, people = Counter[str | None](), {}
    for one in staying_on(plant, plan) if plan else ():
        sums[one.cell]["overtime_ms"] += 60_000 * one.minutes
        overtime[one.operator] += 60_000 * one.minutes
    routes = _routes(plan) if plan else {}
    for code, there in presence_on(plant, day).items():
        person, left = then.operator_by_code[code], there.net_ms
        kind = "temp_ms" if person.temp else "extra_shift_ms" if code in extra else "normal_ms"
        people[code] = PersonHours(left, overtime[code], there.shift.net_ms - left, kind == "extra_shift_ms")
        for cell, route in routes.get(code, ()):
            on_route = min(left, _net_ms(there.shift, (span.within(route) for span in there.spans)))
            sums[cell][kind] += on_route
            left -= on_route
        sums[person.home].update(
            {kind: left, "spare_ms": left * bool(plan), "absent_ms": people[code].absent_ms}
        )
    for cell, run in _unnamed_runs(plan) if plan else ():
        shift = next((one for one in then.shifts_on(day) if one.code == run.shift), None)
        kind = "extra_shift_ms" if run.shift in then.extra_shifts(day) else "normal_ms"
        sums[cell][kind] += run.own_operators * _net_ms(shift, [Stretch(run.start, run.end)]) if shift else 0
    last, first = ({one.cell: one for one in own.cells} if own else {} for own in (plan, first_plan))
    cells = {}
    for own in then.cells:
        planned, worked = first.get(own.code), last.get(own.code)
        cells[own.code] = CellHours(**sums[own.code])._replace(
            planned=planned.made if planned else None,
            manual_ms=sum(station.manual_ms for station in (worked or own).line.stations),
            until=round(worked.runs[-1].end.timestamp()) if worked and worked.runs else None,
        )
    return Labour(people, cells)


def _routes(plan: Plan) -> dict[str, list[tuple[str, Stretch]]]:
    """By operator. A route through two cells counts in its home."""
    return {
        code: [
            (one.cell.cell, Stretch(one.run.start, one.run.end))
            for one in own.duties
            if not one.assignment.sharing or one.assignment.sharing.at_home
        ]
        for code, own in workdays(plan).items()
    }


def _unnamed_runs(plan: Plan) -> Iterator[tuple[str, Run]]:
    return ((one.cell, run) for one in plan.cells for run in one.runs if run.assignments[0].operator is None)


def _net_ms(shift: WorkedShift, times: Iterable[Stretch | None]) -> int:
    return Presence(shift, tuple(filter(None, times))).net_ms


def published_presence(plan: Plan, roster: Roster) -> dict[str, Presence]:
    """From a published plan alone, with the roster that it was made for."""
    shifts, away = {one.code: one for one in roster.shifts}, {one.operator: one.away for one in roster.people}
    found = {}
    for code, own in workdays(plan).items():
        shift = shifts[own.shift or ""]
        spans = without([Stretch(shift.start, shift.end)], away.get(code, ()))
        found[code] = Presence(shift, () if own.status == "absent" else tuple(spans))
    return found


def published_hours(plan: Plan, roster: Roster) -> dict[str, PersonHours]:
    """Of a date that is not over."""
    overtime = Turns.of(plan).overtime
    return {
        code: PersonHours(there.net_ms, 60_000 * overtime.get(code, 0), there.shift.net_ms - there.net_ms)
        for code, there in published_presence(plan, roster).items()
    }
