"""Someone is away, or a cell or a machine is down, as the floor says it: from a moment, until another.

What is stored are ordinary absences and downtime, whose times hold on each of their dates.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import partial
from typing import Any, Literal, TypeVar

from planner.domain.calendar import Stretch, instant, laid_on, local, moment_near, without
from planner.domain.cell import Downtime
from planner.domain.checks import check_known
from planner.domain.errors import ConflictError, InputError, Problem, UnconfirmedError, refuse
from planner.domain.periods import When, hours_of, throughout
from planner.domain.plant import Plant
from planner.domain.roster import Absence
from planner.domain.stoppages import Stoppage, entries_like, hours, is_in
from planner.domain.update import PlantUpdate, apply_updates
from planner.domain.working_days import date_at_work
from planner.services.plant.changes import Outcome, edit_dates
from planner.services.plant.dated_entries import without_absence, without_downtime
from planner.services.plant.stoppage_wording import ended_in_words, marked_in_words, question_in_words
from planner.services.queries import in_snapshot
from planner.store.database import Database
from planner.store.horizon.actuals import ActualFilter, standing_counts
from planner.store.tables.columns import now
from planner.wording import say, say_count

Since = Literal["now", "start"]
"""For one with no time: they have just left or it has just stopped, or there was no work from the start."""
SINCE: tuple[Since, ...] = ("now", "start")

_DAY = timedelta(days=1)
_Out = TypeVar("_Out", Absence, Downtime)


@dataclass(frozen=True)
class Marked:
    """What was stored, in words. `date` is the first that it bears on."""

    date: date
    text: str
    outcome: Outcome


def mark(db: Database, actor: str, asked: _Out, since: Since | None = None, *, daily: bool = False) -> Marked:
    """Times are the start on the first date and the end on the last, unless they are meant `daily`."""
    entries: list[_Out] = []

    def edit(plant: Plant) -> Plant:
        entries[:] = entries_for(plant, asked, since, daily)
        part = "absences" if isinstance(asked, Absence) else "downtime"
        update: dict[str, Any] = {part: tuple(entries)}
        return apply_updates(plant, PlantUpdate(**update))

    action = "add absence" if isinstance(asked, Absence) else "add downtime"
    outcome: Outcome = edit_dates(db, actor, action, (asked.first - _DAY, asked.last), edit)
    warnings = (*outcome.changes.warnings, *_counted(db, outcome.plant, entries[0]))
    changes = replace(outcome.changes, warnings=warnings)
    return Marked(
        entries[0].first, marked_in_words(outcome.plant, entries), replace(outcome, changes=changes)
    )


def _counted(db: Database, plant: Plant, entry: Stoppage) -> Iterator[str]:
    if isinstance(entry, Downtime) and entry.whole_dates and not entry.station:
        counts = in_snapshot(standing_counts)(db, plant, ActualFilter(entry.first, entry.first, entry.cell))
        if (count := counts.get(entry.first, {}).get(entry.cell)) and count.made:
            yield say(
                "Warning: cell {cell} has a count of {made:n} on that date, so it seems to have run.",
                cell=entry.cell,
                made=count.made,
            )


def _check_code(plant: Plant, entry: Stoppage) -> Iterator[Problem]:
    if isinstance(entry, Absence):
        return check_known("operator", "operator", [entry.operator], plant.items_to_come("operators"))
    return check_known("cell", "cell", [entry.cell], plant.items_to_come("cells"))


def entries_for(plant: Plant, asked: _Out, since: Since | None, daily: bool) -> list[_Out]:
    refuse(_check_code(plant, asked))
    work, moment = partial(hours, plant, asked), local(now(), plant.zone)
    night, own = work(asked.first - _DAY), work(asked.first)
    if asked.start is None and since == "now":
        if not (own and is_in(own, moment)):
            raise ConflictError.at("", say("No work of {day:date} is under way now.", day=asked.first))
        asked = replace(asked, start=_on_clock(moment))
    elif asked.start is None and since is None and own and _has_worked(plant, asked, own, moment):
        raise UnconfirmedError.at("", question_in_words(asked, own.start))
    elif (
        asked.start is not None
        and night
        and is_in(night, moment, instant(asked.first, asked.start, plant.zone))
    ):
        # The small hours of the night that is being worked, under the date that the calendar shows.
        first = asked.first - _DAY
        asked = replace(asked, first=first, last=first if asked.first == asked.last else asked.last)
    _guard_machines(plant, asked)
    day, last = _calendar_day(plant, asked, moment), asked.last
    if daily or asked.whole_dates:
        return [asked]
    if asked.first == last:
        if day == last or asked.end is None or asked.first != date_at_work(plant, moment):
            return [asked]
        last = day + _DAY * (asked.end < (asked.start or 0))
    whens = throughout(When(day, last, asked.start, asked.end), lambda one: hours_of([work(one)], one))
    if not (entries := [replace(asked, **when._asdict()) for when in whens]):
        raise InputError.at("start", say("no work falls between these times"))
    return entries


def _calendar_day(plant: Plant, asked: Stoppage, moment: datetime) -> date:
    """That of its start. On the date at work, a time that could be this morning or the next is the nearer."""
    if asked.start is None:
        return asked.first
    work, same = hours(plant, asked, asked.first), instant(asked.first, asked.start, plant.zone)
    start = moment_near(asked.first, asked.start, work, plant.zone)
    nearer = asked.first == date_at_work(plant, moment) and abs(moment - same) < abs(moment - start)
    return (same if nearer and isinstance(asked, Downtime) else start).date()


def _guard_machines(plant: Plant, asked: Stoppage) -> None:
    """Entries for one station do not add up, so a second machine takes a larger number."""
    if not (isinstance(asked, Downtime) and asked.station):
        return
    work = hours(plant, asked, asked.first)
    start = laid_on(asked, asked.first, work, plant.zone).start
    for one in entries_like(plant, asked, asked.first):
        down = (one.copies or 1) if isinstance(one, Downtime) else 0
        if down >= (asked.copies or 1) and is_in(laid_on(one, asked.first, work, plant.zone), start):
            cause = say_count(
                "{count:n} machine of {station} is down already. Give the number that are down in all.",
                "{count:n} machines of {station} are down already. Give the number that are down in all.",
                count=down,
                station=asked.station,
            )
            raise ConflictError.at("", cause)


def _has_worked(plant: Plant, asked: Stoppage, own: Stretch, moment: datetime) -> bool:
    """On the date at work. An entry for an earlier one is a correction, and means what it says."""
    if asked.first < date_at_work(plant, moment) or moment <= own.start:
        return False
    stored = (laid_on(one, asked.first, own, plant.zone) for one in entries_like(plant, asked, asked.first))
    return bool(without([Stretch(own.start, min(moment, own.end))], stored))


def _on_clock(moment: datetime) -> int:
    return moment.hour * 60 + moment.minute


def end_now(db: Database, actor: str, whose: Stoppage, still_down: int = 0) -> Marked:
    """They are back, or it runs again: from now on the first date, and all day on the others.

    Another entry later on the first date stays. Of a station's machines, some may be `still_down`.
    """
    day, told = whose.first, list[str]()

    def edit(plant: Plant) -> Plant:
        refuse(_check_code(plant, whose))
        own, moment = hours(plant, whose, day), local(now(), plant.zone)
        since = max(moment, own.start) if own else moment
        holding = [
            one for one in entries_like(plant, whose, day) if is_in(laid_on(one, day, own, plant.zone), since)
        ]
        if not holding or (own and own.end <= moment):
            raise ConflictError.at("", say("Nothing is entered for now, so there is nothing to end."))
        start = _on_clock(since) if own and since > own.start else None
        plant = _without(plant, whose, [replace(one, first=day, last=day, start=start) for one in holding])
        told[:] = [ended_in_words(plant, whose, since)]
        if still_down and isinstance(whose, Downtime):
            rest = replace(
                whose, start=start, end=holding[-1].end if whose.last == day else None, copies=still_down
            )
            entries = entries_for(plant, rest, "start", daily=False)
            plant = apply_updates(plant, PlantUpdate(downtime=tuple(entries)))
            told[:] = [marked_in_words(plant, entries)]
        return plant

    action = "remove absence" if isinstance(whose, Absence) else "remove downtime"
    outcome = edit_dates(db, actor, action, (day, whose.last), edit)
    return Marked(day, told[0], outcome)


def take_back(db: Database, actor: str, mistake: Absence) -> Marked:
    """They were there at these times of the first date, and will be on the others."""
    day = mistake.first
    whose = replace(mistake, start=None, end=None)
    outcome = edit_dates(
        db,
        actor,
        "remove absence",
        (day, mistake.last),
        lambda plant: _without(plant, whose, [replace(mistake, last=day)]),
    )
    return Marked(day, ended_in_words(outcome.plant, whose, None), outcome)


def _without(plant: Plant, whose: Stoppage, on_the_first: Sequence[Stoppage]) -> Plant:
    later = [replace(whose, first=whose.first + _DAY)] if whose.last > whose.first else []
    for back in (*on_the_first, *later):
        plant = without_absence(plant, back) if isinstance(back, Absence) else without_downtime(plant, back)
    return plant
