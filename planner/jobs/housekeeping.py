"""Dropping what is only of passing use. Plans, forecasts, events and the change log are never dropped."""

from datetime import datetime, timedelta

from planner.store.database import Database
from planner.store.idempotency import forget_keys
from planner.store.jobs import forget_jobs
from planner.store.ladders import forget_mix_ladders


def tidy(db: Database, moment: datetime) -> None:
    def ago(days: int) -> datetime:
        return moment - timedelta(days=days)

    with db.write() as connection:
        forget_keys(connection, ago(7))
        forget_jobs(connection, files_before=ago(1), jobs_before=ago(90))
        forget_mix_ladders(connection, ago(90))
