"""`planner template`, `export`, `import` and `mapping`."""

import sys
from dataclasses import replace
from datetime import date
from pathlib import Path

import click

from planner.cli.arguments import DATE, actor, database, days_option, valid_from_option
from planner.cli.read_options import read_options
from planner.cli.terminal import json_option, print_json, progress_bar, say
from planner.domain.errors import ConflictError, InputError, UnconfirmedError
from planner.files.options import ReadOptions
from planner.files.source import Source
from planner.schemas.outcome import OutcomeSchema
from planner.schemas.reading import MappingSchema
from planner.services.files import imports, mappings
from planner.services.files.exports import EXPORT_FORMATS, EXPORTS, export_file, template_file
from planner.services.plant.changes import Outcome
from planner.services.plant.station_orders import ORDER_METHODS, OrderMethod
from planner.store.plans import Which
from planner.wording.languages import language, language_codes

_force = click.option("--force", is_flag=True, help="Overwrite the file if it exists.")


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path), default="plant.xlsx")
@click.option(
    "--language", "code", type=click.Choice(language_codes()), default="en", help="Of the instructions."
)
@_force
def template(file: Path, code: str, force: bool) -> None:
    """Write a workbook with an example plant to fill in and import."""
    if file.suffix.lower() != ".xlsx":
        raise InputError.at(str(file), "the template is a workbook, so its name must end in .xlsx")
    _write(file, template_file(language(code)).content, force)


@click.command()
@click.argument("what", type=click.Choice(list(EXPORTS)))
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option(
    "--date",
    "day",
    type=DATE,
    help="The first date, or the date whose plant it is.  [default: today; a whole forecast]",
)
@days_option(1)
@click.option("--published", is_flag=True, help="The published plans, rather than the latest.")
@click.option("--customer", help="For orders: only this customer's.")
@_force
def export(
    what: str,
    file: Path,
    day: date | None,
    days: int,
    published: bool,
    force: bool,
    customer: str | None = None,
) -> None:
    """Write the plant, forecast, orders, ladders, plans, transfers, roster, hours, actuals or report.

    The name's ending gives the format: .xlsx or .json for the plant, .xlsx or .csv for the rest.
    """
    ending = file.suffix.lower().removeprefix(".")
    if ending not in EXPORT_FORMATS:
        raise InputError.at(str(file), f"the name must end in .{' or .'.join(EXPORTS[what])}")
    which: Which = "published" if published else "latest"
    exported = export_file(database(), what, ending, day, days, which, customer)
    _write(file, exported.content, force)
    for warning in exported.warnings:
        click.echo(f"Warning: {warning}", err=True)


def _write(file: Path, content: bytes, force: bool) -> None:
    try:
        with file.open("wb" if force else "xb") as stream:
            stream.write(content)
    except FileExistsError:
        raise ConflictError.at(str(file), "exists already; --force overwrites it") from None
    except OSError as error:
        raise InputError.at(str(file), f"cannot be written: {error.strerror}") from None
    click.echo(f"Wrote {file}", err=True)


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
@click.option("--yes", is_flag=True, help="Confirm a release that leaves out most of a customer's orders.")
@valid_from_option
@read_options
@json_option
def import_files(
    files: tuple[str, ...],
    dry_run: bool,
    prune: bool,
    relayout: bool,
    order: OrderMethod,
    valid_from: date | None,
    options: ReadOptions,
    as_json: bool,
    yes: bool = False,
) -> None:
    """Import plant files and forecasts, all or nothing."""
    sources = [Source.from_path(file) for file in files]
    choices = imports.ImportChoices(options, dry_run, prune, relayout, order, valid_from, yes)
    try:
        outcome = _imported(sources, choices)
    except UnconfirmedError as error:
        if as_json or not (sys.stdin.isatty() and sys.stderr.isatty()):
            raise
        click.echo(str(error), err=True)
        if not click.confirm("Import it all the same?", err=True):
            raise ConflictError.at("replace_from", "was not confirmed, so nothing was stored") from None
        outcome = _imported(sources, replace(choices, yes=True))
    if as_json:
        print_json(OutcomeSchema().dump(outcome))
        return
    say(*(line for report in outcome.reports for line in report.lines()), "", *outcome.changes.text)
    if dry_run:
        say("Dry run: nothing was stored.")
    elif options.save_mapping:
        say(f"Saved the mapping {options.save_mapping!r}.")


def _imported(sources: list[Source], choices: imports.ImportChoices) -> Outcome:
    with progress_bar() as progress:
        return imports.import_files(database(), actor(), sources, choices, progress=progress)


@click.group()
def mapping() -> None:
    """List or remove the mappings that `import --save-mapping` has saved."""


@mapping.command("list")
@json_option
def list_mappings(as_json: bool) -> None:
    """List the saved mappings, with the options of each table."""
    saved = MappingSchema(many=True).dump(mappings.list_mappings(database()))
    if as_json:
        print_json({"mappings": saved})
        return
    for each in saved:
        tables = (
            " ".join(f'--{k.replace("_", "-")} "{v}"' for k, v in own.items()) for own in each["options"]
        )
        say(each["name"], *(f"  {flags}" for flags in tables if flags))
    if not saved:
        say("No mapping is saved.")


@mapping.command()
@click.argument("name")
def remove(name: str) -> None:
    """Remove a saved mapping."""
    mappings.remove_mapping(database(), actor(), name)
    say(f"Removed the mapping {name!r}.")
