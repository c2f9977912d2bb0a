"""Bringing a database up to this release's tables."""

from threading import Lock
from typing import TYPE_CHECKING

from sqlalchemy import Connection, Engine, inspect, text

from planner.bundled import MIGRATIONS
from planner.domain.errors import InputError

if TYPE_CHECKING:
    from alembic.config import Config

# Every migration, oldest first. Listed here so that an ordinary start need not load Alembic.
REVISIONS = tuple(f"{number:04}" for number in range(1, 19))

# Alembic keeps its running migration in a module global.
_alembic = Lock()


def stored_revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    return revision


def is_current(connection: Connection) -> bool:
    revision = stored_revision(connection)
    if revision is not None and revision not in REVISIONS:
        raise InputError.at(
            "database",
            f"its format {revision!r} is from a newer release than this one ({REVISIONS[-1]!r}); "
            "upgrade the planner. Nothing was changed.",
        )
    return revision == REVISIONS[-1]


def alembic_config(engine: Engine) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"engine": engine})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


def upgrade(engine: Engine) -> None:
    """All or nothing. The transaction and its checks are in migrations/env.py."""
    from alembic import command

    with _alembic:
        command.upgrade(alembic_config(engine), "head")
