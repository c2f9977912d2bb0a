"""Someone is away, or a cell or a machine is down, as the floor says it: from a moment, until another.

What is stored are ordinary absences and downtime, whose times hold on each of their dates.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import partial
from itertools import islice
from typing import Any, Literal, NamedTuple, TypeVar

from planner.domain.calendar import Stretch, horizon, instant, laid_on, local, moment_near, without
from planner.domain.cell import Downtime
from planner.domain.checks import check_known
from planner.domain.errors import ConflictError, InputError, Problem, UnconfirmedError, refuse
from planner.domain.periods import When, hours_of, throughout
from planner.domain.plant import Plant
from planner.domain.roster import Absence
from planner.domain.running import spells
from planner.domain.update import PlantUpdate, apply_updates
from planner.domain.working_days import date_at_work, date_at_work_of, hours_at_work
from planner.services.plant.changes import Outcome, edit_dates
from planner.services.plant.dated_entries import without_absence, without_downtime
from planner.services.plant.differences import times_of
from planner.store.database import Database
from planner.store.tables.columns import now
from planner.wording import joined, say, say_count

Stoppage = Absence | Downtime
Since = Literal["now", "start"]
"""For one with no time: they have just left or it has just stopped, or there was no work from the start."""
SINCE: tuple[Since, ...] = ("now", "start")

_DAY = timedelta(days=1)
_LOOK_AHEAD = 14
_Out = TypeVar("_Out", Absence, Downtime)


@dataclass(frozen=True)
class Marked:
    """What was stored, in words. `date` is the first that it bears on."""

    date: date
    text: str
    outcome: Outcome


def hours(plant: Plant, entry: Stoppage, day: date) -> Stretch | None:
    """From when until when the person or the cell works on a date, overtime included."""
    if isinstance(entry, Absence):
        return hours_at_work(plant, entry.operator, day)
    cell = plant.on(day).cell_by_code.get(entry.cell)
    own = spells(plant, cell, day, downtime=False) if cell else ()
    return Stretch(own[0].start, own[-1].end) if own else None


def mark(db: Database, actor: str, asked: _Out, since: Since | None = None, *, daily: bool = False) -> Marked:
    """Times are the start on the first date and the end on the last, unless they are meant `daily`."""
    entries: list[_Out] = []

    def edit(plant: Plant) -> Plant:
        entries[:] = entries_for(plant, asked, since, daily)
        part = "absences" if isinstance(asked, Absence) else "downtime"
        update: dict[str, Any] = {part: tuple(entries)}
        return apply_updates(plant, PlantUpdate(**update))

    action = "add absence" if isinstance(asked, Absence) else "add downtime"
    outcome = edit_dates(db, actor, action, (asked.first - _DAY, asked.last), edit)
    return Marked(entries[0].first, _marked(outcome.plant, entries), outcome)


def _check_code(plant: Plant, entry: Stoppage) -> Iterator[Problem]:
    if isinstance(entry, Absence):
        return check_known("operator", "operator", [entry.operator], plant.items_to_come("operators"))
    return check_known("cell", "cell", [entry.cell], plant.items_to_come("cells"))


def entries_for(plant: Plant, asked: _Out, since: Since | None, daily: bool) -> list[_Out]:
    refuse(_check_code(plant, asked))
    work, moment = partial(hours, plant, asked), local(now(), plant.zone)
    night, own = work(asked.first - _DAY), work(asked.first)
    if asked.start is None and since == "now":
        if not (own and _is_in(own, moment)):
            raise ConflictError.at("", say("No work of {day:date} is under way now.", day=asked.first))
        asked = replace(asked, start=_on_clock(moment))
    elif asked.start is None and since is None and own and _has_worked(plant, asked, own, moment):
        cause = say(
            "Work began at {time}. Say whether this holds from now, or from the start.",
            time=f"{own.start:%H:%M}",
        )
        raise UnconfirmedError.at("", cause)
    elif (
        asked.start is not None
        and night
        and _is_in(night, moment, instant(asked.first, asked.start, plant.zone))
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
    for one in _alike(plant, asked, asked.first):
        down = (one.copies or 1) if isinstance(one, Downtime) else 0
        if down >= (asked.copies or 1) and _is_in(laid_on(one, asked.first, work, plant.zone), start):
            cause = say_count(
                "{count:n} machine of {station} is down already. Give the number that are down in all.",
                "{count:n} machines of {station} are down already. Give the number that are down in all.",
                count=down,
                station=asked.station,
            )
            raise ConflictError.at("", cause)


def _is_in(stretch: Stretch, *moments: datetime) -> bool:
    return all(stretch.start <= moment < stretch.end for moment in moments)


def _has_worked(plant: Plant, asked: Stoppage, own: Stretch, moment: datetime) -> bool:
    """On the date at work. An entry for an earlier one is a correction, and means what it says."""
    if asked.first < date_at_work(plant, moment) or moment <= own.start:
        return False
    stored = (laid_on(one, asked.first, own, plant.zone) for one in _alike(plant, asked, asked.first))
    return bool(without([Stretch(own.start, min(moment, own.end))], stored))


def _alike(plant: Plant, entry: Stoppage, day: date) -> list[Stoppage]:
    """The stored entries of a date for the same person, cell or station."""
    stored: tuple[Stoppage, ...] = (*plant.absences, *plant.downtime)
    return [one for one in stored if _subject(one) == _subject(entry) and one.first <= day <= one.last]


def _subject(entry: Stoppage) -> tuple[str | None, ...]:
    return (entry.operator,) if isinstance(entry, Absence) else (entry.cell, entry.station)


def _on_clock(moment: datetime) -> int:
    return moment.hour * 60 + moment.minute


def date_meant(plant: Plant, operator: str, shown: date, moment: datetime) -> date:
    """After midnight the board shows last night, but a call from anyone else is about the morning."""
    today = moment.astimezone(plant.zone).date()
    return date_at_work_of(plant, operator, moment) if today > shown == date_at_work(plant, moment) else shown


class DatedHours(NamedTuple):
    date: date
    hours: Stretch


def shifts_in_question(plant: Plant, operator: str, shown: date, moment: datetime) -> list[DatedHours]:
    """Those that a call about someone may mean, the likeliest first: the one at work, the next, the last."""

    def dated(days: Iterable[date]) -> Iterator[DatedHours]:
        return (DatedHours(day, own) for day in days if (own := hours_at_work(plant, operator, day)))

    first = date_at_work(plant, moment)
    if not first <= shown <= moment.astimezone(plant.zone).date():
        return list(dated([shown]))
    coming = (one for one in dated(horizon(first, _LOOK_AHEAD)) if one.hours.end > moment)
    return list(dict.fromkeys((*islice(coming, 1), *dated([shown]))))


def dates_in_question(moment: datetime) -> tuple[date, date]:
    """Those whose entries `shifts_in_question` needs."""
    return moment.date() - _DAY, moment.date() + _LOOK_AHEAD * _DAY


@dataclass(frozen=True)
class Ongoing:
    """An entry of a date, with the `last` date of those that follow it without a gap."""

    entry: Stoppage
    stretch: Stretch
    last: date


def ongoing(plant: Plant, entry: Stoppage, day: date) -> Ongoing:
    work = hours(plant, entry, day)
    stretch, last = laid_on(entry, day, work, plant.zone), day
    while entry.end is None and (
        more := [one for one in _alike(plant, entry, last + _DAY) if one.start is None]
    ):
        if not (whole := [one.last for one in more if one.end is None]):
            last += _DAY
            break
        last = max(whole)
    return Ongoing(entry, (work and stretch.within(work)) or stretch, last)


def end_now(db: Database, actor: str, whose: Stoppage) -> Marked:
    """They are back, or it runs again: from now on the first date, and all day on the others.

    Another entry later on the first date stays.
    """
    day, ended = whose.first, list[datetime]()

    def edit(plant: Plant) -> Plant:
        refuse(_check_code(plant, whose))
        work, moment = partial(hours, plant, whose), local(now(), plant.zone)
        since = max(moment, own.start) if (own := work(day)) else moment
        holding = [
            one for one in _alike(plant, whose, day) if _is_in(laid_on(one, day, own, plant.zone), since)
        ]
        if not holding or (own and own.end <= moment):
            raise ConflictError.at("", say("Nothing is entered for now, so there is nothing to end."))
        ended[:] = [since]
        start = _on_clock(since) if own and since > own.start else None
        backs = [replace(one, first=day, last=day, start=start) for one in holding]
        if whose.last > day:
            backs.append(replace(whose, first=day + _DAY))
        for back in backs:
            plant = (
                without_absence(plant, back) if isinstance(back, Absence) else without_downtime(plant, back)
            )
        return plant

    action = "remove absence" if isinstance(whose, Absence) else "remove downtime"
    outcome = edit_dates(db, actor, action, (day, whose.last), edit)
    facts = {"name": _name(outcome.plant, whose), "since": _moment(ended[0])}
    if isinstance(whose, Absence):
        text = [say("{name} is back from {since}.", **facts)]
    else:
        text = [say("{name} runs again from {since}.", **facts)]
    if whose.last > day:
        text.append(say("What was entered up to {day:date} is removed.", day=whose.last))
    return Marked(day, joined(" ", text), outcome)


def _name(plant: Plant, entry: Stoppage) -> str:
    if isinstance(entry, Absence):
        return plant.on(entry.last).name_of(entry.operator)
    if entry.station:
        return say("Station {station} of {cell}", station=entry.station, cell=entry.cell)
    return entry.cell


def _moment(moment: date) -> str:
    if not isinstance(moment, datetime):
        return say("{day:date}", day=moment)
    return say("{day:date}, {time}", day=moment.date(), time=f"{moment:%H:%M}")


def _marked(plant: Plant, entries: Sequence[Stoppage]) -> str:
    first, last = entries[0], entries[-1]
    if len(entries) == 1 and first.first < first.last and not first.whole_dates:
        when = say(
            "on each day from {first:date} to {last:date}, {times}",
            first=first.first,
            last=first.last,
            times=times_of(first),
        )
    else:
        when = _between(_edge(plant, first, first.first, "start"), _edge(plant, last, last.last, "end"))
    facts = {"name": _name(plant, first), "when": when}
    if isinstance(first, Absence):
        return say("{name} is off {when}.", **facts)
    if first.station is None:
        return say("{name} is down {when}.", **facts)
    cell = plant.on(first.last).cell_by_code.get(first.cell) or plant.items_to_come("cells")[first.cell]
    if first.stops(cell):
        return say("{name} is down {when}. It has no other machine, so the cell stops.", **facts)
    left = cell.station_by_code[first.station].copies - (first.copies or 1)
    return say_count(
        "{name} runs on with {count:n} machine {when}.",
        "{name} runs on with {count:n} machines {when}.",
        count=left,
        **facts,
    )


def _edge(plant: Plant, entry: Stoppage, day: date, side: Literal["start", "end"]) -> date:
    """The time that was given, else that of the date's work, else only the date."""
    work = hours(plant, entry, day)
    stretch = work if getattr(entry, side) is None else laid_on(entry, day, work, plant.zone)
    return getattr(stretch, side) if stretch else day


def _between(since: date, until: date) -> str:
    if isinstance(since, datetime) and isinstance(until, datetime) and since.date() == until.date():
        return say(
            "on {day:date} from {start} until {end}",
            day=since.date(),
            start=f"{since:%H:%M}",
            end=f"{until:%H:%M}",
        )
    if since == until:
        return say("on {day:date}", day=since)
    return say("from {since} until {until}", since=_moment(since), until=_moment(until))
