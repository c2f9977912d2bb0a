"""Tables of stations."""

from dataclasses import replace
from decimal import Decimal

from planner.domain import limits
from planner.domain.errors import named, suggestion
from planner.files.grid import Value, text_of
from planner.files.headers.advice import called
from planner.files.headers.scoring import is_figure
from planner.files.options import setting
from planner.files.parts.draft import Draft, Entry, opened
from planner.files.parts.plain_columns import read_columns
from planner.files.parts.product_columns import ProductColumns
from planner.files.parts.rows import cell_of_each_row, copy_row
from planner.files.tables.columns import grouped, numbers, whole_numbers
from planner.files.tables.table import Table
from planner.files.tables.times import read_times, stated_unit
from planner.files.values.codes import Codes, loose
from planner.files.values.words import NOTHING, fold, squash, words
from planner.wording import say

_MACHINE = ("machine", "maschine", "maquina")
_BY_HAND = frozenset({"manual", "manuel", "manuell", "manuelle", "handzeit", "operator", "labour", "labor"})
Listing = dict[int, Entry]
"""The stations of one cell, by the index of their row."""


def read_stations(table: Table, draft: Draft) -> None:
    _settle_copies(table)
    _settle_machine(table)
    products = ProductColumns(table, draft)
    if not products.headings and set(table.fields) <= {"cell", "station", "name"} and table.others:
        table.disown(
            say("A column of one product's times is headed with its known code, or as: product CODE")
        )
        return
    own = [field for field in ("manual_s", "machine_s") if field in table]
    headings = [*map(table.heading, own), *products.headings]
    times = read_times(table, headings, table.fields.get("manual_s")) if headings else []
    columns = read_columns(table, manual_ms=None, machine_ms=None, copies=_copies)
    columns |= {field[:-1] + "ms": values for field, values in zip(own, times, strict=False)}
    positions = numbers(table, "position")
    links = {field: table.raw(field) for field in ("after", "before") if field in table}
    codes = grouped(table, "station") if table.options.repeats else table.raw("station")
    for field in links if table.options.repeats else ():
        ignore = setting("columns", f"ignore={called(table.heading(field), table.header)}")
        table.fail(None, field, say("cannot be read where rows are added up: use {setting}", setting=ignore))
    for cell, indexes in _rows_by_cell(table, draft).items():
        draft.timed_cells.setdefault(table.file_number, set()).add(cell)
        own_rows = _added_up(table, indexes, codes, times) if table.options.repeats else indexes
        listing = _list_stations(table, draft, cell, {index: codes[index] for index in own_rows})
        _link(table, draft, cell, listing, links)
        for index, entry in listing.items():
            copy_row(table, index, columns, entry)
        products.copy(cell, listing, times[len(own) :])
        _order(table, draft, cell, listing, positions)
        _doubt_total(table, listing)
        draft.parts["cells"][cell].broken |= not table.failed.isdisjoint(indexes)


def _settle_machine(table: Table) -> None:
    """A column headed just `machine` may hold the machine's time, its name or its number."""
    heading = table.fields.get("machine_s")
    if heading is None or stated_unit(heading) or any(map(heading.is_called, table.mapped)):
        return
    given = [value for value in table.raw(heading) if fold(text_of(value)) not in NOTHING | {""}]
    manual = table.fields.get("manual_s")
    numbered = given and all(text_of(value).isdecimal() and text_of(value).strip("0") for value in given)
    if 2 * sum(map(is_figure, given)) < len(given):
        table.set_aside("machine_s")
    elif numbered and manual and squash(heading.text) in _MACHINE and _BY_HAND.isdisjoint(words(manual.text)):
        name = called(heading, table.header)
        table.fail(
            None,
            heading,
            say(
                "could hold times or the machines' numbers: use {times} or {ignore}",
                times=setting("columns", f"machine_s={name}"),
                ignore=setting("columns", f"ignore={name}"),
            ),
        )


def _settle_copies(table: Table) -> None:
    """A column headed `machines` or `parallel` may hold names, or a yes."""
    # Without its underscore, `machine_s` is spelt the same.
    heading = table.fields.get("machine_s")
    plural = heading and heading.text in ("machines", "Machines", "MACHINES") and "copies" not in table
    if heading and plural and not any(map(heading.is_called, table.mapped)):
        table.fields["copies"] = table.fields.pop("machine_s")
    if (heading := table.fields.get("copies")) and squash(heading.text) != "copies":
        given = [value for value in table.raw(heading) if fold(text_of(value)) not in NOTHING | {""}]
        if 2 * sum(map(is_figure, given)) < len(given) and not any(map(heading.is_called, table.mapped)):
            table.others.append(table.fields.pop("copies"))


def _copies(table: Table, field: str) -> list[int | None]:
    """A bench with no machine is still one station."""
    counts = whole_numbers(table, field)
    return counts if squash(table.heading(field).text) == "copies" else [count or None for count in counts]


def _added_up(
    table: Table, indexes: list[int], codes: list[Value], times: list[list[int | None]]
) -> list[int]:
    """The first row of each station, which takes the times of its others."""
    first: dict[str, int] = {}
    for index in indexes:
        if (own := first.setdefault(loose(text_of(codes[index])), index)) != index:
            table.formats["repeats"] = say("added up")
            for column in (column for column in times if column[index] is not None):
                column[own] = (column[own] or 0) + (column[index] or 0)
    return list(first.values())


def _rows_by_cell(table: Table, draft: Draft) -> dict[str, list[int]]:
    """Beside a list of the cells, another code is a slip. Otherwise it is a new cell."""
    rows: dict[str, list[int]] = {}
    new = table.file_number not in draft.lists_cells
    beside = None if "manual_s" in table else draft.timed_cell(table)
    for index, cell in enumerate(cell_of_each_row(table, draft.codes("cells"), new=new, otherwise=beside)):
        if cell is not None:
            rows.setdefault(cell, []).append(index)
    if len(rows) > limits.CELLS:
        table.fail(
            None, "cell", say("{count:n} cells; the limit is {most:n}", count=len(rows), most=limits.CELLS)
        )
        return {}
    if draft.current:
        for cell in [cell for cell in rows if cell not in draft.parts["cells"]][:20]:
            table.warnings.append(
                say("cell {cell!r} is new", cell=cell) + suggestion(cell, draft.current.cell_by_code)
            )
    return rows


def _list_stations(table: Table, draft: Draft, cell: str, values: dict[int, Value]) -> Listing:
    owner = draft.edit("cells", cell, table.place(next(iter(values))))
    if len(values) > limits.STATIONS_PER_CELL:
        cause = say(
            "cell {cell!r} has {count:n} stations; the limit is {most:n}",
            cell=cell,
            count=len(values),
            most=limits.STATIONS_PER_CELL,
        )
        table.fail(list(values)[limits.STATIONS_PER_CELL], None, cause)
        return {}
    known = draft.stations(cell)
    listing: Listing = {}
    # A sheet of predecessors may name the stations of a sheet of times again.
    scope = ("stations" if "manual_s" in table or "after" not in table else "links", cell)
    hint = say("To add up the rows of a station, use {setting}", setting=setting("repeats", "sum"))
    for index, value in values.items():
        try:
            code = known.define(value)
        except ValueError as error:
            table.fail(index, "station", str(error))
            continue
        draft.mention(("stations", cell), code)
        if draft.claim(table, index, "station", scope, code, hint):
            listing[index] = open_station(owner, code, table.place(index))
    settle_sequence(draft, owner, list(listing.values()))
    return listing


def open_station(owner: Entry, code: str, place: str) -> Entry:
    known = owner.values["stations"].get(code)
    entry = Entry({"code": code}, place) if known is None else replace(opened(known, place), place=place)
    owner.values["stations"][code] = entry
    return entry


def settle_sequence(draft: Draft, owner: Entry, entries: list[Entry]) -> None:
    """A listing of all the stations also gives their sequence. One of a few leaves the rest in place."""
    stations = owner.values["stations"]
    draft.complete("stations", owner.values["code"])
    if draft.prune or len(entries) == len(stations):
        for entry in entries:
            stations[entry.values["code"]] = stations.pop(entry.values["code"])


def _link(table: Table, draft: Draft, cell: str, listing: Listing, links: dict[str, list[Value]]) -> None:
    stations = draft.parts["cells"][cell].values["stations"]
    known = Codes("station", stations)
    draft.linked.update([cell] if links else [])
    for entry in listing.values() if links else ():
        entry.values["after"] = ()
    for field, values in links.items():
        earlier: list[str] = []
        for index, entry in listing.items():
            code = entry.values["code"]
            try:
                blank = values[index] == "" or table.is_hopeless
                linked = () if blank else known.parse_list(values[index], earlier if field == "after" else ())
            except ValueError as error:
                table.fail(index, field, named("station", code) + ": " + str(error))
                linked = ()
            earlier.append(code)
            if field == "after":
                entry.values["after"] = linked
                continue
            for later in (
                open_station(draft.parts["cells"][cell], each, table.place(index)) for each in linked
            ):
                later.values["after"] = tuple(dict.fromkeys((*later.values.get("after", ()), code)))


def _order(table: Table, draft: Draft, cell: str, listing: Listing, positions: list[Decimal | None]) -> None:
    placed = {
        position: entry for index, entry in listing.items() if (position := positions[index]) is not None
    }
    if not placed:
        return
    for index, entry in listing.items():
        if (position := positions[index]) is None and index not in table.failed:
            table.fail(index, "position", say("is empty, but other stations of the cell have a position"))
        elif position is not None and placed[position] is not entry:
            table.fail(
                index,
                "position",
                say("station {code!r} has this position too", code=placed[position].values["code"]),
            )
    draft.ordered.add(cell)
    draft.parts["cells"][cell].values["order"] = tuple(placed[key].values["code"] for key in sorted(placed))


def _doubt_total(table: Table, listing: Listing) -> None:
    """A totals row under a label in some other language."""
    *others, last = [entry.values for entry in listing.values()] or [{}]
    if len(others) > 2 and last.get("manual_ms") == sum(each.get("manual_ms", 0) for each in others):
        table.warnings.append(
            say("station {code!r} takes as long as all before it: is it a total?", code=last["code"])
        )
