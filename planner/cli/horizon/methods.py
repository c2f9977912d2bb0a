"""The outlook's advice on ways of working and on copies of stations."""

from collections.abc import Sequence

from planner.cli.terminal import console, say, table
from planner.cli.times import rounding
from planner.domain.outlook import Copy, MethodSaving
from planner.services.scenarios.outlook import METHODS


def print_methods(methods: Sequence[MethodSaving]) -> None:
    columns = "Method", "People on the\nbusiest day>", "Operator-\nshifts>", "Units\nshort>", "Proven"
    grid = table("What other ways of working would save, each alone", *columns)
    for one in methods:
        saved = one.peak_operators_saved, one.operator_shifts_saved, one.shortfall_removed
        grid.add_row(METHODS[one.method][0], *map(str, saved), "yes" if one.proven else "no")
    console().print(grid)
    for one in methods:
        say(": ".join(METHODS[one.method]))
    if any(min(one.peak_operators_saved, one.operator_shifts_saved) < 0 for one in methods):
        say("A saving below zero puts more people to work, to close a shortfall.")
    say("")


def print_copies(copies: Sequence[Copy]) -> None:
    columns = "Cell", "One more of", "Least cycle s>", "Then s>", "Fewer units short>", "Days>"
    grid = table("Copies that would lift a bottleneck", *columns)
    for one in copies:
        cycles = one.cycle_ms, one.new_cycle_ms
        figures = *map(rounding(cycles), cycles), str(one.shortfall_removed), str(len(one.dates))
        grid.add_row(one.cell, " ".join(one.stations), *figures)
    console().print(grid)
