"""Going back to the published plan, once the change that outdated it has been undone."""

from datetime import date

from sqlalchemy import Connection

from planner.store.horizon.openings import forget_openings_after
from planner.store.tables.planning import planned_dates


def withdraw_drafts(connection: Connection, day: date) -> None:
    """The published revision is the date's latest again. The drafts stay in its list of revisions."""
    dated = planned_dates.update().where(planned_dates.c.date == day)
    connection.execute(dated.values(latest=planned_dates.c.published))
    forget_openings_after(connection, day)
