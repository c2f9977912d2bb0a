"""The fields that name an order's row: as they are typed, and as a link or a button carries them."""

import re
from decimal import Decimal
from typing import Any

from planner.domain import limits
from planner.domain.demand import GivenRow, ItemKind, given_row
from planner.domain.errors import InputError
from planner.domain.orders.book import BookRow
from planner.domain.units import plain
from planner.request_context import db
from planner.schemas.forecast import KINDS, terms_of
from planner.services.plant.reads import get_plant
from planner.services.reports.orders import list_customers
from planner.web.forms import choice, date_field, quantity, required, text
from planner.wording import say


def typed_item(name: str = "item") -> tuple[ItemKind, str]:
    """`product:CODE` or `cell:CODE`."""
    kind, _, code = required(name).partition(":")
    return "cell" if kind == "cell" else "product", code


def typed_row() -> GivenRow:
    return _row("", quantity("quantity", required("quantity")))


def shown_row() -> GivenRow:
    """The row that `row_fields` wrote. Its quantity reads the same in every language."""
    if not re.fullmatch(r"[0-9]{1,15}(\.[0-9]{1,6})?", units := required("was_quantity")):
        raise InputError.at("quantity", say("is required"))
    return _row("was_", Decimal(units))


def _row(prefix: str, units: Decimal) -> GivenRow:
    order, line, customer, shift = (text(prefix + name) for name in ("order", "line", "customer", "shift"))
    terms = terms_of(order, line, customer, choice(f"{prefix}kind", KINDS, "firm"))
    return given_row(date_field(f"{prefix}date"), *typed_item(f"{prefix}item"), units, shift or None, terms)


def row_fields(row: BookRow) -> dict[str, str]:
    fields = {
        "order": row.terms.order,
        "line": row.terms.line,
        "customer": row.terms.customer,
        "kind": "firm" if row.terms.firm else "forecast",
        "item": f"{row.kind}:{row.item}",
        "date": row.due.isoformat(),
        "shift": row.shift,
        "quantity": plain(row.quantity),
    }
    return {f"was_{name}": value for name, value in fields.items() if value}


def offered() -> dict[str, Any]:
    """What the forms of an order and of a promise let one choose from."""
    plant = get_plant(db(), ())
    return {
        "products": plant.items_to_come("products").values(),
        "cells": plant.items_to_come("cells").values(),
        "customers": list_customers(db(), plant.today()),
        "longest": limits.NAME_LENGTH,
    }
