"""`planner cell` and `planner operator`."""

import sys

import click

from planner.cli.arguments import actor, database
from planner.cli.terminal import json_option, print_json, say
from planner.schemas.identity import AnonymisedSchema
from planner.services.privacy import anonymising, renaming


@click.group()
def cell() -> None:
    """Give a cell another code."""


@cell.command("rename")
@click.argument("code")
@click.argument("new_code")
def rename_cell(code: str, new_code: str) -> None:
    """Give a cell another code, with its history. No plan goes stale."""
    renaming.rename_cell(database(), actor(), code, new_code)
    say(f"Cell {code} is now {new_code}.")


@click.group()
def operator() -> None:
    """Give an operator another code, or anonymise them."""


@operator.command("rename")
@click.argument("code")
@click.argument("new_code")
def rename_operator(code: str, new_code: str) -> None:
    """Give an operator another code, with their history. No plan goes stale."""
    renaming.rename_operator(database(), actor(), code, new_code)
    say(f"Operator {code} is now {new_code}.")


@operator.command()
@click.argument("code")
@click.option("--yes", is_flag=True, help="Do not ask first. Only a terminal is ever asked.")
@click.option("--revoke", is_flag=True, help="Also revoke the tokens in their name.")
@json_option
def anonymise(code: str, yes: bool, revoke: bool, as_json: bool) -> None:
    """Take a person's name and code out of everything stored, for good.

    It also works for someone who has been deleted. Plans keep their figures.
    """
    if not yes and sys.stdin.isatty():
        person = anonymising.find_person(database(), code)
        names = ", ".join(filter(None, (code, person.name, *person.aliases)))
        click.confirm(f"Take {names} out of everything stored? It cannot be undone.", abort=True, err=True)
    done = anonymising.anonymise(database(), actor(), code, revoke=revoke)
    if as_json:
        print_json(AnonymisedSchema().dump(done))
        return
    say(f"The person is now {done.code}. Plan revisions rewritten: {done.plans:,}.")
    if done.imports_dropped:
        say(f"Waiting imports that must be sent again: {done.imports_dropped:,}.")
    for token in done.tokens:
        say(f"Warning: token {token.id} bore their name. To end it: planner token revoke {token.id}")
    say("Backups, exports and webhook receivers still hold what they had.")
