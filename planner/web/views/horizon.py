"""The horizon: crews and demand by day, and the cross-training and building ahead that would help."""

from datetime import date
from typing import Any

from werkzeug import Response

from planner.domain import limits
from planner.domain.calendar import horizon
from planner.domain.checks import check_date, check_name
from planner.domain.errors import InputError, refuse
from planner.request_context import actor, db, runtime
from planner.services.demand import DemandEdit, DemandLine, edit_demand
from planner.services.plant.reads import get_plant
from planner.services.reports.horizon import horizon_overview
from planner.services.reports.levelling import figure_rows, notes_on
from planner.services.scenarios.outlook import METHODS, look_ahead, savings
from planner.web.drawings.need import need_chart
from planner.web.forms import Edit, asked_window, decimal, each, edits, quantity, whole
from planner.web.links import this_page
from planner.web.pages import go, page
from planner.web.scenario import MOST_DAYS, asked_scenario, scenario_form
from planner.web.section import Section
from planner.web.views.start import asked_date
from planner.wording import say, say_count

section = Section("horizon", __name__, url_prefix="/horizon")
_COLUMNS = 14
_DEMAND_ROWS = 100
_TRAININGS = 5


def _asked_dates() -> list[date]:
    days = whole("days", 1, limits.DAYS_PER_REQUEST) or runtime().settings.horizon_days
    return horizon(asked_date(get_plant(db(), ())), min(days, MOST_DAYS))


def _field(line: DemandLine, day: date) -> str:
    """The length of the shift's code tells where the item's begins, whatever characters they hold."""
    return f"{day}:{line.kind}:{len(line.shift or '')}:{line.shift or ''}{line.item}"


def _demand_edit(edit: Edit) -> DemandEdit:
    try:
        day, kind, length, codes = edit.name.split(":", 3)
        when, cut = date.fromisoformat(day), int(length)
    except ValueError:
        raise InputError.at(edit.name[:100], say("is not a field of the demand grid")) from None
    refuse([*check_date("date", when), *check_name("item", codes)])
    line = DemandLine("cell" if kind == "cell" else "product", codes[cut:], codes[:cut] or None)
    place = say("{item} on {day:date}", item=line.item, day=when)
    was = decimal(place, edit.was[0], limits.QUANTITY) if edit.was else None
    return DemandEdit(line, when, was, quantity(place, edit.now[0]) if edit.now else None)


@section.get("")
def show() -> Response:
    seen = horizon_overview(db(), _asked_dates())
    known = {day: brief.shifts for day, brief in seen.plans.items() if not brief.forecast_missing}
    blocks = [seen.dates[first : first + _COLUMNS] for first in range(0, len(seen.dates), _COLUMNS)]
    return page(
        "horizon.html",
        seen=seen,
        dates=seen.dates,
        most_days=MOST_DAYS,
        to_come=[day for day in seen.dates if day >= seen.plant.today()],
        closed={day for day in seen.dates if not seen.plant.shifts_on(day)},
        blocks=blocks,
        charts=[
            need_chart({day: known.get(day, ()) for day in days}) for days in blocks if known.keys() & days
        ],
        lines=asked_window(_DEMAND_ROWS).of_list(list(seen.demand)),
        items={kind: seen.plant.items_to_come(f"{kind}s") for kind in ("cell", "product")},
        field_name=_field,
        figure_rows=figure_rows,
        notes_on=notes_on,
        stock=sum(flow.stock for flows in seen.flows.values() for flow in flows.values()),
    )


@section.form("", "planner", show)
def save_demand() -> Response:
    changes = each(edits(), _demand_edit)
    warnings = edit_demand(db(), actor(), changes) if changes else ()
    told = say_count("{count:n} quantity changed.", "{count:n} quantities changed.", count=len(changes))
    return go(this_page(), told, warnings)


def _question(template: str, **answer: Any) -> Response:
    dates = _asked_dates()
    return page(template, dates=dates, most_days=MOST_DAYS, asked=scenario_form(dates), **answer)


@section.get("/training")
def training() -> Response:
    return _question("training.html", outlook=None)


@section.form("/training", "viewer", training)
def advise() -> Response:
    dates, limit_s = _asked_dates(), runtime().settings.time_limit_s
    scenario = asked_scenario(dates)
    with runtime().solving():
        outlook = look_ahead(db(), dates, trainings=_TRAININGS, time_limit_s=limit_s, scenario=scenario)
    chart = need_chart({day.date: () if day.forecast_missing else day.shifts for day in outlook.days})
    return _question("training.html", outlook=outlook, chart=chart)


@section.get("/building-ahead")
def ahead() -> Response:
    return _question("horizon/ahead.html", savings=())


@section.form("/building-ahead", "viewer", ahead)
def weigh() -> Response:
    scenario = asked_scenario(dates := _asked_dates())
    with runtime().solving():
        found = savings(db(), dates, runtime().settings.time_limit_s, scenario=scenario)
    return _question("horizon/ahead.html", savings=found)


@section.get("/methods")
def methods() -> Response:
    return _question("horizon/methods.html", outlook=None)


@section.form("/methods", "viewer", methods)
def try_methods() -> Response:
    dates, limit_s = _asked_dates(), runtime().settings.time_limit_s
    scenario = asked_scenario(dates)
    with runtime().solving():
        outlook = look_ahead(db(), dates, trainings=0, time_limit_s=limit_s, methods=True, scenario=scenario)
    return _question("horizon/methods.html", outlook=outlook, names=METHODS)
