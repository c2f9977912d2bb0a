"""Where a visit begins: the next working day, or the steps to a first plan."""

from datetime import UTC, date, datetime

from flask import Blueprint
from werkzeug import Response

from planner.domain.plant import Plant
from planner.services.plant.working_days import next_working_day
from planner.store.forecasts import forecast_dates
from planner.store.plans import planned_fingerprints
from planner.store.plants import load_plant
from planner.web.forms import date_field, text
from planner.web.links import url
from planner.web.pages import go, page
from planner.web.visit import db, runtime

section = Blueprint("start", __name__)


def asked_date(plant: Plant, name: str = "date") -> date:
    return date_field(name) if text(name) else next_working_day(plant, datetime.now(UTC))


def has_plans() -> bool:
    with db().read() as connection:
        return bool(planned_fingerprints(connection))


@section.get("/")
def home() -> Response:
    with db().read() as connection:
        stored = load_plant(connection)
    if stored and (text("date") or has_plans()):
        return go(url("day.show", day=asked_date(stored.plant)))
    return go(url("start.steps"))


@section.get("/start")
def steps() -> Response:
    with db().read() as connection:
        stored = load_plant(connection)
        dates = forecast_dates(connection)
    plant = stored.plant if stored else None
    coming = [day for day in dates if plant and day >= plant.today() and plant.shifts_on(day)] or dates
    days = min((coming[-1] - coming[0]).days + 1, runtime().settings.horizon_days) if coming else 0
    return page("start.html", plant=plant, dates=coming, days=days, planned=has_plans())
