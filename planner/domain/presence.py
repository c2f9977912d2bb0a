"""When a person is there: during their shift of the date, less their absences."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from planner.domain.calendar import Stretch, WorkedShift, laid_on, without
from planner.domain.plant import Plant
from planner.domain.roster import Absence, Operator

_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Presence:
    """`spans` is empty for someone absent throughout. `away` may reach beyond the shift, into overtime."""

    shift: WorkedShift
    spans: tuple[Stretch, ...]
    away: tuple[Stretch, ...] = ()

    @property
    def net_ms(self) -> int:
        parts = (one.within(span) for span in self.spans for one in self.shift.stretches)
        return sum(part.net_ms for part in parts if part)

    def stays_until(self, overtime: Stretch) -> datetime:
        """Overtime is for those who are there until it starts, and lasts until they have to leave."""
        if not any(one.start < overtime.start <= one.end for one in self.spans):
            return overtime.start
        leaves = (max(one.start, overtime.start) for one in self.away if one.end > overtime.start)
        return min([overtime.end, *leaves])


def shift_of(plant: Plant, person: Operator, day: date) -> str | None:
    """The shift that a person is down for, whether or not it runs on that date."""
    if (then := plant.on(day)) is not plant:
        own = then.operator_by_code.get(person.code)
        return shift_of(then, own, day) if own else None
    if not person.employed_on(day):
        return None
    if (change := plant.changes_by_date.get(day, {}).get(person.code)) is not None:
        return change.shift
    rota = plant.rota_of(person, day)
    return rota.shift_on(day) if rota else person.shift


def usual_shift_on(plant: Plant, code: str, day: date) -> str | None:
    """The shift that someone works on a date with no shift change, and with no shift opened for it."""
    plant = plant.on(day)
    if (person := plant.operator_by_code.get(code)) is None or not person.employed_on(day):
        return None
    rota = plant.rota_of(person, day)
    shift = rota.shift_on(day) if rota else person.shift
    runs = any(one.code == shift for one in plant.shifts_on(day))
    return shift if runs and (rota or shift not in plant.extra_shifts(day)) else None


def roster_on(plant: Plant, day: date) -> dict[str, WorkedShift]:
    """By operator, the shift that they are due to work, be they absent or not."""
    plant = plant.on(day)
    worked = {shift.code: shift for shift in plant.shifts_on(day)}
    changed = plant.changes_by_date.get(day, {})
    extra = plant.extra_shifts(day)
    unnamed = unnamed_shifts(plant, day)
    due = {}
    for person in plant.operators:
        code, rota = shift_of(plant, person, day), plant.rota_of(person, day)
        if person.code not in changed and person.employed_on(day):
            usual = rota.latest_shift(day) if rota else person.shift
            if usual in unnamed and code not in worked:
                code = usual
            elif code in extra and not (rota or code in unnamed):
                code = None
        if code in worked:
            due[person.code] = worked[code]
    return due


def unnamed_shifts(plant: Plant, day: date) -> set[str]:
    """The shifts that only a dated entry opens and that nobody is named for. All their usual people count."""
    plant = plant.on(day)
    if not (extra := plant.extra_shifts(day)) or not plant.operators:
        return set()
    changed = plant.changes_by_date.get(day, {})
    return extra - {
        shift_of(plant, one, day) for one in plant.operators if one.code in changed or plant.rota_of(one, day)
    }


def presence_on(plant: Plant, day: date) -> dict[str, Presence]:
    """Of everyone who is due to work. Nobody starts while their shift of the date before is still running."""
    plant = plant.on(day)
    absences: dict[str, list[Absence]] = defaultdict(list)
    for absence in plant.absences:
        if absence.first <= day <= absence.last:
            absences[absence.operator].append(absence)
    first = min((shift.start for shift in plant.shifts_on(day)), default=None)
    overlap = first and any(shift.end > first for shift in plant.shifts_on(day - _DAY))
    before = roster_on(plant, day - _DAY) if overlap else {}
    usual = {s.code: Presence(s, (Stretch(s.start, s.end),)) for s in plant.shifts_on(day)}
    found = {}
    for code, shift in roster_on(plant, day).items():
        found[code] = usual[shift.code]
        if code in absences or code in before:
            (whole,) = usual[shift.code].spans
            away = sorted(
                {laid_on(one, day, whole, plant.zone) for one in absences[code]},
                key=lambda s: (s.start, s.end),
            )
            busy = [Stretch(before[code].start, before[code].end)] if code in before else []
            found[code] = Presence(shift, tuple(without([whole], [*away, *busy])), tuple(away))
    return found
