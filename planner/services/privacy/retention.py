"""The optional retention. It deletes a little to a transaction, so that a first run holds up no sick call."""

from datetime import date, datetime, timedelta

from planner.services.plans.staleness import keeping_fresh
from planner.services.plans.writing import writing
from planner.services.settings import Settings
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.dated import delete_absences, first_absence_end
from planner.store.plants import load_plant, note_rewritten, require_plant
from planner.store.retention import delete_changes, delete_drafts

_DRAFTS_AT_ONCE = 100
_DATES_AT_ONCE = timedelta(days=14)
_DAY = timedelta(days=1)


def apply_retention(db: Database, moment: datetime, settings: Settings) -> None:
    counts = {
        name: delete(db, moment - timedelta(days=days))
        for name, days, delete in (
            ("drafts", settings.keep_drafts_days, _drafts),
            ("absences", settings.keep_absences_days, _absences),
            ("log entries", settings.keep_log_days, _log),
        )
        if days is not None
    }
    if told := [f"{name}: {count:,}" for name, count in counts.items() if count]:
        with db.write() as connection:
            log_change(connection, "scheduler", "delete old data", ", ".join(told))


def _drafts(db: Database, before: datetime) -> int:
    total = 0
    while True:
        with db.write() as connection:
            total += (count := delete_drafts(connection, before, _DRAFTS_AT_ONCE))
        if count < _DRAFTS_AT_ONCE:
            return total


def _absences(db: Database, before: datetime) -> int:
    """Those that had ended by then. Yesterday's always stay, since its night shift may be at work."""
    total = 0
    while True:
        with writing(db) as connection:
            stored, oldest = load_plant(connection, ()), first_absence_end(connection)
            if stored is None or oldest is None:
                return total
            end: date = min(before.astimezone(stored.plant.zone).date(), oldest + _DATES_AT_ONCE)
            if end <= oldest:
                return total
            plant = require_plant(connection, (oldest, end)).plant
            first = min((away.first for away in plant.absences if away.last < end), default=oldest)
            with keeping_fresh(connection, first, end):
                total += delete_absences(connection, end)
                note_rewritten(connection)


def _log(db: Database, before: datetime) -> int:
    with db.write() as connection:
        return delete_changes(connection, before)
