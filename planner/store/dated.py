"""The plant's dated entries. They pile up for years, so those of a few dates are read and written alone."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from sqlalchemy import Connection, Table, bindparam, func, select

from planner.domain.plant import LISTS
from planner.store.tables import plant as t

TABLES = (t.absences, t.shift_changes, t.downtime, t.overtime)

Span = tuple[date, date]
Entries = dict[int, Any]
"""By position, and in that order."""


def read_entries(connection: Connection, table: Table, spans: Iterable[Span]) -> Entries:
    """Those that touch one of the spans."""
    start, end = (table.c.date,) * 2 if "date" in table.c else (table.c.first_date, table.c.last_date)
    model, fields, found = LISTS[table.name], _fields(table), {}
    for first, last in spans:
        # Sorted here: asked for an order, SQLite would walk the whole table by position.
        for row in connection.execute(select(table).where(end >= first, start <= last)).mappings():
            found[row["position"]] = model(**{field: row[column] for column, field in fields.items()})
    return dict(sorted(found.items()))


def write_entries(
    connection: Connection, table: Table, old: Entries, new: Sequence[Any], *, whole: bool
) -> None:
    """Put `new` in the place of `old`. What stays keeps its position, and the rest goes to the end.

    A `whole` list is stored in its own order, even if that moves every row.
    """
    wanted, had = set(new), set(old.values())
    kept = [entry for entry in old.values() if entry in wanted]
    if whole and kept != list(new[: len(kept)]):
        wanted = had = set()
    if gone := [{"gone": position} for position, entry in old.items() if entry not in wanted]:
        connection.execute(table.delete().where(table.c.position == bindparam("gone")), gone)
    if added := [entry for entry in new if entry not in had]:
        last, fields = connection.scalar(select(func.max(table.c.position))), _fields(table)
        rows = [
            {column: getattr(entry, field) for column, field in fields.items()} | {"position": position}
            for position, entry in enumerate(added, 0 if last is None else last + 1)
        ]
        connection.execute(table.insert(), rows)


def end_entries(connection: Connection, table: Table, entries: Entries, last: date) -> None:
    """Cut off what they say of later dates."""
    if longer := [position for position, entry in entries.items() if last_date(entry) > last]:
        connection.execute(table.update().where(table.c.position.in_(longer)).values(last_date=last))


def first_absence_end(connection: Connection) -> date | None:
    found: date | None = connection.scalar(select(func.min(t.absences.c.last_date)))
    return found


def first_date(entry: Any) -> date:
    day: date = getattr(entry, "first", None) or entry.date
    return day


def last_date(entry: Any) -> date:
    day: date = getattr(entry, "last", None) or entry.date
    return day


def delete_absences(connection: Connection, before: date) -> int:
    """Those that had ended by then. The plant's version is left to the caller."""
    return connection.execute(t.absences.delete().where(t.absences.c.last_date < before)).rowcount


def delete_entries_of(connection: Connection, operator: str) -> None:
    for table in (t.absences, t.shift_changes):
        connection.execute(table.delete().filter_by(operator=operator))


def forget_reasons(connection: Connection, operator: str) -> None:
    connection.execute(t.absences.update().filter_by(operator=operator).values(reason=None))


def _fields(table: Table) -> Mapping[str, str]:
    return {c.name: c.info.get("field", c.name) for c in table.c if c.name != "position"}
