"""`planner absence`."""

from datetime import date
from typing import Any

import click

from planner.cli.arguments import DATE, actor, database, date_option
from planner.cli.terminal import console, json_option, print_json, say, table
from planner.domain.roster import Absence
from planner.schemas.plant import AbsenceSchema
from planner.services.plant.absences import add_absence, remove_absence
from planner.services.plant.reads import get_plant


@click.group()
def absence() -> None:
    """Mark operators absent, or present again."""


def _span(command: Any) -> Any:
    last = click.option("--to", "last", type=DATE, help="The last date.  [default: the first]")
    return click.argument("operator")(date_option(last(command)))


@absence.command()
@_span
def add(operator: str, day: date, last: date | None) -> None:
    """Mark an operator absent."""
    say(*add_absence(database(), actor(), Absence(operator, day, last or day)).changes.text)


@absence.command()
@_span
def remove(operator: str, day: date, last: date | None) -> None:
    """Mark an operator present on these dates."""
    say(*remove_absence(database(), actor(), Absence(operator, day, last or day)).changes.text)


@absence.command("list")
@date_option
@json_option
def list_absences(day: date, as_json: bool) -> None:
    """List the absences from a date on."""
    found = sorted((a for a in get_plant(database()).absences if a.last >= day), key=lambda away: away.first)
    if as_json:
        print_json({"absences": AbsenceSchema(many=True).dump(found)})
        return
    grid = table("", "Operator", "From", "To")
    for away in found:
        grid.add_row(away.operator, str(away.first), str(away.last))
    console().print(grid)
