"""The published plan as the floor sees it: on an operator's phone, and on a wall."""

from datetime import UTC, date, datetime, timedelta
from math import ceil

from flask import Blueprint, request
from werkzeug import Response

from planner.domain.errors import NotFoundError
from planner.domain.working_days import date_at_work, working_day_beside
from planner.request_context import db
from planner.services.access.day_links import PATH, holder_of
from planner.services.access.rights import acting_as
from planner.services.floor.own_day import OwnDay, own_day
from planner.services.floor.pending import Pending, pending_changes
from planner.services.floor.published import making_of
from planner.services.floor.wall import wall_at
from planner.services.plant.reads import get_plant, plant_to_edit
from planner.services.reports.progress import day_progress
from planner.web import standard_work
from planner.web import wall as display
from planner.web.forms import date_field, text, whole
from planner.web.guard import needs
from planner.web.language import language_code, speaking
from planner.web.links import this_page, url
from planner.web.pages import page
from planner.web.visit import can, cookie, keep_cookie
from planner.wording.languages import language_codes

section = Blueprint("floor", __name__)
_OPERATOR = "planner_operator"
_REFRESH_S = 15
_PHONE_REFRESH_S = 30


@section.get("/my-day")
@needs("display")
def my_day() -> Response:
    """The phone remembers whose it is."""
    code = text("operator") or cookie(_OPERATOR)
    try:
        own = own_day(db(), code, datetime.now(UTC), _asked_date())
    except NotFoundError:
        return page(
            "my_day.html", plant=plant_to_edit(db(), _asked_date()), code=code, own=None, linked=False
        )
    if text("operator"):
        keep_cookie(_OPERATOR, code, timedelta(days=365))
    return _day_page(own, warned=code in _pending(own.date).operators, linked=False)


@section.get(f"{PATH}<secret>")
@needs("anyone")
def linked_day(secret: str) -> Response:
    """A card lies about in the cell, so its link tells no more of an absence than a display does."""
    with acting_as("display"):
        code = holder_of(db(), secret)
        own = own_day(db(), code, datetime.now(UTC), _asked_date())
        return _day_page(own, warned=code in pending_changes(db(), own.date).operators, linked=True)


@section.get("/wall")
@needs("display")
def wall() -> Response:
    """Its language is kept in its address, so that one computer can drive screens in several."""
    asked = text("language") if text("language") in language_codes() else None
    with speaking(asked or language_code()):
        return _wall_page(asked)


def _wall_page(language: str | None) -> Response:
    only = request.args.getlist("cell")
    shown = wall_at(db(), datetime.now(UTC), _asked_date(), text("shift") or None, only)
    progress = day_progress(db(), shown.date, shown.stored).cells if shown.stored else {}
    tiles = list(display.tiles(shown.cells, progress))
    screens = max(ceil(len(tiles) / display.TILES), 1)
    screen = min(whole("screen", 1, 10_000) or 1, screens)
    kept = {"date": text("date") or None, "shift": text("shift") or None, "cell": only, "language": language}
    return page(
        "wall.html",
        wall=shown,
        progress=progress,
        pending=_pending(shown.date) if shown.stored else None,
        tiles=tiles[(screen - 1) * display.TILES : screen * display.TILES],
        spare=[idle.name or idle.operator for idle in shown.spare],
        screen=screen,
        screens=screens,
        following=url("floor.wall", **kept, screen=screen % screens + 1),
        refresh_s=_REFRESH_S,
    )


def _asked_date() -> date | None:
    return date_field("date") if text("date") else None


def _pending(day: date) -> Pending:
    """A display is not told, since it would learn of a draft, or of a sick call just taken."""
    return pending_changes(db(), day) if can("viewer") else Pending()


def _day_page(own: OwnDay, warned: bool, linked: bool) -> Response:
    plant, code = get_plant(db(), [own.date]), own.workday.operator
    now = datetime.now(UTC)
    first = date.min if can("viewer") and not linked else date_at_work(plant, now)
    beside = (working_day_beside(plant, own.date, step) for step in (-1, 1))
    shifts = own.stored.plan.shifts if own.stored else ()
    shift = next((one for one in shifts if one.shift == own.workday.shift), None)
    end = max([shift.end, *(duty.run.end for duty in own.workday.duties)]) if shift else now
    # A date that was asked for stays as it is, until its shift is at work.
    live = not text("date") or bool(shift and shift.start <= now < end)
    making = making_of(db(), own.stored) if own.stored else None
    return page(
        "my_day.html",
        free=bool(making and any(one.operator == code for one in making.free_at(now))),
        now=now.astimezone(plant.zone),
        live=live,
        shift=shift,
        overtime_until=end if shift and end > shift.end else None,
        refresh_s=_PHONE_REFRESH_S,
        following=this_page(date=None) if live else this_page(),
        plant=plant.on(own.date),
        code=code,
        own=own,
        warned=warned,
        linked=linked,
        entries=standard_work.entries(making, own.workday) if making else (),
        entry_floor=standard_work.entry_floor,
        beside=[day for day in beside if day and day >= first],
    )
