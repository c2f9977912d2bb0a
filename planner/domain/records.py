"""What a finished date came to. Only an entry that names the date corrects it."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from planner.domain.labour import Labour
from planner.domain.stock import Position


class CellRecord(NamedTuple):
    """In the cell's units of that date.

    `due` is None without a forecast, and `made` without a count or a plan.
    """

    running_ms: int
    due: int | None
    made: int | None
    counted: bool
    opening_stock: int
    opening_backlog: int
    stock: int
    backlog: int


@dataclass(frozen=True)
class Record:
    """`present_ms` is each person's time in their shift, less breaks and absences.

    `closing` has the cells that end with stock or backlog, in numbers of products. `labour` is None in a
    record that an older release stored.
    """

    date: date
    cells: Mapping[str, CellRecord]
    present_ms: Mapping[str, int]
    closing: Mapping[str, Position]
    labour: Labour | None = None
