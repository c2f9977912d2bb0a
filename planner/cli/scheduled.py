"""`planner scheduled`."""

import click

from planner.cli.arguments import NUMBER, actor, database
from planner.cli.terminal import console, json_option, print_json, say, table
from planner.schemas.plant import StoredChangeSchema
from planner.services.plant.differences import edits_in_words
from planner.services.plant.edits import scheduled_changes, withdraw_change


@click.group()
def scheduled() -> None:
    """List or withdraw the changes that `import --valid-from` has scheduled."""


@scheduled.command("list")
@json_option
def list_changes(as_json: bool) -> None:
    """List the changes still to come, soonest first."""
    changes = scheduled_changes(database())
    if as_json:
        print_json({"scheduled": StoredChangeSchema(many=True).dump(changes)})
        return
    grid = table("Scheduled changes", "Id>", "Valid from", "What", "Becomes")
    for change in changes:
        for index, (place, value) in enumerate(edits_in_words(change)):
            grid.add_row(*("", "") if index else (str(change.id), str(change.valid_from)), place, value)
    if changes:
        console().print(grid)
    else:
        say("No change is scheduled.")


@scheduled.command()
@click.argument("change_id", metavar="ID", type=NUMBER)
def remove(change_id: int) -> None:
    """Withdraw a scheduled change."""
    say(*withdraw_change(database(), actor(), change_id).changes.text)
