"""Events, written in the transaction of the change that they tell of."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal
from uuid import uuid4

from sqlalchemy import Connection, select

from planner.store.engine import inserted
from planner.store.tables.columns import now
from planner.store.tables.operations import deliveries, events, webhooks
from planner.store.webhooks import DISABLED

EventType = Literal["plan.published", "plan.stale", "plan.shortfall", "order.late"]
EVENT_TYPES: tuple[EventType, ...] = ("plan.published", "plan.stale", "plan.shortfall", "order.late")


@dataclass(frozen=True)
class Event:
    cursor: int
    id: str
    type: EventType
    timestamp: datetime
    data: dict[str, Any]


def emit(connection: Connection, kind: EventType, data: dict[str, Any]) -> None:
    """Add the event, and a delivery for each webhook that wants it."""
    insert = events.insert().values(id=f"evt_{uuid4().hex}", type=kind, timestamp=now(), data=data)
    cursor = inserted(connection, insert).cursor
    for hook in connection.execute(select(webhooks.c.id, webhooks.c.types, webhooks.c.disabled_at)).all():
        if kind in hook.types:
            owed = deliveries.insert().values(
                webhook_id=hook.id, cursor=cursor, attempts=0, next_attempt_at=now()
            )
            connection.execute(owed.values(DISABLED if hook.disabled_at else {"state": "pending"}))


def events_after(connection: Connection, cursor: int, limit: int) -> list[Event]:
    """Writers take turns, so an event with a lower cursor can never be committed later."""
    query = select(events).where(events.c.cursor > cursor).order_by(events.c.cursor).limit(limit)
    return [Event(**row._asdict()) for row in connection.execute(query)]
