"""`planner forecast`."""

from datetime import date
from typing import Any, get_args

import click

from planner.cli.arguments import SIGNED, actor, database, date_option, days_option, decimal_of
from planner.cli.terminal import console, json_option, print_json, say, table
from planner.domain.calendar import horizon
from planner.domain.demand import Status, given_row
from planner.domain.units import counted, number
from planner.schemas.base import load
from planner.schemas.forecast import KINDS, ForecastRowSchema, TermsSchema, one_item, terms_of
from planner.services.demand import delete_forecast, get_forecast, is_in_grid, replace_demand, set_forecast
from planner.store.forecasts import RowFilter

_TERMS = TermsSchema()


@click.group()
def forecast() -> None:
    """List, set or delete demand. Files come in through `planner import`."""


def _item(command: Any) -> Any:
    return date_option(click.option("--cell")(click.option("--product")(command)))


def _terms(command: Any) -> Any:
    command = click.option("--kind", type=click.Choice(KINDS), help="[default: firm with an order number]")(
        command
    )
    for name in ("customer", "line", "order"):
        command = click.option(f"--{name}")(command)
    return command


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
    more = ["Order", "Line", "Customer", "Firm"] * any(not is_in_grid(row) for row in rows)
    grid = table("", "Date", "Kind", "Item", "Shift", "Quantity>", *more)
    for row in rows:
        terms = row.terms.order, row.terms.line, row.terms.customer, "yes" * row.terms.firm
        grid.add_row(
            str(row.date), row.kind, row.item, row.shift, str(number(row.quantity)), *terms[: len(more)]
        )
    console().print(grid)


@forecast.command("set", context_settings=SIGNED)
@click.argument("quantity")
@_item
@click.option("--shift", help="The shift that must make it.")
@_terms
@click.option("--status", type=click.Choice(get_args(Status)), help="Of an order.")
def set_row(
    quantity: str, day: date, cell: str | None, product: str | None, shift: str | None, **terms: str | None
) -> None:
    """Replace all of one item's demand on a date, or one order, or one customer's forecast."""
    if (cell is None) == (product is None):
        raise click.UsageError("give either --cell or --product")
    amount = decimal_of("quantity", quantity)
    given = {name: value for name, value in terms.items() if value is not None}
    row = given_row(day, *one_item(cell, product), amount, shift, terms_of(**load(_TERMS, given)))
    say(*(set_forecast if given else replace_demand)(database(), actor(), [row]).changes.text)


@forecast.command()
@_item
@days_option(1)
@_terms
def delete(day: date, cell: str | None, product: str | None, days: int, **terms: str | None) -> None:
    """Delete demand, of one item or all, so that the dates have no forecast."""
    given = load(_TERMS, {name: value for name, value in terms.items() if value is not None})
    count = delete_forecast(database(), actor(), RowFilter(day, horizon(day, days)[-1], cell, product), given)
    say(f"Deleted {counted(count, 'row')}.")
