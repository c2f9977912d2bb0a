"""Standard work to print: combination charts and operator cards."""

from datetime import date
from functools import partial
from urllib.parse import urlsplit

from flask import Blueprint
from werkzeug import Response

from planner.request_context import db, public_address
from planner.services.access import day_links
from planner.services.access.sign_on_settings import THIS_MACHINE
from planner.services.floor.published import making_of
from planner.services.plans.reads import get_plan
from planner.store.plans import StoredPlan
from planner.web import standard_work
from planner.web.forms import asked_window, text
from planner.web.pages import page
from planner.web.views.cells import asked_balance
from planner.web.views.days.day import asked_revision

section = Blueprint("sheets", __name__)
_CELLS, _CARDS = 25, 100
"""What one print job holds, so that a browser can lay it out."""


def _asked_plan(day: date) -> StoredPlan:
    return get_plan(db(), day, asked_revision() or "latest")


@section.get("/day/<board_date:day>/charts")
def charts(day: date) -> Response:
    stored, shift = _asked_plan(day), text("shift") or None
    cells = [cell for cell in stored.plan.cells if cell.runs and text("cell") in ("", cell.cell)]
    batch = asked_window(_CELLS).of_list(cells)
    drawn = [chart for cell in batch.items for chart in standard_work.charts(cell, shift)]
    return page("charts.html", day=day, stored=stored, batch=batch, charts=drawn)


@section.get("/day/<board_date:day>/cards")
def cards(day: date) -> Response:
    stored = _asked_plan(day)
    cell, shift, operator = text("cell"), text("shift"), text("operator")
    people = [
        person
        for person in standard_work.crew_days(stored.plan)
        if operator in ("", person.operator)
        and shift in ("", person.shift)
        and any(cell in ("", duty.cell.cell) for duty in person.duties)
    ]
    batch = asked_window(_CARDS).of_list(people)
    secrets = day_links.secrets_for(db(), [person.operator for person in batch.items])
    return page(
        "cards.html",
        day=day,
        stored=stored,
        batch=batch,
        entries=partial(standard_work.entries, making_of(db(), stored)),
        links={code: public_address(day_links.PATH + secret) for code, secret in secrets.items()},
        unreachable=urlsplit(public_address("")).hostname in THIS_MACHINE,
        qr_code=standard_work.qr_code,
        duty_floor=standard_work.duty_floor,
        duty_chart=standard_work.duty_chart,
        pace_note=standard_work.pace_note,
    )


@section.get("/cell/chart")
def ladder_step() -> Response:
    seen, balance = asked_balance()
    chart = standard_work.chart_of(seen.cell.code, seen.cell.name, seen.ladders.line, balance, seen.takt_ms)
    return page("charts.html", day=seen.date, stored=None, batch=None, charts=[chart])
