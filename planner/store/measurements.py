"""Running totals of how often something has happened and how long it took."""

from bisect import bisect_left
from importlib import import_module
from typing import Literal, NamedTuple

from sqlalchemy import Connection, select

from planner.store.tables.operations import measurements

Measured = Literal["job_wait", "solve", "webhook_failure"]
BUCKETS_S = (0.25, 0.5, 1, 2, 5, 10, 30, 60, 300, 1800)
"""A row's `bucket` is the place of the first of these that its times do not exceed. They must not change."""


class Total(NamedTuple):
    label: str
    bucket: int
    times: int
    total_ms: int


def measure(connection: Connection, name: Measured, label: str, seconds: float = 0) -> None:
    key = {"name": name, "label": label, "bucket": bisect_left(BUCKETS_S, seconds)}
    ms = round(1000 * max(0, seconds))
    insert = import_module(f"sqlalchemy.dialects.{connection.dialect.name}").insert
    more = {"times": measurements.c.times + 1, "total_ms": measurements.c.total_ms + ms}
    first = insert(measurements).values(**key, times=1, total_ms=ms)
    connection.execute(first.on_conflict_do_update(index_elements=list(key), set_=more))


def totals_of(connection: Connection, name: Measured) -> list[Total]:
    query = select(*(measurements.c[field] for field in Total._fields)).where(measurements.c.name == name)
    return [Total(*row) for row in connection.execute(query)]
