"""`planner template` and `planner export`."""

from datetime import date
from pathlib import Path

import click

from planner.cli.arguments import DATE, database, days_option
from planner.domain.errors import ConflictError, InputError
from planner.services.files.exports import EXPORT_FORMATS, EXPORTS, export_file, template_file
from planner.store.plans import Which

_force = click.option("--force", is_flag=True, help="Overwrite the file if it exists.")


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path), default="plant.xlsx")
@_force
def template(file: Path, force: bool) -> None:
    """Write a workbook with an example plant to fill in and import."""
    if file.suffix.lower() != ".xlsx":
        raise InputError.at(str(file), "the template is a workbook, so its name must end in .xlsx")
    _write(file, template_file().content, force)


@click.command()
@click.argument("what", type=click.Choice(list(EXPORTS)))
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--date", "day", type=DATE, help="The first date.  [default: today; a whole forecast]")
@days_option(1)
@click.option("--published", is_flag=True, help="The published plans, rather than the latest.")
@_force
def export(what: str, file: Path, day: date | None, days: int, published: bool, force: bool) -> None:
    """Write the plant, forecast, ladders, plans or transfers to a file.

    The name's ending gives the format: .xlsx or .json for the plant, .xlsx or .csv for the rest.
    """
    ending = file.suffix.lower().removeprefix(".")
    if ending not in EXPORT_FORMATS:
        raise InputError.at(str(file), f"the name must end in .{' or .'.join(EXPORTS[what])}")
    which: Which = "published" if published else "latest"
    _write(file, export_file(database(), what, ending, day, days, which).content, force)


def _write(file: Path, content: bytes, force: bool) -> None:
    try:
        with file.open("wb" if force else "xb") as stream:
            stream.write(content)
    except FileExistsError:
        raise ConflictError.at(str(file), "exists already; --force overwrites it") from None
    except OSError as error:
        raise InputError.at(str(file), f"cannot be written: {error.strerror}") from None
    click.echo(f"Wrote {file}", err=True)
