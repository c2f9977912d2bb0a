"""The links on the operators' cards, each to one person's own day."""

from collections.abc import Mapping

from sqlalchemy import Connection, select

from planner.store.tables.access import day_links
from planner.store.tables.columns import now


def all_secrets(connection: Connection) -> dict[str, str]:
    """By operator."""
    return {row.operator: row.secret for row in connection.execute(select(day_links))}


def insert_secrets(connection: Connection, secrets: Mapping[str, str]) -> None:
    if rows := [{"operator": code, "secret": one, "created_at": now()} for code, one in secrets.items()]:
        connection.execute(day_links.insert(), rows)


def operator_by_secret(connection: Connection, secret: str) -> str | None:
    code: str | None = connection.scalar(select(day_links.c.operator).filter_by(secret=secret))
    return code


def delete_secrets(connection: Connection, operator: str | None) -> int:
    """One person's, or everyone's. Returns how many there were."""
    whose = {} if operator is None else {"operator": operator}
    return connection.execute(day_links.delete().filter_by(**whose)).rowcount
