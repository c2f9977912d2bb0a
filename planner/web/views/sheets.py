"""Standard work to print: combination charts and operator cards."""

from datetime import date
from functools import partial
from urllib.parse import urlsplit

from flask import Blueprint
from werkzeug import Response

from planner.domain.workday import Duty
from planner.request_context import db, public_address
from planner.services.access import day_links
from planner.services.floor.published import making_of
from planner.services.floor.trips import trips
from planner.services.plans.reads import get_plan
from planner.services.settings import THIS_MACHINE
from planner.store.plans import StoredPlan
from planner.web import standard_work
from planner.web.drawings.combination import trip_chart
from planner.web.forms import asked_window, choice, text
from planner.web.language import language_code
from planner.web.pages import page
from planner.web.views.cells import asked_balance
from planner.web.views.days.day import asked_revision
from planner.wording.languages import language_codes

section = Blueprint("sheets", __name__)
_CELLS, _CARDS = 25, 100
"""What one print job holds, so that a browser can lay it out."""


def _asked_plan(day: date) -> StoredPlan:
    return get_plan(db(), day, asked_revision() or "latest")


def _beside(duty: Duty) -> str | None:
    return duty.assignment.sharing.cell if duty.assignment.sharing else None


@section.get("/day/<board_date:day>/charts")
def charts(day: date) -> Response:
    stored, shift = _asked_plan(day), text("shift") or None
    cells = [cell for cell in stored.plan.cells if cell.runs and text("cell") in ("", cell.cell)]
    batch = asked_window(_CELLS).of_list(cells)
    drawn = [chart for cell in batch.items for chart in standard_work.charts(cell, shift)]
    # A trip is printed with its home cell, or with whichever of the two is asked for.
    printed = {cell.cell for cell in batch.items}
    through = [
        (trip, standard_work.trip_floor(trip), trip_chart(trip, height=560))
        for trip in trips(stored.plan)
        if shift in (None, trip.stops[0].duty.run.shift)
        and any(stop.duty.cell.cell in printed for stop in trip.stops[: 2 if text("cell") else 1])
    ]
    return page("charts.html", day=day, stored=stored, batch=batch, charts=drawn, trips=through)


@section.get("/day/<board_date:day>/cards")
def cards(day: date) -> Response:
    stored = _asked_plan(day)
    cell, shift, operator = text("cell"), text("shift"), text("operator")
    people = [
        person
        for person in standard_work.crew_days(stored.plan)
        if operator in ("", person.operator)
        and shift in ("", person.shift)
        and any(cell in ("", duty.cell.cell, _beside(duty)) for duty in person.duties)
    ]
    batch = asked_window(_CARDS).of_list(people)
    secrets = day_links.secrets_for(db(), [person.operator for person in batch.items])
    reader = choice("reader", language_codes(), language_code())
    # The link opens in the card's language. English that nobody chose leaves that to the phone.
    query = f"?language={reader}" if text("reader") or reader != "en" else ""
    return page(
        "cards.html",
        day=day,
        stored=stored,
        batch=batch,
        reader=reader,
        entries=partial(standard_work.entries, making_of(db(), stored)),
        links={code: public_address(day_links.PATH + secret) + query for code, secret in secrets.items()},
        unreachable=urlsplit(public_address("")).hostname in THIS_MACHINE,
        qr_code=standard_work.qr_code,
        entry_floor=standard_work.entry_floor,
        entry_chart=standard_work.entry_chart,
        pace_note=standard_work.pace_note,
    )


@section.get("/cell/chart")
def ladder_step() -> Response:
    seen, balance = asked_balance()
    chart = standard_work.chart_of(seen.cell.code, seen.cell.name, seen.ladders.line, balance, seen.takt_ms)
    return page("charts.html", day=seen.date, stored=None, batch=None, charts=[chart], trips=())
