"""Making a service of one of the store's queries."""

from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar

from sqlalchemy import Connection

from planner.domain.errors import NotFoundError
from planner.domain.nouns import not_stored
from planner.store.database import Database

_Given = ParamSpec("_Given")
_Found = TypeVar("_Found")


def in_snapshot(
    query: Callable[Concatenate[Connection, _Given], _Found],
) -> Callable[Concatenate[Database, _Given], _Found]:
    """The same query, given the database instead of a connection."""

    def read(db: Database, /, *given: _Given.args, **named: _Given.kwargs) -> _Found:
        with db.read() as connection:
            return query(connection, *given, **named)

    return read


def by_id(kind: str, find: Callable[[Connection, int], _Found | None]) -> Callable[[Connection, int], _Found]:
    """The same search, which refuses an id that is not stored."""

    def require(connection: Connection, row_id: int) -> _Found:
        if (found := find(connection, row_id)) is None:
            raise NotFoundError.at(kind, not_stored(kind, row_id))
        return found

    return require
