"""All the forecasts of an import. Rows of one file add up; a later file replaces an earlier one."""

from collections.abc import Sequence

from planner.domain import limits
from planner.domain.demand import ForecastRow
from planner.domain.errors import InputError, named
from planner.files.contents import Contents
from planner.files.forecasts.amounts import Catalogue
from planner.files.forecasts.document import read_document
from planner.files.forecasts.shapes import read_forecast
from planner.files.forecasts.spreading import Days, as_rows, spread
from planner.files.grid import too_large
from planner.files.options import option
from planner.files.plant_reading import is_plant_document
from planner.files.report import TableReport
from planner.wording import say


def holds_forecast(contents: Contents) -> bool:
    document = contents.document is not None and not is_plant_document(contents)
    return document or any(table.kind.name == "forecast" for table in contents.tables)


def read_forecasts(files: Sequence[Contents], catalogue: Catalogue) -> list[ForecastRow]:
    """Problems stay with their file or table."""
    rows: list[ForecastRow] = []
    for contents in filter(holds_forecast, files):
        try:
            later = as_rows(
                _tables(contents, catalogue) if contents.tables else _document(contents, catalogue)
            )
        except InputError as error:
            contents.problems += error.within(contents.name).problems
            continue
        replaced = {row[:3] for row in later} if rows else set()
        rows = [row for row in rows if row[:3] not in replaced] + later
        if len(rows) > limits.FORECAST_ROWS:
            raise too_large(say("{most:n} forecast rows an import", most=limits.FORECAST_ROWS)).within(
                contents.name
            )
    return rows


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
            day, kind, item, _ = clash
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
