"""Ladders and routes as tables for people."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from rich.table import Table

from planner.balancing.free_order import FreeStep
from planner.balancing.handovers import hand_overs
from planner.cli.terminal import console, table
from planner.cli.times import Shown, rounding
from planner.domain.balance import Balance, Ladders, numbered
from planner.domain.errors import InputError
from planner.domain.line import LAYOUTS, Layout, Line

_HOUR_MS = 3_600_000


def print_ladders(ladders: Ladders, routes_for: int | None = None) -> None:
    """Both ladders side by side, then both layouts' routes for a crew of `routes_for`."""
    if routes_for is not None and not 1 <= routes_for <= len(ladders.own):
        raise InputError.at("routes", f"the ladder has 1 to {len(ladders.own)} operators, not {routes_for}")
    line, screen = ladders.line, console()
    shown = rounding([line.bottleneck.least_cycle_ms, *(step.cycle_ms for step in (*ladders.L, *ladders.U))])
    screen.print(f"Order: {' → '.join(line.order)}")
    screen.print(
        f"Manual work {shown(line.work_ms)} s; bottleneck {line.bottleneck.code} at "
        f"{shown(line.bottleneck.least_cycle_ms)} s; "
        f"walking {'counted' if line.walking else 'not counted'}.\n"
    )
    screen.print(_steps(ladders, shown))
    if routes_for is not None:
        for layout in sorted(LAYOUTS, key=lambda layout: layout != line.layout):
            screen.print(_routes(line, ladders.of(layout)[routes_for - 1], shown))


def print_free_order(ladders: Ladders, free: Mapping[Layout, Sequence[FreeStep]]) -> None:
    """The fixed order's cycle times beside those of an order chosen afresh for each crew."""
    columns = (f"{layout} {name}>" for layout in LAYOUTS for name in ("fixed s", "free s", "gain"))
    grid = table("If the stations were rearranged for each crew", "Crew>", *columns)
    for index in range(len(ladders.own)):
        figures = []
        for layout in LAYOUTS:
            fixed, step = ladders.of(layout)[index].cycle_ms, free[layout][index]
            shown = rounding([fixed, step.bound_ms, step.cycle_ms])
            found = f"{'' if step.proven else f'{shown(step.bound_ms)} to '}{shown(step.cycle_ms)}"
            figures += [shown(fixed), found, percent(1 - Fraction(step.cycle_ms, fixed))]
        grid.add_row(str(index + 1), *figures)
    console().print(grid)


def percent(share: Fraction | float, decimals: int = 1) -> str:
    return f"{float(100 * share):.{decimals}f} %"


def _steps(ladders: Ladders, shown: Shown) -> Table:
    columns = (f"{layout}\n{name}>" for layout in LAYOUTS for name in ("cycle s", "per h", "busy"))
    grid = table("Ladders", "Crew>", *columns, "U\ngain>", "Note")
    for crew in range(1, len(ladders.own) + 1):
        figures = []
        for step in (ladders.L[crew - 1], ladders.U[crew - 1]):
            hourly = f"{_HOUR_MS / step.cycle_ms:.1f}"
            figures += [shown(step.cycle_ms), hourly, percent(step.efficiency, 0)]
        grid.add_row(str(crew), *figures, percent(ladders.gain_of_u(crew)), _note(ladders, crew))
    return grid


def _note(ladders: Ladders, crew: int) -> str:
    marked: dict[str, list[Layout]] = {}
    for layout in LAYOUTS:
        if not ladders.adds_output(layout, crew):
            marked.setdefault("no more output", []).append(layout)
        elif ladders.at_bottleneck(ladders.of(layout)[crew - 1]):
            marked.setdefault("at bottleneck", []).append(layout)
    return "; ".join(f"{', '.join(layouts)}: {remark}" for remark, layouts in marked.items())


def _routes(line: Line, balance: Balance, shown: Shown) -> Table:
    title = f"{balance.layout} routes for a crew of {balance.operators}, cycle {shown(balance.cycle_ms)} s"
    grid = table(title, "Route>", "Stations", "Manual s>", "Walk s>", "Wait s>", "Hands over")
    passes = hand_overs(line, balance)
    for route, number in numbered(balance.routes).items():
        times = route.manual_ms, route.walk_ms, route.wait_ms(balance.cycle_ms)
        gives = (f"after {p.from_station} to route {p.to_route}" for p in passes if p.from_route == number)
        grid.add_row(
            str(number) + f"–{number + route.shared_by - 1}" * (route.shared_by > 1),
            " → ".join(route.stations) + f" (shared by {route.shared_by})" * (route.shared_by > 1),
            *(shown(ms) for ms in times),
            "; ".join(gives),
        )
    return grid
