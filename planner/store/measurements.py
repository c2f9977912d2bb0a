"""Running totals of how often something has happened and how long it took."""

from bisect import bisect_left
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
    key, ms = (
        {"name": name, "label": label, "bucket": bisect_left(BUCKETS_S, seconds)},
        round(1000 * max(0, seconds)),
    )
    more = {"times": measurements.c.times + 1, "total_ms": measurements.c.total_ms + ms}
    if not connection.execute(measurements.update().filter_by(**key).values(more)).rowcount:
        connection.execute(measurements.insert().values(**key, times=1, total_ms=ms))


def totals_of(connection: Connection, name: Measured) -> list[Total]:
    query = select(*(measurements.c[field] for field in Total._fields)).where(measurements.c.name == name)
    return [Total(*row) for row in connection.execute(query)]
