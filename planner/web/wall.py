"""The wall's cells, cut into screens that need no scrolling."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

from planner.domain.plan import Assignment
from planner.services.floor.wall import WallCell

TILES = 8
_ROWS = 6


@dataclass(frozen=True)
class Tile:
    """A cell's crew, or as much of it as fits. `routes` are numbered."""

    shown: WallCell
    routes: Sequence[tuple[int, Assignment]] = ()
    continued: bool = False


def tiles(cells: Iterable[WallCell], counted: Collection[str] = ()) -> Iterator[Tile]:
    """The hourly figures of a `counted` cell take the room of one route."""
    for shown in cells:
        routes = list(enumerate(shown.run.assignments, 1)) if shown.run else []
        rows = _ROWS - (shown.cell.cell in counted)
        for first in range(0, len(routes) or 1, rows):
            yield Tile(shown, routes[first : first + rows], continued=first > 0)
