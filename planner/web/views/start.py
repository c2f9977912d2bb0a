"""Where a visit begins: the next working day, or the steps to a first plan."""

from datetime import UTC, date, datetime

from flask import Blueprint
from werkzeug import Response

from planner.domain.plant import Plant
from planner.request_context import db, runtime
from planner.services.demand.reads import dates_with_forecast
from planner.services.plans.reads import has_plans
from planner.services.plant.reads import plant_if_any
from planner.services.plant.working_days import next_working_day
from planner.web.forms import date_field, text
from planner.web.links import url
from planner.web.pages import go, page

section = Blueprint("start", __name__)


def asked_date(plant: Plant, name: str = "date") -> date:
    return date_field(name) if text(name) else next_working_day(plant, datetime.now(UTC))


@section.get("/")
def home() -> Response:
    if (plant := plant_if_any(db())) and (text("date") or has_plans(db())):
        return go(url("day.show", day=asked_date(plant)))
    return go(url("start.steps"))


@section.get("/start")
def steps() -> Response:
    plant, dates = plant_if_any(db()), dates_with_forecast(db())
    coming = [day for day in dates if plant and day >= plant.today() and plant.shifts_on(day)] or dates
    days = min((coming[-1] - coming[0]).days + 1, runtime().settings.horizon_days) if coming else 0
    return page("start.html", plant=plant, dates=coming, days=days, planned=has_plans(db()))
