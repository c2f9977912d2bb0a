"""`planner forecast`."""

from datetime import date
from typing import Any

import click

from planner.cli.arguments import SIGNED, actor, database, date_option, days_option, decimal_of
from planner.cli.terminal import console, json_option, print_json, say, table
from planner.domain.calendar import horizon
from planner.domain.demand import ForecastRow
from planner.domain.units import counted, number
from planner.schemas.forecast import ForecastRowSchema
from planner.services.demand import delete_forecast, get_forecast, set_forecast
from planner.store.forecasts import RowFilter


@click.group()
def forecast() -> None:
    """List, set or delete demand. Files come in through `planner import`."""


def _item(command: Any) -> Any:
    return date_option(click.option("--cell")(click.option("--product")(command)))


@forecast.command("list")
@_item
@days_option(14)
@json_option
def list_rows(day: date, cell: str | None, product: str | None, days: int, as_json: bool) -> None:
    """List the stored demand."""
    rows = get_forecast(database(), RowFilter(day, horizon(day, days)[-1], cell, product))
    if as_json:
        print_json({"rows": [ForecastRowSchema().dump(row) for row in rows]})
        return
    grid = table("", "Date", "Kind", "Item", "Shift", "Quantity>")
    for row in rows:
        grid.add_row(str(row.date), row.kind, row.item, row.shift, str(number(row.quantity)))
    console().print(grid)


@forecast.command("set", context_settings=SIGNED)
@click.argument("quantity")
@_item
@click.option("--shift", help="The shift that must make it.")
def set_row(quantity: str, day: date, cell: str | None, product: str | None, shift: str | None) -> None:
    """Replace one item's demand on a date."""
    if (cell is None) == (product is None):
        raise click.UsageError("give either --cell or --product")
    amount = decimal_of("quantity", quantity)
    row = ForecastRow(day, "product" if cell is None else "cell", cell or product or "", amount, shift)
    say(*set_forecast(database(), actor(), [row]).changes.text)


@forecast.command()
@_item
@days_option(1)
def delete(day: date, cell: str | None, product: str | None, days: int) -> None:
    """Delete demand, of one item or all, so that the dates have no forecast."""
    count = delete_forecast(database(), actor(), RowFilter(day, horizon(day, days)[-1], cell, product))
    say(f"Deleted {counted(count, 'row')}.")
