"""`planner pin` and `planner transfer`."""

from datetime import date
from typing import Any

import click

from planner.cli.arguments import NUMBER, SIGNED, actor, database, date_option
from planner.cli.terminal import console, json_option, print_json, say, table
from planner.domain import limits
from planner.domain.pins import Pin
from planner.schemas.answers import StoredPinSchema
from planner.services.plans.pins import add_pin, decide_transfer, overrule, remove_pin
from planner.services.plans.pointing import swap
from planner.services.plans.reads import get_pins
from planner.store.pins import StoredPin


def _storing(command: Any) -> Any:
    told = "In the place of an earlier pin on the same person or crew."
    return click.option("--replace", is_flag=True, help=told)(json_option(command))


def _store(new: Pin, replace: bool, as_json: bool) -> None:
    stored = overrule(database(), actor(), new).pins[0] if replace else add_pin(database(), actor(), new)
    _print(stored, as_json)


@click.group()
def pin() -> None:
    """Fix a person, a transfer or a headcount for a date."""


@pin.command()
@click.argument("operator")
@click.argument("cell")
@date_option
@click.option("--part-shift", is_flag=True, help="For at least one run, rather than the whole shift.")
@click.option("--station", help="On the route that has this station.")
@_storing
def assign(operator: str, cell: str, day: date, part_shift: bool, station: str | None, **how: bool) -> None:
    """Fix an operator to a cell, or to a route in it."""
    _store(Pin(day, "assign", cell, operator, part_shift=part_shift, station=station), **how)


@pin.command("swap")
@click.argument("operator")
@click.argument("other")
@date_option
@json_option
def swap_people(operator: str, other: str, day: date, as_json: bool) -> None:
    """Swap the routes of two people of the latest plan. One of them may be spare."""
    pins = swap(database(), actor(), day, operator, other).pins
    if as_json:
        print_json({"pins": StoredPinSchema(many=True).dump(pins)})
    for stored in () if as_json else pins:
        _print(stored, as_json)


@pin.command()
@click.argument("cell")
@click.option("--operator", help="This operator does not work in the cell.")
@click.option("--from-cell", help="Nobody whose home this is works in the cell.")
@date_option
@_storing
def forbid(cell: str, operator: str | None, from_cell: str | None, day: date, **how: bool) -> None:
    """Forbid a transfer into a cell."""
    _store(Pin(day, "forbid", cell, operator, from_cell), **how)


@pin.command(context_settings=SIGNED)
@click.argument("cell")
@click.argument("operators", type=int)
@click.option("--shift", help="Only in this shift, rather than in each.")
@date_option
@_storing
def headcount(cell: str, operators: int, shift: str | None, day: date, **how: bool) -> None:
    """Fix a cell's crew."""
    _store(Pin(day, "headcount", cell, operators=operators, shift=shift), **how)


@pin.command("list")
@date_option
@json_option
def list_pins(day: date, as_json: bool) -> None:
    """List the pins from a date on."""
    found = get_pins(database(), day, limits.LAST_DATE)
    if as_json:
        print_json({"pins": StoredPinSchema(many=True).dump(found)})
        return
    grid = table("", "Id>", "Date", "Pin", "Set by")
    for stored in found:
        grid.add_row(str(stored.id), str(stored.pin.date), str(stored.pin), stored.created_by)
    console().print(grid)


@pin.command()
@click.argument("pin_id", metavar="ID", type=NUMBER)
def remove(pin_id: int) -> None:
    """Remove a pin."""
    removed = remove_pin(database(), actor(), pin_id)
    say(f"Removed for {removed.date}: {removed}.")


@click.command()
@click.argument("decision", type=click.Choice(["accept", "reject"]))
@click.argument("operator")
@date_option
@click.option("--to", "to_cell", help="Which transfer, if the operator has two.")
@json_option
def transfer(decision: str, operator: str, day: date, to_cell: str | None, as_json: bool) -> None:
    """Accept or reject a suggested transfer, as a pin."""
    accept = decision == "accept"
    _print(decide_transfer(database(), actor(), day, operator, accept=accept, to_cell=to_cell), as_json)


def _print(stored: StoredPin, as_json: bool) -> None:
    if as_json:
        print_json(StoredPinSchema().dump(stored))
    else:
        say(f"Pin {stored.id} for {stored.pin.date}: {stored.pin}. Plan again to apply it.")
