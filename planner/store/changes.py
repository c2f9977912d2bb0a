"""The log of who changed what, and when. It keeps a sentence's facts, and tells it when it is read."""

from typing import Any

from sqlalchemy import Connection, func, select

from planner.store.codes import Ids, with_codes
from planner.store.paging import Page, Window
from planner.store.tables.access import changes
from planner.store.tables.columns import now
from planner.wording import as_facts
from planner.wording.stored import with_words


def log_change(connection: Connection, actor: str, action: str, detail: str) -> None:
    """A `detail` that is plain text is one that a user typed, such as a token's name."""
    facts = as_facts(detail)
    told = {"detail": detail} if facts is detail else {"detail": "", "facts": Ids(connection).walk(facts)}
    connection.execute(changes.insert().values(at=now(), actor=actor, action=action, **told))


def page_of_changes(connection: Connection, window: Window) -> Page[dict[str, Any]]:
    page = window.of_query(
        connection, select(changes).order_by(changes.c.id.desc()), lambda row: row._asdict()
    )
    details = with_codes(connection, [entry.pop("facts") or entry["detail"] for entry in page.items])
    for entry, detail in zip(page.items, with_words(details), strict=True):
        entry["detail"] = detail
    return page


_NEWEST = select(func.max(changes.c.id))


def newest_change(connection: Connection) -> int | None:
    found: int | None = connection.scalar(_NEWEST)
    return found
