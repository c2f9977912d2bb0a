"""The sheets of a workbook that are recognised, yet are some other program's. They never block the rest."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from planner.domain.errors import Problem
from planner.files.contents import Contents
from planner.files.grid import sheet_place
from planner.files.headers.advice import NOT_RECOGNISED
from planner.files.headers.phrases import words_of
from planner.files.labels import kind_called
from planner.files.options import option
from planner.files.report import IncompleteRow
from planner.files.tables.table import Table
from planner.files.values.words import word_set
from planner.wording import excerpt, say

T = TypeVar("T")
_NO_DEMAND = word_set(
    "purchase purchases purchasing purchaseorder inventory stock supply receipts shipments history bom"
    " distribution distributionorder manufacturingorder scrap bestand einkauf achats"
)


def without_foreign_sheets(
    opened: Sequence[Contents], read: Callable[[list[Contents]], tuple[T, list[Problem]]]
) -> tuple[list[Contents], T, list[Problem]]:
    """Reads the files, and again without each sheet that turns out to be foreign, while others are left."""
    while True:
        files = [contents.afresh() for contents in opened]
        result, faults = read(files)
        again = False
        for pristine, contents in zip(opened, files, strict=True):
            whys = [_why_foreign(table, faults) for table in contents.tables]
            if any(whys) and not all(whys):
                again = True
                for table, why in zip(list(pristine.tables), whys, strict=True):
                    if why:
                        pristine.tables.remove(table)
                        pristine.unread.append((table.grid, table.options))
                        pristine.pass_over(table.grid, why)
        if not again:
            return files, result, faults


def _why_foreign(table: Table, faults: Sequence[Problem]) -> str | None:
    kind = table.kind
    if not table.grid.sheet or kind.owns(table.grid.sheet):
        return None
    if kind.name == "forecast" and _NO_DEMAND.intersection(words_of(table.grid.sheet)):
        return say("by its name it holds no demand; to read it, use {option}", option=option("sheet"))
    # Rows that would each bring in something new, and lack what that needs.
    here = sheet_place(table.source, table.grid) + ", "
    unbuilt = [fault for fault in faults if fault.place.startswith(here) and isinstance(fault, IncompleteRow)]
    if table.is_foreign and table.problems:
        problem = table.problems[0]
    elif unbuilt and len(unbuilt) >= min(len(table), 50):
        problem = unbuilt[0]
    else:
        return None
    brief = NOT_RECOGNISED if table.is_disowned else problem.cause
    cause = Problem(excerpt(problem.place, len(here)), brief)
    return say(
        "as {kind}, {cause}. To read it alone, use {option}",
        kind=kind_called(kind.name),
        cause=cause,
        option=option("sheet"),
    )
