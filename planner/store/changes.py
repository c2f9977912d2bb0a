"""The log of who changed what, and when."""

from typing import Any

from sqlalchemy import Connection, select

from planner.store.paging import Page, Window
from planner.store.tables.access import changes
from planner.store.tables.columns import now


def log_change(connection: Connection, actor: str, action: str, detail: str) -> None:
    connection.execute(changes.insert().values(at=now(), actor=actor, action=action, detail=detail))


def page_of_changes(connection: Connection, window: Window) -> Page[dict[str, Any]]:
    return window.of_query(
        connection, select(changes).order_by(changes.c.id.desc()), lambda row: row._asdict()
    )
