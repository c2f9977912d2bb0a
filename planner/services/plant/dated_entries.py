"""The entries that name their own dates: absences, shift changes, downtime and overtime."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from itertools import groupby
from typing import TypeVar
from zoneinfo import ZoneInfo

from planner.domain.calendar import Stretch, horizon, laid_on
from planner.domain.cell import Downtime, Overtime
from planner.domain.checks import check_known
from planner.domain.errors import refuse
from planner.domain.plant import Plant
from planner.domain.presence import roster_on
from planner.domain.roster import Absence, AbsenceReason, ShiftChange
from planner.domain.running import working_day
from planner.domain.shifts import DAY_MINUTES
from planner.domain.update import PlantUpdate, apply_updates
from planner.domain.working_days import date_at_work_of
from planner.services.plant.changes import Outcome, edit_dates
from planner.services.plant.edits import remove_item
from planner.services.plant.reads import get_plant
from planner.store.database import Database
from planner.store.tables.columns import now


def absence_of(
    db: Database,
    operator: str,
    first: date | None = None,
    last: date | None = None,
    start: int | None = None,
    end: int | None = None,
    reason: AbsenceReason | None = None,
) -> Absence:
    """With no date it is for the person's shift at work, which may be last night's, or else for today."""
    first = first or date_at_work_of(get_plant(db, [now().date()]), operator, now())
    return Absence(operator, first, last or first, start, end, reason)


def add_absence(db: Database, actor: str, absence: Absence) -> Outcome:
    def edit(plant: Plant) -> Plant:
        refuse(check_known("operator", "operator", [absence.operator], plant.items_to_come("operators")))
        return apply_updates(plant, PlantUpdate(absences=(absence,)))

    return edit_dates(db, actor, "add absence", (absence.first, absence.last), edit)


def remove_absence(db: Database, actor: str, back: Absence) -> Outcome:
    """The operator is present at these dates and times. An absence that reaches beyond keeps the rest."""
    near = back.first, back.last
    return edit_dates(db, actor, "remove absence", near, lambda plant: without_absence(plant, back))


def without_absence(plant: Plant, back: Absence) -> Plant:
    def work(day: date) -> Stretch | None:
        shift = roster_on(plant, day).get(back.operator)
        return Stretch(shift.start, shift.end) if shift else None

    refuse(check_known("operator", "operator", [back.operator], plant.items_to_come("operators")))
    rests = (cut(a, back, work, plant.zone) if a.operator == back.operator else [a] for a in plant.absences)
    return replace(plant, absences=tuple(dict.fromkeys(rest for own in rests for rest in own)))


def set_shift_change(db: Database, actor: str, change: ShiftChange) -> Outcome:
    return _add(db, actor, "change shift", PlantUpdate(shift_changes=(change,)), change.date)


def remove_shift_change(db: Database, actor: str, operator: str, day: date) -> Outcome:
    return remove_item(db, actor, "shift_changes", (operator, day), [day])


def set_overtime(db: Database, actor: str, extra: Overtime) -> Outcome:
    return _add(db, actor, "set overtime", PlantUpdate(overtime=(extra,)), extra.date)


def remove_overtime(db: Database, actor: str, cell: str, day: date, shift: str) -> Outcome:
    return remove_item(db, actor, "overtime", (cell, day, shift), [day])


def add_downtime(db: Database, actor: str, stop: Downtime) -> Outcome:
    return _add(db, actor, "add downtime", PlantUpdate(downtime=(stop,)), stop.first, stop.last)


def remove_downtime(db: Database, actor: str, back: Downtime) -> Outcome:
    """The cell is up at these dates and times. Downtime that reaches beyond keeps the rest."""
    near = back.first, back.last
    return edit_dates(db, actor, "remove downtime", near, lambda plant: without_downtime(plant, back))


def without_downtime(plant: Plant, back: Downtime) -> Plant:
    cells = plant.cell_by_code | plant.on(back.last).cell_by_code
    refuse(check_known("cell", "cell", [back.cell], cells))
    work, meant = partial(working_day, plant, cells[back.cell]), (back.cell, back.station)
    rests = (cut(s, back, work, plant.zone) if (s.cell, s.station) == meant else [s] for s in plant.downtime)
    return replace(plant, downtime=tuple(dict.fromkeys(rest for own in rests for rest in own)))


def _add(db: Database, actor: str, action: str, update: PlantUpdate, *near: date) -> Outcome:
    return edit_dates(db, actor, action, near, lambda plant: apply_updates(plant, update))


_DAY = timedelta(days=1)
_Out = TypeVar("_Out", Absence, Downtime)


def cut(out: _Out, back: _Out, work: Callable[[date], Stretch | None], zone: ZoneInfo) -> list[_Out]:
    """What is left of `out`. `work` gives each date's working time, which says where its times fall."""
    first, last = max(out.first, back.first), min(out.last, back.last)
    if last < first:
        return [out]
    rests = [replace(out, last=first - _DAY)] if out.first < first else []
    if not back.whole_dates and (back.start, back.end) != (out.start, out.end):
        dates = horizon(first, (last - first).days + 1)
        # A date off is cut like the working date beside it, so that a range stays in few pieces.
        left = {day: list(_left(out, back, day, hours, zone)) for day in dates if (hours := work(day))}
        pieces = next(iter(left.values()), list(_left(out, back, first, None, zone)))
        by_date = {day: (pieces := left.get(day, pieces)) for day in dates}
        if all(pieces == [out] for pieces in by_date.values()):
            return [out]
        for pieces, group in groupby(dates, by_date.__getitem__):
            same = list(group)
            rests += [replace(piece, first=same[0], last=same[-1]) for piece in pieces]
    return rests + ([replace(out, first=last + _DAY)] if out.last > last else [])


def _left(out: _Out, back: _Out, day: date, work: Stretch | None, zone: ZoneInfo) -> Iterator[_Out]:
    whole, gap = laid_on(out, day, work, zone), laid_on(back, day, work, zone)
    if not whole.within(gap):
        yield out
        return
    pieces = []
    if back.start is not None and whole.start < gap.start:
        pieces.append(replace(out, end=back.start))
    if back.end is not None and gap.end < whole.end:
        pieces.append(replace(out, start=back.end % DAY_MINUTES))
    for piece in pieces:
        laid = laid_on(piece, day, work, zone)
        # "Until 06:00" of a shift that starts then is no absence at all.
        idle = work and None in (piece.start, piece.end) and not laid.within(work)
        if laid.within(whole) == laid and not laid.within(gap) and not idle:
            yield piece
