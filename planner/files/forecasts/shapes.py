"""The three shapes of a forecast table: long, a column for each period, and a column for each item."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise, repeat

from planner.domain import limits
from planner.domain.demand import ItemKind, Terms
from planner.files.forecasts.amounts import Amounts, Catalogue, Item, parse_quantity
from planner.files.forecasts.buckets import note_bucket, period_parser, with_years
from planner.files.forecasts.items import read_items
from planner.files.forecasts.measures import choose, choose_quantity, keep_one_measure
from planner.files.forecasts.orders import find_order_columns, read_terms, split_by_status
from planner.files.grid import Value, text_of
from planner.files.headers.advice import called
from planner.files.headers.headings import Heading, is_unit
from planner.files.headers.phrases import words_of
from planner.files.headers.scoring import heads_a_period
from planner.files.meaning.choosing import choose_rows
from planner.files.meaning.doubts import Known
from planner.files.meaning.questions import ask_about_the_rest
from planner.files.options import option
from planner.files.tables.asides import total_of
from planner.files.tables.checks import check_rivals
from planner.files.tables.columns import date_ranges, decimal_mark, grouped
from planner.files.tables.table import Table
from planner.files.values.clocks import weekdays_named
from planner.files.values.numbers import is_number
from planner.files.values.periods import Period
from planner.files.values.words import ALL, DASHES, NOTHING, fold, word_set, words
from planner.wording import say

_WHEN = ("date", "week", "month", "from", "to", "year")
_ORDERS = word_set("order so po wo auftrag auftragsnummer commande pedido")
_SCALES = frozenset({"000", "000s", "1000", "k", "thousands", "milliers", "tausend", "tsd", "miles"})


def read_forecast(table: Table, catalogue: Catalogue) -> Amounts:
    periods = {h: value for h in table.others if (value := heads_a_period(h)) is not None}
    dated = any(field in table for field in _WHEN[:4])
    wide = bool(periods) and not (dated and "quantity" in table) and ("product" in table or "cell" in table)
    if wide:
        for field in (*_WHEN, "quantity"):
            table.set_aside(field)
        periods = {h: value for h in table.others if (value := heads_a_period(h)) is not None}
        table.use(list(periods), "periods")
    find_order_columns(table, catalogue)
    choose_rows(table, catalogue.knows)
    choose_quantity(table)
    check_rivals(table)
    keep_one_measure(table, wide)
    amounts: Amounts = {}
    if table.problems:
        return amounts
    if wide:
        _by_period(table, catalogue, periods, amounts)
    elif "quantity" in table:
        if _SCALES.intersection(words(table.heading("quantity").text)):
            table.fail(None, "quantity", say("is in thousands: give the quantities in units"))
        _by_row(table, table, catalogue, amounts)
    else:
        _by_item(table, catalogue, amounts)
    if table.void is not None and not wide:
        # An order that has been cancelled or delivered since the last import must not stay in the demand.
        _by_row(table.void, table, catalogue, amounts)
    ask_about_the_rest(table, Known(catalogue.cells, catalogue.shifts))
    return amounts


def _by_row(table: Table, whole: Table, catalogue: Catalogue, amounts: Amounts) -> None:
    """Of a table, or of the rows that their status has left out of the `whole` one."""
    fields = [field for field in ("quantity", "open_quantity", "delivered_quantity") if field in table]
    if "open_quantity" in table:
        # More may have been delivered than was ordered.
        table.fill({"open_quantity": [_not_below_zero(value) for value in table.raw("open_quantity")]})
    columns = _quantities(table, list(map(table.heading, fields)), required=len(fields) == 1)
    figures, blank = dict(zip(fields, columns, strict=True)), [None] * len(table)
    periods, items, shifts = _row_periods(table), read_items(table, catalogue), _shifts(table, catalogue)
    terms = read_terms(table, whole)
    if fields == ["quantity"] and table is whole:
        _add(amounts, periods, items, shifts, terms, figures["quantity"])
        return
    each = (figures.get(field, blank) for field in ("quantity", "open_quantity", "delivered_quantity"))
    for index, own, quantity in split_by_status(table, terms, *each):
        if quantity is None and index not in table.failed:
            table.fail(index, "quantity", say("is empty"))
        # An order that is gone is known by its number, even where its date has been cleared.
        undated = own.order and table is not whole and catalogue.plant and catalogue.plant.today()
        period = periods[index] or (Period(undated, undated) if undated else None)
        _add(amounts, [period], [items[index]], [shifts[index]], [own], [quantity])


def _not_below_zero(value: Value) -> Value:
    text = text_of(value)
    return (
        "0"
        if text.startswith("-") and is_number(text[1:])
        else ""
        if fold(text) in NOTHING - DASHES
        else value
    )


def _add(
    amounts: Amounts,
    periods: Iterable[Period | None],
    items: Iterable[Item | None],
    shifts: Iterable[str | None],
    terms: Iterable[Terms],
    quantities: Iterable[Decimal | None],
) -> None:
    for period, item, shift, own, quantity in zip(periods, items, shifts, terms, quantities, strict=False):
        if period and item and quantity is not None:
            key = period, item, shift, own
            amounts[key] = amounts[key] + quantity if key in amounts else quantity


def _quantities(table: Table, headings: Sequence[Heading], required: bool) -> Iterable[list[Decimal | None]]:
    """A merged quantity counts once."""
    mark = decimal_mark(table, headings, large=True)
    for heading in headings:
        values = table.raw(heading, merged=False) if mark else [""] * len(table)
        yield table.read(
            heading,
            lambda value: parse_quantity(value, mark or ""),
            required=required and bool(mark),
            values=values,
        )


def _shifts(table: Table, catalogue: Catalogue) -> list[str | None]:
    def parse(value: Value) -> str | None:
        unbound = fold(text_of(value)) in ALL | NOTHING | {"any"} and not catalogue.shifts.knows(value)
        return None if unbound else catalogue.shifts.parse(value)

    return table.read("shift", parse)


def _row_periods(table: Table) -> list[Period | None]:
    """A from and to pair, or else the finest of the columns that tell when."""
    ranged = "to" in table and ("from" in table or "date" in table)
    field = next(name for name in (("from", "date") if ranged else _WHEN) if name in table)
    for unused in set(_WHEN) - {field, "to" if ranged else "year" if field in ("week", "month") else ""}:
        table.set_aside(unused)
    if ranged:
        periods = date_ranges(table, field, "to")
        for index, period in enumerate(periods):
            if period and (days := (period.last - period.first).days + 1) > limits.DAYS_PER_REQUEST:
                table.fail(
                    index,
                    "to",
                    say("spans {days:n} days; the limit is {most}", days=days, most=limits.DAYS_PER_REQUEST),
                )
        table.formats["bucket"] = say("from and to, both included")
        return periods
    # Orders that each have a number of their own are no groups under a date.
    values = table.raw(field) if _lists_orders(table, field) else grouped(table, field)
    if "year" in table:
        values = with_years(values, grouped(table, "year"), field)
    said = {field, *words_of(table.heading(field).text)}
    parse = period_parser(table, values, [field], next((b for b in ("week", "month") if b in said), None))
    periods = table.read(field, parse, required=True, values=values) if parse else [None] * len(table)
    note_bucket(table, periods)
    return periods


def _lists_orders(table: Table, field: str) -> bool:
    """A pivot table has its groups on the left, and no column that tells every row from the others."""
    if "" not in table.raw(field):
        return False
    at = table.heading(field).index
    if "order" in table:
        return True
    if any(h.index < at and "" not in table.raw(h) for h in table.fields.values()):
        return True
    columns = (table.raw(heading) for heading in table.others[:50] if _ORDERS & set(words_of(heading.text)))
    return any(len(set(values) - {""}) == len(values) for values in columns)


def _by_period(table: Table, catalogue: Catalogue, headed: dict[Heading, Value], amounts: Amounts) -> None:
    """A blank is no forecast, which is not the same as zero."""
    indexes = [heading.index for heading in headed]
    for heading in (h for h in table.others if min(indexes) < h.index and total_of(h.text) is None):
        between = heading.index < max(indexes) or any(char.isdigit() for char in heading.text)
        if between and any(map(is_number, table.raw(heading))):
            name = heading.text or called(heading, table.header)
            table.fail(
                None,
                heading,
                say(
                    "has no date for a header: correct it, or give ignore={header} to {option}",
                    header=name,
                    option=option("columns"),
                ),
            )
    under = {h: text_of(h.own) for h, value in headed.items() if value is h.group}
    under = {h: name for h, name in under.items() if not is_unit(name) and not weekdays_named(name)}
    if under:
        chosen = choose(table, dict.fromkeys(name for name in under.values() if total_of(name) is None))
        headed = {h: value for h, value in headed.items() if h not in under or under[h] in chosen}
    parse = period_parser(table, headed.values())
    periods: dict[Heading, Period] = {}
    for heading, value in headed.items():
        try:
            periods.update({heading: parse(value)} if parse else {})
        except ValueError as error:
            table.fail(None, heading, str(error))
    for one, other in pairwise(sorted(periods, key=periods.__getitem__)):
        if periods[other].first <= periods[one].last:
            cause = say(
                "covers days that {column} covers too: remove one, or ignore it with {option}",
                column=one,
                option=option("columns"),
            )
            table.fail(None, other, cause)
    note_bucket(table, periods.values())
    items, shifts, terms = read_items(table, catalogue), _shifts(table, catalogue), read_terms(table, table)
    for period, quantities in zip(periods.values(), _quantities(table, list(periods), False), strict=True):
        _add(amounts, repeat(period), items, shifts, terms, quantities)
        if len(amounts) > limits.FORECAST_ROWS:
            table.fail(
                None, None, say("is past the limit of {most:n} forecast rows", most=limits.FORECAST_ROWS)
            )
            return


def _by_item(table: Table, catalogue: Catalogue, amounts: Amounts) -> None:
    headings = [h for h in table.others if h.text and (total_of(h.text) != "" or catalogue.knows(h.text))]
    headings = [h for h in headings if any(map(is_number, table.raw(h)))]
    products, cells = (sum(c.knows(h.own) for h in headings) for c in (catalogue.products, catalogue.cells))
    if "product" in table or "cell" in table or not products + cells:
        table.disown()
        return
    if products == cells == len(headings):
        table.fail(
            None, None, say("its headers are the codes of products and of cells alike: use the long form")
        )
        return
    kind: ItemKind = "product" if products >= cells else "cell"
    table.use(headings, f"{kind}s")
    periods, shifts, terms = _row_periods(table), _shifts(table, catalogue), read_terms(table, table)
    for heading, quantities in zip(headings, _quantities(table, headings, False), strict=True):
        try:
            _add(amounts, periods, repeat(catalogue.parser(kind)(heading.own)), shifts, terms, quantities)
        except ValueError as error:
            table.fail(None, heading, str(error))
        if len(amounts) > limits.FORECAST_ROWS:
            table.fail(
                None, None, say("is past the limit of {most:n} forecast rows", most=limits.FORECAST_ROWS)
            )
            return
