"""How a file, or one sheet of it, was understood."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from planner.domain.errors import Problem


@dataclass(frozen=True)
class Skipped:
    """Rows left out for one reason. `rows` holds the numbers of the first few."""

    why: str
    count: int
    rows: tuple[int, ...]

    def __str__(self) -> str:
        more = f" and {self.count - len(self.rows):,} more" if self.count > len(self.rows) else ""
        return f"row{'s' * (self.count > 1)} {', '.join(map(str, self.rows))}{more} ({self.why})"


@dataclass(frozen=True)
class TableReport:
    """`columns` is the header of each field. The `kind` of a sheet that was not read is `skipped`."""

    source: str
    kind: str
    sheet: str | None = None
    header_row: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    formats: Mapping[str, str] = field(default_factory=dict)
    rows_read: int = 0
    skipped: tuple[Skipped, ...] = ()
    warnings: tuple[str, ...] = ()

    def lines(self) -> list[str]:
        """The report in words: a heading, then indented details."""
        heading = self.source + (f", sheet {self.sheet!r}" if self.sheet else "")
        heading += f": {self.kind.replace('_', ' ')}"
        if self.rows_read or self.header_row:
            heading += f", {self.rows_read:,} row{'s' * (self.rows_read != 1)}"
        if self.header_row:
            heading += f" under the header on row {self.header_row}"
        details = {
            "Columns": ", ".join(
                name if name == header else f"{name} = {header!r}" for name, header in self.columns.items()
            ),
            "Read as": "; ".join(f"{name.replace('_', ' ')} {how}" for name, how in self.formats.items()),
            "Skipped": "; ".join(map(str, self.skipped)),
        }
        return [
            heading,
            *(f"  {title}: {text}" for title, text in details.items() if text),
            *(f"  Warning: {warning}" for warning in self.warnings),
        ]


class IncompleteRow(Problem):
    """It would bring in something new, and lacks what that needs."""
