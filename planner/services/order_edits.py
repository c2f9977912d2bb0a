"""Adding, changing and ending one date of an order.

Rows with an order number replace all the open rows of their key, so the order's other dates are sent along.
"""

from collections.abc import Sequence
from typing import Literal

from sqlalchemy import Connection

from planner.domain.demand import GivenRow, Status, check_row, given_row
from planner.domain.errors import ConflictError, InputError, refuse
from planner.domain.orders.book import key_of
from planner.domain.orders.revising import Missing
from planner.services.demand import set_forecast
from planner.services.plans.writing import writing
from planner.services.plant.changes import Outcome
from planner.services.plant.order_changes import order_named
from planner.store.database import Database
from planner.store.forecasts import RowFilter, find_rows
from planner.store.orders.updating import Replacing
from planner.store.plants import require_plant
from planner.wording import say

IfOnBook = Literal["refuse", "add", "replace"]
"""What becomes of the open rows that a new one would replace."""


def save_order(
    db: Database, actor: str, row: GivenRow, was: GivenRow | None = None, if_on_book: IfOnBook = "refuse"
) -> Outcome:
    """Add `row`, or put it in the place of the one that `was` shown. Fewer units are not a delivery."""
    with writing(db) as connection:
        stored = require_plant(connection, ())
        refuse(check_row(stored.plant, row))
        if not row.quantity:
            raise InputError.at("quantity", say("must be more than 0"))
        if row.terms.firm and row.date < stored.present:
            row = _with_status(row, "open")
        if was is None:
            rows = [row, *_kept_beside(connection, row, if_on_book)]
        else:
            old, others = _find(connection, was)
            row = given_row(row.date, row.kind, row.item, row.quantity, old.shift, row.terms)
            if key_of(row) != key_of(old):
                rows = [row, *_kept_beside(connection, row, if_on_book), _with_status(old, "cancelled")]
            elif (row.date, row.terms.firm) == (old.date, old.terms.firm):
                rows = [old._replace(quantity=row.quantity)]
            else:
                rows = [row]
            rows += others
        return set_forecast(db, actor, rows, replacing=Replacing(missing="cancelled"))


def end_order(db: Database, actor: str, was: GivenRow, how: Missing) -> Outcome:
    """All the units of the row that `was` shown are cancelled, or delivered."""
    with writing(db) as connection:
        old, others = _find(connection, was)
        return set_forecast(db, actor, [_with_status(old, how), *others], replacing=Replacing(missing=how))


def _with_status(row: GivenRow, status: Status) -> GivenRow:
    terms = row.terms._replace(status=status)
    return given_row(row.date, row.kind, row.item, row.quantity, row.shift, terms)


def _open_rows(connection: Connection, like: GivenRow) -> list[GivenRow]:
    """Those that this row would replace."""
    wanted = RowFilter(cell=like.item) if like.kind == "cell" else RowFilter(product=like.item)
    key = key_of(like)
    return [row for row in find_rows(connection, wanted) if row.quantity and key_of(row) == key]


def _find(connection: Connection, was: GivenRow) -> tuple[GivenRow, list[GivenRow]]:
    """The stored row, and the others of its key. The quantity must match, so that no units end unseen."""
    rows = _open_rows(connection, was)
    for row in rows:
        if row[:5] == was[:5] and row.terms.firm == was.terms.firm:
            return row, [other for other in rows if other is not row]
    cause = say(
        "{order} has changed or left the book since you opened the page. Look at the orders again.",
        order=order_named(key_of(was)),
    )
    raise ConflictError.at("", cause)


def _kept_beside(connection: Connection, row: GivenRow, if_on_book: IfOnBook) -> Sequence[GivenRow]:
    rows = _open_rows(connection, row)
    if rows and if_on_book == "refuse":
        cause = say(
            "{order} is already on the book, with {quantity:n} open from {day:date}."
            " Choose whether to add to it or to replace it.",
            order=order_named(key_of(row)),
            quantity=sum(one.quantity for one in rows),
            day=min(one.date for one in rows),
        )
        raise ConflictError.at("", cause)
    return rows if if_on_book == "add" else ()
