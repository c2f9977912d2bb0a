"""Someone is away, or is back: whom it is about, their page, and its answers."""

from datetime import UTC, date, datetime

from werkzeug import Response

from planner.domain.roster import Absence
from planner.domain.stoppages import date_meant, dates_in_question, shifts_in_question
from planner.domain.update import item_to_come
from planner.domain.workday import workdays
from planner.request_context import actor, db
from planner.services.plans.pointing import route_choices
from planner.services.plant import away_and_down
from planner.services.plant.reads import get_plant
from planner.services.reports.day import day_board
from planner.web.forms import absence_reason, date_field, flag, required, since, text, times
from planner.web.guard import needs
from planner.web.pages import page
from planner.web.replanning import changed
from planner.web.section import Section

section = Section("away", __name__, url_prefix="/day/<board_date:day>")


@section.get("/away")
@needs("planner")
def who(day: date) -> Response:
    board = day_board(db(), day)
    return page("day/who.html", board=board, day=day, groups=board.people_by_shift(datetime.now(UTC)))


@section.get("/person")
@needs("planner")
def person(day: date) -> Response:
    board, moment, code = day_board(db(), day), datetime.now(UTC), required("operator")
    plant = get_plant(db(), (day, *dates_in_question(moment)))
    return page(
        "day/person.html",
        board=board,
        day=day,
        person=item_to_come(board.plant, "operators", code),
        moment=moment,
        shifts=shifts_in_question(plant, code, day, moment),
        choices=route_choices(db(), day, code),
        own=workdays(board.stored.plan).get(code) if board.stored else None,
    )


@section.form("/absent", "planner", person)
def absent(day: date) -> Response:
    """Each of the page's answers names its `date`."""
    code, moment = required("operator"), datetime.now(UTC)
    meant = date_meant(get_plant(db(), [day]), code, day, moment)
    first = date_field("date", meant)
    last = date_field("to") if text("to") not in ("", str(day)) else first
    absence = Absence(code, first, last, *times(), absence_reason())
    told = away_and_down.mark(db(), actor(), absence, since(), daily=flag("daily"))
    return changed(told.date, told.outcome, told.text)


@section.form("/back", "planner", person)
def back(day: date) -> Response:
    told = away_and_down.end_now(db(), actor(), Absence(required("operator"), day, date_field("to", day)))
    return changed(day, told.outcome, told.text)


@section.form("/present", "planner", person)
def present(day: date) -> Response:
    told = away_and_down.take_back(
        db(), actor(), Absence(required("operator"), day, date_field("to", day), *times())
    )
    return changed(day, told.outcome, told.text)
