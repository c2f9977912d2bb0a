"""Runs migrations on the planner's own connection, or on PLANNER_DATABASE_URL from the `alembic` command."""

from alembic import context
from sqlalchemy import Connection

from planner.store.database import Database
from planner.store.engine import configured_url, make_engine
from planner.store.tables import metadata


def run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=metadata, render_as_batch=True)
    context.run_migrations()


if "connection" in context.config.attributes:
    run(context.config.attributes["connection"])
else:
    with Database(make_engine(configured_url())).write() as own:
        run(own)
