"""`planner token`."""

import click

from planner.cli.arguments import actor, database
from planner.cli.terminal import console, json_option, print_json, say, table
from planner.domain.access import ROLES, Role
from planner.schemas.operations import TokenSchema
from planner.services.access import day_links
from planner.services.access import tokens as grants
from planner.services.access import tokens as reads
from planner.store.paging import EVERYTHING


@click.group()
def token() -> None:
    """Create, list and revoke the tokens of the API and the pages."""


@token.command()
@click.argument("name")
@click.option("--role", type=click.Choice(ROLES), required=True)
def create(name: str, role: Role) -> None:
    """Print a new token. It is stored hashed, and cannot be shown again."""
    click.echo(grants.create_token(database(), actor(), name, role)[1])


@token.command("list")
@json_option
def list_tokens(as_json: bool) -> None:
    """List the tokens."""
    found = reads.list_tokens(database(), EVERYTHING).items
    if as_json:
        print_json({"tokens": TokenSchema(many=True).dump(found)})
        return
    grid = table("", "Id>", "Name", "Role", "Created (UTC)", "Revoked (UTC)")
    for one in found:
        moments = (f"{at:%Y-%m-%d %H:%M}" if at else "" for at in (one.created_at, one.revoked_at))
        grid.add_row(str(one.id), one.name, one.role, *moments)
    console().print(grid)


@token.command()
@click.argument("name_or_id")
def revoke(name_or_id: str) -> None:
    """Revoke a token, and end its browser sessions."""
    found = reads.token_named(database(), name_or_id)
    warnings = [f"Warning: {grants.last_admin_warning(found)}"] * grants.is_last_admin(database(), found)
    grants.revoke_token(database(), actor(), found.id)
    say(f"Revoked token {found.id} ({found.name}).", *warnings)


@token.command()
@click.argument("name_or_id")
@click.option("--url", default="http://127.0.0.1:8000", show_default=True, help="Where the pages are served.")
def link(name_or_id: str, url: str) -> None:
    """Print a link that signs a browser in once, within the hour."""
    secret = grants.create_link(database(), reads.token_named(database(), name_or_id))
    click.echo(f"{url.rstrip('/')}/sign-in/{secret}")


@token.command("revoke-day-link")
@click.argument("operator", required=False)
@click.option("--all", "everyone", is_flag=True, help="Everyone's.")
def revoke_day_link(operator: str | None, everyone: bool) -> None:
    """Revoke the link on an operator's card. Their next card has a new one."""
    if everyone == (operator is not None):
        raise click.UsageError("give an operator's code, or --all")
    say(f"Links revoked: {day_links.revoke(database(), actor(), operator)}.")
