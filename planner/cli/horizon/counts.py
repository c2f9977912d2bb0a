"""`planner actual` and `planner stock`."""

from datetime import date
from typing import Any

import click

from planner.cli.arguments import SIGNED, TIME, actor, database, date_option, days_option, named_or_at_work
from planner.cli.terminal import console, json_option, print_json, say, table
from planner.domain.calendar import horizon
from planner.domain.counts import Actual, StockCount
from planner.domain.shifts import clock
from planner.domain.units import counted
from planner.schemas.counts import ActualSchema, StockCountSchema
from planner.schemas.forecast import one_item
from planner.services.counts.doubting import doubt_warnings
from planner.services.counts.recording import delete_counts, list_actuals, list_stock_counts, record_counts
from planner.store.forecasts import RowFilter
from planner.store.horizon.actuals import ActualFilter
from planner.store.paging import EVERYTHING


def _item(command: Any) -> Any:
    return date_option(click.option("--cell")(click.option("--product")(command)))


@click.group()
def actual() -> None:
    """List, set or delete counts of what was made. With no --date it is for the date at work."""


@actual.command("set", context_settings=SIGNED)
@click.argument("cell")
@click.argument("made", type=int)
@date_option
@click.option("--product")
@click.option("--time", type=TIME, help="The count is up to this time.  [default: of the whole date]")
@click.option("--confirm", is_flag=True, help="It is right, however unlikely it looks.")
@click.option("--scrap", type=int, help="The bad units up to the same time.")
def set_actual(
    cell: str, made: int, day: date, product: str | None, time: int | None, confirm: bool, scrap: int | None
) -> None:
    """Store a cell's good units of a date."""
    count = Actual(named_or_at_work(day), cell, made, product, time, confirm, scrap=scrap)
    recorded = record_counts(database(), actor(), [count])
    say(*recorded.text, *["To confirm a count, set it again with --confirm."] * bool(recorded.doubted))


@actual.command("list")
@_item
@days_option(1)
@json_option
def show_actuals(day: date, cell: str | None, product: str | None, days: int, as_json: bool) -> None:
    """List the stored counts."""
    dates = horizon(named_or_at_work(day), days)
    rows = list_actuals(database(), ActualFilter(dates[0], dates[-1], cell, product), EVERYTHING).items
    if as_json:
        print_json({"rows": ActualSchema(many=True).dump(rows)})
        return
    grid = table("", "Date", "Cell", "Product", "Until", "Made>", "Scrap>")
    for row in rows:
        until = "the end" if row.time is None else clock(row.time)
        grid.add_row(
            str(row.date),
            row.cell,
            row.product,
            until,
            str(row.made),
            "" if row.scrap is None else str(row.scrap),
        )
    console().print(grid)
    say(*doubt_warnings([row for row in rows if row.doubt]))


@actual.command("delete")
@_item
@days_option(1)
@click.option("--time", type=TIME, help="Only the counts at this time.")
@click.option(
    "--exact", is_flag=True, help="No --product means the cell's own, and no --time the whole date's."
)
def delete_actuals(
    day: date, cell: str | None, product: str | None, days: int, time: int | None, exact: bool
) -> None:
    """Delete counts, so that the dates are taken to have gone as planned."""
    dates = horizon(named_or_at_work(day), days)
    count = delete_counts(database(), actor(), ActualFilter(dates[0], dates[-1], cell, product, time, exact))
    say(f"Deleted {counted(count, 'count')}.")


@click.group()
def stock() -> None:
    """List, set or delete counts of the stock at the start of a date."""


@stock.command("set", context_settings=SIGNED)
@click.argument("units", type=int)
@_item
def set_stock(units: int, day: date, cell: str | None, product: str | None) -> None:
    """Set the stock of one cell or product."""
    if (cell is None) == (product is None):
        raise click.UsageError("give either --cell or --product")
    say(*record_counts(database(), actor(), [StockCount(day, *one_item(cell, product), units)]).text)


@stock.command("list")
@_item
@days_option(1)
@json_option
def show_stock(day: date, cell: str | None, product: str | None, days: int, as_json: bool) -> None:
    """List the stored counts."""
    wanted = RowFilter(day, horizon(day, days)[-1], cell, product)
    rows = list_stock_counts(database(), wanted, EVERYTHING).items
    if as_json:
        print_json({"rows": [StockCountSchema().dump(row) for row in rows]})
        return
    grid = table("", "Date", "Kind", "Item", "Stock>")
    for row in rows:
        grid.add_row(str(row.date), row.kind, row.item, str(row.stock))
    console().print(grid)


@stock.command("delete")
@_item
@days_option(1)
def delete_stock(day: date, cell: str | None, product: str | None, days: int) -> None:
    """Delete counts of stock."""
    count = delete_counts(database(), actor(), RowFilter(day, horizon(day, days)[-1], cell, product))
    say(f"Deleted {counted(count, 'count')}.")
