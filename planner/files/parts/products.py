"""Tables of the cells that make each product, and of its own times."""

from functools import cache

from planner.files.parts.draft import Draft, Entry
from planner.files.parts.plain_columns import read_columns
from planner.files.parts.rows import cell_of_each_row, copy_row
from planner.files.parts.setups import setup_minutes
from planner.files.tables.columns import grouped, whole_numbers
from planner.files.tables.table import Table
from planner.files.tables.times import read_times
from planner.files.values.words import parse_text
from planner.wording import say


def read_products(table: Table, draft: Draft) -> None:
    """A row for each product and cell. The name and the safety stock stand on any of a product's rows."""
    codes = table.read(
        "product", draft.codes("products").define, required=True, values=grouped(table, "product")
    )
    cells = table.read("cell", draft.codes("cells").parse, required="cell" in table)
    names = table.read("name", parse_text)
    columns = read_columns(table, setup_minutes=setup_minutes)
    safety = whole_numbers(table, "safety_stock")
    stocked: dict[str, int] = {}
    draft.complete("products")
    named: set[str] = set()
    for index, (code, cell, name) in enumerate(zip(codes, cells, names, strict=True)):
        if code is None:
            continue
        entry = draft.edit("products", code, table.place(index))
        if "name" in table and code not in named:
            entry.values["name"] = name or ""
            named.update([code] if name else [])
        if (units := safety[index]) is not None and stocked.setdefault(code, units) != units:
            cause = say("differs from the {units:n} on another row of this product", units=stocked[code])
            table.fail(index, "safety_stock", cause)
        if "safety_stock" in table:
            entry.values["safety_stock"] = stocked.get(code, 0)
        if cell is not None and draft.claim(table, index, "cell", ("uses", code), cell):
            draft.complete("uses", code)
            copy_row(table, index, columns, Entry(entry.values["cells"].setdefault(cell, {}), ""))
        entry.broken |= index in table.failed


def read_product_times(table: Table, draft: Draft) -> None:
    """A row for each product and station. A blank time gives the station its own again."""
    products = draft.codes("products")
    parse = products.parse if draft.announced_products else products.define
    codes = table.read("product", parse, required=True, values=grouped(table, "product"))
    cells = cell_of_each_row(table, draft.codes("cells"), new=False)
    (times,) = read_times(table, [table.heading("manual_s")], None)
    stations = cache(draft.stations)
    draft.complete("times")
    for code in list(draft.parts["products"]) if draft.prune else ():
        draft.open("products", code, table.place())
    for index, (code, cell, value) in enumerate(zip(codes, cells, table.raw("station"), strict=True)):
        if code is None or cell is None or table.is_hopeless:
            continue
        try:
            station = stations(cell).parse(value)
        except ValueError as error:
            table.fail(index, "station", str(error))
            continue
        if code not in draft.parts["products"]:
            table.warnings.append(say("added the product {code!r}", code=code))
        if draft.claim(table, index, "station", ("times",), (code, cell, station)):
            entry = draft.edit("products", code, table.place(index))
            draft.mention(("uses", code), cell)
            own = entry.values["cells"].setdefault(cell, {}).setdefault("manual_ms", {})
            own[station] = times[index]
            if times[index] is None:
                del own[station]
