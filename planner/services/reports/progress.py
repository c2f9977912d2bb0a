"""Made against planned, hour by hour."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple

from planner.domain.calendar import local
from planner.domain.counts import StockCount
from planner.domain.output import Output
from planner.domain.plant import Plant
from planner.domain.working_days import working_time
from planner.services.counts import is_material
from planner.store.database import Database
from planner.store.forecasts import RowFilter
from planner.store.horizon.actuals import ActualFilter, counted_by, standing_counts
from planner.store.horizon.stock_counts import find_stock_counts
from planner.store.horizon.summaries import outputs_in
from planner.store.plants import require_plant_on

_HOUR = timedelta(hours=1)


class Reading(NamedTuple):
    """Units since the date began. `made` is None where nothing was counted, and `at` for the whole date."""

    at: datetime | None
    planned: int
    made: int | None = None
    behind: bool = False


@dataclass(frozen=True)
class CellProgress:
    """An hour's reading is of its last count, or else of its end."""

    hours: Sequence[Reading]
    latest: Reading


@dataclass(frozen=True)
class DayProgress:
    """`hours` are their ends. `cells` has those with a count."""

    hours: Sequence[datetime]
    cells: Mapping[str, CellProgress]
    stock: Sequence[StockCount]


def day_progress(db: Database, day: date, revision: int | None) -> DayProgress:
    with db.read() as connection:
        plant = require_plant_on(connection, day)
        stock = find_stock_counts(connection, RowFilter(day, day))
        if not (latest := standing_counts(connection, plant, ActualFilter(day, day)).get(day)):
            return DayProgress((), {}, stock)
        outputs = outputs_in(connection, day, revision) if revision else {}
        hours = _hours(plant, day)
        counts = [counted_by(connection, plant, day, end) for end in hours]
    cells = {}
    for code in (cell.code for cell in plant.cells if cell.code in latest):
        output, readings = outputs.get(code, Output()), []
        for end, count in zip(hours, (by_cell.get(code) for by_cell in counts), strict=True):
            fresh = count and count.at > end - _HOUR
            readings.append(_read(output, count.at, count.made) if count and fresh else _read(output, end))
        cells[code] = CellProgress(readings, _read(output, latest[code].at, latest[code].made))
    return DayProgress(hours, cells, stock)


def _read(output: Output, at: datetime | None, made: int | None = None) -> Reading:
    planned = output.made_by(at) if at else output.made
    return Reading(
        at, planned, made, made is not None and made < planned and is_material(planned - made, output)
    )


def _hours(plant: Plant, day: date) -> list[datetime]:
    if (work := working_time(plant, day)) is None:
        return []
    first = work.start.replace(minute=0)
    return [local(first + n * _HOUR, plant.zone) for n in range(1, 1 - (first - work.end) // _HOUR)]
