"""The report of a period, for the plant or one cell."""

from datetime import date, timedelta

from werkzeug import Response

from planner.domain import limits
from planner.domain.checks import check_known
from planner.domain.errors import InputError, refuse
from planner.domain.period_figures import PeriodReport
from planner.request_context import db
from planner.services.plant.reads import get_plant
from planner.services.reports.period import get_report
from planner.web.drawings.report import report_charts
from planner.web.forms import date_field, flag, text
from planner.web.pages import page
from planner.web.section import Section
from planner.wording import say

section = Section("report", __name__, url_prefix="/report")
_DAY, _WEEK = timedelta(days=1), timedelta(weeks=1)


def _month_of(day: date) -> tuple[date, date]:
    first = day.replace(day=1)
    return first, (first + 31 * _DAY).replace(day=1) - _DAY


def _last_month(today: date) -> tuple[date, date]:
    return _month_of(today.replace(day=1) - _DAY)


def _between(first: date, last: date) -> PeriodReport:
    if last < first:
        raise InputError.at("to", say("must not be before the first day"))
    if (days := (last - first).days + 1) > limits.DAYS_PER_REQUEST:
        raise InputError.at("to", say("a report spans at most {days:n} days", days=limits.DAYS_PER_REQUEST))
    return get_report(db(), first, days)


def _asked_report(today: date) -> PeriodReport:
    if flag("date") or flag("to"):
        first = date_field("date")
        return _between(first, date_field("to", _month_of(first)[1]))
    month = _between(*_last_month(today))
    return month if month.plant.weeks else _between(today - 4 * _WEEK, today - _DAY)


@section.get("")
def show() -> Response:
    plant, cell = get_plant(db(), ()), text("cell")
    report = _asked_report(today := plant.today())
    cells = {code: {"code": code} for code in report.cells} | dict(plant.items_to_come("cells"))
    refuse(check_known("cell", "cell", [cell] if cell else [], cells))
    own, monday = report.cells.get(cell) if cell else report.plant, today - today.weekday() * _DAY
    return page(
        "report.html",
        report=report,
        cell=cell,
        cells=cells,
        own=own,
        days=(report.last - report.first).days + 1,
        charts=list(report_charts(report, own)) if own and own.weeks else [],
        quick={
            say("Last week"): (monday - _WEEK, monday - _DAY),
            say("This month"): _month_of(today),
            say("Last month"): _last_month(today),
        },
    )
