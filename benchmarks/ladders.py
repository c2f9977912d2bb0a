"""The exact ladders against the paper's MILP on HiGHS, and on the largest line allowed.

python -m benchmarks.ladders
"""

import sys
from dataclasses import replace

from benchmarks.reference_graphs import graphs, paper_graphs, print_head, print_row, timed
from planner.balancing.ladder import ladder, ladders
from planner.balancing.milp import solve_milp
from planner.balancing.orders import levels_order, reordered
from planner.domain.line import Line, Walking

SOLVE_SECONDS = 10
LEAST_SPEED_UP = 1_000
LARGE_SECONDS = 60


def against_the_milp() -> bool:
    """Both solve the same problem: the U ladder of the paper's order, which the MILP is given as a chain."""
    print_head("Graph", "Balances", "Ladder ms", "MILP s", "Unproven", "Speed-up")
    rows = []
    for figures, line in paper_graphs():
        chain = Line(tuple(replace(station, after=()) for station in line.stations))
        with timed() as fast:
            steps = ladder(chain, "U", len(figures["exact"]["U"]))
        with timed() as slow:
            solves = [solve_milp(chain, "U", step.operators, SOLVE_SECONDS) for step in steps]
        for step, solved in zip(steps, solves, strict=True):
            if step.cycle_ms < solved.bound_ms or (
                solved.balance and solved.balance.cycle_ms < step.cycle_ms
            ):
                sys.exit(f"{figures['name']}, {step.operators} operators: the two methods disagree")
        rows.append((len(steps), fast.cpu, slow.cpu, sum(not s.proven for s in solves), fast.wall, slow.wall))
        _print_speeds(figures["name"], *rows[-1][:4])
    balances, fast_cpu, slow_cpu, unproven, fast_wall, slow_wall = map(sum, zip(*rows, strict=True))
    _print_speeds("Total, CPU time", balances, fast_cpu, slow_cpu, unproven)
    _print_speeds("Total, wall time", balances, fast_wall, slow_wall, unproven)
    return bool(slow_cpu >= LEAST_SPEED_UP * fast_cpu)


def _print_speeds(name: str, balances: int, fast: float, slow: float, unproven: int) -> None:
    # Windows counts CPU time in steps of 16 ms, so a ladder may seem to take none.
    speed_up = f"{slow / fast:,.0f}" if fast else "-"
    print_row([name, balances, f"{1000 * fast:.1f}", f"{slow:.2f}", unproven, speed_up])


def on_the_largest_line() -> bool:
    name, line = list(graphs().items())[-1]
    print_head(name, "Operators", "CPU s", "Wall s")
    walls = {}
    for walking in (None, Walking()):
        for operators in (30, 100):
            with timed() as spent:
                ladders(replace(reordered(line, levels_order(line)), walking=walking), operators)
            walls[walking, operators] = spent.wall
            print_row(
                ["Walking" if walking else "No walking", operators, f"{spent.cpu:.1f}", f"{spent.wall:.1f}"]
            )
    return walls[None, 30] <= LARGE_SECONDS


if __name__ == "__main__":
    if not all([against_the_milp(), on_the_largest_line()]):
        sys.exit(f"Missed: {LEAST_SPEED_UP:,} times the MILP's speed, or 30 operators in {LARGE_SECONDS} s")
