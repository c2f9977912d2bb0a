"""What every write does: it catches up with the clock, and follows a change of input to records and plans."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date, timedelta

from sqlalchemy import Connection

from planner.domain.plant import DATED, belonging_to
from planner.services.plans.missing_stock import plans_without_their_stock
from planner.services.plans.records import (
    close_finished_dates,
    correct_records,
    finished_among,
    take_present_plant,
)
from planner.services.plans.staleness import (
    is_a_new_day,
    mark_overtaken,
    note_fingerprints,
    overtake_for_other_stock,
)
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.dated import first_date, last_date
from planner.store.fingerprints import timeline
from planner.store.forecasts import has_expired
from planner.store.marks import call_scheduler, set_mark
from planner.store.plants import StoredPlant, load_plant
from planner.store.records import eventful_dates
from planner.store.tables.columns import now

_DAY = timedelta(days=1)


@contextmanager
def writing(db: Database) -> Iterator[Connection]:
    """The transaction of every use case that changes facts or plans. It first catches up with the clock."""
    with db.write() as connection:
        if span := close_finished_dates(connection):
            mark_overtaken(connection, plans_without_their_stock(connection, *span))
            if has_expired(connection, *span):
                overtake_for_other_stock(connection)
        follow_the_calendar(connection)
        yield connection


def follow_the_calendar(connection: Connection) -> None:
    """Note what the firm and frozen days make stale, once for each day on which the plant has them."""
    if (stored := load_plant(connection, ())) and is_a_new_day(connection, stored):
        set_mark(connection, "new_day_seen", now())
        note_fingerprints(connection, (), stored.present)
        call_scheduler(connection)


def catch_up(db: Database) -> None:
    """For the scheduler. It only reads unless a date has finished or begun."""
    with db.read() as connection:
        stored = load_plant(connection, ())
        behind = stored and (
            stored.closed_through != stored.present - _DAY or is_a_new_day(connection, stored)
        )
    if behind:
        with writing(db):
            pass


def input_changed(
    connection: Connection,
    actor: str,
    action: str,
    detail: str,
    dates: Collection[date],
    since: date = date.max,
) -> None:
    """Log the change, correct the records and mark the plans that it bears on, and tell the scheduler.

    It bears on the `dates` that it names, and a change of the plant on all from `since` on.
    """
    log_change(connection, actor, action, detail)
    if past := finished_among(connection, dates):
        named = past.intersection(eventful_dates(connection, min(past), max(past)))
        take_present_plant(connection, named)
        correct_records(connection, named)
    note_fingerprints(connection, dates, since)
    call_scheduler(connection)


def named_dates(connection: Connection, before: StoredPlant, after: StoredPlant) -> set[date]:
    """The eventful dates of the entries that differ, and a date beside them if a night reaches into it."""
    entries = {
        one for name in DATED for one in set(getattr(before.tables, name)) ^ set(getattr(after.tables, name))
    }
    # Those that went with a person or a cell correct nothing.
    entries = set(filter(belonging_to(vars(after.tables)), entries))
    spans = {(first_date(one), last_date(one)) for one in entries}
    if not spans:
        return set()
    eventful = eventful_dates(connection, min(spans)[0] - _DAY, max(last for _, last in spans) + _DAY)
    near = [day for day in eventful if any(first - _DAY <= day <= last + _DAY for first, last in spans)]
    named = {day for day in near if any(first <= day <= last for first, last in spans)}
    return {day for day in near if day in named or timeline(before, day) != timeline(after, day)}
