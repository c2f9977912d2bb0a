"""`planner serve` and `planner worker`."""

from typing import Any

import click

from planner.cli.arguments import actor, database
from planner.services.access.grants import first_admin_link
from planner.services.running.settings import Settings


def address_options(command: Any) -> Any:
    host = click.option("--host", default="127.0.0.1", show_default=True)
    port = click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True)
    return host(port(command))


@click.command()
@address_options
def serve(host: str, port: int) -> None:
    """Serve the API and the pages, and run the scheduler."""
    from planner.server import process

    settings, db = Settings.from_environment(), database()

    def announce(url: str) -> None:
        click.echo(f"Serving on {url} (API documentation: {url}/api/v1/docs)")
        if secret := first_admin_link(db, actor()):
            click.echo(f"Sign in as admin, once and within the hour: {url}/sign-in/{secret}")

    process.serve(db, settings, host, port, announce)


@click.command()
def worker() -> None:
    """Run the scheduler and the jobs alone, beside a WSGI server on app.py."""
    from planner.server import process

    process.work(database(), Settings.from_environment())
