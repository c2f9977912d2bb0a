"""Giving every incoming cell its fixed station order and its ladders."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from planner.balancing.ladder import ladders
from planner.domain.balance import Ladders
from planner.domain.cell import Cell
from planner.domain.errors import Problem, refuse
from planner.domain.line import check_order, has_graph
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.files.options import option
from planner.wording import joined, say

OrderMethod = Literal["best", "levels"]
ORDER_METHODS: tuple[OrderMethod, ...] = ("best", "levels")

# Roughly what is done within ten seconds: stations to find an order for, and stations² to balance.
_QUICK_SEARCH = 30
_QUICK_BALANCING = 200_000


class TakesLongError(Exception):
    """The work was to be quick and would not be. Nothing was stored; run it as a job."""


@dataclass
class Layouts:
    """Finds orders and ladders, and remembers them in case the same change has to be prepared again.

    With `relayout`, a stored cell whose order no longer fits its stations gets a new one.
    """

    method: OrderMethod = "best"
    relayout: bool = False
    quick: bool = False
    progress: Progress = silent
    _orders: dict[Cell, tuple[str, ...]] = field(default_factory=dict, init=False)
    _ladders: dict[Cell, Ladders] = field(default_factory=dict, init=False)

    def ordered(self, plant: Plant, before: Plant | None) -> Plant:
        """A given order is taken and a stored one kept. Only a cell with neither gets one found."""
        stored = before.cell_by_code if before else {}
        cells, misfits = [], []
        for cell in plant.cells:
            if cell.order is None and (old := stored.get(cell.code)):
                faults = list(_misfits(cell, old.line.order))
                misfits += faults
                cell = cell if faults else replace(cell, order=old.order)
            cells.append(cell)
        if not self.relayout:
            refuse(misfits)
        searched = (len(cell.stations) for cell in cells if cell.order is None and self._searches(cell))
        if self.quick and sum(searched) > _QUICK_SEARCH:
            raise TakesLongError
        return replace(plant, cells=tuple(c if c.order else replace(c, order=self._find(c)) for c in cells))

    def balanced(self, plant: Plant, before: Plant | None) -> dict[str, Ladders]:
        """New ladders for the cells that need them."""
        stored = before.cell_by_code if before else {}
        changed = [cell for cell in plant.cells if not _same_ladders(cell, stored.get(cell.code))]
        if self.quick and sum(len(cell.stations) ** 2 for cell in changed) > _QUICK_BALANCING:
            raise TakesLongError
        for done, cell in enumerate(changed):
            self.progress(say("Balancing cell {cell}", cell=cell.code), done, len(changed))
            if cell not in self._ladders:
                self._ladders[cell] = ladders(cell.line, cell.max_operators)
        return {cell.code: self._ladders[cell] for cell in changed}

    def balanced_ahead(self, plant: Plant, before: Plant | None) -> list[tuple[Cell, Ladders]]:
        """For the cells as scheduled changes leave them, where that differs from what it was."""
        found = []
        for change in (one for one in plant.scheduled if "cells" in one.edits):
            then = plant.on(change.valid_from)
            balanced = self.balanced(then, before.on(change.valid_from) if before else plant)
            found += [
                (then.cell_by_code[code], own)
                for code, own in balanced.items()
                if (code,) in change.edits["cells"]
            ]
        return found

    def _searches(self, cell: Cell) -> bool:
        return self.method == "best" and has_graph(cell.stations) and not _stands(cell)

    def _find(self, cell: Cell) -> tuple[str, ...]:
        listed = cell.line.order
        if not has_graph(cell.stations) or (_stands(cell) and not any(check_order(cell.stations, listed))):
            return listed
        from planner.balancing.orders import best_order, levels_order

        def progress(_: str, done: int, total: int) -> None:
            self.progress(say("Finding the station order of cell {cell}", cell=cell.code), done, total)

        if cell not in self._orders:
            self._orders[cell] = (
                best_order(cell.line, max_operators=cell.max_operators, progress=progress)
                if self._searches(cell)
                else levels_order(cell.line)
            )
        return self._orders[cell]


def _stands(cell: Cell) -> bool:
    """Stations with coordinates stand on the floor already, so an import must not search for their places."""
    return any(station.x_m is not None for station in cell.stations)


def _same_ladders(cell: Cell, old: Cell | None) -> bool:
    return old is not None and (old.line, old.max_operators) == (cell.line, cell.max_operators)


def _misfits(cell: Cell, order: tuple[str, ...]) -> Iterator[Problem]:
    causes = [
        say("station {code!r} is removed", code=code) for code in order if code not in cell.station_by_code
    ]
    causes += [
        say("station {code!r} is new", code=code) for code in cell.station_by_code if code not in order
    ]
    causes = causes or [
        say("the stored order {cause}", cause=fault.cause) for fault in check_order(cell.stations, order)
    ]
    if causes:
        yield Problem(
            f"cells[{cell.code}].order",
            say(
                "{causes}. Machines do not move unasked: give the order, or allow a new one with {option}",
                causes=joined("; ", causes[:5]),
                option=option("relayout"),
            ),
        )


def with_order(cell: Cell, order: Sequence[str]) -> Cell:
    from planner.balancing.orders import reordered

    placed = {station.code: station for station in reordered(cell.line, order).stations}
    return replace(
        cell, order=tuple(order), stations=tuple(placed[station.code] for station in cell.stations)
    )
