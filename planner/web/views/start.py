"""Where a visit begins: the next working day, or the steps to a first plan."""

from datetime import UTC, date, datetime

from werkzeug import Response

from planner.domain.plant import Plant
from planner.domain.working_days import next_working_day
from planner.request_context import actor, db, runtime
from planner.services.demand import dates_with_forecast
from planner.services.plans.reads import has_plans
from planner.services.plant.cell_entries import found_plant
from planner.services.plant.reads import plant_if_any
from planner.web.editing.catalogue import NO_PLANT, SET_UP, first_plant
from planner.web.editing.filling import elsewhere, filled, revision
from planner.web.editing.kinds import Scope
from planner.web.forms import date_field, refusal, text
from planner.web.links import url
from planner.web.pages import go, page
from planner.web.section import Section
from planner.wording import say

section = Section("start", __name__)


def asked_date(plant: Plant, name: str = "date") -> date:
    return date_field(name) if text(name) else next_working_day(plant, datetime.now(UTC))


@section.get("/")
def home() -> Response:
    if (plant := plant_if_any(db(), ())) and (text("date") or has_plans(db())):
        return go(url("day.show", day=asked_date(plant)))
    return go(url("start.steps"))


@section.get("/start")
def steps() -> Response:
    plant, dates = plant_if_any(db(), ()), dates_with_forecast(db())
    coming = [day for day in dates if plant and day >= plant.today() and plant.shifts_on(day)] or dates
    days = min((coming[-1] - coming[0]).days + 1, runtime().settings.horizon_days) if coming else 0
    return page("start.html", plant=plant, dates=coming, days=days, planned=has_plans(db()))


@section.get("/start/plant")
def plant_form() -> Response:
    if plant_if_any(db(), ()) and not refusal():
        return go(url("start.steps"))
    fields = filled(SET_UP, "admin", NO_PLANT, Scope(None), refusal())
    return page("set_up.html", fields=fields, faults=elsewhere(fields, refusal()))


@section.form("/start/plant", "admin", plant_form)
def set_up() -> Response:
    found_plant(db(), actor(), first_plant(revision(SET_UP, "admin", NO_PLANT, new=True)(NO_PLANT)))
    return go(url("start.steps"), say("The plant is set up."))
