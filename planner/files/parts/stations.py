"""Tables of stations, and precedence graphs read as the stations of a cell."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from planner.domain import limits
from planner.domain.errors import unknown
from planner.domain.line import Station
from planner.files.grid import Value
from planner.files.parts.draft import Draft, Entry, opened
from planner.files.parts.product_columns import ProductColumns
from planner.files.parts.rows import cell_of_each_row, copy_row
from planner.files.tables.columns import numbers
from planner.files.tables.plain import read_columns
from planner.files.tables.recognition import is_figure
from planner.files.tables.table import Table
from planner.files.tables.times import read_times, stated_unit
from planner.files.tables.unrecognised import not_recognised
from planner.files.values.codes import Codes

Listing = dict[int, Entry]
"""The stations of one cell, by the index of their row."""


def read_stations(table: Table, draft: Draft) -> None:
    machine = set(table.raw("machine_s")) - {""}
    # A column headed just `machine` often holds the machine's name.
    if machine and not stated_unit(table.heading("machine_s")) and not any(map(is_figure, machine)):
        table.set_aside("machine_s")
    products = ProductColumns(table, draft)
    if not products.headings and set(table.fields) <= {"cell", "station", "name"} and table.others:
        hint = ". A column of one product's times is headed with its known code, or as: product CODE"
        table.fail(None, None, not_recognised(table.header) + hint)
        return
    own = [field for field in ("manual_s", "machine_s") if field in table]
    headings = [*map(table.heading, own), *products.headings]
    times = read_times(table, headings, table.fields.get("manual_s")) if headings else []
    columns = read_columns(table, manual_ms=None, machine_ms=None)
    columns |= {field[:-1] + "ms": values for field, values in zip(own, times, strict=False)}
    positions = numbers(table, "position")
    links = {field: table.raw(field) for field in ("after", "before") if field in table}
    codes = table.raw("station")
    for cell, indexes in _rows_by_cell(table, draft).items():
        listing = _list_stations(table, draft, cell, {index: codes[index] for index in indexes})
        _link(table, draft, cell, listing, links)
        for index, entry in listing.items():
            copy_row(table, index, columns, entry)
        products.copy(cell, listing, times[len(own) :])
        _order(table, draft, cell, listing, positions)
        _doubt_total(table, listing)
        draft.parts["cells"][cell].broken |= not table.failed.isdisjoint(indexes)


def _rows_by_cell(table: Table, draft: Draft) -> dict[str, list[int]]:
    """Beside a list of the cells, another code is a slip. Otherwise it is a new cell."""
    rows: dict[str, list[int]] = {}
    for index, cell in enumerate(
        cell_of_each_row(table, draft.codes("cells"), new=table.file_number not in draft.lists_cells)
    ):
        if cell is not None:
            rows.setdefault(cell, []).append(index)
    if len(rows) > limits.CELLS:
        table.fail(None, "cell", f"{len(rows):,} cells; the limit is {limits.CELLS:,}")
        return {}
    if draft.current:
        for cell in [cell for cell in rows if cell not in draft.parts["cells"]][:20]:
            hint = unknown("cell", cell, draft.current.cell_by_code).removeprefix(unknown("cell", cell, ()))
            table.warnings.append(f"cell {cell!r} is new{hint}")
    return rows


def _list_stations(table: Table, draft: Draft, cell: str, values: dict[int, Value]) -> Listing:
    owner = draft.edit("cells", cell, table.place(next(iter(values))))
    if len(values) > limits.STATIONS_PER_CELL:
        cause = f"cell {cell!r} has {len(values):,} stations; the limit is {limits.STATIONS_PER_CELL:,}"
        table.fail(list(values)[limits.STATIONS_PER_CELL], None, cause)
        return {}
    known = draft.stations(cell)
    listing: Listing = {}
    for index, value in values.items():
        try:
            code = known.define(value)
        except ValueError as error:
            table.fail(index, "station", str(error))
            continue
        if draft.claim(table, index, "station", ("stations", cell), code):
            listing[index] = _station(owner, code, table.place(index))
    _settle(draft, owner, list(listing.values()))
    return listing


def _station(owner: Entry, code: str, place: str) -> Entry:
    known = owner.values["stations"].get(code)
    entry = Entry({"code": code}, place) if known is None else replace(opened(known, place), place=place)
    owner.values["stations"][code] = entry
    return entry


def _settle(draft: Draft, owner: Entry, entries: list[Entry]) -> None:
    """A listing of all the stations also gives their sequence. One of a few leaves the rest in place."""
    stations = owner.values["stations"]
    draft.complete("stations", owner.values["code"])
    if draft.prune or len(entries) == len(stations):
        for entry in entries:
            stations[entry.values["code"]] = stations.pop(entry.values["code"])


def _link(table: Table, draft: Draft, cell: str, listing: Listing, links: dict[str, list[Value]]) -> None:
    stations = draft.parts["cells"][cell].values["stations"]
    known = Codes("station", stations)
    for entry in listing.values() if links else ():
        entry.values["after"] = ()
    for field, values in links.items():
        earlier: list[str] = []
        for index, entry in listing.items():
            code = entry.values["code"]
            try:
                blank = values[index] == "" or table.is_hopeless
                named = () if blank else known.parse_list(values[index], earlier if field == "after" else ())
            except ValueError as error:
                table.fail(index, field, f"station {code!r}: {error}")
                named = ()
            earlier.append(code)
            if field == "after":
                entry.values["after"] = named
                continue
            for later in (_station(draft.parts["cells"][cell], each, table.place(index)) for each in named):
                later.values["after"] = tuple(dict.fromkeys((*later.values.get("after", ()), code)))


def _order(table: Table, draft: Draft, cell: str, listing: Listing, positions: list[Decimal | None]) -> None:
    placed = {
        position: entry for index, entry in listing.items() if (position := positions[index]) is not None
    }
    if not placed:
        return
    for index, entry in listing.items():
        if (position := positions[index]) is None and index not in table.failed:
            table.fail(index, "position", "is empty, but other stations of the cell have a position")
        elif position is not None and placed[position] is not entry:
            table.fail(
                index, "position", f"station {placed[position].values['code']!r} has this position too"
            )
    draft.ordered.add(cell)
    draft.parts["cells"][cell].values["order"] = tuple(placed[key].values["code"] for key in sorted(placed))


def _doubt_total(table: Table, listing: Listing) -> None:
    """A totals row under a label in some other language."""
    *others, last = [entry.values for entry in listing.values()] or [{}]
    if len(others) > 2 and last.get("manual_ms") == sum(each.get("manual_ms", 0) for each in others):
        table.warnings.append(f"station {last['code']!r} takes as long as all before it: is it a total?")


def put_graph(stations: Sequence[Station], draft: Draft, cell: str, place: str) -> None:
    """A graph gives times and precedence. Names and machine times stay as they were."""
    owner = draft.edit("cells", draft.codes("cells").define(cell), place)
    entries = [_station(owner, station.code, place) for station in stations]
    for station, entry in zip(stations, entries, strict=True):
        entry.values |= {"manual_ms": station.manual_ms, "after": station.after}
        draft.mention(("stations", owner.values["code"]), station.code)
    _settle(draft, owner, entries)
