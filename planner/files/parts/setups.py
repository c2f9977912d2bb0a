"""Set-up times. They belong to a product in a cell, though a routing gives them by station."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from planner.files.headers.advice import called
from planner.files.options import option, setting
from planner.files.parts.cells import read_minutes
from planner.files.parts.draft import Draft, opened
from planner.files.parts.rows import cell_of_each_row
from planner.files.tables.columns import grouped
from planner.files.tables.table import Table
from planner.files.tables.times import stated_unit
from planner.files.values.numbers import is_number
from planner.wording import say

_FIELD = "setup_minutes"


def setup_minutes(table: Table, field: str = _FIELD) -> Sequence[Decimal | None]:
    heading, unit = table.heading(field), table.options.time_unit
    (minutes,) = read_minutes(table, [heading], unit or "min")
    if not (unit or stated_unit(heading)) and any(minutes) and any(map(is_number, table.raw(field))):
        if "manual_s" in table:
            cause = say(
                "states no unit, and its times could be seconds or minutes: add (s) or (min) to the header,"
                " or set {option}",
                option=option("time_unit"),
            )
            table.fail(None, field, cause)
        table.warnings.append(say("{column} states no unit and was read in minutes", column=heading))
    return minutes


def read_setups(table: Table, draft: Draft) -> None:
    """Of a table of cells, stations or product times, once the products are known.

    Those of a cell's stations add up. Without a product, they hold for all that the cell makes.
    """
    if _FIELD not in table or table.problems:
        return
    cells = cell_of_each_row(table, draft.codes("cells"), new=False, otherwise=draft.timed_cell(table))
    products = table.read("product", draft.codes("products").parse, values=grouped(table, "product"))
    totals: dict[tuple[str | None, str], Decimal] = {}
    parts: Counter[tuple[str | None, str]] = Counter()
    for product, cell, minutes in zip(products, cells, setup_minutes(table), strict=True):
        if cell is not None:
            totals[product, cell] = totals.get((product, cell), Decimal(0)) + (minutes or 0)
            parts[product, cell] += bool(minutes)
    makes: dict[str, list[str]] = {}
    for code, known in draft.parts["products"].items():
        for cell in opened(known, "").values["cells"]:
            makes.setdefault(cell, []).append(code)
    for (product, cell), total in totals.items():
        codes = [product] if product else makes.get(cell, [])
        for code in codes:
            draft.open("products", code, table.place(None, _FIELD)).values["cells"][cell][_FIELD] = total
        if total and not codes:
            cause = say(
                "set-up time belongs to a product, and cell {cell!r} makes none: import its products too,"
                " or read the rows without it with {setting}",
                cell=cell,
                setting=setting("columns", f"ignore={called(table.heading(_FIELD), table.header)}"),
            )
            table.fail(None, _FIELD, cause)
        elif total and not product:
            note = say(
                "each product of cell {cell!r} takes {minutes:n} min to set up", cell=cell, minutes=total
            )
            table.warnings.append(note)
    if max(parts.values(), default=0) > 1:
        table.warnings.append(say("the set-up times of a cell's stations were added up"))
