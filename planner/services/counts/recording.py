"""Storing and deleting counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from planner.domain.counts import Actual, StockCount
from planner.domain.errors import Problem, refuse
from planner.domain.units import counted
from planner.services.counts.checks import check_count, minute_of
from planner.services.plant.reads import require_plant
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.forecasts import RowFilter
from planner.store.horizon.actuals import ActualFilter, put_actuals, remove_actuals
from planner.store.horizon.stock_counts import put_stock_counts, remove_stock_counts


@dataclass(frozen=True)
class Recorded:
    """`outdated` are the dates whose plans the counts have made stale."""

    stored: int
    unchanged: int
    outdated: tuple[date, ...] = ()

    @property
    def text(self) -> list[str]:
        same = f", and {self.unchanged:,} had not changed" * bool(self.unchanged)
        stale = (f"The plan of {day} no longer fits the counts." for day in self.outdated)
        return [f"Stored {counted(self.stored, 'count')}{same}.", *stale]


def record_counts(db: Database, actor: str, rows: Sequence[Actual | StockCount]) -> Recorded:
    """All or nothing. A row replaces an earlier one for the same date, cell, product and time."""
    with db.write() as connection:
        plant = require_plant(connection).plant
        refuse(
            Problem(f"rows[{index}].{problem.place}", problem.cause)
            for index, row in enumerate(rows)
            for problem in check_count(plant, row)
        )
        made = {(r.date, r.cell, r.product, minute_of(plant, r)): r for r in rows if isinstance(r, Actual)}
        stock = {(row.date, row.kind, row.item): row for row in rows if isinstance(row, StockCount)}
        actuals = put_actuals(connection, {row: key[-1] for key, row in made.items()})
        stocks = put_stock_counts(connection, list(stock.values()))
        # A count a minute would drown the log.
        if dates := [one.date for one in actuals if one.time is None] + [one.date for one in stocks]:
            log_change(connection, actor, "count", _told(len(dates), dates))
    changed = len(actuals) + len(stocks)
    return Recorded(changed, len(made) + len(stock) - changed)


def delete_counts(db: Database, actor: str, wanted: ActualFilter | RowFilter) -> int:
    """Actuals, or with a RowFilter stock counts. Their dates are again taken to have gone as planned."""
    with db.write() as connection:
        if isinstance(wanted, ActualFilter):
            count, dates = remove_actuals(connection, wanted)
        else:
            count, dates = remove_stock_counts(connection, wanted)
        if count:
            log_change(connection, actor, "delete counts", _told(count, dates))
    return count


def _told(count: int, dates: Sequence[date]) -> str:
    return f"{counted(count, 'count')}, {min(dates)} to {max(dates)}"
