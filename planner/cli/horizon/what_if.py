"""`planner what-if`, and the options of a scenario, which the outlook takes too."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import reduce
from typing import Any, cast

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
    valid_from_option,
)
from planner.cli.plan_tables import print_comparison
from planner.cli.terminal import console, json_option, print_json, progress_bar, say, table
from planner.domain.calendar import horizon
from planner.domain.demand import ItemKind
from planner.domain.errors import InputError
from planner.domain.line import Layout
from planner.domain.outlook import Training
from planner.domain.roster import Absence
from planner.files.json_document import parse_json
from planner.files.options import ReadOptions
from planner.files.source import Source
from planner.schemas.answers import WhatIfSchema
from planner.schemas.base import load
from planner.schemas.plant import PlantSchema
from planner.schemas.reading import ReadOptionsSchema
from planner.services.files.imports import ImportChoices
from planner.services.plant.reads import get_plant
from planner.services.scenarios import what_if as scenarios
from planner.services.scenarios.scenario import Scenario, daily_demand

_OPTIONS = (
    click.option(
        "--cell",
        "cells",
        multiple=True,
        metavar="CELL=QUANTITY",
        help="Other demand given by cell, for each working date.",
    ),
    click.option(
        "--product",
        "products",
        multiple=True,
        metavar="PRODUCT=QUANTITY",
        help="Other product demand, for each working date.",
    ),
    click.option("--scale", default="1", metavar="FACTOR", help="Multiply the dates' demand, as by 1.1."),
    click.option("--absent", multiple=True, metavar="OPERATOR", help="On all of the dates."),
    click.option(
        "--away",
        multiple=True,
        metavar="OPERATOR=HH:MM-HH:MM",
        help="For part of each day; a time may be left out.",
    ),
    click.option("--present", multiple=True, metavar="OPERATOR"),
    click.option("--layout", "layouts", multiple=True, metavar="CELL=L|U"),
    click.option("--plant", "plant_file", metavar="FILE", help="A JSON plant file with any other changes."),
    click.option(
        "--import", "files", multiple=True, metavar="FILE", help="Any file that `planner import` reads."
    ),
    click.option(
        "--read",
        "reading",
        multiple=True,
        metavar="OPTION=VALUE",
        help="An option of `planner import`, as in date-order=dmy or prune=yes.",
    ),
    valid_from_option,
)


def scenario_options(command: Any) -> Any:
    """The command gets them as keywords, for `scenario_of`."""
    return reduce(lambda inner, option: option(inner), reversed(_OPTIONS), command)


def scenario_of(day: date, days: int, given: Mapping[str, Any]) -> Scenario:
    plant, dates = get_plant(database(), ()), horizon(day, days)
    quantities: dict[ItemKind, tuple[str, ...]] = {"cell": given["cells"], "product": given["products"]}
    document = parse_json(Source.from_path(given["plant_file"]).content) if given["plant_file"] else {}
    return Scenario(
        date=day,
        days=days,
        rows=[
            row
            for kind, texts in quantities.items()
            for item, quantity in pairs(f"--{kind}", texts)
            for row in daily_demand(plant, dates, kind, item, decimal_of(f"--{kind} {item}", quantity))
        ],
        scale=decimal_of("--scale", given["scale"]),
        absent=given["absent"],
        present=given["present"],
        absences=[_away(code, day, dates[-1], times) for code, times in pairs("--away", given["away"])],
        layouts={cell: cast(Layout, layout.upper()) for cell, layout in pairs("--layout", given["layouts"])},
        plant=load(PlantSchema(), document),
        files=[Source.from_path(file) for file in given["files"]],
        choices=replace(_choices(given["reading"]), valid_from=given["valid_from"]),
    )


def _choices(given: Iterable[str]) -> ImportChoices:
    """They are not flags of their own, since `--cell` means something else here."""
    options: dict[str, str] = {}
    for name, _, value in (text.partition("=") for text in given):
        name = name.lstrip("-").replace("-", "_")
        options[name] = f"{options[name]}; {value}" if name in options else value
    try:
        prune, relayout = (_flag(options, name) for name in ("prune", "relayout"))
        return ImportChoices(
            ReadOptions.from_mapping(load(ReadOptionsSchema(), options)), prune=prune, relayout=relayout
        )
    except InputError as error:
        raise error.within("--read") from None


def _flag(options: dict[str, str], name: str) -> bool:
    return bool(click.BOOL.convert(options.pop(name) or "yes", None, None)) if name in options else False


def _away(operator: str, first: date, last: date, times: str) -> Absence:
    start, dash, end = times.partition("-")
    if not dash:
        raise InputError.at(f"--away {operator}", f"must be HH:MM-HH:MM, HH:MM- or -HH:MM, not {times!r}")
    return Absence(operator, first, last, *(TIME.convert(t, None, None) if t else None for t in (start, end)))


@click.command("what-if")
@date_option
@days_option(1)
@scenario_options
@from_option
@time_limit_option
@json_option
def what_if(
    day: date, days: int, replan_from: int | None, time_limit_s: float, as_json: bool, **given: Any
) -> None:
    """Plan with changed input and compare with the current plans, storing nothing."""
    day = day if replan_from is None else named_or_at_work(day)
    scenario = replace(scenario_of(day, days, given), replan_from=replan_from)
    with progress_bar() as progress:
        answer = scenarios.what_if(database(), scenario, time_limit_s, progress)
    if as_json:
        print_json(WhatIfSchema().dump(answer))
        return
    say(*answer.changes)
    if any(one.plan.shifts and not one.forecast_missing for one in answer.days) or not answer.warnings:
        _print_answer(answer)
    say(*answer.warnings, "Nothing was stored.")


def _print_answer(answer: scenarios.WhatIf) -> None:
    if len(answer.days) == 1:
        print_comparison(
            answer.comparison, f"Revision {answer.revision}" if answer.revision else "Now", "What if"
        )
    else:
        grid = table(
            "What if", "Date", "People now>", "People>", "Needed>", "Available>", "Short now>", "Short>"
        )
        for one in (
            one for one in answer.days if one.plan.shifts or one.plan.shortfall or one.before.shortfall
        ):
            figures = (
                one.before.operators,
                one.plan.operators,
                one.needed,
                one.available,
                one.before.shortfall,
                one.plan.shortfall,
            )
            row = ["" if figure is None else str(figure) for figure in figures]
            grid.add_row(f"{one.date:%a} {one.date}", *["no forecast"] if one.forecast_missing else row)
        console().print(grid)
        say(f"Units short: {answer.shortfall_before:,} now, and {answer.shortfall_after:,} with the changes.")
    say(f"People needed{' on the busiest date' * (len(answer.days) > 1)}: {answer.people_needed:,}.")
    print_trainings(answer.trainings)
    if not all(plan.people_proven for plan in answer.plans):
        say("Checked, but not proven optimal; --time-limit gives it longer.")


def print_trainings(trainings: Sequence[Training]) -> None:
    advice = table(
        "Cross-training, each on top of those above", "Operator", "Cell", "Stations", "Units>", "Days"
    )
    for one in trainings:
        dates = ", ".join(map(str, one.dates))
        advice.add_row(one.operator, one.cell, " ".join(one.stations), str(one.shortfall_removed), dates)
    if trainings:
        console().print(advice)
