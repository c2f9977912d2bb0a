"""`planner cover`."""

from datetime import date
from decimal import Decimal

import click

from planner.cli.arguments import NUMBER, SECONDS, actor, database, date_option, days_option
from planner.cli.terminal import console, json_option, print_json, progress_bar, say, table
from planner.domain.cover import MEASURE_KINDS, MEASURE_NAMES, Cover, MeasureKind, Mix, proof_in_words
from planner.domain.errors import InputError
from planner.schemas.cover import AppliedCoverSchema, CoverSchema
from planner.services.cover.applying import apply_cover, chosen, list_covers, undo_cover
from planner.services.cover.finding import find_cover
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.settings import Settings
from planner.store.paging import EVERYTHING

_LATEST = "latest"


@click.command()
@date_option
@days_option(14)
@click.option("--apply", is_flag=True, help="Store the measures, and plan the dates with them.")
@click.option("--only", type=click.Choice(MEASURE_KINDS), help="Take this kind alone, and not the mix.")
@click.option(
    "--undo", is_flag=False, flag_value=_LATEST, metavar="[ID]", help="Take back the latest cover, or this."
)
@click.option("--list", "listed", is_flag=True, help="List the covers that have been applied.")
@click.option(
    "--time-limit",
    "time_limit_s",
    type=SECONDS,
    default=lambda: Settings.from_environment().time_limit_s,
    help="For the whole search. Then the best so far is given, with its gap.  [default: 30]",
)
@json_option
def cover(
    day: date,
    days: int,
    apply: bool,
    only: MeasureKind | None,
    undo: str | None,
    listed: bool,
    time_limit_s: float,
    as_json: bool,
) -> None:
    """Find the cheapest overtime, extra shifts and temps that make up a shortfall."""
    if sum((apply, undo is not None, listed)) > 1:
        raise InputError.at("", "give only one of --apply, --undo and --list")
    if listed:
        return _list(as_json)
    if undo is not None:
        return _undo(None if undo == _LATEST else NUMBER(undo), time_limit_s, as_json)
    with progress_bar() as progress:
        found = find_cover(database(), day, days, time_limit_s, progress)
        shown = (
            apply_cover(database(), actor(), found, only, time_limit_s, progress)
            if apply
            else chosen(found, only)
        )
    return print_json(CoverSchema().dump(shown)) if as_json else _print_cover(shown)


def _undo(number: int | None, time_limit_s: float, as_json: bool) -> None:
    dates, told = undo_cover(database(), actor(), number)
    with progress_bar() as progress:
        planned = plan_dates(database(), actor(), dates, PlanChoices(time_limit_s), progress)
    short = sum(one.stored.revision.shortfall for one in planned)
    if as_json:
        print_json({"changes": told, "shortfall": short})
    else:
        say(*told, f"Undone. {dates[0]} to {dates[-1]} are planned again, with {short:,} units short.")


def _list(as_json: bool) -> None:
    applied = list_covers(database(), EVERYTHING).items
    if as_json:
        return print_json({"covers": AppliedCoverSchema(many=True).dump(applied)})
    grid = table("Applied covers", "Id>", "From", "To", "Measures>", "Cost>", "By")
    for one in applied:
        own, cost = one.cover, _money(one.cover.best.cost, one.cover.currency)
        grid.add_row(
            str(one.id), str(own.first), str(own.last), str(len(own.best.measures)), cost, one.created_by
        )
    return console().print(grid) if applied else say("No cover has been applied.")


def _money(amount: Decimal, currency: str | None) -> str:
    return f"{amount:,.2f} {currency or ''}".rstrip()


def _print_cover(cover: Cover) -> None:
    best, dates = cover.best, f"From {cover.first} to {cover.last}"
    if not cover.shortfall_before:
        return say(f"{dates} nothing is short.", *cover.warnings)
    say(f"{dates}, {cover.shortfall_before:,} units are short.", "")
    grid = table("", "Choice", "Cost>", "Still short>", "Gap>")
    mixes = {"Cheapest mix": best} if best.kinds[1:] else {}
    for name, mix in (mixes | {f"{MEASURE_NAMES[k]} alone": own for k, own in cover.alone.items()}).items():
        name += " (chosen)" * (mix.kinds == best.kinds and not mixes and len(cover.alone) > 1)
        grid.add_row(name, _money(mix.cost, cover.currency), f"{mix.shortfall_after:,}", f"{mix.gap:.1%}")
    console().print(grid)
    _print_mix(best, cover.currency)
    opened = dict.fromkeys((one.date, one.shift, one.cell) for one in best.measures if one.opens)
    opens = (f"Saturday {day} is opened for shift {shift} of cell {cell}." for day, shift, cell in opened)
    among = f"Among {MEASURE_NAMES[best.kinds[0]].lower()} alone: " * (not mixes and len(cover.alone) > 1)
    say(*opens, f"{among}{proof_in_words(best)}", *cover.warnings)
    if cover.applied:
        say(f"Stored as cover {cover.applied}, and planned as drafts. `planner cover --undo` takes it back.")
    else:
        say("Nothing is stored. --apply stores it." if best.measures else "No measure lessens the shortfall.")
    return None


def _print_mix(mix: Mix, currency: str | None) -> None:
    grid = table("Measures", "Date", "Cell", "Shift", "Measure", "Hours>", "People>", "Cost>", "Who")
    for one in mix.measures:
        grid.add_row(
            *(f"{one.date:%a} {one.date}", one.cell, one.shift, MEASURE_NAMES[one.kind]),
            *(f"{one.minutes // 60}:{one.minutes % 60:02}", str(one.people), _money(one.cost, currency)),
            ", ".join(one.operators),
        )
    left = table("Still short", "Date", "Cell", "Units>", "Reason")
    for own in mix.short:
        left.add_row(f"{own.date:%a} {own.date}", own.cell, f"{own.shortfall:,}", own.reason or "")
    for each in (each for each in (grid, left) if each.rows):
        console().print(each)
