"""Reading the stored counts."""

from datetime import date, datetime, time, timedelta

from sqlalchemy import Connection

from planner.domain.calendar import instant
from planner.domain.demand import Counted
from planner.domain.output import Count, combined
from planner.domain.plant import Plant
from planner.services.queries import in_snapshot
from planner.store.horizon.actuals import WHOLE_DATE, ActualFilter, latest_actuals, page_of_actuals
from planner.store.horizon.stock_counts import page_of_stock_counts

list_actuals = in_snapshot(page_of_actuals)
list_stock_counts = in_snapshot(page_of_stock_counts)


def standing_counts(
    connection: Connection, plant: Plant, wanted: ActualFilter, until: int = WHOLE_DATE
) -> dict[date, dict[str, Count]]:
    """By date and cell. Counts can outlive their cell, and then count for nothing."""
    return combined(
        (count, None if minute == WHOLE_DATE else instant(count.date, minute, plant.zone))
        for count, minute in latest_actuals(connection, wanted, until)
        if count.cell in plant.cell_by_code
    )


def counted_by(
    connection: Connection, plant: Plant, day: date, moment: datetime | None
) -> dict[str, Counted]:
    """Each cell's latest timed count at or before a moment."""
    if moment is None:
        return {}
    wall = moment.astimezone(plant.zone).replace(tzinfo=None) - datetime.combine(day, time())
    until = min(wall // timedelta(minutes=1), WHOLE_DATE - 1)
    found = standing_counts(connection, plant, ActualFilter(day, day), until).get(day, {})
    return {cell: Counted(count.made, count.at) for cell, count in found.items() if count.at}
