"""Named instants through which processes tell each other what is due."""

from datetime import datetime
from typing import Literal

from sqlalchemy import Connection, select

from planner.store.tables.columns import now
from planner.store.tables.operations import marks

Mark = Literal["first_change", "last_change", "scheduler_seen", "wipe_due", "new_day_seen"]


def get_mark(connection: Connection, name: Mark) -> datetime | None:
    moment: datetime | None = connection.scalar(select(marks.c.at).where(marks.c.name == name))
    return moment


def set_mark(connection: Connection, name: Mark, moment: datetime | None) -> None:
    connection.execute(marks.delete().where(marks.c.name == name))
    if moment is not None:
        connection.execute(marks.insert().values(name=name, at=moment))


def call_scheduler(connection: Connection) -> None:
    """It replans once the changes have paused."""
    if get_mark(connection, "first_change") is None:
        set_mark(connection, "first_change", now())
    set_mark(connection, "last_change", now())
