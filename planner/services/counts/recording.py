"""Storing and deleting counts."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import date

from sqlalchemy import Connection

from planner.domain.counts import Actual, StockCount
from planner.domain.errors import Problem, refuse
from planner.domain.plant import Plant
from planner.domain.units import counted
from planner.services.counts.checks import check_count, minute_of
from planner.services.counts.deviations import Counts, off_plan, off_stock, overtake
from planner.services.counts.reads import standing_counts
from planner.services.plant.reads import require_plant
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.forecasts import RowFilter, forecast_dates
from planner.store.horizon.actuals import ActualFilter, put_actuals, remove_actuals
from planner.store.horizon.openings import forget_openings_after
from planner.store.horizon.stock_counts import put_stock_counts, remove_stock_counts
from planner.wording import say, say_count


@dataclass(frozen=True)
class Recorded:
    """`outdated` are the dates whose plans the counts have made stale. `unforecast` have no forecast."""

    stored: int
    unchanged: int
    outdated: tuple[date, ...] = ()
    unforecast: tuple[date, ...] = ()

    @property
    def text(self) -> list[str]:
        if self.unchanged:
            stored = say_count(
                "Stored {count:n} count, and {same:n} had not changed.",
                "Stored {count:n} counts, and {same:n} had not changed.",
                count=self.stored,
                same=self.unchanged,
            )
        else:
            stored = say_count("Stored {count:n} count.", "Stored {count:n} counts.", count=self.stored)
        stale = (say("The plan of {day:date} no longer fits the counts.", day=day) for day in self.outdated)
        told = [stored, *stale]
        if self.unforecast:
            told.append(
                say_count(
                    "Nothing is due on {count:n} date from {first:date}, "
                    "so what was made then counts as stock.",
                    "Nothing is due on {count:n} dates from {first:date}, "
                    "so what was made then counts as stock.",
                    count=len(self.unforecast),
                    first=self.unforecast[0],
                )
            )
        return told


def record_counts(db: Database, actor: str, rows: Sequence[Actual | StockCount]) -> Recorded:
    """All or nothing. A row replaces an earlier one for the same date, cell, product and time."""
    with db.write() as connection:
        plant = require_plant(connection, {row.date for row in rows}).plant
        refuse(
            Problem(f"rows[{index}].{problem.place}", problem.cause)
            for index, row in enumerate(rows)
            for problem in check_count(plant, row)
        )
        made = {(r.date, r.cell, r.product, minute_of(plant, r)): r for r in rows if isinstance(r, Actual)}
        stock = {(row.date, row.kind, row.item): row for row in rows if isinstance(row, StockCount)}
        counted_dates = {day for day, *_ in made}
        before = _standing(connection, plant, counted_dates)
        actuals = put_actuals(connection, {row: key[-1] for key, row in made.items()})
        stocks = put_stock_counts(connection, list(stock.values()))
        # A count a minute would drown the log.
        if dates := [one.date for one in actuals if one.time is None] + [one.date for one in stocks]:
            log_change(connection, actor, "count", _told(len(dates), dates))
        changed: list[Actual | StockCount] = [*actuals, *stocks]
        if changed:
            forget_openings_after(connection, min(one.date for one in changed))
        off = off_plan(connection, plant, before, _standing(connection, plant, counted_dates))
        outdated = overtake(connection, plant, [*off, *off_stock(connection, stocks)])
        unforecast = counted_dates - set(forecast_dates(connection, min(counted_dates))) if actuals else ()
    return Recorded(len(changed), len(made) + len(stock) - len(changed), outdated, tuple(sorted(unforecast)))


def delete_counts(db: Database, actor: str, wanted: ActualFilter | RowFilter) -> int:
    """Actuals, or with a RowFilter stock counts. Their dates are again taken to have gone as planned."""
    with db.write() as connection:
        plant = require_plant(connection).plant
        if isinstance(wanted, ActualFilter):
            cells = replace(wanted, product=None)
            before = standing_counts(connection, plant, cells)
            count, dates = remove_actuals(connection, wanted)
            off = list(off_plan(connection, plant, before, standing_counts(connection, plant, cells)))
        else:
            count, dates = remove_stock_counts(connection, wanted)
            off = dates
        if count:
            log_change(connection, actor, "delete counts", _told(count, dates))
            forget_openings_after(connection, min(dates))
            overtake(connection, plant, off)
    return count


def _standing(connection: Connection, plant: Plant, dates: Collection[date]) -> Counts:
    return standing_counts(connection, plant, ActualFilter(min(dates), max(dates))) if dates else {}


def _told(count: int, dates: Sequence[date]) -> str:
    """For the log, which is English."""
    return f"{counted(count, 'count')}, {min(dates)} to {max(dates)}"
