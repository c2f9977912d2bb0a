"""The wall's cells, cut into screens that need no scrolling."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from planner.domain.plan import Assignment
from planner.services.floor.wall import WallCell

TILES = 8
_ROWS = 6
_NAME_LETTERS, _HEADING_LETTERS = 14, 22
"""What one line of a tile holds in full size. A name leaves room for a note of a move."""


@dataclass(frozen=True)
class Tile:
    """A cell's crew, or as much of it as fits. `routes` are numbered."""

    shown: WallCell
    routes: Sequence[tuple[int, Assignment]] = ()
    continued: bool = False

    @property
    def has_long_names(self) -> bool:
        names, cell = (one.name or one.operator or "" for _, one in self.routes), self.shown.cell
        return len(cell.cell + cell.name) > _HEADING_LETTERS or any(len(n) > _NAME_LETTERS for n in names)


def tiles(cells: Iterable[WallCell], counted: Collection[str] = ()) -> Iterator[Tile]:
    """The hourly figures of a `counted` cell take the room of one route."""
    for shown in cells:
        routes = list(enumerate(shown.run.assignments, 1)) if shown.run else []
        rows = _ROWS - (shown.cell.cell in counted)
        for first in range(0, len(routes) or 1, rows):
            yield Tile(shown, routes[first : first + rows], continued=first > 0)
