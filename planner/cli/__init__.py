"""The `planner` command. Each subcommand is imported only when it runs, so that all start quickly."""

from importlib import import_module
from typing import Any

import click

from planner.cli.encoding import use_stand_ins
from planner.domain.errors import InputError
from planner.interpreter import collecting_rarely

COMMANDS = {
    "demo": "serve:demo",
    "balance": "balance:balance",
    "paper": "paper:paper",
    "template": "files:template",
    "import": "files:import_files",
    "scheduled": "scheduled:scheduled",
    "mapping": "files:mapping",
    "export": "files:export",
    "plan": "plans:plan",
    "show": "plans:show",
    "publish": "plans:publish",
    "revisions": "plans:revisions",
    "compare": "plans:compare",
    "cell": "identity:cell",
    "operator": "identity:operator",
    "absence": "absences:absence",
    "shift-change": "daily:shift_change",
    "downtime": "daily:downtime",
    "overtime": "daily:overtime",
    "holidays": "holidays:holidays",
    "pin": "pins:pin",
    "transfer": "pins:transfer",
    "forecast": "forecasts:forecast",
    "orders": "orders:orders",
    "promise": "orders:promise",
    "replay": "orders:replay",
    "actual": "horizon.counts:actual",
    "stock": "horizon.counts:stock",
    "levelling": "horizon.levelling:levelling",
    "outlook": "horizon.outlook:outlook",
    "cover": "horizon.cover:cover",
    "report": "report:report",
    "what-if": "horizon.what_if:what_if",
    "ladder": "layout:ladder",
    "relayout": "layout:relayout",
    "serve": "serve:serve",
    "worker": "serve:worker",
    "token": "tokens:token",
    "backup": "backup:backup",
    "restore": "backup:restore",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, name = COMMANDS[cmd_name].split(":")
        with collecting_rarely():
            command: click.Command = getattr(import_module(f"planner.cli.{module}"), name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        use_stand_ins()
        try:
            return super().invoke(ctx)
        except InputError as error:
            for problem in error.problems:
                click.echo(f"Error: {problem}", err=True)
            ctx.exit(2)
        except BrokenPipeError:
            raise  # Click ends quietly.
        except OSError as error:
            raise click.ClickException(str(error)) from None
        except Exception as error:
            from sqlalchemy.exc import OperationalError

            from planner.staffing.checker import BreachError
            from planner.store.database import cause_of

            if isinstance(error, OperationalError):
                raise click.ClickException(f"the database failed: {cause_of(error)}") from None
            if isinstance(error, BreachError):
                raise click.ClickException(
                    f"{error}. It was not stored; the fault is the planner's."
                ) from None
            raise


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="staffing-planner")
def main() -> None:
    """Least staffing, routes and transfers for production cells, from a demand forecast.

    The database is PLANNER_DATABASE_URL, or a SQLite file in your data folder.
    """
