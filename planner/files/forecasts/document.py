"""A forecast as JSON: `{"rows": [...]}`, or the bare list."""

from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any

from marshmallow import ValidationError

from planner.domain import limits
from planner.domain.checks import check_count
from planner.domain.demand import PLAIN, GivenRow, ItemKind, given_row
from planner.domain.errors import InputError, Problem, refuse
from planner.files.forecasts.amounts import Amounts, Catalogue, Item, checked_quantity
from planner.files.values.periods import Period
from planner.schemas.base import load
from planner.schemas.forecast import ForecastRowSchema, ForecastSchema, terms_of

_TERMS = frozenset({"order", "line", "customer", "kind", "status"})


def read_document(document: Any, catalogue: Catalogue) -> tuple[Amounts, int]:
    """The amounts, and how many rows held them."""
    document = {"rows": document} if isinstance(document, list) else document
    rows = document["rows"]
    load(ForecastSchema(), {**document, "rows": [] if isinstance(rows, list) else rows})
    refuse(check_count("rows", len(rows), limits.FORECAST_ROWS, "rows"))
    amounts: Amounts = {}
    refuse(_add(rows, catalogue, amounts))
    return amounts, len(rows)


def _add(rows: list[Any], catalogue: Catalogue, amounts: Amounts) -> Iterator[Problem]:
    schema = ForecastRowSchema()

    # Loading a row through its schema takes ten times as long as looking up its few distinct values.
    @lru_cache(maxsize=100_000, typed=True)
    def field(name: str, value: Any) -> Any:
        return schema.fields[name].deserialize(value)

    @cache
    def matched(kind: ItemKind, code: str) -> Item:
        return kind, catalogue.of(kind).match(code)

    def loaded(given: Any) -> GivenRow:
        try:
            values = {name: field(name, value) for name, value in given.items()}
            cell, product = values.get("cell"), values.get("product")
            if (cell is None) != (product is None):
                item: Any = product if cell is None else cell
                terms = {name: values[name] for name in _TERMS.intersection(values)}
                return given_row(
                    values["date"],
                    "product" if cell is None else "cell",
                    item,
                    values["quantity"],
                    values.get("shift"),
                    terms_of(**terms) if terms else PLAIN,
                )
        except (AttributeError, KeyError, TypeError, ValidationError, InputError):
            pass
        row: GivenRow = load(schema, given)
        return row

    for index, given in enumerate(rows):
        try:
            row = loaded(given)
        except InputError as error:
            yield from error.within(f"rows[{index}]", ".").problems
            continue
        place: str = row.kind
        try:
            item = matched(row.kind, row.item)
            place = "shift"
            key = (
                Period(row.date, row.date),
                item,
                None if row.shift is None else catalogue.shifts.match(row.shift),
                row.terms,
            )
            place = "quantity"
            amounts[key] = checked_quantity(row.quantity) + amounts.get(key, 0)
        except ValueError as error:
            yield Problem(f"rows[{index}].{place}", str(error))
