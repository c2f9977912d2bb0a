"""The published targets that no longer stand, because orders that they may have built for are gone."""

from collections.abc import Collection
from datetime import date, timedelta

from sqlalchemy import Connection, and_, select

from planner.domain.demand import ItemKind, cell_uses
from planner.domain.plant import Plant
from planner.domain.working_days import working_day_beside
from planner.store.tables.planning import lapsed_targets, planned_dates

_c = lapsed_targets.c


def let_targets_lapse(
    connection: Connection, plant: Plant, items: Collection[tuple[ItemKind, str]], today: date
) -> None:
    """Of these items' cells, after the next working day."""
    if not items:
        return
    kept_until = working_day_beside(plant, today, 1) or today
    known = lapsed_between(connection, kept_until + timedelta(days=1), date.max)
    published = select(planned_dates.c.date, planned_dates.c.published).where(
        planned_dates.c.date > kept_until, planned_dates.c.published.is_not(None)
    )
    rows = [
        {"date": day, "revision": revision, "cell": cell}
        for day, revision in connection.execute(published).all()
        for cell in {use.cell for item in items for use in cell_uses(plant.on(day), *item)}
        if (cell, day) not in known
    ]
    connection.execute(lapsed_targets.delete().where(_c.date < today))
    if rows:
        connection.execute(lapsed_targets.insert(), rows)


def lapsed_between(connection: Connection, first: date, last: date) -> set[tuple[str, date]]:
    """By cell and date, in the revisions that are published now."""
    same = and_(planned_dates.c.date == _c.date, planned_dates.c.published == _c.revision)
    query = select(_c.cell, _c.date).join(planned_dates, same).where(_c.date.between(first, last))
    return {(cell, day) for cell, day in connection.execute(query)}
