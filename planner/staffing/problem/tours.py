"""Tours: the ways in which one operator can spend a shift."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise, permutations
from typing import NamedTuple

import networkx as nx

from planner.domain.calendar import WorkedShift
from planner.domain.plant import Plant

Places = tuple[str | None, ...]
"""Someone's cell in each period of their shift, or None while they are off the cells."""


class Leg(NamedTuple):
    """A transfer, made before `period` starts."""

    period: int
    from_cell: str
    to_cell: str
    minutes: Decimal


class Tour(NamedTuple):
    places: Places
    legs: tuple[Leg, ...] = ()

    @property
    def whole_shift(self) -> bool:
        return len(set(self.places)) == 1

    @property
    def walk_ms(self) -> int:
        return sum(round(leg.minutes * 60_000) for leg in self.legs)


class Tours:
    """Lists tours, and remembers them, since many operators share a home and a reach."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._graph = nx.Graph()
        self._graph.add_nodes_from(plant.cell_by_code)
        self._graph.add_weighted_edges_from((*link.cells, link.minutes) for link in plant.neighbours)
        self._walks: dict[tuple[str, Decimal], dict[str, Decimal]] = {}
        self._known: dict[tuple[str, str, tuple[str, ...]], tuple[Tour, ...]] = {}

    def of(self, shift: WorkedShift, home: str, cells: Sequence[str]) -> tuple[Tour, ...]:
        """Every tour over `cells`, which are the home or its neighbours. Whole shifts come first."""
        key = (shift.code, home, tuple(cells))
        if key not in self._known:
            self._known[key] = tuple(self._list(shift, home, cells))
        return self._known[key]

    def _list(self, shift: WorkedShift, home: str, cells: Sequence[str]) -> Iterator[Tour]:
        pauses = _break_minutes(shift) if self._plant.move_at_breaks else []
        count = len(pauses) + 1
        # Without a roster nobody has a home, so it is the cell in which they start.
        firsts = [cell for cell in cells if self._plant.operators or cell == home]
        for cell in firsts:
            yield Tour((cell,) * count, self._from_home(0, home, cell))
        for period, pause in enumerate(pauses, 1):
            rest = count - period
            for cell in firsts:
                yield Tour((cell,) * period + (None,) * rest, self._from_home(0, home, cell))
                yield Tour((None,) * period + (cell,) * rest, self._from_home(period, home, cell))
            for first, second in permutations(cells, 2):
                walk = self._walks_from(first, max(pauses)).get(second) if first in firsts else None
                if walk is not None and walk <= pause:
                    legs = (*self._from_home(0, home, first), Leg(period, first, second, Decimal(walk)))
                    yield Tour((first,) * period + (second,) * rest, legs)

    def _from_home(self, period: int, home: str, cell: str) -> tuple[Leg, ...]:
        return () if cell == home else (Leg(period, home, cell, self._plant.walks[home][cell]),)

    def _walks_from(self, cell: str, longest: Decimal) -> dict[str, Decimal]:
        if (cell, longest) not in self._walks:
            self._walks[cell, longest] = nx.single_source_dijkstra_path_length(self._graph, cell, longest)
        return self._walks[cell, longest]


def _break_minutes(shift: WorkedShift) -> list[Decimal]:
    gaps = (after.start - before.end for before, after in pairwise(shift.stretches))
    return [Decimal(gap // timedelta(seconds=1)) / 60 for gap in gaps]
