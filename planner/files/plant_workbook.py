"""The whole plant as one workbook, which imports again to an equal plant."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import Any

from planner.domain.cell import Cell
from planner.domain.demand import ForecastRow
from planner.domain.plant import Plant
from planner.domain.roster import Operator, Skill
from planner.domain.shifts import Break, clock
from planner.files.exports import forecast_sheet
from planner.files.kinds.catalogue import KIND_BY_NAME
from planner.files.parts.calendar import SETTING_ROWS
from planner.files.parts.plain_columns import FORMS, in_seconds, plain_columns
from planner.files.schedule.scheduled_changes import scheduled_sheet
from planner.files.values.codes import Codes
from planner.files.values.words import OFF
from planner.files.writing.sheets import Sheet, Written, as_workbook
from planner.files.writing.spelling import code, definitions, is_plain_header, listing, text
from planner.schemas.cell import WalkingSchema

Row = Sequence[Any]
"""An item, then its values for the columns that are not written plainly."""
_WIDEST_MATRIX = 60
_WALKING = tuple(WalkingSchema().fields)


def write_plant_workbook(plant: Plant, rows: Sequence[ForecastRow] = ()) -> bytes:
    return as_workbook(plant_sheets(plant, rows))


def plant_sheets(plant: Plant, rows: Sequence[ForecastRow]) -> Iterator[Sheet]:
    # Those who may not see the rates get none, and rows of blanks would clear them on import.
    shown = (name for name in SETTING_ROWS if plant.costs or not name.startswith("costs."))
    settings = [(name, FORMS[type(SETTING_ROWS[name])].written(attrgetter(name)(plant))) for name in shown]
    yield Sheet("Settings", ("setting", "value"), settings)
    own: Sequence[str] = ("shift", "start", "end", "weekdays", "breaks", "date")
    yield Sheet("Shifts", own, _shifts(plant), own)
    yield Sheet("Closed dates", ("closed date",), [(day,) for day in plant.closed_dates])
    own = ("cell", "shifts", *_WALKING)
    yield _sheet("Cells", own, _cells(plant), own[:2])
    own = ("cell", "station", "after", "position", "machine_s")
    yield _sheet("Stations", own, (row for c in plant.cells for row in _stations(c)), own[:3])
    yield from _products(plant)
    own = ("cell", "neighbour")
    links = ((link, *map(code, link.cells)) for link in plant.neighbours)
    yield _sheet("Neighbours", own, links, own)
    yield from _operators(plant)
    absences = ((away, code(away.operator)) for away in plant.absences)
    yield _sheet("Absences", ("operator",), absences, ("operator", "start", "end"))
    yield from _dated(plant)
    yield from [scheduled_sheet(plant.scheduled)] if plant.scheduled else []
    # Past rows can outlive their cell, product or shift, and would then be refused.
    known = {"cell": set(plant.cell_by_code), "product": set(plant.product_by_code)}
    yield forecast_sheet(
        [row for row in rows if row.item in known[row.kind] and row.shift in (None, *plant.shift_by_code)]
    )


def _sheet(name: str, own: Sequence[str], rows: Iterable[Row], texts: Sequence[str]) -> Sheet:
    """The `own` columns and the plain ones, in the order in which their kind of table lists them."""
    kind = KIND_BY_NAME[name.lower().replace(" ", "_")]
    plain = {column: (attribute, form) for column, attribute, form in plain_columns(kind) if form}
    headers = [column for column in dict.fromkeys((*kind.fields, *own)) if column in own or column in plain]

    def written(item: Any, *values: Written) -> list[Written]:
        row = {column: form.written(getattr(item, attribute)) for column, (attribute, form) in plain.items()}
        row.update(zip(own, values, strict=True))
        return [row[column] for column in headers]

    return Sheet(name, headers, (written(*row) for row in rows), texts)


def _shifts(plant: Plant) -> Iterator[Row]:
    spell = definitions(plant.shift_by_code)
    for shift in plant.shifts:
        usual = clock(shift.start), clock(shift.end), ", ".join(shift.weekdays) or "none"
        yield spell(shift.code), *usual, _breaks(shift.breaks), None
        for other in shift.hours:
            times = ["off", None] if other.start is None else [clock(other.start), clock(other.end or 0)]
            breaks = None if other.breaks is None else _breaks(other.breaks) or "none"
            yield (
                spell(shift.code),
                *times,
                ", ".join(other.weekdays),
                breaks,
                ", ".join(map(str, other.dates)),
            )


def _breaks(breaks: Iterable[Break]) -> str:
    return ", ".join(f"{clock(pause.start)}-{clock(pause.end)}" for pause in breaks)


def _dated(plant: Plant) -> Iterator[Sheet]:
    known = Codes("shift", plant.shift_by_code)
    off = next((word for word in ("off", "-", *sorted(OFF)) if not known.knows(word)), "off")
    spell = definitions(plant.rota_by_code)
    rotas = (
        (rota, spell(rota.code), ", ".join(listing([day]) if day else off for day in rota.days))
        for rota in plant.rotas
    )
    yield _sheet("Rotas", ("rota", "days"), rotas, ("rota", "days"))
    own: Sequence[str] = ("operator", "shift")
    changes = (
        (one, code(one.operator), code(one.shift) if one.shift else off) for one in plant.shift_changes
    )
    yield _sheet("Shift changes", own, changes, own)
    stops = ((stop, code(stop.cell), stop.station and code(stop.station)) for stop in plant.downtime)
    yield _sheet("Downtime", ("cell", "station"), stops, ("cell", "station", "start", "end"))
    own = ("cell", "date", "shift")
    extras = ((extra, code(extra.cell), extra.date, code(extra.shift)) for extra in plant.overtime)
    yield _sheet("Overtime", own, extras, ("cell", "shift"))


def _cells(plant: Plant) -> Iterator[Row]:
    spell = definitions(plant.cell_by_code)
    for cell in plant.cells:
        shifts = None if cell.shifts is None else listing(cell.shifts, plant.shift_by_code)
        yield cell, spell(cell.code), shifts, *(getattr(cell.walking, name, None) for name in _WALKING)


def _stations(cell: Cell) -> Iterator[Row]:
    spell = definitions(cell.station_by_code)
    position = {station: place for place, station in enumerate(cell.order or (), 1)}
    awkward = [station for station in cell.station_by_code if "," in station or "，" in station]
    for station in cell.stations:
        after = listing(station.after, awkward) if station.after else None
        machine = in_seconds(station.machine_ms) or None
        yield station, code(cell.code), spell(station.code), after, position.get(station.code), machine


def _products(plant: Plant) -> Iterator[Sheet]:
    spell = definitions(plant.product_by_code)
    uses = [(product, use) for product in plant.products for use in product.cells]
    made = (
        (use, spell(product.code), code(use.cell), text(product.name), product.safety_stock)
        for product, use in uses
    )
    yield _sheet("Products", ("product", "cell", "name", "safety_stock"), made, ("product", "cell"))
    times = (
        (code(product.code), code(use.cell), code(station), in_seconds(ms))
        for product, use in uses
        for station, ms in use.manual_ms.items()
    )
    headers = ("product", "cell", "station", "manual_s")
    yield Sheet("Product times", headers, times, headers[:3])
    parts = (
        (code(product.code), code(one.product), one.quantity, one.lead_days)
        for product in plant.products
        for one in product.components
    )
    headers = ("parent", "component", "quantity", "lead_days")
    yield Sheet("Components", headers, parts, headers[:2])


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

    def by_cell(field: str, given: Mapping[str, Any]) -> str:
        forms: dict[str, Callable[[str, Any], str]] = {
            "pace": lambda _, pace: f"{pace:f}",
            "restrictions": skill,
            "skills_until": lambda _, day: day.isoformat(),
        }
        return "; ".join(f"{listing([cell])}: {forms[field](cell, value)}" for cell, value in given.items())

    # Those who may not see restrictions get none, and a column of blanks would lift them on import.
    restricted = any(person.restrictions for person in plant.operators)
    by_cells = ("pace", *["restrictions"] * restricted, "skills_until")

    def row(person: Operator) -> Row:
        matrix = (
            skill(cell, person.skills[cell]) if cell in person.skills else None for cell in cells if plain
        )
        when = (each and code(each) for each in (person.shift, person.rota))
        terms = (by_cell(field, getattr(person, field)) for field in by_cells)
        return person, spell(person.code), code(person.home), *when, *terms, *matrix

    headers = ("operator", "home", "shift", "rota", *by_cells, *(cells if plain else ()))
    yield _sheet("Operators", headers, map(row, plant.operators), (*headers, "name"))
    if not plain:
        skills = (
            (code(person.code), code(cell), skill(cell, given))
            for person in plant.operators
            for cell, given in person.skills.items()
        )
        headers = ("operator", "cell", "stations")
        yield Sheet("Skills", headers, skills, headers)
