"""Deleting what is older than a plant wants to keep."""

from datetime import datetime

from sqlalchemy import Connection, exists, select

from planner.store.tables.access import changes
from planner.store.tables.horizon import plan_summaries
from planner.store.tables.planning import planned_dates, plans, publications


def delete_drafts(connection: Connection, before: datetime, most: int) -> int:
    """Those that were never published, and that a newer revision had replaced by then.

    A date's highest number stays too, so that no number is given out twice.
    """
    newer = plans.alias()
    query = select(plans.c.date, plans.c.revision).where(
        exists().where(
            newer.c.date == plans.c.date, newer.c.revision > plans.c.revision, newer.c.created_at < before
        ),
        ~exists().where(publications.c.date == plans.c.date, publications.c.revision == plans.c.revision),
        ~exists().where(planned_dates.c.date == plans.c.date, planned_dates.c.latest == plans.c.revision),
    )
    found = connection.execute(query.limit(most)).all()
    for day, revision in found:
        for table in (plan_summaries, plans):
            connection.execute(table.delete().filter_by(date=day, revision=revision))
    return len(found)


def delete_changes(connection: Connection, before: datetime) -> int:
    return connection.execute(changes.delete().where(changes.c.at < before)).rowcount
