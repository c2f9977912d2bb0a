"""Changes that are refused: removing what is still needed, and overwriting what the author has not seen."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from sqlalchemy import Connection

from planner.domain import limits
from planner.domain.demand import ItemKind
from planner.domain.errors import ConflictError, Problem
from planner.domain.pins import check_pin_codes
from planner.domain.plant import Plant
from planner.store.database import Database
from planner.store.forecasts import first_demand_for
from planner.store.pins import pins_between
from planner.wording import say

_Done = TypeVar("_Done")


def guard_removals(connection: Connection, before: Plant, after: Plant) -> None:
    if problems := list(_still_needed(connection, before, after)):
        raise ConflictError(*problems)


def _still_needed(connection: Connection, before: Plant, after: Plant) -> Iterator[Problem]:
    today = after.today()
    gone: dict[ItemKind | None, set[str]] = {
        "cell": before.cell_by_code.keys() - after.cell_by_code.keys(),
        "product": before.product_by_code.keys() - after.product_by_code.keys(),
        None: before.shift_by_code.keys() - after.shift_by_code.keys(),
    }
    for kind, codes in gone.items():
        for code, day in first_demand_for(connection, kind, codes, today).items():
            yield Problem(
                f"{kind or 'shift'}s[{code}]",
                say(
                    "cannot be removed while it has demand, first on {day:date}; delete that forecast first",
                    day=day,
                ),
            )
    for stored in pins_between(connection, today, limits.LAST_DATE):
        if any(check_pin_codes(after, stored.pin)):
            yield Problem(
                f"pins[{stored.id}]",
                say(
                    "“{pin}” on {date:date} names something that would be removed; remove it first",
                    pin=stored.pin,
                    date=stored.pin.date,
                ),
            )


def refuse_overwriting(found: Iterable[tuple[str, str]]) -> None:
    if problems := [Problem(place, _overwriting(value)) for place, value in found]:
        raise ConflictError(*problems)


def _overwriting(value: str) -> str:
    return say(
        "someone else has changed this to {value} since you opened the page; save again to overwrite that",
        value=value,
    )


def provided(db: Database, check: Callable[[], None], change: Callable[[], _Done]) -> _Done:
    """Make a change unless `check` raises. It runs at once, and again when the write lock is held."""
    check()
    with db.together(check):
        return change()
