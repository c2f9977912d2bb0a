"""Storing, deleting and listing counts."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import Connection

from planner.domain.counts import Actual, StockCount
from planner.domain.errors import Problem, UnconfirmedError, refuse
from planner.domain.plant import Plant
from planner.domain.running import spells
from planner.domain.undo import Undo
from planner.domain.working_days import date_at_work
from planner.services.counts.checks import check_codes, check_count, minute_of
from planner.services.counts.doubting import (
    doubt_in_words,
    judge,
    judge_again,
    repeat_warnings,
    warnings_of,
)
from planner.services.counts.outdating import Counts, off_plan, off_stock, overtake
from planner.services.plans.records import correct_records, take_present_plant
from planner.services.plans.writing import writing
from planner.services.queries import in_snapshot
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.forecasts import RowFilter, forecast_dates
from planner.store.horizon.actuals import (
    ActualFilter,
    last_actuals,
    page_of_actuals,
    put_actuals,
    remove_actuals,
    series_of,
    standing_counts,
)
from planner.store.horizon.stock_counts import page_of_stock_counts, put_stock_counts, remove_stock_counts
from planner.store.plants import require_plant
from planner.store.tables.columns import now
from planner.wording import say, say_count


@dataclass(frozen=True)
class Recorded:
    """`outdated` are the dates whose plans the counts have made stale. `unforecast` have no forecast.

    The `doubted` counts are stored, and ignored until they are confirmed.
    """

    stored: int
    unchanged: int
    outdated: tuple[date, ...] = ()
    unforecast: tuple[date, ...] = ()
    doubted: tuple[Actual, ...] = ()
    warnings: tuple[str, ...] = ()
    undo: Undo = Undo()  # noqa: RUF009

    @property
    def text(self) -> list[str]:
        return [*self.summary, *self.warnings]

    @property
    def summary(self) -> list[str]:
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


def record_counts(
    db: Database, actor: str, rows: Sequence[Actual | StockCount], *, ask: bool = False
) -> Recorded:
    """All or nothing. A row replaces an earlier one for the same date, cell, product and time.

    A count that cannot be true is stored with a doubt, or refused for someone whom one can `ask`.
    """
    with writing(db) as connection:
        named = {row.date for row in rows}
        plant = require_plant(connection, named).plant
        refuse(
            Problem(f"rows[{index}].{problem.place}", problem.cause)
            for index, row in enumerate(rows)
            for problem in check_count(plant, row)
        )
        take_present_plant(connection, named)
        plant = require_plant(connection, named).plant
        refuse(
            Problem(
                f"rows[{index}].cell",
                say("cell {cell} did not exist on {day:date}", cell=row.cell, day=row.date),
            )
            for index, row in enumerate(rows)
            if isinstance(row, Actual) and row.cell not in plant.on(row.date).cell_by_code
        )
        made = [row for row in rows if isinstance(row, Actual)]
        judged = judge(connection, plant, made)
        doubted = tuple(one.actual for one in judged if one.actual.doubt)
        odd = [one.actual for one in judged if one.actual.doubt or one.lower]
        if ask and odd and not all(row.confirmed for row in made):
            raise UnconfirmedError(*(Problem("", doubt_in_words(one)) for one in odd[:3]))
        new = [one for one in judged if one.actual != one.was]
        actuals = [one.actual for one in new]
        stock = {(row.date, row.kind, row.item): row for row in rows if isinstance(row, StockCount)}
        counted_dates = {row.date for row in made}
        before = _standing(connection, plant, counted_dates)
        put_actuals(connection, (one[:3] for one in judged if one.differs))
        stocks = put_stock_counts(connection, list(stock.values()), date_at_work(plant, now()))
        # A count a minute would drown the log.
        if dates := [one.date for one in actuals if one.time is None] + [one.date for one in stocks]:
            log_change(connection, actor, "count", _told(len(dates), dates))
        dates = [one.date for one in stocks] + [one.actual.date for one in judged if one.differs]
        correct_records(connection, set(dates), final=True)
        off = off_plan(connection, plant, before, _standing(connection, plant, counted_dates))
        outdated = overtake(connection, plant, [*off, *off_stock(connection, stocks)])
        unforecast = counted_dates - set(forecast_dates(connection, min(counted_dates))) if actuals else ()
    stored = len(actuals) + len(stocks)
    unchanged = len({(series_of(row), minute_of(plant, row)) for row in made}) + len(stock) - stored
    warnings = (*warnings_of(judged), *repeat_warnings(rows), *_other_warnings(plant, actuals))
    undo = Undo(tuple(actuals), tuple(one.was for one in new if one.was))
    return Recorded(stored, unchanged, outdated, tuple(sorted(unforecast)), doubted, warnings, undo)


def count_warnings(db: Database, plant: Plant, rows: Sequence[Actual | StockCount]) -> list[str]:
    """For a preview: those that storing the rows would give."""
    with db.read() as connection:
        judged = judge(connection, plant, [row for row in rows if isinstance(row, Actual)])
    return [*warnings_of(judged), *repeat_warnings(rows)]


def _other_warnings(plant: Plant, actuals: Sequence[Actual]) -> Iterator[str]:
    of_products = (one for one in actuals if one.product)
    for one in {
        (r.cell, r.product): r for r in of_products if any(check_codes(plant.on(r.date), r))
    }.values():
        yield say(
            "Warning: cell {cell} did not yet make {product} on {day:date}, so that count leaves no "
            "stock. Count the stock of {product} instead.",
            cell=one.cell,
            product=one.product,
            day=one.date,
        )
    for day, cell in sorted({(one.date, one.cell) for one in actuals if one.time is None and not one.doubt}):
        own = plant.on(day).cell_by_code[cell]
        if day >= plant.today() - timedelta(days=1) and any(s.end > now() for s in spells(plant, own, day)):
            yield say(
                "Warning: cell {cell} has not finished {day:date}, and a count with no time is its final"
                " figure.",
                cell=cell,
                day=day,
            )
            break


def delete_counts(db: Database, actor: str, wanted: ActualFilter | RowFilter) -> int:
    """Actuals, or with a RowFilter stock counts. Their dates are again taken to have gone as planned."""
    with writing(db) as connection:
        plant = require_plant(connection, (wanted.first, wanted.last)).plant
        if isinstance(wanted, ActualFilter):
            cells = ActualFilter(wanted.first, wanted.last, wanted.cell)
            before = standing_counts(connection, plant, cells)
            count, dates = remove_actuals(connection, wanted)
            if wanted.exact or wanted.time is not None:
                put_actuals(connection, (one[:3] for one in judge_again(connection, plant, wanted)))
            off = list(off_plan(connection, plant, before, standing_counts(connection, plant, cells)))
        else:
            count, dates = remove_stock_counts(connection, wanted)
            off = dates
        if count:
            log_change(connection, actor, "delete counts", _told(count, dates))
            correct_records(connection, dates)
            overtake(connection, plant, off)
    return count


def _standing(connection: Connection, plant: Plant, dates: Collection[date]) -> Counts:
    return standing_counts(connection, plant, ActualFilter(min(dates), max(dates))) if dates else {}


def _told(count: int, dates: Sequence[date]) -> str:
    return say_count(
        "{count:n} count, {first:date} to {last:date}",
        "{count:n} counts, {first:date} to {last:date}",
        count=count,
        first=min(dates),
        last=max(dates),
    )


latest_counts = in_snapshot(last_actuals)
list_actuals = in_snapshot(page_of_actuals)
list_stock_counts = in_snapshot(page_of_stock_counts)
