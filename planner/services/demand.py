"""Reading, setting and deleting demand."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from planner.domain import limits
from planner.domain.checks import check_count
from planner.domain.demand import ForecastRow, ItemKind, add_up, check_row
from planner.domain.errors import Problem, refuse
from planner.domain.nouns import so_many
from planner.domain.plant import Plant
from planner.domain.units import plain
from planner.services.plans.writing import input_changed, writing
from planner.services.plant.changes import NewInput, Outcome, change_input, refuse_overwriting
from planner.services.queries import in_snapshot
from planner.store import forecasts
from planner.store.database import Database
from planner.store.forecasts import RowFilter, delete_rows, rows_on
from planner.store.plants import existing
from planner.wording import say

get_forecast = in_snapshot(forecasts.find_rows)
list_forecast = in_snapshot(forecasts.page_of_rows)
dates_with_forecast = in_snapshot(forecasts.forecast_dates)


class DemandLine(NamedTuple):
    """A row of the demand grid. Demand that is tied to a shift has a row of its own."""

    kind: ItemKind
    item: str
    shift: str | None


def demand_grid(plant: Plant, rows: Sequence[ForecastRow]) -> dict[DemandLine, Mapping[date, Decimal]]:
    """Every product, and every cell that has demand of its own or that no product loads."""
    stored: dict[tuple[ItemKind, str], dict[str | None, dict[date, Decimal]]] = defaultdict(dict)
    for row in rows:
        stored[row.kind, row.item].setdefault(row.shift, {})[row.date] = row.quantity
    loaded = {use.cell for product in plant.products for use in product.cells}
    items: list[tuple[ItemKind, str]] = [("product", product.code) for product in plant.products]
    items += [("cell", c.code) for c in plant.cells if c.code not in loaded or ("cell", c.code) in stored]
    return {
        DemandLine(*item, shift): stored[item].get(shift, {})
        for item in items
        for shift in dict.fromkeys([None, *stored[item]])
    }


def set_forecast(db: Database, actor: str, rows: Sequence[ForecastRow], *, dry_run: bool = False) -> Outcome:
    """Rows for the same item and date add up, and replace what was stored for them."""

    def prepare(plant: Plant | None) -> NewInput:
        return NewInput(rows=checked_rows(existing(plant), rows))

    return change_input(db, actor, "set forecast", prepare, dry_run=dry_run)


def checked_rows(plant: Plant, rows: Sequence[ForecastRow]) -> list[ForecastRow]:
    refuse(check_count("rows", len(rows), limits.FORECAST_ROWS, "forecast rows"))
    refuse(
        Problem(f"rows[{index}].{problem.place}", problem.cause)
        for index, row in enumerate(rows)
        for problem in check_row(plant, row)
    )
    totals = add_up(rows)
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


def delete_forecast(db: Database, actor: str, wanted: RowFilter) -> int:
    """The dates go back to having no forecast, which is not the same as zero."""
    with writing(db) as connection:
        count, dates = delete_rows(connection, wanted)
        if count:
            item = say("{cell}", cell=wanted.cell) if wanted.cell else wanted.product or say("every item")
            detail = say(
                "{rows} of {item}, {first:date} to {last:date}",
                rows=so_many("rows", count),
                item=item,
                first=min(dates),
                last=max(dates),
            )
            input_changed(connection, actor, "delete forecast", detail, dates)
    return count


@dataclass(frozen=True)
class DemandEdit:
    """None is no forecast, which is not the same as zero."""

    line: DemandLine
    date: date
    was: Decimal | None
    now: Decimal | None


def edit_demand(db: Database, actor: str, edits: Sequence[DemandEdit]) -> None:
    """The other shifts' rows of an item and date stay as they are."""
    with writing(db) as connection:
        stored: dict[tuple[date, ItemKind, str], dict[str | None, Decimal]] = defaultdict(dict)
        for row in (row for day in {one.date for one in edits} for row in rows_on(connection, day)):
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
        rows = [ForecastRow(*key, units, shift) for key in touched for shift, units in stored[key].items()]
        set_forecast(db, actor, rows)
        for day, kind, item in (key for key in touched if not stored[key]):
            wanted = RowFilter(day, day, cell=item) if kind == "cell" else RowFilter(day, day, product=item)
            delete_forecast(db, actor, wanted)
