"""A plant as table rows, and back."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from sqlalchemy import Table

from planner.domain.cell import Cell
from planner.domain.line import Station, Walking
from planner.domain.plant import Plant
from planner.domain.product import CellUse, Product
from planner.domain.roster import Absence, Neighbours, Operator
from planner.domain.shifts import Break, Shift
from planner.store.tables import plant as t

Row = Mapping[Any, Any]

TABLES = (
    t.shifts,
    t.closed_dates,
    t.cells,
    t.stations,
    t.products,
    t.product_cells,
    t.neighbours,
    t.operators,
    t.absences,
)
"""Each before those that refer to it."""

_CELL = ("code", "name", "layout", "efficiency", "priority", "max_operators")
_WALKING = ("pitch_m", "aisle_m", "speed_m_s")
_STATION = ("code", "name", "manual_ms", "machine_ms", "x_m", "y_m")
_OPERATOR = ("code", "name", "home", "shift")


def rows_of(plant: Plant) -> dict[Table, list[Row]]:
    return {
        t.shifts: _numbered(
            {
                "code": shift.code,
                "start_minute": shift.start,
                "end_minute": shift.end,
                "weekdays": shift.weekdays,
                "breaks": [(pause.start, pause.end) for pause in shift.breaks],
            }
            for shift in plant.shifts
        ),
        t.closed_dates: _numbered({"date": day} for day in plant.closed_dates),
        t.cells: _numbered(
            _columns(cell, _CELL) | _columns(cell.walking, _WALKING) | {"shifts": cell.shifts}
            for cell in plant.cells
        ),
        t.stations: [row for cell in plant.cells for row in _station_rows(cell)],
        t.products: _numbered(_columns(product, ("code", "name")) for product in plant.products),
        t.product_cells: [
            row
            for product in plant.products
            for row in _numbered(
                {"product": product.code, "manual_ms": dict(use.manual_ms)}
                | _columns(use, ("cell", "per_unit"))
                for use in product.cells
            )
        ],
        t.neighbours: _numbered(
            {"one": link.cells[0], "other": link.cells[1], "minutes": link.minutes}
            for link in plant.neighbours
        ),
        t.operators: _numbered(
            _columns(operator, _OPERATOR) | {"skills": dict(operator.skills)} for operator in plant.operators
        ),
        t.absences: _numbered(
            {"operator": away.operator, "first_date": away.first, "last_date": away.last}
            for away in plant.absences
        ),
    }


def plant_of(timezone: str, move_at_breaks: bool, rows: Mapping[Table, list[Row]]) -> Plant:
    """Each table's rows must come by position."""
    stations = _grouped(rows[t.stations], "cell")
    uses = _grouped(rows[t.product_cells], "product")
    return Plant(
        timezone=timezone,
        move_at_breaks=move_at_breaks,
        shifts=tuple(map(_shift, rows[t.shifts])),
        closed_dates=tuple(row["date"] for row in rows[t.closed_dates]),
        cells=tuple(_cell(row, stations[row["code"]]) for row in rows[t.cells]),
        products=tuple(_product(row, uses[row["code"]]) for row in rows[t.products]),
        neighbours=tuple(
            Neighbours((row["one"], row["other"]), row["minutes"]) for row in rows[t.neighbours]
        ),
        operators=tuple(map(_operator, rows[t.operators])),
        absences=tuple(
            Absence(row["operator"], row["first_date"], row["last_date"]) for row in rows[t.absences]
        ),
    )


def _station_rows(cell: Cell) -> list[Row]:
    place = {code: index for index, code in enumerate(cell.line.order)}
    return _numbered(
        _columns(station, _STATION)
        | {"cell": cell.code, "place": place[station.code], "after": station.after}
        for station in cell.stations
    )


def _shift(row: Row) -> Shift:
    breaks = tuple(Break(*pause) for pause in row["breaks"])
    return Shift(
        row["start_minute"],
        row["end_minute"],
        code=row["code"],
        weekdays=tuple(row["weekdays"]),
        breaks=breaks,
    )


def _cell(row: Row, stations: list[Row]) -> Cell:
    return Cell(
        **_picked(row, _CELL),
        stations=tuple(Station(**_picked(one, _STATION), after=tuple(one["after"])) for one in stations),
        order=tuple(one["code"] for one in sorted(stations, key=lambda one: one["place"])),
        shifts=None if row["shifts"] is None else tuple(row["shifts"]),
        walking=None if row["speed_m_s"] is None else Walking(**_picked(row, _WALKING)),
    )


def _product(row: Row, uses: list[Row]) -> Product:
    cells = tuple(CellUse(use["cell"], use["per_unit"], use["manual_ms"]) for use in uses)
    return Product(row["code"], cells, row["name"])


def _operator(row: Row) -> Operator:
    skills = {cell: skill if skill == "all" else tuple(skill) for cell, skill in row["skills"].items()}
    return Operator(**_picked(row, _OPERATOR), skills=skills)


def _columns(thing: object, names: Iterable[str]) -> dict[str, Any]:
    return {name: None if thing is None else getattr(thing, name) for name in names}


def _picked(row: Row, names: Iterable[str]) -> dict[str, Any]:
    return {name: row[name] for name in names}


def _numbered(rows: Iterable[dict[str, Any]]) -> list[Row]:
    return [row | {"position": position} for position, row in enumerate(rows)]


def _grouped(rows: Iterable[Row], column: str) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return groups
