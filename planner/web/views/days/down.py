"""A cell or a machine is down, or runs again."""

from datetime import UTC, date, datetime

from werkzeug import Response

from planner.domain import limits, stoppages
from planner.domain.cell import Downtime
from planner.domain.update import item_of
from planner.request_context import actor, db
from planner.services.plant import away_and_down
from planner.services.plant.dated_entries import remove_downtime
from planner.services.plant.reads import master_data_on
from planner.web.forms import date_field, flag, required, since, text, times, whole
from planner.web.guard import needs
from planner.web.pages import page
from planner.web.replanning import changed
from planner.web.section import Section

section = Section("down", __name__, url_prefix="/day/<board_date:day>")


@section.get("/down")
@needs("planner")
def show(day: date) -> Response:
    """The cells to choose from, and then the form for one."""
    plant = master_data_on(db(), day)
    cell = item_of(plant, "cells", text("cell")) if text("cell") else None
    hours = cell and stoppages.hours(plant, Downtime(cell.code, day, day), day)
    return page("day/down.html", day=day, plant=plant, cell=cell, hours=hours, moment=datetime.now(UTC))


def _posted(day: date, start: int | None = None, end: int | None = None) -> Downtime:
    station = text("station") or None
    copies = whole("copies", 1, limits.OPERATORS_PER_CELL) if station else None
    return Downtime(required("cell"), day, date_field("to", day), start, end, station, copies)


@section.form("/downtime", "planner", show)
def add(day: date) -> Response:
    told = away_and_down.mark(db(), actor(), _posted(day, *times()), since(), daily=flag("daily"))
    return changed(told.date, told.outcome, told.text)


@section.form("/downtime/end", "planner", show)
def end(day: date) -> Response:
    told = away_and_down.end_now(
        db(), actor(), _posted(day), whole("still_down", 0, limits.OPERATORS_PER_CELL) or 0
    )
    return changed(day, told.outcome, told.text)


@section.form("/downtime/remove", "planner", show)
def remove(day: date) -> Response:
    return changed(day, remove_downtime(db(), actor(), _posted(day, *times())))
