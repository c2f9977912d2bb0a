"""`planner balance`: the ladders of one file, with no database."""

from dataclasses import replace
from decimal import Decimal, InvalidOperation

import click
from click.core import ParameterSource

from planner.balancing.free_order import free_ladders
from planner.balancing.ladder import ladders
from planner.balancing.orders import MOST_SECONDS, best_order, levels_order, reordered
from planner.cli.ladder_tables import print_free_order, print_ladders
from planner.cli.read_options import read_options
from planner.cli.terminal import json_option, print_json, progress_bar
from planner.domain import limits
from planner.domain.checks import check_range
from planner.domain.errors import InputError, Problem, refuse
from planner.domain.line import Layout, Walking, check_order
from planner.files.lines import read_line
from planner.files.options import ReadOptions
from planner.files.source import Source
from planner.schemas.balance import FreeStepSchema, LaddersSchema
from planner.schemas.base import load
from planner.schemas.cell import WalkingSchema

_CREW = click.IntRange(1, limits.OPERATORS_PER_CELL)


def _time_limit(_: click.Context, option: click.Parameter, value: float | None) -> float | None:
    """click.FloatRange would let `nan` through."""
    if value is not None:
        refuse(check_range(option.opts[0], Decimal(str(value)), 0, MOST_SECONDS))
    return value


def _decimal(_: click.Context, __: click.Parameter, text: str | None) -> Decimal | None:
    try:
        return None if text is None else Decimal(text)
    except InvalidOperation:
        raise click.BadParameter(f"{text!r} is not a number such as 1.5") from None


@click.command()
@click.argument("file")
@click.option(
    "--order",
    "method",
    type=click.Choice(["given", "levels", "best"], case_sensitive=False),
    default="best",
    show_default=True,
    help="As listed, by the paper's rule, or the best found. Stations without predecessors stay as listed,"
    " and without this option so do those that have a position.",
)
@click.option(
    "--layout",
    type=click.Choice(["L", "U"], case_sensitive=False),
    metavar="[L|U]",
    default="U",
    show_default=True,
    help="The layout that `best` optimises for, and in which the stations' coordinates hold.",
)
@click.option(
    "--operators", type=_CREW, help="The largest crew.  [default: until the bottleneck, 50 at most]"
)
@click.option(
    "--caravan", type=_CREW, default=1, help="The most people who may follow each other on a route."
)
@click.option("--seconds", type=float, callback=_time_limit, help="Search this long for the best order.")
@click.option("--seed", type=click.IntRange(0), default=0, help="Seed of the search for the best order.")
@click.option("--routes", type=_CREW, help="The crew whose routes are printed.  [default: the largest]")
@click.option("--walking", is_flag=True, help="Count walking. Each of the next three options does so too.")
@click.option(
    "--pitch", callback=_decimal, metavar="M", help=f"Between stations.  [default: {Walking.pitch_m}]"
)
@click.option("--aisle", callback=_decimal, metavar="M", help=f"Across the U.  [default: {Walking.aisle_m}]")
@click.option("--speed", callback=_decimal, metavar="M/S", help=f"On foot.  [default: {Walking.speed_m_s}]")
@click.option("--free-order", is_flag=True, help="Also solve the paper's MILPs, which reorder for each crew.")
@click.option(
    "--solve-seconds",
    type=float,
    callback=_time_limit,
    default=10,
    show_default=True,
    help="The time limit of each MILP.",
)
@json_option
@read_options
def balance(
    file: str,
    method: str,
    layout: Layout,
    operators: int | None,
    caravan: int,
    seconds: float | None,
    seed: int,
    routes: int | None,
    walking: bool,
    pitch: Decimal | None,
    aisle: Decimal | None,
    speed: Decimal | None,
    free_order: bool,
    solve_seconds: float,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Balance FILE as a straight line and as a U, for every crew.

    FILE is a stations table, or a precedence graph as .IN2 or .alb.
    """
    spacing = _walking(walking, pitch_m=pitch, aisle_m=aisle, speed_m_s=speed)
    if spacing and free_order:
        raise InputError.at("--free-order", "the paper's models neglect walking; leave out one or the other")
    if options.save_mapping:
        raise InputError.at("--save-mapping", "only `planner import` saves one")
    if options.mapping:
        # Only then does it need the database, or the time to load its modules.
        from planner.cli.arguments import database
        from planner.services.files.mappings import with_mappings

        options = with_mappings(database(), options)
    read = read_line(Source.from_path(file), options)
    if not as_json or read.report.skipped or read.report.warnings or read.others:
        click.echo("\n".join(text for each in (read.report, *read.others) for text in each.lines()), err=True)
    if read.placed and click.get_current_context().get_parameter_source("method") is ParameterSource.DEFAULT:
        method = "given"
    line = replace(read.line, layout=layout, walking=spacing, caravan=caravan)
    if method == "given":
        faults = check_order(line.stations, line.order)
        refuse(Problem(file, f"the listing {fault.cause}; use --order levels or best") for fault in faults)
    with progress_bar() as progress:
        if method == "best":
            order = best_order(line, max_operators=operators, seconds=seconds, seed=seed, progress=progress)
        else:
            order = levels_order(line) if method == "levels" else line.order
        fixed = ladders(reordered(line, order), operators, progress)
        free = free_ladders(fixed, solve_seconds, progress) if free_order else None
    if as_json:
        document = LaddersSchema().dump(fixed)
        if free:
            document["free_order"] = {name: FreeStepSchema(many=True).dump(free[name]) for name in free}
        print_json(document)
        return
    print_ladders(fixed, routes or len(fixed.own))
    if free:
        print_free_order(fixed, free)


def _walking(counted: bool, **spacing: Decimal | None) -> Walking | None:
    given = {name: value for name, value in spacing.items() if value is not None}
    return load(WalkingSchema(), given) if counted or given else None
