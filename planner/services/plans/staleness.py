"""What follows from new input, in the transaction that stores it."""

from collections.abc import Collection
from datetime import date, timedelta

from sqlalchemy import Connection

from planner.services.plans.kept_pins import answered
from planner.services.plant.reads import require_plant
from planner.store.changes import log_change
from planner.store.events import emit
from planner.store.horizon.openings import forget_openings_after
from planner.store.marks import get_mark, set_mark
from planner.store.plans import find_plan, planned_fingerprints, set_fingerprint
from planner.store.tables.columns import now
from planner.store.withdrawing import withdraw_drafts


def input_changed(
    connection: Connection,
    actor: str,
    action: str,
    detail: str,
    dates: Collection[date],
    *,
    plant: bool = False,
) -> None:
    """Log the change, mark the plans that it outdates, and tell the scheduler.

    A change of the plant bears on every date from yesterday on, whose night shift may still be
    at work. Earlier plans are history, unless `dates` names them.
    """
    log_change(connection, actor, action, detail)
    since = require_plant(connection, ()).plant.today() - timedelta(days=1)
    note_fingerprints(connection, dates, since if plant else date.max)
    if dates:
        forget_openings_after(connection, min(dates))
    call_scheduler(connection)


def note_fingerprints(connection: Connection, dates: Collection[date], since: date = date.max) -> list[date]:
    """Look at the input of these planned dates, and of all from `since` on. Returns those that changed."""
    named, changed = set(dates), []
    last = date.max if since < date.max else max(named, default=since)
    for day, known in planned_fingerprints(connection, min([since, *named]), last).items():
        if (day in named or day >= since) and (present := answered(connection, day)) != known:
            _note_fingerprint(connection, day, present)
            changed.append(day)
    return changed


def call_scheduler(connection: Connection) -> None:
    """It replans once the changes have paused."""
    if get_mark(connection, "first_change") is None:
        set_mark(connection, "first_change", now())
    set_mark(connection, "last_change", now())


def refresh(connection: Connection, day: date) -> None:
    """Bring one planned date's staleness up to date, be it history or not."""
    _note_fingerprint(connection, day, answered(connection, day))


def _note_fingerprint(connection: Connection, day: date, present: str) -> None:
    """Record a date's present input. A published plan that goes stale by it gives one event.

    One that fits again takes the place of the drafts that do not, so that no more are made.
    """
    published = find_plan(connection, day, "published")
    set_fingerprint(connection, day, present)
    if published and not published.revision.stale and published.revision.fingerprint != present:
        emit(connection, "plan.stale", {"date": day.isoformat(), "revision": published.revision.revision})
    if published and published.revision.fingerprint == present:
        latest = find_plan(connection, day)
        if latest and latest.revision.stale:
            withdraw_drafts(connection, day)
