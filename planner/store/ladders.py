"""Each cell's stored ladders, and a cache of those for other times: a day's mix, or another date's cell."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from functools import lru_cache
from typing import Any

from sqlalchemy import Connection, Text, cast, select, tuple_

from planner.balancing.ladder import ladders
from planner.domain.balance import Balance, Ladders, Route
from planner.domain.cell import Cell
from planner.domain.line import Layout, Line
from planner.store.digests import digest_of
from planner.store.plants import require_plant
from planner.store.tables.columns import now
from planner.store.tables.plant import balances, mix_ladders


def save_ladders(connection: Connection, by_cell: Mapping[str, Ladders]) -> None:
    """Of the cells as their tables now hold them."""
    if by_cell:
        connection.execute(balances.delete().where(balances.c.cell.in_(by_cell)))
        rows = [row | {"cell": cell} for cell, ladders in by_cell.items() for row in _rows(ladders)]
        connection.execute(balances.insert(), rows)


def find_ladders(
    connection: Connection, cells: Iterable[Cell], lines: Mapping[str, Line] = {}
) -> dict[str, Ladders]:
    """Those that have been balanced before, for a cell of any date with its own times or those of `lines`."""
    stored = require_plant(connection, ()).tables.cell_by_code
    own, other = {}, {}
    for cell in cells:
        line, old = lines.get(cell.code, cell.line), stored.get(cell.code)
        if old and (old.line, old.max_operators) == (line, cell.max_operators):
            own[cell.code] = line
        else:
            other[cell.code, _line_digest(cell, line)] = line
    rows = defaultdict(list)
    query = select(balances.c.cell, balances.c.layout, balances.c.cycle_ms, cast(balances.c.routes, Text))
    for code, *step in (
        connection.execute(query.where(balances.c.cell.in_(own)).order_by(balances.c.operators))
        if own
        else ()
    ):
        rows[code].append(_stored_balance(*step))
    found = {code: _ladders(line, rows[code]) for code, line in own.items()}
    cached = select(mix_ladders).where(tuple_(mix_ladders.c.cell, mix_ladders.c.times_digest).in_(other))
    for one in connection.execute(cached) if other else ():
        found[one.cell] = _ladders(
            other[one.cell, one.times_digest],
            (_balance(r["layout"], r["cycle_ms"], r["routes"]) for r in one.balances),
        )
    return found


def cache_ladders(connection: Connection, balanced: Iterable[tuple[Cell, Ladders]]) -> None:
    for cell, own in balanced:
        key = {"cell": cell.code, "times_digest": _line_digest(cell, own.line)}
        connection.execute(mix_ladders.delete().filter_by(**key))
        connection.execute(mix_ladders.insert().values(**key, balances=_rows(own), created_at=now()))


def _line_digest(cell: Cell, line: Line) -> str:
    """Of every field of the line but the stations' names, so that a new field counts by itself."""
    stations = [vars(station) | {"name": ""} for station in line.stations]
    return digest_of(
        [
            vars(line) | {"stations": stations, "walking": line.walking and vars(line.walking)},
            cell.max_operators,
        ]
    )


def forget_mix_ladders(connection: Connection, before: datetime) -> None:
    connection.execute(mix_ladders.delete().where(mix_ladders.c.created_at < before))


def _rows(ladders: Ladders) -> list[dict[str, Any]]:
    return [
        vars(step) | {"operators": step.operators, "routes": list(map(_route_row, step.routes))}
        for step in (*ladders.L, *ladders.U)
    ]


def _route_row(route: Route) -> dict[str, Any]:
    """A ladder is at the standard pace."""
    return {name: value for name, value in vars(route).items() if name != "pace"}


def _ladders(line: Line, steps: Iterable[Balance]) -> Ladders:
    by_layout: dict[str, list[Balance]] = {"L": [], "U": []}
    for step in steps:
        by_layout[step.layout].append(step)
    return Ladders(line, tuple(by_layout["L"]), tuple(by_layout["U"]))


def _balance(layout: Layout, cycle_ms: int, routes: Iterable[Mapping[str, Any]]) -> Balance:
    each = (
        Route(tuple(r["stations"]), r["manual_ms"], tuple(r["legs_ms"]), r.get("shared_by", 1))
        for r in routes
    )
    return Balance(layout, cycle_ms, tuple(each))


@lru_cache(maxsize=4096)
def _stored_balance(layout: Layout, cycle_ms: int, routes: str) -> Balance:
    """Every date of a horizon reads the same ones."""
    return _balance(layout, cycle_ms, json.loads(routes))


def ladders_of(connection: Connection, cells: Sequence[Cell]) -> dict[str, Ladders]:
    """Stored where they are, and otherwise balanced."""
    found = find_ladders(connection, cells)
    return {cell.code: found.get(cell.code) or ladders(cell.line, cell.max_operators) for cell in cells}
