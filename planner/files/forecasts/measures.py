"""Forecasts that hold several measures for each item, such as forecast and orders. They are never summed."""

from collections.abc import Collection, Sequence

from planner.files.grid import text_of
from planner.files.headers.headings import Heading
from planner.files.kinds import vocabulary
from planner.files.options import option
from planner.files.tables.columns import grouped
from planner.files.tables.table import Table
from planner.files.values.numbers import is_number
from planner.files.values.words import spellings, squash
from planner.wording import say

_MEASURES = spellings(vocabulary.MEASURES)


def _key(text: str) -> str:
    return squash(text) or text


def choose(table: Table, names: Collection[str], column: Heading | None = None) -> set[str]:
    """The spellings of the measure to read. Empty, with a problem, if that is open."""
    wanted = table.options.measure
    chosen = {name for name in names if wanted is None or _key(name) == _key(wanted)}
    if len({_key(name) for name in chosen}) == 1:
        table.formats["measure"] = min(chosen)
        return chosen
    listed = [name[:60] for name in list(names)[:10]]
    if wanted:
        cause = say(
            "has no measure {wanted!r}, only {values!r:list}: say which to read with {option}",
            wanted=wanted,
            values=listed,
            option=option("measure"),
        )
    elif column and column.text:
        cause = say(
            "has several measures ({values!r:list}): say which to read with {option}, or add them"
            " up by giving ignore={header} to {columns}",
            values=listed,
            option=option("measure"),
            header=column.text,
            columns=option("columns"),
        )
    else:
        cause = say(
            "has several measures ({values!r:list}): say which to read with {option}",
            values=listed,
            option=option("measure"),
        )
    table.fail(None, column, cause)
    return set()


def choose_quantity(table: Table) -> None:
    """Measures side by side in a long table."""
    wanted = table.options.measure
    beside = [h for h in (*table.others, *table.fields.values()) if wanted and h.is_called(wanted)]
    if beside and "quantity" in table:
        table.set_aside("quantity")
        table.others = [heading for heading in table.others if heading != beside[0]]
        table.fields["quantity"] = beside[0]
    elif len(names := dict.fromkeys(h.text for h in table.rivals.get("quantity", ()))) > 1:
        del table.rivals["quantity"]
        choose(table, names)


def keep_one_measure(table: Table, wide: bool) -> None:
    """Measures on rows of their own. In a wide table, any text that tells an item's rows apart may be one."""
    keys = [grouped(table, field) for field in ("product", "cell", "shift") if field in table]
    keys += [table.raw(field) for field in ("order", "line", "customer", "kind") if field in table]
    column = table.fields.get("measure") or next(
        (h for h in table.others[:50] if h not in table.ticks and _holds_measures(table, h, keys * wide)),
        None,
    )
    if column is None:
        return
    names = [text_of(value) for value in table.raw(column)]
    if chosen := choose(table, dict.fromkeys(names), column) if names else set():
        # An item may be named only on the row of its first measure.
        table.fill({field: grouped(table, field) for field in table.kind.keys if field in table})
        _name_later_measures(table, names)
        table.keep([name in chosen for name in names], say("another measure"))
        table.void = None
        if "measure" not in table:
            table.use([column], "measure")


def _name_later_measures(table: Table, names: Sequence[str]) -> None:
    """With one item or two, the blanks are too few to show that the column is grouped."""
    items = {field: table.raw(field) for field in ("product", "cell") if field in table}
    for index in range(1, len(names)):
        if names[index] != names[0] and all(values[index] == "" for values in items.values()):
            for values in items.values():
                values[index] = values[index - 1]
    table.fill(items)


def _holds_measures(table: Table, heading: Heading, keys: Sequence[Sequence[object]]) -> bool:
    values = table.raw(heading)
    distinct = set(values) - {""}
    if len(distinct) > 1000:
        return False
    said = {_key(text_of(value)) for value in distinct}
    wanted = table.options.measure
    if len(said & _MEASURES) > 1 or (wanted and _key(wanted) in said):
        return True
    if not keys or all(map(is_number, distinct)):
        return False
    rows = [row for row in zip(*keys, values, strict=True) if row[-1] != ""]
    return len(set(rows)) > len({row[:-1] for row in rows})
