"""The limits on working time that a change of the plant makes someone break."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date, timedelta
from itertools import islice

from planner.domain.plant import Plant
from planner.domain.presence import presence_on
from planner.domain.running import overtime_of
from planner.domain.timesheet import Timesheet, breaches_in_words
from planner.domain.working_time import GROUPED_SETTINGS, LimitBreach
from planner.store.dated import first_date, last_date
from planner.wording import Sentence, say

_TOLD = 10
_LOOK_AHEAD = 35
"""A change with no end is tried on so many dates. Plans warn of any later breach."""
_BEARS_ON_HOURS = ("shifts", "rotas", "operators", "closed_dates", "holidays", "working_time", "scheduled")
_DAY = timedelta(days=1)


def working_time_warnings(before: Plant | None, after: Plant, present: date) -> Iterator[str]:
    yield from _unset(before, after) if before else ()
    if not after.items_to_come("operators"):
        if after.working_time and not (before and before.working_time):
            yield say(
                "Warning: this plant names no operators, so only a cover keeps to the working-time limits."
            )
        return
    sheet, old = Timesheet(after), Timesheet(before) if before else None
    new: list[LimitBreach] = []
    for day in _dates(before, after, present):
        for one in (one for code in sheet.roster(day) for one in sheet.exceeded(code, day)):
            was = old.exceeded(one.operator, day) if old else ()
            if not any(_is_no_worse(one, other) for other in was):
                new.append(one)
    # Someone who is over a limit stays so for the rest of the week, or until their day off.
    first = {(one.operator, one.rule, one.rule == "rest_hours" and one.date): one for one in reversed(new)}
    told = (*breaches_in_words(after, reversed(first.values())), *_of_overtime(before, after, present))
    yield from (say("Warning: {problem}", problem=one) for one in islice(told, _TOLD))


def _unset(before: Plant, after: Plant) -> Iterator[str]:
    """A file that gives one limit or rate replaces them all."""
    for group in GROUPED_SETTINGS:
        old, new = vars(getattr(before, group)), vars(getattr(after, group))
        if gone := [f"{group}.{name}" for name in old if old[name] is not None and new[name] is None]:
            yield say("Warning: these are no longer set: {settings:list}.", settings=gone)


def _is_no_worse(new: LimitBreach, old: LimitBreach) -> bool:
    sign = -1 if new.rule == "rest_hours" else 1
    return (new.rule, new.limit) == (old.rule, old.limit) and sign * (new.hours or 0) <= sign * (
        old.hours or 0
    )


def _dates(before: Plant | None, after: Plant, present: date) -> list[date]:
    """Those on which the change can have put someone over a limit."""
    spans = []
    for name in ("shift_changes", "absences"):
        old, new = set(getattr(before, name, ())), set(getattr(after, name))
        for one in old - new if name == "absences" else old ^ new:
            spans.append((first_date(one), (last_date(one) - first_date(one)).days + 1 + after.days_around))
    if before is None or any(getattr(before, name) != getattr(after, name) for name in _BEARS_ON_HOURS):
        changes = set(after.scheduled).difference(before.scheduled if before else ())
        opened = (day for shift in after.shifts for hours in shift.hours for day in hours.dates)
        spans += [(day, _LOOK_AHEAD) for day in (present, *(one.valid_from for one in changes))]
        spans += [(day, 1 + after.days_around) for day in opened]
    dates = {first + n * _DAY for first, days in set(spans) for n in range(min(days, 366))}
    return sorted(day for day in dates if day >= present)


def _of_overtime(before: Plant | None, after: Plant, present: date) -> Iterator[str]:
    new = set(after.overtime).difference(before.overtime if before else ())
    for day in sorted({one.date for one in new if one.date >= present}):
        entered = {(one.cell, one.shift) for one in new if one.date == day}
        for one in (one for one in Timesheet(after).stayers(day) if one[:2] in entered):
            people = _labels(after, day, one.lacking if one.forced else one.leaving)
            facts = {"cell": one.cell, "date": day, "operators": people}
            if one.forced:
                yield say(
                    "Nobody can work all the overtime of cell {cell} on {date:date} within {rules:and}. "
                    "A plan that keeps {operators:or} on is published only if you allow the breach.",
                    **facts,
                    rules=[Sentence(rule) for rule in sorted(one.forced)],
                )
            else:
                yield say(
                    "The limits on working time keep {operators:list} from working all the overtime of cell "
                    "{cell} on {date:date}.",
                    **facts,
                )
        yield from _short_rests(after, day, entered)


def _short_rests(plant: Plant, day: date, entered: Collection[tuple[str, str]]) -> Iterator[str]:
    """Where the plant sets no rest, of a cell's own people if they stay for all of its overtime."""
    then, sheet = plant.on(day), Timesheet(plant)
    windows = [(key[0], own) for key, own in overtime_of(then, day).items() if key in entered]
    for cell, window in windows if then.working_time.rest_hours is None else ():
        least = timedelta(hours=float(then.working_time.least_rest))
        tired = [
            code
            for code, there in presence_on(then, day).items()
            if then.operator_by_code[code].home == cell
            and (end := there.stays_until(window)) > window.start
            and (after := sheet.next_work(code, day))
            and after.start - end < least
        ]
        if tired:
            yield say(
                "The overtime of cell {cell} on {date:date} would leave {operators:list} "
                "less than the usual 11 hours of rest.",
                cell=cell,
                date=day,
                operators=_labels(plant, day, tired),
            )


def _labels(plant: Plant, day: date, codes: Iterable[str]) -> list[str]:
    return [plant.on(day).operator_by_code[code].label for code in codes]
