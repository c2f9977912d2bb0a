"""`planner outlook` and `planner what-if`."""

from datetime import date
from typing import cast

import click

from planner.cli.arguments import (
    TIME,
    database,
    date_option,
    days_option,
    decimal_of,
    from_option,
    named_or_at_work,
    pairs,
    time_limit_option,
)
from planner.cli.horizon.levelling import print_savings
from planner.cli.horizon.methods import print_copies, print_methods
from planner.cli.plan_tables import print_comparison
from planner.cli.terminal import console, json_option, print_json, progress_bar, say, table
from planner.domain.calendar import horizon
from planner.domain.demand import ForecastRow, ItemKind
from planner.domain.errors import InputError
from planner.domain.line import Layout
from planner.domain.outlook import Outlook
from planner.domain.roster import Absence
from planner.domain.update import PlantUpdate
from planner.files.json_document import parse_json
from planner.files.source import Source
from planner.schemas.answers import WhatIfSchema
from planner.schemas.base import load
from planner.schemas.outlook import OutlookSchema
from planner.schemas.plant import PlantSchema
from planner.services.plans import what_if as scenarios
from planner.services.plans.outlook import look_ahead


@click.command()
@date_option
@days_option(14)
@click.option(
    "--trainings", type=click.IntRange(0, 20), default=3, show_default=True, help="At most so many."
)
@click.option("--no-building-ahead", is_flag=True, help="Do not work out what building ahead would save.")
@click.option("--no-methods", is_flag=True, help="Do not try other ways of working, or copies of stations.")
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
) -> None:
    """People needed against available, and the training that helps most."""
    with progress_bar() as progress:
        seen = look_ahead(
            database(),
            horizon(day, days),
            trainings=trainings,
            building_ahead=not no_building_ahead,
            methods=not no_methods,
            time_limit_s=time_limit_s,
            progress=progress,
        )
    if as_json:
        print_json(OutlookSchema().dump(seen))
    else:
        _print_outlook(seen, trainings)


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
    if seen.trainings:
        advice = table(
            "Cross-training, each on top of those above", "Operator", "Cell", "Stations", "Units>", "Days"
        )
        for one in seen.trainings:
            dates = ", ".join(map(str, one.dates))
            advice.add_row(one.operator, one.cell, " ".join(one.stations), str(one.shortfall_removed), dates)
        console().print(advice)
    elif seen.shortfall and trainings:
        say("No cross-training was found that would lessen the shortfall.")
    if seen.building_ahead:
        print_savings(seen.building_ahead)
    if seen.methods:
        print_methods(seen.methods)
    if seen.copies:
        print_copies(seen.copies)
    if not seen.complete:
        say("The time limit cut the search short; --time-limit gives it longer.")


@click.command("what-if")
@date_option
@click.option("--cell", "cells", multiple=True, metavar="CELL=QUANTITY", help="Other demand given by cell.")
@click.option(
    "--product", "products", multiple=True, metavar="PRODUCT=QUANTITY", help="Other product demand."
)
@click.option("--scale", default="1", metavar="FACTOR", help="Multiply all stored demand, as by 1.1.")
@click.option("--absent", multiple=True, metavar="OPERATOR")
@click.option(
    "--away",
    multiple=True,
    metavar="OPERATOR=HH:MM-HH:MM",
    help="For part of the day; a time may be left out.",
)
@click.option("--present", multiple=True, metavar="OPERATOR")
@click.option("--layout", "layouts", multiple=True, metavar="CELL=L|U")
@click.option("--plant", "plant_file", metavar="FILE", help="A JSON plant file with any other changes.")
@from_option
@time_limit_option
@json_option
def what_if(
    day: date,
    cells: tuple[str, ...],
    products: tuple[str, ...],
    scale: str,
    absent: tuple[str, ...],
    away: tuple[str, ...],
    present: tuple[str, ...],
    layouts: tuple[str, ...],
    plant_file: str | None,
    replan_from: int | None,
    time_limit_s: float,
    as_json: bool,
) -> None:
    """Plan with changed input and compare with the current plan, storing nothing."""
    day = day if replan_from is None else named_or_at_work(day)
    given: dict[ItemKind, tuple[str, ...]] = {"cell": cells, "product": products}
    scenario = scenarios.Scenario(
        date=day,
        rows=[
            ForecastRow(day, kind, item, decimal_of(f"--{kind} {item}", quantity))
            for kind, texts in given.items()
            for item, quantity in pairs(f"--{kind}", texts)
        ],
        scale=decimal_of("--scale", scale),
        absent=absent,
        present=present,
        absences=[_away(code, day, times) for code, times in pairs("--away", away)],
        replan_from=replan_from,
        layouts={cell: cast(Layout, layout.upper()) for cell, layout in pairs("--layout", layouts)},
        plant=load(PlantSchema(), parse_json(Source.from_path(plant_file).content))
        if plant_file
        else PlantUpdate(),
    )
    with progress_bar() as progress:
        answer = scenarios.what_if(database(), scenario, time_limit_s, progress)
    if as_json:
        print_json(WhatIfSchema().dump(answer))
    else:
        print_comparison(
            answer.comparison, f"Revision {answer.revision}" if answer.revision else "Now", "What if"
        )
        say("Nothing was stored.")


def _away(operator: str, day: date, times: str) -> Absence:
    start, dash, end = times.partition("-")
    if not dash:
        raise InputError.at(f"--away {operator}", f"must be HH:MM-HH:MM, HH:MM- or -HH:MM, not {times!r}")
    return Absence(operator, day, day, *(TIME.convert(t, None, None) if t else None for t in (start, end)))
