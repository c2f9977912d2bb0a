"""`planner levelling`, and the figures of a levelled horizon as tables."""

from collections.abc import Sequence
from datetime import date

import click

from planner.cli.arguments import database, date_option, days_option
from planner.cli.terminal import console, json_option, print_json, table
from planner.domain.calendar import horizon
from planner.domain.outlook import Saving
from planner.domain.targets import LevelledHorizon
from planner.schemas.levelling import LevelledSchema
from planner.services.reports.levelling import figure_rows, get_levelling, notes_on


@click.command()
@date_option
@days_option(14)
@json_option
def levelling(day: date, days: int, as_json: bool) -> None:
    """Show the stored levelling: due, target and stock by cell."""
    found = get_levelling(database(), day, horizon(day, days)[-1])
    if as_json:
        print_json(LevelledSchema().dump(found))
        return
    grid = table("Targets", "Date", "Cell", "Due>", "Target>", "Stock>", "Backlog>", "Short>")
    for when, flows in found.flows.items():
        for index, (cell, flow) in enumerate(one for one in flows.items() if any(one[1])):
            figures = ("" if units is None else str(units) for units in flow)
            grid.add_row("" if index else f"{when:%a} {when}", cell, *figures)
    console().print(grid)
    print_levelling(found.whole)


def print_levelling(whole: LevelledHorizon) -> None:
    grid = table(
        f"Levelled from {whole.first} to {whole.last}", "", "Levelled>", "Day by day>", "Bound>", "Gap>"
    )
    for name, *figures in figure_rows(whole):
        grid.add_row(name, *("" if figure is None else str(figure) for figure in figures))
    if grid.row_count:
        console().print(grid)
    for note in notes_on(whole):
        console().print(note)


def print_savings(savings: Sequence[Saving]) -> None:
    heads = "Units short>", "Peak people>", "Operator-shifts>", "Crew changes>", "Stock>"
    grid = table("Building ahead", "Days", *heads)
    for one in savings:
        grid.add_row(str(one.days or "as now"), *map(str, (one.shortfall, *one.figures[2:])))
    console().print(grid)
    console().print("These come from a shorter search than planning makes, so stock may differ in the plan.")
