"""Revisions: the immutable plans of a date, one of which may be published."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

State = Literal["draft", "published", "superseded"]
STATES: tuple[State, ...] = ("draft", "published", "superseded")


@dataclass(frozen=True)
class Revision:
    """`stale` says that the input has changed since. `superseded` was published, until another was.

    `fingerprint` stands for the input, and `baseline` is the revision that was published at the time.
    """

    date: date
    revision: int
    state: State
    stale: bool
    created_at: datetime
    created_by: str
    published_at: datetime | None
    published_by: str | None
    operators: int
    shortfall: int
    optimal: bool
    fingerprint: str
    baseline: int | None
