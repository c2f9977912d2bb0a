"""Dropping what is only of passing use, and what the retention settings give up."""

import logging
from datetime import datetime, timedelta

from planner.domain.errors import BusyError
from planner.services.privacy.anonymising import wipe_if_due
from planner.services.privacy.retention import apply_retention
from planner.services.settings import Settings
from planner.store.database import Database
from planner.store.idempotency import forget_keys
from planner.store.jobs import forget_jobs
from planner.store.ladders import forget_mix_ladders

log = logging.getLogger(__name__)
_KEEP_ALL = Settings()


def tidy(db: Database, moment: datetime, settings: Settings = _KEEP_ALL) -> None:
    def ago(days: int) -> datetime:
        return moment - timedelta(days=days)

    with db.write() as connection:
        forget_keys(connection, ago(7))
        forget_jobs(connection, files_before=ago(1), jobs_before=ago(90))
        forget_mix_ladders(connection, ago(90))
    apply_retention(db, moment, settings)
    try:
        wipe_if_due(db)
    except BusyError as error:
        log.warning("%s", error)
