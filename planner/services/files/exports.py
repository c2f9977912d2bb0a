"""The files that planners pass on."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from gettext import NullTranslations

from planner.domain import limits
from planner.domain.calendar import horizon
from planner.domain.errors import ConflictError, InputError
from planner.files import exports
from planner.files.plant_workbook import write_plant_workbook
from planner.files.template import write_template
from planner.files.writing.reports import actuals_sheet, hours_sheet, notes_sheet, report_sheets
from planner.files.writing.roster import export_roster
from planner.files.writing.sheets import Sheet, as_csv, as_workbook
from planner.services.access.rights import ExportedPlantSchema
from planner.services.counts.recording import list_actuals
from planner.services.demand import get_forecast
from planner.services.plans.reads import get_plans
from planner.services.plant.reads import all_ladders, get_plant, plant_on
from planner.services.reports.hours import get_hours
from planner.services.reports.orders import stored_orders
from planner.services.reports.period import get_report
from planner.services.reports.week import read_week
from planner.store.database import Database
from planner.store.forecasts import RowFilter
from planner.store.horizon.actuals import ActualFilter
from planner.store.paging import EVERYTHING
from planner.store.plans import Which
from planner.wording import ENGLISH, say

EXPORTS = {
    "plant": ("xlsx", "json"),
    "forecast": ("xlsx", "csv"),
    "orders": ("xlsx", "csv"),
    "ladders": ("xlsx", "csv"),
    "plans": ("xlsx", "csv"),
    "transfers": ("xlsx", "csv"),
    "roster": ("xlsx", "csv"),
    "hours": ("xlsx", "csv"),
    "actuals": ("xlsx", "csv"),
    "report": ("xlsx", "csv"),
}
EXPORT_FORMATS = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "json": "application/json",
}


@dataclass(frozen=True)
class Export:
    name: str
    media_type: str
    content: bytes
    warnings: tuple[str, ...] = ()


def template_file(language: NullTranslations = ENGLISH) -> Export:
    return Export(
        "plant.xlsx", EXPORT_FORMATS["xlsx"], write_template(datetime.now().astimezone().date(), language)
    )


def export_file(
    db: Database,
    what: str,
    ending: str,
    first: date | None = None,
    days: int = 1,
    which: Which = "latest",
    customer: str | None = None,
) -> Export:
    """Without a first date, a forecast is exported whole, plans start today, and the plant is as it is.

    Orders are then those of the coming year. They are of one `customer` or all, and against the stored plans.
    """
    if ending not in EXPORTS[what]:
        raise InputError.at(
            "format",
            say(
                "{what} can be exported as {formats:or}, not {ending}",
                what=what,
                formats=EXPORTS[what],
                ending=ending,
            ),
        )
    sheet: exports.ExportFormat = "csv" if ending == "csv" else "xlsx"
    plant = plant_on(db, first) if what == "plant" else get_plant(db, ())
    dates = horizon(first or plant.today(), days)
    name = what
    if what in ("hours", "actuals", "report"):
        sheets, warnings = _worked(db, what, dates)
        content = as_csv(sheets[0]) if sheet == "csv" else as_workbook(sheets)
        return Export(f"{what}-{dates[0]}.{ending}", EXPORT_FORMATS[ending], content, tuple(warnings))
    if what == "plant" and ending == "json":
        content = json.dumps(ExportedPlantSchema().dump(plant), indent=2, ensure_ascii=False).encode() + b"\n"
    elif what == "plant":
        content = write_plant_workbook(plant)
    elif what == "ladders":
        content = exports.export_ladders(all_ladders(db, first), sheet)
    elif what == "roster":
        if not (week := read_week(db, dates, which)).has_roster:
            raise ConflictError.at(
                "roster", say("this plant has no operators, so there is no roster to export")
            )
        content = export_roster(week.people, dates, sheet)
        name = f"roster-{dates[0]}"
    elif what == "orders":
        content = exports.export_orders(
            stored_orders(
                db, dates if first or days > 1 else horizon(dates[0], limits.DAYS_PER_REQUEST), customer
            ).orders,
            sheet,
        )
        name = f"orders-{dates[0]}"
    elif what == "forecast":
        rows = get_forecast(db, RowFilter(dates[0], dates[-1]) if first else RowFilter())
        content = exports.export_forecast(rows, sheet)
    else:
        write = exports.export_plans if what == "plans" else exports.export_transfers
        content, name = write([one.plan for one in get_plans(db, dates, which)], sheet), f"{what}-{dates[0]}"
    return Export(f"{name}.{ending}", EXPORT_FORMATS[ending], content)


def _worked(db: Database, what: str, dates: Sequence[date]) -> tuple[list[Sheet], Sequence[str]]:
    """With the warnings. A CSV file has the first sheet alone."""
    if what == "report":
        return report_sheets(report := get_report(db, dates[0], len(dates))), report.warnings
    if what == "actuals":
        counts = list_actuals(db, ActualFilter(dates[0], dates[-1]), EVERYTHING).items
        doubted = sum(bool(one.doubt) for one in counts)
        told = say("Counts that are in doubt are left out: {count:n}.", count=doubted)
        return [actuals_sheet(one for one in counts if not one.doubt)], [told] * bool(doubted)
    hours = get_hours(db, dates[0], len(dates))
    if hours.left_out and not hours.rows:
        raise ConflictError.at("date", say("none of these dates has a record or a published plan"))
    return [hours_sheet(hours.rows), *[notes_sheet(hours.warnings)] * bool(hours.warnings)], hours.warnings
