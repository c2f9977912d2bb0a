"""`planner orders`, `promise` and `replay`."""

from datetime import date
from math import ceil

import click

from planner.cli.arguments import (
    DATE,
    codes,
    database,
    date_option,
    days_option,
    decimal_of,
    time_limit_option,
)
from planner.cli.terminal import console, json_option, print_json, progress_bar, say, table
from planner.domain.calendar import horizon
from planner.domain.orders.replay import FORECASTING, Forecasting
from planner.domain.units import counted, number
from planner.schemas.forecast import one_item
from planner.schemas.orders import OrdersSchema, PromiseSchema, ReplaySchema
from planner.services.plant.order_changes import order_named
from planner.services.scenarios import promise as promising
from planner.services.scenarios import replay as replaying
from planner.services.scenarios.orders import list_orders

_BAR = 30


@click.command()
@date_option
@days_option(28)
@click.option("--customer", help="Only this customer's.")
@click.option("--stored", is_flag=True, help="Answer at once from the stored plans, even if they are stale.")
@time_limit_option
@json_option
def orders(
    day: date, days: int, customer: str | None, stored: bool, time_limit_s: float, as_json: bool
) -> None:
    """List the open orders, late ones first. Dates with no plan are planned, and nothing is stored."""
    with progress_bar() as progress:
        found = list_orders(
            database(),
            horizon(day, days),
            customer,
            time_limit_s=None if stored else time_limit_s,
            progress=progress,
        )
    if as_json:
        print_json(OrdersSchema().dump(found))
        return
    grid = table("", "Order", "Customer", "Item", "Due", "Open>", "Late>", "Expected")
    for one in found.orders:
        row, terms = one.row, one.row.terms
        expected = str(one.expected or ("not made" if one.planned else "not planned"))
        late = str(number(one.late)) if one.late else ""
        called = "/".join(filter(None, (terms.order, terms.line)))
        grid.add_row(
            called, terms.customer, row.item, str(row.due), str(number(row.quantity)), late, expected
        )
    if found.orders:
        console().print(grid)
    late_ones = [one for one in found.orders if one.late]
    say(f"{counted(len(found.orders), 'open order line')}, {len(late_ones):,} late.")
    say(*(f"{order_named(one.key)}, due {one.row.due}: {one.cause}" for one in late_ones))
    if found.orders and found.outdated:
        say(f"Warning: {', '.join(map(str, found.outdated))} must be planned before this is up to date.")


@click.command()
@click.option("--product")
@click.option("--cell", help="In the place of --product.")
@click.option("--quantity", required=True)
@date_option
@click.option("--customer", default="", help="Whose forecast it uses up first.")
@time_limit_option
@json_option
def promise(
    product: str | None,
    cell: str | None,
    quantity: str,
    day: date,
    customer: str,
    time_limit_s: float,
    as_json: bool,
) -> None:
    """Say how many more units can be had by a date, and by when all of them. It stores nothing."""
    if (cell is None) == (product is None):
        raise click.UsageError("give either --cell or --product")
    with progress_bar() as progress:
        answer = promising.promise(
            database(),
            *one_item(cell, product),
            decimal_of("quantity", quantity),
            day,
            customer,
            time_limit_s=time_limit_s,
            progress=progress,
        )
    if as_json:
        print_json(PromiseSchema().dump(answer))
    else:
        say(*answer.text)


@click.command()
@click.option(
    "--date", "first", type=DATE, help="The first date.  [default: the last days that have finished]"
)
@days_option(28)
@click.option(
    "--known-days",
    "--firm-days",
    type=int,
    help="The working days that each morning knows.  [default: firm_days, or 1]",
)
@click.option("--sizes", multiple=True, help="Of safety stock, in days of mean demand.  [default: 0,0.5,1,2]")
@click.option(
    "--forecast",
    type=click.Choice(list(FORECASTING)),
    default="past",
    show_default=True,
    help="For the days not yet known: the mean so far, the stored forecast, or the mean of all the dates.",
)
@time_limit_option
@json_option
def replay(
    first: date | None,
    days: int,
    known_days: int | None,
    sizes: tuple[str, ...],
    forecast: Forecasting,
    time_limit_s: float,
    as_json: bool,
) -> None:
    """Live through the stored demand day by day, and advise a safety stock. It stores nothing."""
    given = [decimal_of("sizes", size) for size in codes(sizes)] or replaying.SIZES
    choices = replaying.ReplayChoices(first, days, known_days, given, forecast)
    with progress_bar() as progress:
        found = replaying.replay(database(), choices, time_limit_s, progress)
    if as_json:
        print_json(ReplaySchema().dump(found))
        return
    say(f"{found.first} to {found.last}: a demand of {number(found.demand):,} units.")
    runs = table("", "Safety stock", "Missed>", "%>", "Operator-shifts>", "Mean stock>", "Units missed")
    worst = max(run.missed for run in found.runs) or 1
    for run in found.runs:
        size = "as it is set" if run.safety_days is None else f"{number(run.safety_days)} × a day's demand"
        figures = number(run.missed), number(run.missed_percent), run.operator_shifts, run.mean_stock
        runs.add_row(size, *(f"{one:,}" for one in figures), "#" * ceil(_BAR * run.missed / worst))
    advice = table(
        "Advice", "Item", "Mean demand>", "Days>", "Safety stock>", "Now>", "Missed>", "With the least>"
    )
    for one in found.advice:
        own = (
            number(one.mean_demand),
            number(one.safety_days),
            one.safety_stock,
            one.present,
            number(one.missed),
            number(one.missed_with_least),
        )
        advice.add_row(f"{one.kind} {one.item}", *(f"{figure:,}" for figure in own))
    console().print(runs)
    console().print(advice)
    say(*found.notes)
