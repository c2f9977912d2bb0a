"""Weeks, months and ranges, laid on each item's working days with their totals kept exactly."""

from datetime import date
from decimal import Decimal
from functools import cache
from itertools import groupby
from typing import Any

from planner.domain import limits
from planner.domain.demand import PLAIN, QUANTITY_STEP, GivenRow, ItemKind, Terms, given_row
from planner.domain.errors import InputError, named
from planner.domain.plant import Plant
from planner.domain.running import spells
from planner.files.forecasts.amounts import Amounts, Item
from planner.files.grid import too_large
from planner.files.values.periods import Period, week_of
from planner.wording import say

Days = dict[tuple[date, ItemKind, str, str | None, Terms], Decimal]
"""The quantity of each date, item and shift, on each of its terms."""

# Ranges that overlap cost time without adding rows.
_MOST_DAYS_VISITED = 5 * limits.FORECAST_ROWS


def shares(total: Decimal, count: int) -> list[Decimal]:
    """As even as can be, in whole units if the total is whole. The first days take what is left over."""
    step = Decimal(1) if total == total.to_integral_value() else QUANTITY_STEP
    each, extra = divmod(int(total.quantize(step) / step), count)
    return [(each + 1) * step] * extra + [each * step] * (count - extra)


def spread(amounts: Amounts, plant: Plant, warnings: list[str]) -> Days:
    """Every day that has the item gets a row, so that zeros replace what was stored for its days off."""

    every_cell, products = plant.items_to_come("cells"), plant.items_to_come("products")
    changing = {code for one in plant.scheduled for (code,) in one.edits.get("cells", ())}

    @cache
    def runs(cell: str, shift: str | None, day: date) -> bool:
        own = plant.on(day).cell_by_code.get(cell)
        return own is not None and any(shift in (None, spell.code) for spell in spells(plant, own, day))

    # Cells with the same shifts and no downtime run on the same days, so one answers for them all.
    first: dict[object, str] = {}
    alike = {
        cell.code: first.setdefault(
            cell.code if cell.code in plant.downtime_by_cell or cell.code in changing else cell.shifts,
            cell.code,
        )
        for cell in every_cell.values()
    }

    @cache
    def parts_of(period: Period) -> list[tuple[Plant, list[date]]]:
        """Its days, by their plant."""
        parts = (list(days) for _, days in groupby(period.days(), lambda day: id(plant.on(day))))
        return [(plant.on(days[0]), days) for days in parts]

    def cells_of(item: Item, period: Period) -> tuple[frozenset[str], ...]:
        """In each part of the period. Old demand may be of an item that came after all of it."""
        kind, code = item
        found: list[Any] = [
            (then.cell_by_code if kind == "cell" else then.product_by_code).get(code)
            for then, _ in parts_of(period)
        ]
        found = found if any(found) else [(every_cell if kind == "cell" else products)[code]] * len(found)
        if kind == "cell":
            return tuple(frozenset([alike[code]] if one else ()) for one in found)
        return tuple(
            frozenset(alike.get(use.cell, use.cell) for use in one.cells) if one else frozenset()
            for one in found
        )

    @cache
    def calendar(
        period: Period, cells: tuple[frozenset[str], ...], shift: str | None
    ) -> tuple[list[date], list[date]]:
        """The days that have the item, and those on which all its cells run, or failing that some."""
        running = {
            day: [runs(cell, shift, day) for cell in own]
            for (_, days), own in zip(parts_of(period), cells, strict=True)
            for day in (days if own else ())
        }
        some = [day for day, each in running.items() if any(each)]
        return list(running), [day for day in some if all(running[day])] or some

    @cache
    def dated(terms: Terms, period: Period) -> Terms:
        return terms._replace(period=(period.first, period.last))

    if sum((last - first).days + 1 for (first, last), *_ in amounts) > _MOST_DAYS_VISITED:
        raise _too_many()
    days: Days = {}
    for (period, item, shift, terms), total in amounts.items():
        if period.first == period.last:
            key = period.first, *item, shift, terms
            days[key] = days[key] + total if key in days else total
            continue
        every, working = calendar(period, cells_of(item, period), shift)
        if not working and total:
            warnings.append(
                say(
                    "{item} has no working day from {first:date} to {last:date}: its {total:n} stay on "
                    "{first:date}, where they will be short",
                    item=named(*item),
                    first=every[0],
                    last=period.last,
                    total=total,
                )
            )
        parts = dict(zip(working or every[:1], shares(total, len(working) or 1), strict=True))
        # A plain forecast is netted by its ISO week anyway.
        terms = terms if terms == PLAIN and period == week_of(period.first) else dated(terms, period)
        for day in every:
            key = day, *item, shift, terms
            days[key] = days.get(key, Decimal(0)) + parts.get(day, 0)
        if len(days) > limits.FORECAST_ROWS:
            raise _too_many()
    return days


def _too_many() -> InputError:
    return too_large(
        say("{most:n} forecast rows, counting one for each item and day", most=limits.FORECAST_ROWS)
    )


def as_rows(days: Days) -> list[GivenRow]:
    if len(days) > limits.FORECAST_ROWS:
        raise _too_many()
    rounded = {quantity: quantity.quantize(QUANTITY_STEP) for quantity in set(days.values())}
    rows = [
        given_row(day, kind, item, rounded[total], shift, terms)
        for (day, kind, item, shift, terms), total in days.items()
    ]
    if max(rounded, default=0) > limits.QUANTITY:
        row = max(rows, key=lambda row: row.quantity)
        raise InputError.at(
            "",
            say(
                "{item} adds up to {quantity:.0f} on {date:date}; the limit is {most:n}",
                item=named(row.kind, row.item),
                quantity=row.quantity,
                date=row.date,
                most=limits.QUANTITY,
            ),
        )
    return rows
