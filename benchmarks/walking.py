"""The gain of U over L once walking is counted, on the paper's lines in the paper's orders.

python -m benchmarks.walking
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from statistics import fmean

from benchmarks.reference_graphs import print_head, print_row
from planner.balancing.ladder import ladders
from planner.balancing.paper import PaperLine, paper_lines
from planner.domain.line import Walking

SPACINGS = {
    "No walking": None,
    "Pitch 1.2 m, aisle 1.5 m": Walking(),
    "Pitch 1.2 m, aisle 3 m": Walking(aisle_m=Decimal(3)),
    "Pitch 2.5 m, aisle 1.5 m": Walking(pitch_m=Decimal("2.5")),
}


def gains(lines: Sequence[PaperLine], walking: Walking | None) -> Iterator[float]:
    """In per cent, for every crew from 2 that the paper lists. Its time unit is read as a second."""
    for line in lines:
        found = ladders(replace(line.ours.line, walking=walking), len(line.ours.own))
        yield from (float(100 * found.gain_of_u(crew)) for crew in range(2, len(found.own) + 1))


def main() -> None:
    lines = paper_lines()
    cases, graphs = [line for line in lines if line.table == 2], [line for line in lines if line.table != 2]
    print_head("Lines and spacing", "Mean gain %", "Least", "Most", "U faster", "Equal", "L faster")
    for title, members in (("34 cases", cases), ("12 graphs", graphs)):
        for name, walking in SPACINGS.items():
            found = list(gains(members, walking))
            counts = sum(g > 0 for g in found), found.count(0), sum(g < 0 for g in found)
            print_row(
                [f"{title}: {name.lower()}", *(f"{of(found):.1f}" for of in (fmean, min, max)), *counts]
            )
    print_head("Mean gain %", *SPACINGS)
    for line in graphs:
        print_row([line.name, *(f"{fmean(gains([line], walking)):.1f}" for walking in SPACINGS.values())])


if __name__ == "__main__":
    main()
