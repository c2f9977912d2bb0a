"""How long it takes to walk from one cell to another."""

from decimal import Decimal
from math import ceil

import networkx as nx

from planner.domain.plant import Plant


def walk_ms(minutes: Decimal) -> int:
    return ceil(minutes * 60_000)


class Walks:
    """Shortest paths over the neighbours, each worked out when it is first asked for."""

    def __init__(self, plant: Plant) -> None:
        self._graph = nx.Graph()
        self._graph.add_nodes_from(plant.cell_by_code)
        self._graph.add_weighted_edges_from((*link.cells, link.minutes) for link in plant.neighbours)
        self._direct = plant.walks
        self._longest = max((link.minutes for link in plant.neighbours), default=Decimal(0))
        self._near: dict[str, dict[str, Decimal]] = {}
        self.shortest_ms = min((walk_ms(link.minutes) for link in plant.neighbours), default=0)

    def minutes(self, start: str, end: str) -> Decimal | None:
        """None for cells that are further apart than two in anyone's reach can be."""
        if start not in self._near:
            self._near[start] = nx.single_source_dijkstra_path_length(self._graph, start, 2 * self._longest)
        return self._near[start].get(end)

    def ms(self, start: str, end: str) -> int | None:
        return None if (minutes := self.minutes(start, end)) is None else walk_ms(minutes)

    def around(self, cell: str) -> list[str]:
        """The cell and its direct neighbours."""
        return [cell, *self._direct[cell]]
