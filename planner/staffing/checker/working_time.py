"""The rules on working time, from each date's own timeline."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache
from math import floor
from typing import NamedTuple

from planner.staffing.checker.case import MINUTE_MS, Case, Faults
from planner.staffing.checker.timeline import Timeline, span

_DAY = timedelta(days=1)


class _Shift(NamedTuple):
    """In minutes of the case's timeline, with overtime."""

    first: int
    end: int
    net: int


class Hours:
    """Everyone's work on the dates round the case's. `today` has the minutes of overtime in its plan."""

    def __init__(self, case: Case, today: Counter[str]) -> None:
        self._case, self._day = case, case.demand.date
        entered = {one.date for one in case.plant.overtime if 0 < (self._day - one.date).days < 7}
        earlier = case.history if entered else ()
        self._overtime = {one.date: one.overtime for one in earlier if one.date in entered}
        self._overtime[self._day] = today
        self._timeline = cache(lambda day: Timeline(case.plant.on(day), day))
        self.on = cache(self._on)

    def _on(self, code: str, day: date) -> _Shift | None:
        line = self._case.timeline if day == self._day else self._timeline(day)
        if (there := line.people.get(code)) is None or not there.minutes:
            return None
        stretches = line.shifts_on(day)[there.shift].stretches
        net = there.minutes & sum(span(line.minute(one.start), line.minute(one.end)) for one in stretches)
        offset, more = self._case.timeline.minute(line.origin), self._overtime.get(day, {}).get(code, 0)
        first = (there.minutes & -there.minutes).bit_length() - 1
        return _Shift(offset + first, offset + there.minutes.bit_length() + more, net.bit_count() + more)

    def nearest(self, code: str, day: date, step: int) -> _Shift | None:
        return self.on(code, day + step * _DAY) or self.on(code, day + 2 * step * _DAY)

    def in_week(self, code: str, day: date, last_weekday: int) -> int:
        shifts = (self.on(code, day + (n - day.weekday()) * _DAY) for n in range(last_weekday + 1))
        return sum(one.net for one in shifts if one)

    def broken(self, code: str, day: date) -> Iterator[str]:
        limits = self._case.plant.on(day).working_time
        if (own := self.on(code, day)) is None:
            return
        before = limits.rest_hours and self.nearest(code, day, -1)
        if limits.rest_hours and before and own.first - before.end < limits.rest_hours * 60:
            yield "rest_hours"
        if limits.day_hours and own.net > limits.day_hours * 60:
            yield "day_hours"
        if limits.week_hours and self.in_week(code, day, day.weekday()) > limits.week_hours * 60:
            yield "week_hours"
        run = limits.days_in_a_row
        if run and all(self.on(code, day - back * _DAY) for back in range(1, run + 1)):
            yield "days_in_a_row"

    def last_minutes(self, code: str) -> dict[str, int]:
        """By rule, the minute up to which someone may work on the case's date."""
        limits, day, found = self._case.plant.working_time, self._day, {}
        own = self.on(code, day) or _Shift(0, 0, 0)
        if limits.rest_hours and (after := self.nearest(code, day, 1)):
            found["rest_hours"] = after.first - limits.rest_hours * 60
        if limits.day_hours:
            found["day_hours"] = own.end + limits.day_hours * 60 - own.net
        if limits.week_hours:
            found["week_hours"] = own.end + limits.week_hours * 60 - self.in_week(code, day, 6)
        return {rule: max(own.end, floor(minute)) for rule, minute in found.items()}


def leaving_times(case: Case) -> dict[tuple[str, str], int]:
    """By operator and cell, when a limit ends their overtime there. None holds that nobody could keep."""
    if not (case.plant.working_time and any(own.overtime for own in case.timeline.cells.values())):
        return {}
    found, hours = {}, Hours(case, Counter())
    for cell, own in case.timeline.cells.items():
        for _, extra in own.overtime.values():
            too_long = {}
            for code in (code for code in case.timeline.people if stations_known(case, code, cell)):
                if end := (case.open_to(code, cell) & extra).bit_length():
                    too_long[code] = {r: last for r, last in hours.last_minutes(code).items() if last < end}
            lifted = {
                r for rules in too_long.values() for r in rules if all(r in o for o in too_long.values())
            }
            if any(rules.keys() <= lifted for rules in too_long.values()):
                for code, rules in too_long.items():
                    if kept := [last for rule, last in rules.items() if rule not in lifted]:
                        found[code, cell] = min(kept) * MINUTE_MS
    return found


def stations_known(case: Case, code: str, cell: str) -> set[str]:
    """Those that someone may work on the date. None of a cell that they cannot reach."""
    person, day = case.plant.operator_by_code[code], case.demand.date
    skill, barred = person.skills.get(cell, ()), person.restrictions.get(cell, ())
    known = set(case.plant.cell_by_code[cell].station_by_code if skill == "all" else skill)
    near = person.home == cell or cell in case.plant.walks[person.home]
    may = near and day <= person.skills_until.get(cell, day) and barred != "all"
    return known - set(barred) if may else set()


def overtime_keeps_to_the_limits(case: Case) -> Faults:
    for (code, cell), last in leaving_times(case).items():
        for stay in (*case.stays.get(code, ()), *case.visits.get(code, ())):
            if stay.cell == cell and case.ms(stay.end) > max(last, case.now):
                yield code, f"stays in {cell} until {stay.end}, which breaks a limit that others could keep"


def breaches_are_listed(case: Case) -> Faults:
    """All of the date's own, the rest after its overtime, and none that is not one."""
    if not (case.plant.working_time or case.plan.breaches):
        return
    day, today = case.demand.date, Counter[str]()
    for code, stays in case.stays.items():
        end = case.ms(case.shifts[case.timeline.people[code].shift].end)
        today[code] = max(0, case.ms(stays[-1].end) - end) // MINUTE_MS
    hours, listed = Hours(case, today), {(one.operator, one.rule, one.date) for one in case.plan.breaches}
    for code in case.timeline.people:
        for rule in hours.broken(code, day):
            if (code, rule, day) not in listed:
                yield code, f"breaks {rule}, and the plan does not say so"
        for ahead in range(1, 7) if today[code] else ():
            later, told = day + ahead * _DAY, {rule for who, rule, _ in listed if who == code}
            is_next = not any(hours.on(code, day + n * _DAY) for n in range(1, ahead))
            counts = {"rest_hours": is_next, "week_hours": day.weekday() + ahead < 7}
            for rule in (r for r in hours.broken(code, later) if counts.get(r) and r not in told):
                yield code, f"breaks {rule} on {later} after this overtime, and the plan does not say so"
    for code, rule, when in listed:
        if rule not in hours.broken(code, when):
            yield code, f"is wrongly listed as breaking {rule} on {when}"
