"""Replaying the stored demand, to see what a safety stock would have been worth. It stores nothing."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, Self

from sqlalchemy import Connection

from planner.domain import limits
from planner.domain.calendar import horizon
from planner.domain.checks import check_known, check_range
from planner.domain.demand import ForecastRow, ItemKind, cell_uses
from planner.domain.errors import ConflictError, InputError, refuse
from planner.domain.orders.book import ZERO, BookRow
from planner.domain.orders.netting import whole_weeks
from planner.domain.orders.replay import FORECASTING, Forecasting, Replay, advise
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.store.database import Database
from planner.store.forecasts import forecast_dates, rows_due
from planner.store.plants import require_plant
from planner.wording import say

SIZES = (Decimal(0), Decimal("0.5"), Decimal(1), Decimal(2))
_MONTH = timedelta(weeks=4)
_MOST_SIZES, _MOST_DAYS = 8, 60


@dataclass(frozen=True)
class ReplayChoices:
    """With no `first` date it takes the last four weeks that have finished, or else the first four stored.

    `known_days` are working days, and the plant's firm days if left out. `sizes` are in days of mean demand.
    """

    first: date | None = None
    days: int = 28
    known_days: int | None = None
    sizes: Sequence[Decimal] = SIZES
    forecast: Forecasting = "past"

    def __post_init__(self) -> None:
        refuse(
            [
                *check_range("days", self.days, 1, limits.DAYS_PER_REQUEST),
                *check_range("known_days", 1 if self.known_days is None else self.known_days, 1, _MOST_DAYS),
                *(problem for size in self.sizes for problem in check_range("sizes", size, 0, _MOST_DAYS)),
                *check_known("forecast", "choice", [self.forecast], FORECASTING),
            ]
        )
        if not 0 < len(self.sizes) <= _MOST_SIZES:
            raise InputError.at("sizes", say("must be from 1 to {most} numbers", most=_MOST_SIZES))

    def as_arguments(self) -> dict[str, Any]:
        """For a job."""
        return vars(self) | {"first": self.first and str(self.first), "sizes": list(map(str, self.sizes))}

    @classmethod
    def from_arguments(cls, given: Mapping[str, Any]) -> Self:
        first = date.fromisoformat(given["first"]) if given["first"] else None
        return cls(
            first, given["days"], given["known_days"], list(map(Decimal, given["sizes"])), given["forecast"]
        )


def replay_dates(connection: Connection, choices: ReplayChoices) -> list[date]:
    """From the first to the last that has demand."""
    present, stored = require_plant(connection, ()).present, forecast_dates(connection)
    past, reach = [day for day in stored if day < present], timedelta(days=choices.days - 1)
    first = choices.first or (past[-1] - reach if past else min(stored, default=present))
    if not (own := [day for day in stored if first <= day <= first + reach]):
        raise ConflictError.at(
            "date", say("no demand is stored on these dates, so there is nothing to replay")
        )
    return horizon(own[0], (own[-1] - own[0]).days + 1)


def replay(db: Database, choices: ReplayChoices, time_limit_s: float, progress: Progress = silent) -> Replay:
    """The plant's own safety stock is tried too, where it has any."""
    from planner.staffing.replay import Replaying

    with db.read() as connection:
        dates = replay_dates(connection, choices)
        around = dates[0] - _MONTH, min(dates[-1] + 3 * _MONTH, limits.LAST_DATE)
        stored = require_plant(connection, around)
        book = rows_due(connection, *around)
    plant = stored.plant
    actual, forecast = _as_it_turned_out(plant, book)
    if not any(row.quantity for day in dates for row in actual.get(day, ())):
        raise ConflictError.at(
            "date", say("no demand is stored on these dates, so there is nothing to replay")
        )
    known_days = choices.known_days or min(plant.firm_days, _MOST_DAYS) or 1
    sizes: list[Decimal | None] = [*sorted(set(choices.sizes))]
    sizes += [None] * (
        bool(plant.products_with_safety_stock) or any(cell.safety_stock for cell in plant.cells)
    )
    runs = []
    for done, size in enumerate(sizes):

        def within(task: str, day: int, days: int, done: int = done) -> None:
            progress(task, done * days + day, len(sizes) * days)

        replaying = Replaying(
            stored.tables, dates, actual, forecast, known_days, choices.forecast, time_limit_s, within, plant
        )
        runs.append(replaying.run(size))
    totals, working = replaying.totals(dates), sum(bool(stored.tables.shifts_on(day)) for day in dates)
    advice = list(advise(plant, totals, working, runs))
    return Replay(dates[0], dates[-1], known_days, choices.forecast, sum(totals.values(), ZERO), runs, advice)


def _as_it_turned_out(
    plant: Plant, book: Sequence[BookRow]
) -> tuple[dict[date, list[ForecastRow]], dict[date, list[ForecastRow]]]:
    """By due date, the real demand and the forecast.

    Until the week of its first order, an item has only its forecast.
    """
    first_order: dict[tuple[ItemKind, str], date] = {}
    for row in sorted((row for row in book if row.terms.is_order), key=lambda row: row.due):
        for use in cell_uses(plant, row.kind, row.item):
            first_order.setdefault(("cell", use.cell), row.due)
        first_order.setdefault((row.kind, row.item), row.due)
    actual: dict[date, list[ForecastRow]] = defaultdict(list)
    forecast: dict[date, list[ForecastRow]] = defaultdict(list)
    for row in book:
        own = ForecastRow(row.due, row.kind, row.item, row.quantity, row.shift)
        is_real = row.terms.is_order or whole_weeks(row.due, row.due)[1] < first_order.get(
            (row.kind, row.item), date.max
        )
        (actual if is_real else forecast)[row.due].append(own)
    return dict(actual), dict(forecast)
