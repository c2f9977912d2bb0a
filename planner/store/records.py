"""The stored records of finished dates."""

import json
from collections.abc import Collection, Iterable
from datetime import date
from typing import Any

from sqlalchemy import Connection, func, select, union

from planner.domain.labour import CellHours, Labour, PersonHours
from planner.domain.records import CellRecord, Record
from planner.domain.stock import Position
from planner.store.codes import Ids, as_text, unpack
from planner.store.horizon.lots import dump_position, load_position
from planner.store.plant_history import held_on
from planner.store.plants import note_rewritten
from planner.store.tables.history import records
from planner.store.tables.horizon import actual_series, plan_summaries, stock_counts
from planner.store.tables.planning import forecasts, planned_dates
from planner.store.tables.plant import plant

_c = records.c
# Overtime, or a clock that is set back, opens a date again. Its record is kept, and waits until it closes.
_IS_CLOSED = (
    _c.date <= select(func.coalesce(plant.c.closed_through, _c.date)).correlate(records).scalar_subquery()
)


def eventful_dates(connection: Connection, first: date, last: date) -> list[date]:
    """Those with a forecast, a plan, a count or a record."""
    tables = (forecasts, planned_dates, actual_series, stock_counts, records)
    queries = (select(table.c.date).where(table.c.date.between(first, last)) for table in tables)
    return sorted(connection.scalars(union(*queries)))


def stock_dates(connection: Connection, first: date, last: date) -> set[date]:
    """Those on which a cell can come by stock or backlog: they have a count, or a plan that keeps books."""
    queries = [
        select(t.c.date).where(t.c.date.between(first, last))
        for t in (actual_series, stock_counts, plan_summaries)
    ]
    return set(connection.scalars(union(*queries[:2], queries[2].where(plan_summaries.c.keeps_books))))


def last_closing(connection: Connection, last: date) -> tuple[date, dict[str, Position]] | None:
    query = select(_c.date, _c.closing).where(_c.date <= last, _IS_CLOSED).order_by(_c.date.desc()).limit(1)
    row = connection.execute(query).first()
    return (row.date, _closing(connection, row.closing)) if row else None


def inherited_closings(connection: Connection) -> dict[date, dict[str, Position]]:
    """Those that an upgrade has kept, for dates whose records are yet to be made."""
    query = select(_c.date, _c.closing).where(_c.figures.is_(None))
    return {day: _closing(connection, text) for day, text in connection.execute(query).all()}


def find_records(connection: Connection, first: date, last: date) -> list[Record]:
    query = (
        select(records)
        .where(_c.date.between(first, last), _c.figures.is_not(None), _IS_CLOSED)
        .order_by(_c.date)
    )
    found, stamp = [], connection.scalar(select(plant.c.digest))
    for row in connection.execute(query).all():
        figures = json.loads(unpack(connection, row.figures, stamp))
        cells = {code: CellRecord(**own) for code, own in figures["by_cell"].items()}
        closing, labour = _closing(connection, row.closing, stamp), figures.get("labour")
        found.append(Record(row.date, cells, figures["by_operator"], closing, labour and _labour(**labour)))
    return found


def put_record(connection: Connection, record: Record) -> None:
    """A new one is final, and has the plant that held on its date."""
    ids, cells = Ids(connection), {code: own._asdict() for code, own in record.cells.items()}
    closing = {code: dump_position(position) for code, position in record.closing.items()}
    figures: dict[str, Any] = {"by_cell": cells, "by_operator": dict(record.present_ms)}
    if record.labour:
        figures["labour"] = {"by_operator": dict(record.labour.people), "by_cell": dict(record.labour.cells)}
    values = {
        "figures": as_text(ids.walk(figures)),
        "closing": as_text(ids.walk({"by_cell": closing})),
    }
    if not connection.execute(records.update().filter_by(date=record.date).values(values)).rowcount:
        plant_id = held_on(connection, record.date)
        connection.execute(records.insert().values(date=record.date, plant_id=plant_id, final=True, **values))


def final_dates(connection: Connection, first: date, last: date) -> set[date]:
    return set(connection.scalars(select(_c.date).where(_c.date.between(first, last), _c.final, _IS_CLOSED)))


def set_final(connection: Connection, dates: Iterable[date]) -> None:
    for day in dates:
        connection.execute(records.update().filter_by(date=day).values(final=True))


def use_stored_plant(connection: Connection, dates: Collection[date], again: bool) -> list[date]:
    """For the dates with no record and, if `again`, those whose record is not final.

    Returns the ones that change.
    """
    known = select(_c.date, _c.plant_id, _c.final).where(_c.date.between(min(dates), max(dates)))
    rows = {row.date: row for row in connection.execute(known)}
    new = sorted(day for day in dates if day not in rows)
    old = [day for day in dates if again and day in rows and rows[day].plant_id and not rows[day].final]
    for day in new:
        # Until it is made, it passes on what the date before it left.
        before = connection.scalar(select(_c.closing).where(_c.date < day).order_by(_c.date.desc()).limit(1))
        connection.execute(records.insert().values(date=day, final=False, closing=before or '{"by_cell":{}}'))
    for day in old:
        connection.execute(records.update().filter_by(date=day).values(plant_id=None))
    if old or any(held_on(connection, day) for day in new):
        note_rewritten(connection, as_change=False)
    return [*new, *old]


def drop_open_record(connection: Connection, day: date) -> None:
    """Of a date that has opened again and is being planned."""
    if connection.execute(records.delete().where(_c.date == day, ~_IS_CLOSED)).rowcount:
        note_rewritten(connection, as_change=False)


def _closing(connection: Connection, text: str, stamp: str | None = None) -> dict[str, Position]:
    positions = json.loads(unpack(connection, text, stamp))["by_cell"]
    return {code: load_position(own) for code, own in positions.items()}


def _labour(by_operator: dict[str, list[Any]], by_cell: dict[str, list[Any]]) -> Labour:
    people = {code: PersonHours(*own) for code, own in by_operator.items()}
    return Labour(people, {code: CellHours(*own) for code, own in by_cell.items()})
