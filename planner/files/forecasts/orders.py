"""The columns that make demand an order: its number, line, customer, kind, status and open quantity."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cache

from planner.domain.checks import check_name
from planner.domain.demand import ENDED, PLAIN, Status, Terms
from planner.domain.orders.book import ZERO
from planner.files.forecasts.amounts import Catalogue
from planner.files.grid import MOST_COLUMNS, Value, shown, text_of
from planner.files.headers.headings import Heading
from planner.files.headers.phrases import words_of
from planner.files.kinds import vocabulary
from planner.files.meaning import statuses
from planner.files.tables.table import BLANK, Table
from planner.files.values.numbers import is_number
from planner.files.values.words import DASHES, parse_text, spellings, squash
from planner.schemas.forecast import terms_of
from planner.wording import say

_KINDS = dict.fromkeys(statuses.FIRM, "firm") | dict.fromkeys(statuses.FORECAST, "forecast")
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./]\d\d?[./]\d{4}")
_FIGURES = {"open_quantity": vocabulary.OPEN_QUANTITY, "delivered_quantity": vocabulary.DELIVERED_QUANTITY}
# Where the status columns of one row disagree.
_STRONGEST_FIRST: tuple[Status, ...] = ("cancelled", "delivered", "history", "open", "confirmed")


def find_order_columns(table: Table, catalogue: Catalogue) -> None:
    """Among those that no other field has taken. A header alone is not enough where it has other meanings."""

    def take(field: str, headers: str, fits: Callable[[set[Value]], bool] = lambda _: True) -> None:
        fitting = (
            heading
            for tier in headers.split("|")
            for heading in table.others[:200]
            # With a column for each item, any header may be an item's code.
            if squash(heading.bare) in spellings(tier)
            and not catalogue.knows(heading.text)
            and fits(set(table.raw(heading)) - {""})
        )
        if field not in table and (heading := next(fitting, None)):
            table.others.remove(heading)
            table.fields[field] = heading

    # Beside a column `forecast`, figures under `order` are the units that have been ordered.
    is_forecast = "quantity" in table and squash(table.heading("quantity").bare) in statuses.FORECAST
    take(
        "order",
        vocabulary.ORDER,
        lambda own: _are_names(own) and not (is_forecast and all(map(is_number, own))),
    )
    take("customer", vocabulary.CUSTOMER, _are_names)
    if "order" in table:
        if "cell" in table and _is_an_order_line(table, catalogue):
            table.set_aside("cell")
        take("line", vocabulary.ORDER_LINE)
    if not table.options.measure:
        # Under this header, one word that is a kind makes the others slips, unless they are measures.
        others = spellings(vocabulary.MEASURES) - _KINDS.keys()
        take("kind", "kind", lambda own: bool(_squashed(own) & _KINDS.keys()) and not _squashed(own) & others)
        # Under another, `orders` may be a second measure of the same demand, which the user must choose.
        measures = set() if "order" in table else statuses.FIRM & spellings(vocabulary.MEASURES)
        take("kind", vocabulary.KIND, lambda own: _squashed(own) <= _KINDS.keys() - measures)
        _prefer_the_ordered_quantity(table)
    for field, headers in _FIGURES.items() if "quantity" in table else ():
        if field == "open_quantity" or ("order" in table and "open_quantity" not in table):
            plain, _, bare = headers.partition("|")
            take(field, plain)
            take(field, bare, _are_figures)
    for number, (field, value) in enumerate(table.options.fill.items()):
        if field in ("customer", "kind") and field not in table:
            table.fields[field] = Heading(MOST_COLUMNS + number, say("{value} (given)", value=value))


def _prefer_the_ordered_quantity(table: Table) -> None:
    """An open quantity beside it is no second measure."""
    rivals = table.rivals.get("quantity", ())
    ordered = [one for one in rivals if squash(one.bare) not in spellings(vocabulary.OPEN_QUANTITY)]
    if len(ordered) == 1:
        table.set_aside("quantity")
        table.others.remove(ordered[0])
        table.fields["quantity"] = ordered[0]


def _squashed(values: set[Value]) -> set[str]:
    return {squash(text_of(value)) for value in values}


def _are_names(values: set[Value]) -> bool:
    return not any(_DATE.fullmatch(text_of(value)) for value in values)


def _are_figures(values: set[Value]) -> bool:
    """Under a bare `open` or `delivered` there may be a date, or a yes or no."""
    return all(map(is_number, values)) and any(text_of(value) not in ("0", "1") for value in values)


def _is_an_order_line(table: Table, catalogue: Catalogue) -> bool:
    """`Line` also heads the cell. Beside an order number, it does so only if it holds the cells' codes."""
    heading = table.heading("cell")
    if (
        squash(heading.bare) not in spellings(vocabulary.ORDER_LINE)
        or "line" in table
        or "product" not in table
    ):
        return False
    values = set(table.raw(heading)) - {""}
    if any(map(heading.is_called, table.mapped)):
        return False
    return all(map(is_number, values)) or not any(map(catalogue.cells.knows, values))


def read_terms(table: Table, whole: Table) -> list[Terms]:
    """Of each row of a table, or of the rows that their status has left out of the `whole` one."""
    fields = [field for field in ("order", "line", "customer", "kind") if field in table]
    if not fields and not whole.statuses:
        return [PLAIN] * len(table)
    orders, lines = (table.read(field, _reference) for field in ("order", "line"))
    customers, kinds = table.read("customer", _reference), table.read("kind", _kind)
    said = zip(*(_statuses(table, whole, heading) for heading in whole.statuses), strict=True)
    states = list(map(cache(_strongest), said)) if whole.statuses else [(None, None)] * len(table)
    found, known = [], cache(terms_of)
    for order, line, customer, kind, (status, its_kind) in zip(
        orders, lines, customers, kinds, states, strict=True
    ):
        make = terms_of if order else known
        found.append(make(order, line if order else None, customer, kind or its_kind, status))
    return found


def _reference(value: Value) -> str:
    text = parse_text(value)
    for problem in check_name("", text):
        raise ValueError(problem.cause)
    return "" if text_of(value) in DASHES else text


def _kind(value: Value) -> str:
    if (kind := _KINDS.get(squash(text_of(value)))) is None:
        raise ValueError(say("must be firm or forecast, not {value}", value=shown(value)))
    return kind


def _statuses(table: Table, whole: Table, heading: Heading) -> list[tuple[Status | None, str | None]]:
    """Each row's status, and its kind where the status tells."""
    values, ticks = table.raw(heading), whole.ticks[heading]

    def read(value: Value) -> tuple[Status | None, str | None]:
        word = text_of(table.meant(value))
        is_read = ticks.get(text_of(value) or BLANK, True) is not False
        kind = _KINDS.get(squash(word)) if squash(word) not in ("planned", "planning") else None
        return statuses.of_an_order(word, is_read, " ".join(words_of(heading.text))), kind

    return list(map({value: read(value) for value in set(values)}.__getitem__, values))


def _strongest(said: tuple[tuple[Status | None, str | None], ...]) -> tuple[Status | None, str | None]:
    given = {status for status, _ in said}
    return next((one for one in _STRONGEST_FIRST if one in given), None), next(
        (kind for _, kind in said if kind), None
    )


def split_by_status(
    table: Table,
    terms: Sequence[Terms],
    ordered: Sequence[Decimal | None],
    still_open: Sequence[Decimal | None],
    delivered: Sequence[Decimal | None],
) -> Iterator[tuple[int, Terms, Decimal | None]]:
    """By row, the units that are open, and those that have been delivered."""
    for index, (own, whole, left, gone) in enumerate(zip(terms, ordered, still_open, delivered, strict=True)):
        if left is None and gone is not None and whole is not None:
            left = max(ZERO, whole - gone)
        if own.status in ENDED:
            # A line that is closed short has delivered no more than it says.
            yield index, own._replace(status="delivered") if gone else own, gone or whole or ZERO
            if gone and own.status == "cancelled":
                yield index, own, max(ZERO, (whole or ZERO) - gone)
        elif left is None or whole is None:
            yield index, own, whole if left is None else left
        elif left > whole:
            table.fail(
                index,
                "open_quantity",
                say("is {left:n}, which is more than the {whole:n} ordered", left=left, whole=whole),
            )
        elif own.order and not own.firm:
            yield index, own, left
        else:
            yield index, own if own.status == "history" else own._replace(status="open"), left
            if left < whole:
                yield index, own._replace(status="delivered"), whole - left
