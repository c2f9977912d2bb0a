"""The whole plant as one workbook, which imports again to an equal plant."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from planner.domain.cell import Cell
from planner.domain.demand import ForecastRow
from planner.domain.plant import Plant
from planner.domain.roster import Operator, Skill
from planner.domain.shifts import Shift, clock
from planner.files.exports import forecast_sheet
from planner.files.writing.sheets import Sheet, Written, as_workbook
from planner.files.writing.spelling import code, definitions, is_plain_header, listing, text

Row = Sequence[Written]
_WIDEST_MATRIX = 60
_WALKING = ("pitch_m", "aisle_m", "speed_m_s")


def write_plant_workbook(plant: Plant, rows: Sequence[ForecastRow] = ()) -> bytes:
    return as_workbook(plant_sheets(plant, rows))


def plant_sheets(plant: Plant, rows: Sequence[ForecastRow]) -> Iterator[Sheet]:
    settings = [("timezone", plant.timezone), ("move_at_breaks", "yes" if plant.move_at_breaks else "no")]
    yield Sheet("Settings", ("setting", "value"), settings)
    headers: Sequence[str] = ("shift", "start", "end", "weekdays", "breaks")
    spell = definitions(plant.shift_by_code)
    yield Sheet("Shifts", headers, [(spell(shift.code), *_shift(shift)) for shift in plant.shifts], headers)
    yield Sheet("Closed dates", ("closed date",), [(day,) for day in plant.closed_dates])
    headers = ("cell", "name", "layout", "efficiency", "priority", "max_operators", "shifts", *_WALKING)
    spell = definitions(plant.cell_by_code)
    yield Sheet(
        "Cells", headers, [(spell(c.code), *_cell(c, plant)) for c in plant.cells], ("cell", "shifts")
    )
    headers = ["cell", "station", "name", "manual_s", "machine_s", "after", "position", "x_m", "y_m"]
    stations = (row for cell in plant.cells for row in _stations(cell))
    yield Sheet("Stations", headers, stations, ("cell", "station", "after"))
    yield from _products(plant)
    links = ((code(link.cells[0]), code(link.cells[1]), link.minutes) for link in plant.neighbours)
    yield Sheet("Neighbours", ("cell", "neighbour", "minutes"), links, ("cell", "neighbour"))
    yield from _operators(plant)
    absences = ((code(away.operator), away.first, away.last) for away in plant.absences)
    yield Sheet("Absences", ("operator", "from", "to"), absences, ("operator",))
    # Past rows can outlive their cell, product or shift, and would then be refused.
    known = {"cell": set(plant.cell_by_code), "product": set(plant.product_by_code)}
    yield forecast_sheet(
        [row for row in rows if row.item in known[row.kind] and row.shift in (None, *plant.shift_by_code)]
    )


def _seconds(ms: int) -> Decimal:
    return Decimal(ms) / 1000


def _shift(shift: Shift) -> Row:
    breaks = ", ".join(f"{clock(pause.start)}-{clock(pause.end)}" for pause in shift.breaks)
    return clock(shift.start), clock(shift.end), ", ".join(shift.weekdays) or "none", breaks


def _cell(cell: Cell, plant: Plant) -> Row:
    shifts = None if cell.shifts is None else listing(cell.shifts, plant.shift_by_code)
    walk = cell.walking
    walking = (walk.pitch_m, walk.aisle_m, walk.speed_m_s) if walk else (None, None, None)
    return text(cell.name), cell.layout, cell.efficiency, cell.priority, cell.max_operators, shifts, *walking


def _stations(cell: Cell) -> Iterator[Row]:
    spell = definitions(cell.station_by_code)
    position = {station: place for place, station in enumerate(cell.order or (), 1)}
    awkward = [station for station in cell.station_by_code if "," in station or "，" in station]
    for station in cell.stations:
        yield (
            code(cell.code),
            spell(station.code),
            text(station.name),
            _seconds(station.manual_ms),
            _seconds(station.machine_ms) or None,
            listing(station.after, awkward) if station.after else None,
            position.get(station.code),
            station.x_m,
            station.y_m,
        )


def _products(plant: Plant) -> Iterator[Sheet]:
    spell = definitions(plant.product_by_code)
    uses = [(product, use) for product in plant.products for use in product.cells]
    made = ((spell(product.code), text(product.name), code(use.cell), use.per_unit) for product, use in uses)
    yield Sheet("Products", ("product", "name", "cell", "per_unit"), made, ("product", "cell"))
    times = (
        (code(product.code), code(use.cell), code(station), _seconds(ms))
        for product, use in uses
        for station, ms in use.manual_ms.items()
    )
    headers = ("product", "cell", "station", "manual_s")
    yield Sheet("Product times", headers, times, headers[:3])


def _operators(plant: Plant) -> Iterator[Sheet]:
    """Skills are a matrix where that is easy to read, and otherwise a sheet of their own."""
    spell = definitions(plant.operator_by_code)
    cells = list(plant.cell_by_code)
    plain = len(cells) <= _WIDEST_MATRIX and all(map(is_plain_header, cells))

    def skill(cell: str, given: Skill) -> str:
        stations = plant.cell_by_code[cell].station_by_code
        if given == "all":
            return next((word for word in ("all", "every", "*") if word not in map(str.lower, stations)), "")
        # A lone digit in a matrix could be a tick or a level.
        digit = plain and len(given) == 1 and given[0] in tuple("0123456789")
        return f'"{given[0]}"' if digit else listing(given, stations)

    def row(person: Operator) -> Row:
        matrix = (
            skill(cell, person.skills[cell]) if cell in person.skills else None for cell in cells if plain
        )
        return spell(person.code), text(person.name), code(person.home), code(person.shift), *matrix

    headers = ("operator", "name", "home", "shift", *(cells if plain else ()))
    yield Sheet("Operators", headers, map(row, plant.operators), headers)
    if not plain:
        skills = (
            (code(person.code), code(cell), skill(cell, given))
            for person in plant.operators
            for cell, given in person.skills.items()
        )
        headers = ("operator", "cell", "stations")
        yield Sheet("Skills", headers, skills, headers)
