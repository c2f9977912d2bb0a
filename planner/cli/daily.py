"""`planner shift-change`, `downtime` and `overtime`."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

import click
from marshmallow import Schema

from planner.cli.arguments import SIGNED, actor, database, date_option, named_or_at_work, period_options
from planner.cli.terminal import console, json_option, print_json, say, table
from planner.domain.cell import Downtime, Overtime
from planner.domain.roster import ShiftChange
from planner.schemas.plant import DowntimeSchema, OvertimeSchema, ShiftChangeSchema
from planner.services.plant import dated_entries as daily
from planner.services.plant.reads import entries_between


@click.group("shift-change")
def shift_change() -> None:
    """Put an operator on another shift for one date."""


@shift_change.command("set")
@click.argument("operator")
@click.argument("shift", required=False)
@click.option("--off", is_flag=True, help="A day off, instead of a shift.")
@date_option
def set_change(operator: str, shift: str | None, off: bool, day: date) -> None:
    """Put an operator on a shift, or give them the day off."""
    if off == (shift is not None):
        raise click.UsageError("give either a SHIFT or --off")
    say(*daily.set_shift_change(database(), actor(), ShiftChange(operator, day, shift)).changes.text)


@shift_change.command("remove")
@click.argument("operator")
@date_option
def remove_change(operator: str, day: date) -> None:
    """Put an operator back on their rota or usual shift."""
    say(*daily.remove_shift_change(database(), actor(), operator, day).changes.text)


@shift_change.command("list")
@date_option
@json_option
def list_changes(day: date, as_json: bool) -> None:
    """List the shift changes from a date on."""
    found = sorted(entries_between(database(), "shift_changes", day), key=lambda c: c.date)
    _print("shift_changes", ShiftChangeSchema(), found, as_json, blank="day off")


@click.group()
def downtime() -> None:
    """Mark cells down, or up again. With no --date it is for the date at work."""


@downtime.command("add")
@click.argument("cell")
@period_options
@click.option("--station", help="Only a machine of this station is down.")
@click.option("--copies", type=int, help="How many of the station's copies are down.  [default: 1]")
def add_downtime(cell: str, day: date, last: date | None, **rest: Any) -> None:
    """Mark a cell down, or one of its machines."""
    day = named_or_at_work(day)
    say(*daily.add_downtime(database(), actor(), Downtime(cell, day, last or day, **rest)).changes.text)


@downtime.command("remove")
@click.argument("cell")
@period_options
@click.option("--station", help="The machines of this station, and not the cell.")
def remove_downtime(cell: str, day: date, last: date | None, **rest: Any) -> None:
    """Mark a cell up at these dates and times."""
    day = named_or_at_work(day)
    back = Downtime(cell, day, last or day, **rest)
    say(*daily.remove_downtime(database(), actor(), back).changes.text)


@downtime.command("list")
@date_option
@json_option
def list_downtime(day: date, as_json: bool) -> None:
    """List the downtime from a date on."""
    day = named_or_at_work(day)
    found = sorted(entries_between(database(), "downtime", day), key=lambda s: s.first)
    _print("downtime", DowntimeSchema(), found, as_json)


@click.group()
def overtime() -> None:
    """Keep a shift's last crew on in a cell. With no --date it is for the date at work."""


@overtime.command("set", context_settings=SIGNED)
@click.argument("cell")
@click.argument("shift")
@click.argument("minutes", type=int)
@date_option
def set_overtime(cell: str, shift: str, minutes: int, day: date) -> None:
    """Set the minutes that a cell runs on after a shift."""
    extra = Overtime(cell, named_or_at_work(day), shift, minutes)
    say(*daily.set_overtime(database(), actor(), extra).changes.text)


@overtime.command("remove")
@click.argument("cell")
@click.argument("shift")
@date_option
def remove_overtime(cell: str, shift: str, day: date) -> None:
    """Withdraw overtime."""
    say(*daily.remove_overtime(database(), actor(), cell, named_or_at_work(day), shift).changes.text)


@overtime.command("list")
@date_option
@json_option
def list_overtime(day: date, as_json: bool) -> None:
    """List the overtime from a date on."""
    day = named_or_at_work(day)
    found = sorted(entries_between(database(), "overtime", day), key=lambda o: o.date)
    _print("overtime", OvertimeSchema(), found, as_json)


def _print(part: str, schema: Schema, found: Sequence[object], as_json: bool, blank: str = "") -> None:
    rows: Iterable[dict[str, object]] = schema.dump(found, many=True)
    if as_json:
        print_json({part: rows})
        return
    columns = [field.data_key or name for name, field in schema.fields.items()]
    grid = table("", *map(str.capitalize, columns))
    for row in rows:
        grid.add_row(*(blank if row.get(name) is None else str(row[name]) for name in columns))
    console().print(grid)
