"""The stored times that are waited for, and so have to follow a clock that is set back."""

from datetime import datetime, timedelta

from sqlalchemy import Connection, func, select

from planner.store.tables.access import idempotency_keys as keys
from planner.store.tables.operations import deliveries, jobs, marks, webhooks

# Machines that share a database may differ by this much.
_SKEW = timedelta(seconds=5)
_WRONG_DAY = timedelta(hours=12)


def follow_clock(connection: Connection, moment: datetime, lease: timedelta) -> timedelta | None:
    """How far the clock has gone back, if it has. The marks tell, so of several processes one acts."""
    latest: datetime | None = connection.scalar(select(func.max(marks.c.at)))
    if latest is None or (step := latest - moment) <= _SKEW:
        return None
    # A lease gets its full length again: a runner that is alive renews it, and keeps its job.
    for column, limit in (
        (marks.c.at, moment),
        (keys.c.claimed_at, moment),
        (jobs.c.lease_until, moment + lease),
    ):
        connection.execute(column.table.update().where(column > limit).values({column: limit}))
    # A back-off or a pause keeps what was left of it.
    for column in (deliveries.c.next_attempt_at, webhooks.c.held_until):
        for due in connection.scalars(
            select(column).where(column > moment).distinct().order_by(column)
        ).all():
            connection.execute(column.table.update().where(column == due).values({column: due - step}))
    # A daily run on a date that has not come yet must not stand for that date's own.
    connection.execute(jobs.update().where(jobs.c.created_at > moment + _WRONG_DAY).values(trigger=None))
    return step
