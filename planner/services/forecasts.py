"""Setting and deleting demand."""

from collections.abc import Sequence

from planner.domain import limits
from planner.domain.checks import check_count
from planner.domain.demand import ForecastRow, add_up, check_row
from planner.domain.errors import Problem, refuse
from planner.domain.plant import Plant
from planner.services.day_input import existing
from planner.services.inputs import NewInput, Outcome, change_input
from planner.services.staleness import input_changed
from planner.store.database import Database
from planner.store.forecasts import RowFilter, delete_rows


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
            f"{row.item} on {row.date} adds up to {row.quantity:.0f}; the limit is {limits.QUANTITY:,}",
        )
        for row in totals
        if row.quantity > limits.QUANTITY
    )
    return totals


def delete_forecast(db: Database, actor: str, wanted: RowFilter) -> int:
    """The dates go back to having no forecast, which is not the same as zero."""
    with db.write() as connection:
        count, dates = delete_rows(connection, wanted)
        if count:
            item = wanted.cell or wanted.product or "every item"
            detail = f"{count:,} rows of {item}, {min(dates)} to {max(dates)}"
            input_changed(connection, actor, "delete forecast", detail, dates)
    return count
