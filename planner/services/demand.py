"""Reading, setting and deleting demand."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from planner.domain import limits
from planner.domain.checks import check_count
from planner.domain.demand import PLAIN, GivenRow, ItemKind, check_row, given_row
from planner.domain.errors import Problem, refuse
from planner.domain.nouns import so_many
from planner.domain.orders.book import summed
from planner.domain.plant import Plant
from planner.domain.units import plain
from planner.services.plans.writing import input_changed, writing
from planner.services.plant.changes import NewInput, Outcome, change_input, refuse_overwriting
from planner.services.plant.differences import Changes
from planner.services.queries import in_snapshot
from planner.store import forecasts
from planner.store.database import Database
from planner.store.forecasts import RowFilter, find_rows, has_orders
from planner.store.orders.updating import BY_KEY, Replacing, delete_rows, scale_rows
from planner.store.plants import existing, load_plant, require_plant
from planner.wording import joined, say

get_forecast = in_snapshot(forecasts.find_rows)
list_forecast = in_snapshot(forecasts.page_of_rows)
dates_with_forecast = in_snapshot(forecasts.forecast_dates)


class DemandLine(NamedTuple):
    """A row of the demand grid. Demand that is tied to a shift has a row of its own."""

    kind: ItemKind
    item: str
    shift: str | None


def is_in_grid(row: GivenRow) -> bool:
    """The grid edits the forecasts that name no customer."""
    return not (row.terms.is_order or row.terms.order or row.terms.customer)


def demand_grid(plant: Plant, rows: Sequence[GivenRow]) -> dict[DemandLine, Mapping[date, Decimal]]:
    """Every product, and every cell that has demand of its own or that no product loads."""
    stored: dict[tuple[ItemKind, str], dict[str | None, dict[date, Decimal]]] = defaultdict(dict)
    for row in rows:
        own = stored[row.kind, row.item]
        if is_in_grid(row):
            own.setdefault(row.shift, {})[row.date] = row.quantity
    loaded = {use.cell for product in plant.products for use in product.cells}
    items: list[tuple[ItemKind, str]] = [("product", product.code) for product in plant.products]
    items += [("cell", c.code) for c in plant.cells if c.code not in loaded or ("cell", c.code) in stored]
    return {
        DemandLine(*item, shift): stored[item].get(shift, {})
        for item in items
        for shift in dict.fromkeys([None, *stored[item]])
    }


def set_forecast(
    db: Database,
    actor: str,
    rows: Sequence[GivenRow],
    *,
    dry_run: bool = False,
    replacing: Replacing = BY_KEY,
) -> Outcome:
    """Rows that differ only in their quantity add up. They replace what was stored as those of a file do."""

    def prepare(plant: Plant | None) -> NewInput:
        return NewInput(rows=checked_rows(existing(plant), rows), replacing=replacing)

    return change_input(db, actor, "set forecast", prepare, dry_run=dry_run)


def checked_rows(plant: Plant, rows: Sequence[GivenRow]) -> list[GivenRow]:
    refuse(check_count("rows", len(rows), limits.FORECAST_ROWS, "forecast rows"))
    refuse(
        Problem(f"rows[{index}].{problem.place}", problem.cause)
        for index, row in enumerate(rows)
        for problem in check_row(plant, row)
    )
    totals = summed(rows)
    refuse(
        Problem(
            "rows",
            say(
                "{item} on {day:date} adds up to {total:n}; the limit is {most:n}",
                item=row.item,
                day=row.date,
                total=round(row.quantity),
                most=limits.QUANTITY,
            ),
        )
        for row in totals
        if row.quantity > limits.QUANTITY
    )
    return totals


def delete_forecast(db: Database, actor: str, wanted: RowFilter, terms: Mapping[str, str] = {}) -> int:
    """The dates go back to having no forecast, which is not the same as zero.

    With `terms`, only the open rows go that have that `order`, `line`, `customer` or `kind`.
    """
    with writing(db) as connection:
        if (stored := load_plant(connection, ())) is None:
            return 0
        since = stored.present if has_orders(connection) else date.max
        count, dates = delete_rows(connection, stored.plant, wanted, terms)
        if dates:
            item = say("{cell}", cell=wanted.cell) if wanted.cell else wanted.product or say("every item")
            detail = say(
                "{rows} of {item}, {first:date} to {last:date}",
                rows=so_many("rows", count),
                item=item,
                first=min(dates),
                last=max(dates),
            )
            input_changed(connection, actor, "delete forecast", detail, dates, since)
    return count


@dataclass(frozen=True)
class DemandEdit:
    """None is no forecast, which is not the same as zero."""

    line: DemandLine
    date: date
    was: Decimal | None
    now: Decimal | None


def edit_demand(db: Database, actor: str, edits: Sequence[DemandEdit]) -> Sequence[str]:
    """The other shifts' rows of an item and date stay as they are. Returns the warnings."""
    with writing(db) as connection:
        stored: dict[tuple[date, ItemKind, str], dict[str | None, Decimal]] = defaultdict(dict)
        dated = (
            row for day in {one.date for one in edits} for row in find_rows(connection, RowFilter(day, day))
        )
        periods = {}
        for row in filter(is_in_grid, dated):
            periods[row[:3]] = row.terms
            stored[row.date, row.kind, row.item][row.shift] = row.quantity
        keyed = [((one.date, one.line.kind, one.line.item), one) for one in edits]
        refuse_overwriting(
            (
                say("{item} on {day:date}", item=one.line.item, day=one.date),
                say("no forecast") if found is None else say("{units:n}", units=plain(found)),
            )
            for key, one in keyed
            if (found := stored[key].get(one.line.shift)) not in (one.was, one.now)
        )
        for key, one in keyed:
            if one.now is None:
                stored[key].pop(one.line.shift, None)
            else:
                stored[key][one.line.shift] = one.now
        touched = dict.fromkeys(key for key, _ in keyed)
        rows = [
            given_row(*key, units, shift, periods.get(key, PLAIN))
            for key in touched
            for shift, units in stored[key].items()
        ]
        warnings = set_forecast(db, actor, rows).changes.warnings
        for day, kind, item in (key for key in touched if not stored[key]):
            wanted = RowFilter(day, day, cell=item) if kind == "cell" else RowFilter(day, day, product=item)
            delete_forecast(db, actor, wanted, {"kind": "forecast", "customer": ""})
    return warnings


def replace_demand(db: Database, actor: str, rows: Sequence[GivenRow]) -> Outcome:
    """Plain rows take the place of everything for their items and dates, orders included."""
    return set_forecast(
        db, actor, rows, replacing=Replacing(everything=all(row.terms == PLAIN for row in rows))
    )


def scale_demand(db: Database, actor: str, wanted: RowFilter, factor: Decimal) -> Outcome:
    """Orders and forecasts alike. It is for a scenario: nothing counts as cancelled or delivered by it."""
    with writing(db) as connection:
        stored, change = require_plant(connection, ()), scale_rows(connection, wanted, factor)
        changes = Changes(forecast=change, dates=change.dates)
        input_changed(
            connection, actor, "set forecast", joined(". ", changes.summary), change.dates, stored.present
        )
    return Outcome(stored.plant, changes, (), dry_run=False)
