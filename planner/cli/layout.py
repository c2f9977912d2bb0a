"""`planner ladder` and `planner relayout`."""

import shlex
from datetime import date
from itertools import zip_longest

import click

from planner.cli.arguments import DATE, SECONDS, actor, codes, database, valid_from_option
from planner.cli.ladder_tables import print_ladders
from planner.cli.terminal import console, json_option, print_json, progress_bar, say, table
from planner.cli.times import rounding
from planner.domain.units import counted
from planner.schemas.balance import LaddersSchema
from planner.schemas.outcome import OutcomeSchema
from planner.schemas.proposal import ProposalSchema
from planner.services.plant.edits import apply_layout
from planner.services.plant.reads import cell_ladders
from planner.services.plant.relayout import Proposal, Search, propose_layout


@click.command()
@click.argument("cell")
@click.option("--routes", type=int, metavar="N", help="Also show the routes of a crew of N.")
@click.option("--date", "day", type=DATE, help="As the cell is, or was, on this date.")
@json_option
def ladder(cell: str, routes: int | None, day: date | None, as_json: bool) -> None:
    """Show a stored cell's balances for every crew."""
    _, ladders = cell_ladders(database(), cell, day)
    if as_json:
        print_json(LaddersSchema().dump(ladders))
    else:
        print_ladders(ladders, routes)


@click.command()
@click.argument("cell")
@click.option("--weighted", is_flag=True, help="Favour the headcounts that the stored forecast uses.")
@click.option("--hold", multiple=True, metavar="STATION,...", help="Stations that stay in their places.")
@click.option("--seconds", type=SECONDS, help="Search this long, rather than a fixed number of steps.")
@click.option("--seed", type=click.IntRange(0, 2**31 - 1), default=0, help="Another seed, another search.")
@click.option("--apply", is_flag=True, help="Store the new order and its ladders.")
@click.option("--order", metavar="STATION,...", help="With --apply: store this order, with no search.")
@valid_from_option
@json_option
def relayout(
    cell: str,
    weighted: bool,
    hold: tuple[str, ...],
    seconds: float | None,
    seed: int,
    apply: bool,
    order: str | None,
    valid_from: date | None,
    as_json: bool,
) -> None:
    """Propose a better station order for a cell, and apply it."""
    if order is not None:
        if not apply:
            raise click.UsageError("--order goes with --apply")
        outcome = apply_layout(database(), actor(), cell, codes([order]), valid_from=valid_from)
        if as_json:
            print_json(OutcomeSchema().dump(outcome))
        else:
            say(*outcome.changes.text)
        return
    with progress_bar() as progress:
        proposal = propose_layout(database(), cell, Search(weighted, codes(hold), seconds, seed), progress)
    if apply:
        apply_layout(database(), actor(), cell, proposal.new.line.order, proposal.old.line.order, valid_from)
    if as_json:
        print_json({**ProposalSchema().dump(proposal), "applied": apply})
    else:
        _print_proposal(proposal, apply)


def _print_proposal(proposal: Proposal, applied: bool) -> None:
    say(*proposal.notes)
    if not proposal.moves:
        return
    steps = table(
        f"{proposal.old.line.layout} cycle times of {proposal.cell}", "Crew>", "Now s>", "New s>", "Shifts>"
    )
    for crew, both in enumerate(zip_longest(proposal.old.own, proposal.new.own), 1):
        shown = rounding(balance.cycle_ms for balance in both if balance)
        cycles = (shown(balance.cycle_ms) if balance else "" for balance in both)
        steps.add_row(str(crew), *cycles, str(proposal.old_need.headcounts[crew] or ""))
    moves = table("Stations that move", "Station", "From place>", "To place>")
    for move in proposal.moves:
        moves.add_row(move.station, str(move.from_place), str(move.to_place))
    console().print(steps, moves)
    old, new = proposal.old_need, proposal.new_need
    say(
        f"On {counted(proposal.forecast_days, 'day')} of forecast: "
        f"{old.operator_shifts} → {new.operator_shifts} operator-shifts "
        f"({proposal.operator_shifts_saved} saved), {old.shortfall} → {new.shortfall} units short."
    )
    order = shlex.quote(",".join(proposal.new.line.order))
    command = f"planner relayout {shlex.quote(proposal.cell)} --apply --order {order}"
    say("Applied." if applied else f"Nothing was stored. To apply it: {command}")
