"""`planner serve`, `worker` and `demo`."""

import os
import shlex
from dataclasses import replace
from typing import Any

import click

from planner.cli.arguments import actor, database
from planner.cli.plan_tables import print_summary
from planner.cli.terminal import progress_bar, say
from planner.services.access.tokens import create_link, create_token, first_admin_link
from planner.services.running.demo import ACTOR, demo_database, load_example
from planner.services.settings import Settings
from planner.store.engine import SETTING, data_folder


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


@click.command()
@click.option("--no-serve", is_flag=True, help="Stop after printing the summary.")
@address_options
def demo(no_serve: bool, host: str, port: int) -> None:
    """Plan two weeks of the example plant, and serve it.

    The demo has a database of its own, which starts afresh each time.
    """
    settings = Settings.from_environment()
    with demo_database(data_folder()) as db:
        with progress_bar() as progress:
            plans = [one.stored for one in load_example(db, progress=progress)]
        print_summary(plans)
        say("The demo's database starts afresh each time. To print a whole day, with routes and reasons:", "")
        say(f"  {_assignment(SETTING, db.name)}", f"  planner show --date {plans[0].revision.date}", "")
        if no_serve:
            return
        from planner.server import process

        def announce(url: str) -> None:
            token, secret = create_token(db, ACTOR, "demo", "admin")
            say(f"API: {url}/api/v1/docs, with the token {secret}", "Ctrl-C stops the server.", "")
            say(f"Open the planning board: {url}/sign-in/{create_link(db, token)}")

        process.serve(db, replace(settings, log_level="WARNING"), host, port, announce)


def _assignment(name: str, value: str) -> str:
    """To be pasted into a shell. The data folder of macOS has a space in its name."""
    return f'set "{name}={value}"' if os.name == "nt" else f"export {name}={shlex.quote(value)}"
