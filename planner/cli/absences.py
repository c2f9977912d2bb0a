"""`planner absence`."""

from datetime import date
from typing import Any

import click

from planner.cli.arguments import actor, database, date_option, named, named_or_at_work, period_options
from planner.cli.terminal import console, json_option, print_json, say, table
from planner.domain.roster import ABSENCE_REASONS
from planner.schemas.plant import AbsenceSchema
from planner.services.plant.dated_entries import absence_of, add_absence, remove_absence
from planner.services.plant.differences import times_of
from planner.services.plant.reads import entries_between


@click.group()
def absence() -> None:
    """Mark operators absent, or present again.

    With no --date it is for the operator's shift at work, which may be last night's, or else for today.
    """


@absence.command()
@click.argument("operator")
@period_options
@click.option("--reason", type=click.Choice(ABSENCE_REASONS), help="Only planners and admins see it.")
def add(operator: str, day: date, **rest: Any) -> None:
    """Mark an operator absent."""
    say(*add_absence(database(), actor(), absence_of(database(), operator, named(day), **rest)).changes.text)


@absence.command()
@click.argument("operator")
@period_options
def remove(operator: str, day: date, **rest: Any) -> None:
    """Mark an operator present at these dates and times."""
    back = absence_of(database(), operator, named(day), **rest)
    say(*remove_absence(database(), actor(), back).changes.text)


@absence.command("list")
@date_option
@json_option
def list_absences(day: date, as_json: bool) -> None:
    """List the absences from a date on."""
    day = named_or_at_work(day)
    found = sorted(entries_between(database(), "absences", day), key=lambda away: away.first)
    if as_json:
        print_json({"absences": AbsenceSchema(many=True).dump(found)})
        return
    grid = table("", "Operator", "From", "To", "Times", "Reason")
    for away in found:
        grid.add_row(away.operator, str(away.first), str(away.last), times_of(away), away.reason)
    console().print(grid)
