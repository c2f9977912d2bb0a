"""The dates of horizons that wait to be planned, each by whichever process is free.

A `run` is one request's dates. A job's run is named by its lease, and so ends when the job is cancelled
or passes to another runner.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from sqlalchemy import ColumnElement, Connection, func, select

from planner.store.jobs import urgent_dates
from planner.store.tables.columns import now
from planner.store.tables.operations import jobs, queued_dates

_c = queued_dates.c
_ABANDONED_AFTER = timedelta(days=1)


@dataclass(frozen=True)
class QueuedDate:
    """One that is no longer `open` and has no `revision` is left to whoever asked for it."""

    run: str
    date: date
    actor: str
    choices: dict[str, Any]
    open: bool
    attempts: int
    holder: str | None
    held_until: datetime
    revision: int | None
    new: bool


def queue_dates(connection: Connection, run: str, actor: str, choices: Mapping[date, dict[str, Any]]) -> None:
    """It also drops what killed processes have left behind."""
    abandoned = select(_c.run).group_by(_c.run).having(func.max(_c.held_until) < now() - _ABANDONED_AFTER)
    connection.execute(queued_dates.delete().where(_c.run.in_(abandoned), _c.run.not_in(_leases())))
    same = {"run": run, "actor": actor, "open": True, "attempts": 0, "held_until": now(), "new": False}
    connection.execute(
        queued_dates.insert(), [{**same, "date": day, "choices": own} for day, own in choices.items()]
    )


def dates_of_run(connection: Connection, run: str) -> list[QueuedDate]:
    query = select(queued_dates).where(_c.run == run).order_by(_c.date)
    return [QueuedDate(**row) for row in connection.execute(query).mappings()]


def drop_run(connection: Connection, run: str) -> None:
    connection.execute(queued_dates.delete().where(_c.run == run))


def free_dates(connection: Connection, run: str | None) -> list[QueuedDate]:
    """Those that nobody is planning, nearest first and each once, of one run or else of all jobs."""
    query = select(queued_dates).where(_c.open, _of(run), _c.date.not_in(select(_c.date).where(_held())))
    found: dict[date, QueuedDate] = {}
    for row in connection.execute(query.order_by(_c.date, _c.held_until)).mappings():
        found.setdefault(row["date"], QueuedDate(**row))
    urgent = urgent_dates(connection, now()) if found else set()
    return [one for day, one in found.items() if day not in urgent]


def any_held(connection: Connection, first: date, last: date) -> bool:
    return (
        connection.scalar(select(_c.date).where(_held(), _c.date.between(first, last)).limit(1)) is not None
    )


def any_open(connection: Connection, run: str | None) -> bool:
    return connection.scalar(select(_c.date).where(_c.open, _of(run)).limit(1)) is not None


def is_unchanged(connection: Connection, one: QueuedDate, run: str | None) -> bool:
    """Whether it is still wanted, and with the same holder."""
    return connection.scalar(select(_c.date).where(*_same(one), _of(run))) is not None


def update_date(connection: Connection, one: QueuedDate, **values: Any) -> None:
    connection.execute(queued_dates.update().where(*_same(one)).values(**values))


def release_dates(connection: Connection, holder: str) -> None:
    """Without counting the attempt against them."""
    update = queued_dates.update().where(_c.open, _c.holder == holder)
    connection.execute(update.values(holder=None, attempts=_c.attempts - 1))


def _same(one: QueuedDate) -> list[ColumnElement[bool]]:
    return [_c.run == one.run, _c.date == one.date, _c.holder == one.holder, _c.attempts == one.attempts]


def _held() -> ColumnElement[bool]:
    return _c.open & _c.holder.is_not(None) & (_c.held_until > now())


def _of(run: str | None) -> ColumnElement[bool]:
    return _c.run == run if run else _c.run.in_(_leases())


def _leases() -> Any:
    return select(jobs.c.lease).where(jobs.c.state == "running", jobs.c.lease.is_not(None))
