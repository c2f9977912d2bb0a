"""An absence or a downtime in words, with its dates and times."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Literal

from planner.domain.calendar import laid_on
from planner.domain.plant import Plant
from planner.domain.roster import Absence
from planner.domain.stoppages import Stoppage, hours
from planner.services.plant.differences import times_of
from planner.wording import joined, say, say_count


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


def marked_in_words(plant: Plant, entries: Sequence[Stoppage]) -> str:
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


def ended_in_words(plant: Plant, whose: Stoppage, since: datetime | None) -> str:
    """With no moment, it never was."""
    facts = {"name": _name(plant, whose), "since": _moment(since or whose.first)}
    if since is None:
        text = [say("{name} is present on {since}.", **facts)]
    elif isinstance(whose, Absence):
        text = [say("{name} is back from {since}.", **facts)]
    else:
        text = [say("{name} runs again from {since}.", **facts)]
    if whose.last > whose.first:
        text.append(say("What was entered up to {day:date} is removed.", day=whose.last))
    return joined(" ", text)


def question_in_words(asked: Stoppage, began: datetime) -> str:
    time = f"{began:%H:%M}"
    if isinstance(asked, Absence):
        return say(
            "Their shift began at {time}. Have they just left, or did they not come? What you typed stays.",
            time=time,
        )
    return say(
        "Its work began at {time}. Has it just stopped, or has it not run? What you typed stays.", time=time
    )
