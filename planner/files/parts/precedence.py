"""Precedence apart from a table of stations: a graph file, or a table of arcs."""

from collections.abc import Sequence
from functools import cache

from planner.domain.line import Station
from planner.files.parts.draft import Draft
from planner.files.parts.rows import cell_of_each_row
from planner.files.parts.stations import open_station, settle_sequence
from planner.files.tables.table import Table
from planner.wording import say


def read_precedence(table: Table, draft: Draft) -> None:
    """The arcs replace a cell's stored ones, and add to those that the same import gives."""
    cells = cell_of_each_row(table, draft.codes("cells"), new=False, otherwise=draft.timed_cell(table))
    stations = cache(draft.stations)
    for index, (cell, *ends) in enumerate(zip(cells, table.raw("earlier"), table.raw("later"), strict=True)):
        if cell is None or table.is_hopeless:
            continue
        owner = draft.edit("cells", cell, table.place(index))
        if cell not in draft.linked:
            draft.linked.add(cell)
            for code in stations(cell):
                open_station(owner, code, table.place(index)).values["after"] = ()
        named = []
        for field, value in zip(("earlier", "later"), ends, strict=True):
            try:
                named.append(stations(cell).parse_list(value) if value != "" else ())
            except ValueError as error:
                table.fail(index, field, str(error))
        if "later" not in table and len(named) == 2:
            if len(named[0]) != 2:
                table.fail(index, "earlier", say("must be two stations, the earlier one first"))
            named = [named[0][:1], named[0][1:]]
        for code in named[1] if len(named) == 2 else ():
            later = open_station(owner, code, table.place(index)).values
            later["after"] = tuple(dict.fromkeys((*later.get("after", ()), *named[0])))


def put_graph(stations: Sequence[Station], draft: Draft, cell: str, place: str) -> None:
    """A graph gives times and precedence. Names and machine times stay as they were."""
    owner = draft.edit("cells", draft.codes("cells").define(cell), place)
    entries = [open_station(owner, station.code, place) for station in stations]
    for station, entry in zip(stations, entries, strict=True):
        entry.values |= {"manual_ms": station.manual_ms, "after": station.after}
        draft.mention(("stations", owner.values["code"]), station.code)
    settle_sequence(draft, owner, entries)
