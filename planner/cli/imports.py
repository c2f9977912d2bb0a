"""`planner import`."""

import click

from planner.cli.arguments import actor, database
from planner.cli.read_options import read_options
from planner.cli.terminal import json_option, print_json, progress_bar, say
from planner.files.options import ReadOptions
from planner.files.source import Source
from planner.schemas.outcome import OutcomeSchema
from planner.services.files import imports
from planner.services.plant.station_orders import ORDER_METHODS, OrderMethod


@click.command("import")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option("--dry-run", is_flag=True, help="Show how the files are understood and what would change.")
@click.option("--prune", is_flag=True, help="Delete what the files leave out of the lists that they hold.")
@click.option("--relayout", is_flag=True, help="Find a new order for a cell whose stored one no longer fits.")
@click.option(
    "--order",
    type=click.Choice(ORDER_METHODS),
    default="best",
    show_default=True,
    help="How a new cell with a precedence graph and no order gets one.",
)
@read_options
@json_option
def import_files(
    files: tuple[str, ...],
    dry_run: bool,
    prune: bool,
    relayout: bool,
    order: OrderMethod,
    options: ReadOptions,
    as_json: bool,
) -> None:
    """Import plant files and forecasts, all or nothing."""
    sources = [Source.from_path(file) for file in files]
    choices = imports.ImportChoices(options, dry_run, prune, relayout, order)
    with progress_bar() as progress:
        outcome = imports.import_files(database(), actor(), sources, choices, progress=progress)
    if as_json:
        print_json(OutcomeSchema().dump(outcome))
        return
    say(*(line for report in outcome.reports for line in report.lines()), "", *outcome.changes.text)
    if dry_run:
        say("Dry run: nothing was stored.")
