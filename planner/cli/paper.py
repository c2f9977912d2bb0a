"""`planner paper`: the paper's tables beside ours."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import click
from rich.table import Table

from planner.balancing.paper import PaperLine, paper_lines
from planner.cli.ladder_tables import percent
from planner.cli.terminal import console, json_option, print_json, table
from planner.domain.balance import Balance
from planner.domain.line import LAYOUTS
from planner.domain.units import seconds


@click.command()
@json_option
def paper(as_json: bool) -> None:
    """Balance the lines of Pujo et al. (2015) again, and compare with the cycle times it prints."""
    lines = paper_lines()
    values = [(line, *pair) for line in lines for layout in LAYOUTS for pair in line.compared(layout)]
    errata = [_erratum(line, printed, ours) for line, printed, ours in values if printed != ours.cycle_ms]
    if as_json:
        print_json({"lines": list(map(_document, lines)), "values": len(values), "errata": errata})
        return
    screen = console()
    screen.print("Pujo, El Khabous and Ounnar (2015), doi:10.1108/IJLSS-07-2013-0038\n")
    for number, members in groupby(lines, key=lambda line: line.table):
        screen.print(_side_by_side(number, list(members)))
    screen.print(f"{len(values) - len(errata)} of {len(values)} cycle times agree; * marks the others.\n")
    grid = table("Errata", "Line", "Layout", "Operators>", "Printed>", "Exact>", "Why")
    for erratum in errata:
        grid.add_row(*map(str, erratum.values()))
    screen.print(grid)


def _side_by_side(number: int, lines: Sequence[PaperLine]) -> Table:
    grid = table(f"Table {number}: cycle times for 1, 2, … operators", "Line", "Layout", "Printed", "Ours")
    for line in lines:
        for layout in LAYOUTS:
            pairs = [(printed, ours.cycle_ms) for printed, ours in line.compared(layout)]
            sides = (
                " ".join(f"{seconds(pair[side])}{'*' * (pair[0] != pair[1])}" for pair in pairs)
                for side in (0, 1)
            )
            grid.add_row(line.name if layout == LAYOUTS[0] else "", layout, *sides)
    return grid


def _erratum(line: PaperLine, printed_ms: int, ours: Balance) -> dict[str, Any]:
    work_ms, crew = line.ours.line.work_ms, ours.operators
    if printed_ms > ours.cycle_ms:
        why = f"The same order allows loads of {', '.join(str(seconds(r.load_ms)) for r in ours.routes)}."
    elif printed_ms * crew < work_ms:
        why = f"{seconds(work_ms)} units of work over {crew} operators cannot take {seconds(printed_ms)}."
    else:
        why = "No balance of this order is so fast."
    return {
        "line": line.name,
        "layout": ours.layout,
        "operators": crew,
        "printed": seconds(printed_ms),
        "exact": seconds(ours.cycle_ms),
        "why": f"{why} The gain of U is {percent(line.ours.gain_of_u(crew), 0)}.",
    }


def _document(line: PaperLine) -> dict[str, Any]:
    return {
        "table": line.table,
        "line": line.name,
        "printed": {layout: [seconds(ms) for ms in line.printed_ms[layout]] for layout in LAYOUTS},
        "exact": {layout: [seconds(step.cycle_ms) for step in line.ours.of(layout)] for layout in LAYOUTS},
    }
