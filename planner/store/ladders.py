"""Each cell's stored ladders, and the cache of ladders for the product mixes that days have had."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, select, tuple_

from planner.domain.balance import Balance, Ladders, Route
from planner.domain.cell import Cell
from planner.domain.line import Line
from planner.store.digests import digest_of
from planner.store.tables.columns import now
from planner.store.tables.plant import balances, mix_ladders


def save_ladders(connection: Connection, by_cell: Mapping[str, Ladders]) -> None:
    """Replace these cells' ladders. Their cached mixes go, having been made from the old cell."""
    if not by_cell:
        return
    for table in (balances, mix_ladders):
        connection.execute(table.delete().where(table.c.cell.in_(by_cell)))
    rows = [row | {"cell": cell} for cell, ladders in by_cell.items() for row in _rows(ladders)]
    connection.execute(balances.insert(), rows)


def load_ladders(connection: Connection, cells: Sequence[Cell]) -> dict[str, Ladders]:
    query = select(balances).where(balances.c.cell.in_([cell.code for cell in cells]))
    rows = defaultdict(list)
    for row in connection.execute(query.order_by(balances.c.operators)).mappings():
        rows[row["cell"]].append(row)
    return {cell.code: _ladders(cell.line, rows[cell.code]) for cell in cells}


def load_mix_ladders(connection: Connection, lines: Mapping[str, Line]) -> dict[str, Ladders]:
    """The cached ladders of those cells that have been balanced for these times before."""
    if not lines:
        return {}
    keys = [(cell, _times_digest(line)) for cell, line in lines.items()]
    query = select(mix_ladders).where(tuple_(mix_ladders.c.cell, mix_ladders.c.times_digest).in_(keys))
    return {row.cell: _ladders(lines[row.cell], row.balances) for row in connection.execute(query)}


def save_mix_ladders(connection: Connection, by_cell: Mapping[str, Ladders]) -> None:
    cached = load_mix_ladders(connection, {cell: ladders.line for cell, ladders in by_cell.items()})
    rows = [
        {"cell": cell, "times_digest": _times_digest(one.line), "balances": _rows(one), "created_at": now()}
        for cell, one in by_cell.items()
        if cell not in cached
    ]
    if rows:
        connection.execute(mix_ladders.insert(), rows)


def forget_mix_ladders(connection: Connection, before: datetime) -> None:
    connection.execute(mix_ladders.delete().where(mix_ladders.c.created_at < before))


def _times_digest(line: Line) -> str:
    """Of every field of the stations but the name, so that a new field counts by itself."""
    return digest_of([vars(station) | {"name": ""} for station in line.stations])


def _rows(ladders: Ladders) -> list[dict[str, Any]]:
    return [
        vars(step) | {"operators": step.operators, "routes": list(map(_route_row, step.routes))}
        for step in (*ladders.L, *ladders.U)
    ]


def _route_row(route: Route) -> dict[str, Any]:
    """A ladder is at the standard pace."""
    return {name: value for name, value in vars(route).items() if name != "pace"}


def _ladders(line: Line, rows: Iterable[Mapping[Any, Any]]) -> Ladders:
    by_layout: dict[str, list[Balance]] = {"L": [], "U": []}
    for row in rows:
        routes = (
            Route(tuple(r["stations"]), r["manual_ms"], tuple(r["legs_ms"]), r.get("shared_by", 1))
            for r in row["routes"]
        )
        by_layout[row["layout"]].append(Balance(row["layout"], row["cycle_ms"], tuple(routes)))
    return Ladders(line, tuple(by_layout["L"]), tuple(by_layout["U"]))
