"""`planner outlook`."""

from datetime import date
from typing import Any

import click
from click.core import ParameterSource

from planner.cli.arguments import (
    database,
    date_option,
    days_option,
    decimal_of,
    time_limit_option,
)
from planner.cli.horizon.headcount import print_headcount
from planner.cli.horizon.levelling import print_savings
from planner.cli.horizon.methods import print_copies, print_methods
from planner.cli.horizon.what_if import print_trainings, scenario_of, scenario_options
from planner.cli.terminal import console, json_option, print_json, progress_bar, say, table
from planner.domain.calendar import horizon
from planner.domain.errors import InputError
from planner.domain.headcount import PERIODS, By
from planner.domain.outlook import Outlook
from planner.schemas.outlook import OutlookSchema
from planner.schemas.reports import HeadcountPlanSchema
from planner.services.scenarios.headcount import a_year_from, plan_headcount
from planner.services.scenarios.outlook import look_ahead


@click.command()
@date_option
@days_option(14)
@click.option(
    "--by", type=click.Choice(PERIODS), help="Give a headcount plan. It is of twelve months without --days."
)
@click.option(
    "--absence",
    type=click.FloatRange(0, 90),
    help="With --by: the per cent who are usually absent.  [default: as in the past year]",
)
@click.option(
    "--trainings", type=click.IntRange(0, 20), default=3, show_default=True, help="At most so many."
)
@click.option("--no-building-ahead", is_flag=True, help="Do not work out what building ahead would save.")
@click.option("--no-methods", is_flag=True, help="Do not try other ways of working, or copies of stations.")
@scenario_options
@time_limit_option
@json_option
def outlook(
    day: date,
    days: int,
    trainings: int,
    no_building_ahead: bool,
    no_methods: bool,
    time_limit_s: float,
    as_json: bool,
    by: By | None = None,
    absence: float | None = None,
    **given: Any,
) -> None:
    """People needed against available, and the training that helps most. It takes what-if's changes too."""
    if by:
        asked = click.get_current_context().get_parameter_source("days") is not ParameterSource.DEFAULT
        dates = horizon(day, days) if asked else a_year_from(day)
        rate = None if absence is None else decimal_of("absence", str(absence)) / 100
        with progress_bar() as progress:
            plan = plan_headcount(database(), dates, by, rate, scenario_of(day, len(dates), given), progress)
        return print_json(HeadcountPlanSchema().dump(plan)) if as_json else print_headcount(plan)
    if absence is not None:
        raise InputError.at("absence", "is for a headcount plan, so it takes --by")
    with progress_bar() as progress:
        seen = look_ahead(
            database(),
            horizon(day, days),
            trainings=trainings,
            building_ahead=not no_building_ahead,
            methods=not no_methods,
            time_limit_s=time_limit_s,
            progress=progress,
            scenario=scenario_of(day, days, given),
        )
    return print_json(OutlookSchema().dump(seen)) if as_json else _print_outlook(seen, trainings)


def _print_outlook(seen: Outlook, trainings: int) -> None:
    grid = table("Outlook", "Date", "Shift", "Needed>", "Available>", "At work>", "Units short")
    for day in seen.days:
        short = "; ".join(f"{cell.cell} {cell.shortfall} ({cell.reason})" for cell in day.short_cells)
        note = "forecast missing" if day.forecast_missing and day.shifts else short
        rows = [
            (s.shift, str(s.needed), "" if s.available is None else str(s.available), str(s.working))
            for s in day.shifts
        ]
        for index, row in enumerate(rows or [("closed", "", "", "")]):
            grid.add_row("" if index else f"{day.date:%a} {day.date}", *row, "" if index else note)
    console().print(grid)
    print_trainings(seen.trainings)
    if seen.shortfall and trainings and not seen.trainings:
        say("No cross-training was found that would lessen the shortfall.")
    if seen.building_ahead:
        print_savings(seen.building_ahead)
    if seen.methods:
        print_methods(seen.methods)
    if seen.copies:
        print_copies(seen.copies)
    if not seen.complete:
        say("The time limit cut the search short; --time-limit gives it longer.")
