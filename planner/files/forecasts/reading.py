"""All the forecasts of an import. Rows of one file add up; a later file replaces an earlier one."""

from collections.abc import Sequence
from typing import NamedTuple, cast

from planner.domain import limits
from planner.domain.demand import GivenRow
from planner.domain.errors import InputError, named
from planner.domain.orders.book import Release, key_of
from planner.domain.orders.revising import Missing
from planner.files.contents import Contents
from planner.files.forecasts.amounts import Catalogue
from planner.files.forecasts.document import read_document
from planner.files.forecasts.shapes import read_forecast
from planner.files.forecasts.spreading import Days, as_rows, spread
from planner.files.grid import too_large
from planner.files.options import ReadOptions, option
from planner.files.plant_reading import is_plant_document
from planner.files.report import TableReport
from planner.wording import say


class Forecasts(NamedTuple):
    """`missing` is what an option says of the units that the files no longer have of an order."""

    rows: Sequence[GivenRow] = ()
    releases: Sequence[Release] = ()
    missing: Missing | None = None


def holds_forecast(contents: Contents) -> bool:
    document = contents.document is not None and not is_plant_document(contents)
    return document or any(table.kind.name == "forecast" for table in contents.tables)


def read_forecasts(files: Sequence[Contents], catalogue: Catalogue, options: ReadOptions) -> Forecasts:
    """Problems stay with their file or table."""
    rows: list[GivenRow] = []
    releases, missing = [], None
    for contents in filter(holds_forecast, files):
        try:
            later = as_rows(
                _tables(contents, catalogue) if contents.tables else _document(contents, catalogue)
            )
        except InputError as error:
            contents.problems += error.within(contents.name).problems
            continue
        tables = [table for table in contents.tables if table.kind.name == "forecast"]
        own = next(
            (table.options for table in tables if table.options.replace_from or table.options.left_out),
            options,
        )
        if release := Release.of(later, own.release_from, any("customer" in table for table in tables)):
            releases.append(release)
        missing = own.left_out or missing
        replaced = set(map(key_of, later)) if rows else set()
        rows = [row for row in rows if key_of(row) not in replaced] + later
        if len(rows) > limits.FORECAST_ROWS:
            raise too_large(say("{most:n} forecast rows an import", most=limits.FORECAST_ROWS)).within(
                contents.name
            )
    return Forecasts(rows, releases, cast(Missing | None, missing))


def _document(contents: Contents, catalogue: Catalogue) -> Days:
    amounts, count = read_document(contents.document, catalogue)
    report = TableReport(
        contents.name, "forecast", formats={"file": "JSON"}, rows_read=count, warnings=contents.warnings
    )
    contents.reports.append(report)
    return spread(amounts, catalogue.plant, []) if catalogue.plant else {}


def _tables(contents: Contents, catalogue: Catalogue) -> Days:
    """Two sheets for the same item and date are more often two versions than two halves of the demand."""
    days: Days = {}
    for table in (table for table in contents.tables if table.kind.name == "forecast"):
        amounts = read_forecast(table, catalogue)
        if table.problems or catalogue.plant is None:
            continue
        own = spread(amounts, catalogue.plant, table.warnings)
        if not days:
            days = own
            continue
        if clash := next((key for key, quantity in own.items() if quantity and days.get(key)), None):
            day, kind, item, *_ = clash
            table.fail(
                None,
                None,
                say(
                    "{item} on {day:date} is on an earlier sheet too: say which to read with {option}",
                    item=named(kind, item),
                    day=day,
                    option=option("sheet"),
                ),
            )
        days |= {key: quantity for key, quantity in own.items() if quantity or key not in days}
    return days
