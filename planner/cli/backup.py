"""`planner backup` and `planner restore`."""

from pathlib import Path

import click

from planner.cli.arguments import actor, database
from planner.cli.terminal import say
from planner.services.running import backup as service


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def backup(file: Path) -> None:
    """Copy the whole database to one file, while the service runs."""
    say(f"Wrote {service.back_up(database(), file):,} rows of {database().name} to {file}.")


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Overwrite a database that is not empty.")
def restore(file: Path, replace: bool) -> None:
    """Load a backup into the database, SQLite or PostgreSQL."""
    count = service.restore(database(), actor(), file, replace=replace)
    say(f"Restored {count:,} rows from {file} into {database().name}.")
