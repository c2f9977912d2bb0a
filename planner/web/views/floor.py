"""The published plan as the floor sees it: on an operator's phone, and on a wall."""

from datetime import UTC, datetime, timedelta
from math import ceil

from flask import Blueprint, request
from werkzeug import Response

from planner.domain.workday import workdays
from planner.request_context import db
from planner.services.counts.progress import day_progress
from planner.services.plans.reads import plan_if_any
from planner.services.plant.reads import get_plant, plant_if_any
from planner.services.plant.working_days import next_working_day, next_working_day_of, working_day_beside
from planner.web import wall as display
from planner.web.forms import date_field, text, whole
from planner.web.links import url
from planner.web.pages import page
from planner.web.standard_work import duty_floor, leaving
from planner.web.visit import cookie, keep_cookie

section = Blueprint("floor", __name__)
_OPERATOR = "planner_operator"
_REFRESH_S = 15


@section.get("/my-day")
def my_day() -> Response:
    """The phone remembers whose it is."""
    plant, code = get_plant(db()), text("operator") or cookie(_OPERATOR)
    person = plant.operator_by_code.get(code)
    now = datetime.now(UTC)
    day = date_field(
        "date", next_working_day_of(plant, person, now) if person else next_working_day(plant, now)
    )
    stored = plan_if_any(db(), day, "published")
    workday = workdays(stored.plan).get(code) if stored else None
    if person and text("operator"):
        keep_cookie(_OPERATOR, code, timedelta(days=365))
    return page(
        "my_day.html",
        plant=plant,
        code=code,
        person=person,
        day=day,
        stored=stored,
        workday=workday,
        duty_floor=duty_floor,
        leaving=leaving,
        beside=[working_day_beside(plant, day, step) for step in (-1, 1)],
    )


@section.get("/wall")
def wall() -> Response:
    """It keeps refreshing even with no plant or no plan, since nobody is there to reload it."""
    plant = plant_if_any(db())
    now = datetime.now(plant.zone if plant else UTC)
    code = text("shift") or None
    day = date_field("date", next_working_day(plant, now, code)) if plant else now.date()
    stored = plan_if_any(db(), day, "published")
    shifts = display.shown_shifts(stored.plan, code, now) if stored else {}
    only = request.args.getlist("cell")
    progress = day_progress(db(), day, stored.revision.revision).cells if stored else {}
    tiles = list(display.tiles(stored.plan, shifts, now, only, progress)) if stored and shifts else []
    screens = max(ceil(len(tiles) / display.TILES), 1)
    screen = min(whole("screen", 1, 10_000) or 1, screens)
    kept = {"date": text("date") or None, "shift": text("shift") or None, "cell": only}
    return page(
        "wall.html",
        now=now,
        day=day,
        stored=stored,
        shifts=shifts,
        progress=progress,
        people=workdays(stored.plan) if stored else {},
        tiles=tiles[(screen - 1) * display.TILES : screen * display.TILES],
        screen=screen,
        screens=screens,
        following=url("floor.wall", **kept, screen=screen % screens + 1),
        refresh_s=_REFRESH_S,
    )
