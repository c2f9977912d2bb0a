"""The names and codes that people have had."""

from collections.abc import Iterable

from sqlalchemy import Connection, select

from planner.domain.plant import Plant
from planner.store.tables.history import aliases


def aliases_of(connection: Connection, code: str) -> set[str]:
    return set(connection.scalars(select(aliases.c.alias).filter_by(operator=code)))


def add_aliases(connection: Connection, code: str, given: Iterable[str]) -> None:
    for alias in set(given) - aliases_of(connection, code):
        connection.execute(aliases.insert().values(operator=code, alias=alias))


def keep_lost_names(connection: Connection, before: Plant, after: Plant) -> None:
    for person in before.operators:
        if person.name and after.name_of(person.code) != person.name:
            add_aliases(connection, person.code, [person.name])


def forget_aliases(connection: Connection, code: str) -> None:
    connection.execute(aliases.delete().filter_by(operator=code))
