"""The cell or product of each row of a forecast table."""

from planner.domain.demand import ItemKind
from planner.files.forecasts.amounts import Catalogue, Item
from planner.files.options import option
from planner.files.tables.columns import grouped
from planner.files.tables.table import Table
from planner.files.values.words import squash
from planner.wording import say


def read_items(table: Table, catalogue: Catalogue) -> list[Item | None]:
    if "product" in table and "cell" in table:
        return _either(table, catalogue)
    if "product" in table or "cell" in table:
        field: ItemKind = "product" if "product" in table else "cell"
        values = grouped(table, field)
        kind = field
        # `Item` or `code` can head cells as well. The whole column decides.
        if field == "product" and not squash(table.heading(field).text).startswith("produ"):
            distinct = set(values)
            if not any(map(catalogue.products.knows, distinct)) and any(map(catalogue.cells.knows, distinct)):
                kind, table.formats["items"] = "cell", say("are cells")
        return table.read(field, catalogue.parser(kind), required=True, values=values)
    try:
        if table.options.cell is None:
            table.disown(say("If it is all for one cell, set {option}", option=option("cell")))
            return [None] * len(table)
        item = catalogue.parser("cell")(table.options.cell)
    except ValueError as error:
        table.fail(None, None, str(error))
        return [None] * len(table)
    table.formats["cell"] = item[1]
    return [item] * len(table)


def _either(table: Table, catalogue: Catalogue) -> list[Item | None]:
    """A row may name both only where they say the same: a product that just that cell makes."""
    either = [f"ignore={table.heading(field).text}" for field in ("cell", "product")]
    if not catalogue.products and any(table.raw("product")):
        table.fail(
            None,
            "product",
            say(
                "names products, but the plant has none: to read by cell, give {either:or} to {option}",
                either=either,
                option=option("columns"),
            ),
        )
        return [None] * len(table)
    products = table.read("product", catalogue.parser("product"))
    cells = table.read("cell", catalogue.parser("cell"))
    made_in = {
        product.code: [use.cell for use in product.cells]
        for product in (catalogue.plant.products if catalogue.plant else ())
    }
    told = False
    for index, (product, cell) in enumerate(zip(products, cells, strict=True)):
        if not product and not cell and index not in table.failed:
            table.fail(index, "product", say("needs a product or a cell"))
        elif product and cell and not told and made_in.get(product[1], [cell[1]]) != [cell[1]]:
            told = True
            table.fail(
                index,
                None,
                say(
                    "names both product {product!r} and cell {cell!r}: give {either:or} to {option}",
                    product=product[1],
                    cell=cell[1],
                    either=either,
                    option=option("columns"),
                ),
            )
    return [product or cell for product, cell in zip(products, cells, strict=True)]
