"""The lines of Pujo, El Khabous and Ounnar (2015), balanced again and set beside the printed cycle times."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass

from planner.balancing.ladder import ladders
from planner.bundled import PAPER
from planner.domain.balance import Balance, Ladders
from planner.domain.line import LAYOUTS, Layout, Line, Station


@dataclass(frozen=True)
class PaperLine:
    """A line of one of the paper's tables. Its time unit is read as a second."""

    table: int
    name: str
    printed_ms: Mapping[Layout, tuple[int, ...]]
    ours: Ladders

    def compared(self, layout: Layout) -> list[tuple[int, Balance]]:
        """Each printed cycle time, with the exact balance for the same crew."""
        return list(zip(self.printed_ms[layout], self.ours.of(layout), strict=True))


def paper_lines() -> list[PaperLine]:
    with (PAPER / "lines.csv").open(encoding="utf-8", newline="") as file:
        return [_balanced(row) for row in csv.DictReader(file)]


def _balanced(row: Mapping[str, str]) -> PaperLine:
    line = Line(tuple(map(Station, row["stations"].split(), _ms(row["times"]))))
    printed = {layout: _ms(row[f"printed_{layout}"]) for layout in LAYOUTS}
    return PaperLine(int(row["table"]), row["line"], printed, ladders(line, len(printed["L"])))


def _ms(seconds: str) -> tuple[int, ...]:
    return tuple(1000 * int(value) for value in seconds.split())
