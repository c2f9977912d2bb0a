"""Overtime and shift changes, entered on the page of a day."""

from datetime import date

from werkzeug import Response

from planner.domain.cell import Overtime
from planner.domain.errors import InputError
from planner.domain.roster import ShiftChange
from planner.domain.shifts import DAY_MINUTES
from planner.request_context import actor, db
from planner.services.plant import dated_entries as daily
from planner.web.forms import required, text, whole
from planner.web.replanning import changed
from planner.web.section import Section
from planner.web.views.days.day import show
from planner.wording import say

section = Section("hours", __name__, url_prefix="/day/<board_date:day>")


@section.form("/overtime", "planner", show)
def overtime(day: date) -> Response:
    if (minutes := whole("minutes", 0, DAY_MINUTES)) is None:
        raise InputError.at("minutes", say("is required"))
    extra = Overtime(required("cell"), day, required("shift"), minutes)
    return changed(day, daily.set_overtime(db(), actor(), extra))


@section.form("/overtime/remove", "planner", show)
def no_overtime(day: date) -> Response:
    return changed(day, daily.remove_overtime(db(), actor(), required("cell"), day, required("shift")))


@section.form("/shift-change", "planner", show)
def change(day: date) -> Response:
    wanted = ShiftChange(required("operator"), day, text("shift") or None)
    return changed(day, daily.set_shift_change(db(), actor(), wanted))


@section.form("/shift-change/remove", "planner", show)
def no_change(day: date) -> Response:
    return changed(day, daily.remove_shift_change(db(), actor(), required("operator"), day))
