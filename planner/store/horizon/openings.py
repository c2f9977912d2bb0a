"""Stock and backlog at the start of past dates. They only save replaying, and can be dropped at any time."""

import json
from collections.abc import Mapping
from datetime import date

from sqlalchemy import Connection, func, select, union

from planner.domain.stock import Position
from planner.store.digests import canonical
from planner.store.horizon.lots import dump_position, load_position
from planner.store.tables.horizon import actual_series, levelled_dates, openings, plan_summaries, stock_counts
from planner.store.tables.planning import forecasts, planned_dates


def first_entry(connection: Connection) -> date | None:
    """The first date with a count or with books. Before it no cell has stock or backlog."""
    queries = [select(func.min(table.c.date)) for table in (actual_series, stock_counts, levelled_dates)]
    queries.append(select(func.min(plan_summaries.c.date)).where(plan_summaries.c.keeps_books))
    found = connection.execute(select(*(query.scalar_subquery() for query in queries))).one()
    return min(filter(None, found), default=None)


def eventful_dates(connection: Connection, first: date, end: date) -> list[date]:
    """Those before `end` with a forecast, a plan or a count."""
    tables = (forecasts, planned_dates, actual_series, stock_counts)
    queries = (select(table.c.date).where(table.c.date >= first, table.c.date < end) for table in tables)
    return sorted(connection.scalars(union(*queries)))


def last_opening(connection: Connection, day: date) -> tuple[date, dict[str, Position]] | None:
    query = select(openings).where(openings.c.date <= day).order_by(openings.c.date.desc()).limit(1)
    if (row := connection.execute(query).first()) is None:
        return None
    return row.date, {cell: load_position(stored) for cell, stored in json.loads(row.positions).items()}


def insert_opening(connection: Connection, day: date, positions: Mapping[str, Position]) -> None:
    text = canonical({cell: dump_position(position) for cell, position in positions.items()})
    connection.execute(openings.insert().values(date=day, positions=text))


def forget_openings_after(connection: Connection, day: date) -> None:
    connection.execute(openings.delete().where(openings.c.date > day))
