"""The quality and the time of `--order best` at its default effort.

python -m benchmarks.orders [SEED]
"""

import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from tempfile import TemporaryDirectory

from benchmarks.reference_graphs import graph_file, graphs, paper_graphs, print_head, print_row, timed
from planner.balancing.ladder import ladder_height
from planner.balancing.orders import best_order, levels_order, reordered
from planner.balancing.scoring import goal_of
from planner.domain.line import LAYOUTS

MOST_GAP = {"L": 3.7, "U": 0.40}
MOST_SECONDS, UP_TO_STATIONS = 10, 50


def gap(cycles: Sequence[float], bounds: Sequence[float]) -> float:
    """The mean excess of the cycle times over their bounds, in per cent."""
    return 100 * fmean(cycle / bound - 1 for cycle, bound in zip(cycles, bounds, strict=True))


def whole_command() -> bool:
    """What a user waits for: a new process, first with nothing compiled, then with numba's cache."""
    print_head("`planner balance` on SAWYER30", "CPU s", "Wall s")
    command = [sys.executable, "-m", "planner", "balance", str(graph_file("SAWYER30")), "--json"]
    walls = []
    with TemporaryDirectory() as cache:
        for name in ("First run, which compiles", "Later runs"):
            with timed() as spent:
                subprocess.run(
                    command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True, capture_output=True
                )
            walls.append(spent.wall)
            print_row([name, f"{spent.cpu:.1f}", f"{spent.wall:.1f}"])
    return max(walls) <= MOST_SECONDS


def on_the_papers_graphs(seed: int) -> bool:
    """Gaps to the free-order bound, over the crews from 2 that the paper lists."""
    columns = (f"{layout} {name}" for layout in LAYOUTS for name in ("paper", "best known", "ours", "CPU s"))
    print_head("Graph", "Stations", *columns)
    rows, slowest = [], 0.0
    for figures, in_papers_order in paper_graphs():
        row = []
        for layout in LAYOUTS:
            line = replace(graphs()[figures["name"]], layout=layout)
            bounds = figures["free_order_bound"][layout]
            with timed() as spent:
                order = best_order(line, max_operators=len(bounds), seed=seed)
            ours = [ms / 1000 for ms in goal_of(line, len(bounds)).cycles_of(reordered(line, order))]
            others = figures["exact"][layout][1:], figures["best_known_single_order"][layout][1:]
            row += [*(gap(cycles, bounds[1:]) for cycles in (*others, ours)), spent.cpu]
            slowest = max(slowest, spent.wall)
        rows.append(row)
        print_row([figures["name"], len(in_papers_order.stations), *(f"{value:.2f}" for value in row)])
    means = [fmean(column) for column in zip(*rows, strict=True)]
    print_row(["Mean", "", *(f"{value:.2f}" for value in means)])
    print(f"\nSlowest search: {slowest:.1f} s of wall time")
    return means[2] <= MOST_GAP["L"] and means[6] <= MOST_GAP["U"] and slowest <= MOST_SECONDS


def on_the_other_graphs(seed: int) -> bool:
    """Gaps to `lower_bound`, which is weaker than the free-order bound, over the whole default ladder."""
    columns = (f"{layout} {name}" for layout in LAYOUTS for name in ("levels", "ours", "CPU s"))
    print_head("Graph", "Stations", "Crews to", *columns)
    papers, rows, met = {figures["name"] for figures, _ in paper_graphs()}, [], True
    for name in (name for name in graphs() if name not in papers):
        row, listed = [], graphs()[name]
        most = ladder_height(reordered(listed, levels_order(listed)))
        for layout in LAYOUTS:
            line, goal = replace(listed, layout=layout), goal_of(listed, most)
            with timed() as spent:
                order = best_order(line, max_operators=most, seed=seed)
            before, after = (goal.cycles_of(reordered(line, one)) for one in (levels_order(line), order))
            row += [gap(before, goal.bounds), gap(after, goal.bounds), spent.cpu]
            met &= goal.score(after) <= goal.score(before)
            met &= len(line.stations) > UP_TO_STATIONS or spent.wall <= MOST_SECONDS
        rows.append(row)
        print_row([name, len(listed.stations), most, *(f"{value:.2f}" for value in row)])
    print_row(["Mean", "", "", *(f"{fmean(column):.2f}" for column in zip(*rows, strict=True))])
    return met


if __name__ == "__main__":
    chosen = int(sys.argv[1]) if sys.argv[1:] else 0
    if not all([whole_command(), on_the_papers_graphs(chosen), on_the_other_graphs(chosen)]):
        sys.exit(f"Missed: gaps of at most {MOST_GAP} per cent, or {MOST_SECONDS} s for a small graph")
