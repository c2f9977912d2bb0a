"""A cell's precedence graph, and the editing of its times, largest crew, efficiency and priority."""

from decimal import Decimal

from werkzeug import Response

from planner.domain import limits
from planner.domain.checks import check_range
from planner.domain.errors import InputError, refuse
from planner.domain.units import counted, to_ms
from planner.request_context import actor, db
from planner.services.plant.reads import get_plant
from planner.services.plant.value_edits import SettingEdit, TimeEdit, edit_settings, edit_times
from planner.web.drawings.precedence import precedence
from planner.web.forms import Edit, decimal, each, edits
from planner.web.links import this_page, url
from planner.web.pages import go, page
from planner.web.section import Section
from planner.web.views.cells import asked_cell

section = Section("times", __name__, url_prefix="/cell")


@section.get("/stations")
def show() -> Response:
    cell = asked_cell()
    uses = ((product, use) for product in get_plant(db()).products for use in product.cells)
    own_times = {
        product.code: use.manual_ms for product, use in uses if use.cell == cell.code and use.manual_ms
    }
    return page("stations.html", cell=cell, graph=precedence(cell.line), own_times=own_times)


@section.form("/stations", "admin", show)
def save() -> Response:
    if changes := each(edits(), _time_edit):
        edit_times(db(), actor(), asked_cell().code, changes)
    return go(this_page(), f"{counted(len(changes), 'time')} changed.")


def _time_edit(edit: Edit) -> TimeEdit:
    """A blank machine time is none; a blank manual time is a slip."""
    kind, _, station = edit.name.partition(":")
    blank = "" if kind == "manual" else "0"
    was, now = (
        to_ms(decimal(f"{station}, {kind} time", side[0] if side else blank, limits.STATION_MS // 1000))
        for side in (edit.was, edit.now)
    )
    return TimeEdit(station, "manual_ms" if kind == "manual" else "machine_ms", was, now)


@section.form("/settings", "admin", show)
def save_settings() -> Response:
    code = asked_cell().code
    if changes := each(edits(), _setting_edit):
        edit_settings(db(), actor(), code, changes)
    return go(url("times.show", code=code), f"{counted(len(changes), 'setting')} changed.")


def _setting_edit(edit: Edit) -> SettingEdit:
    """A blank is the default."""
    sides = [side[0] if side else "" for side in (edit.was, edit.now)]
    if edit.name == "efficiency":
        was, now = (_from_one("efficiency in %", side or "100", 100) / 100 for side in sides)
        return SettingEdit("efficiency", was, now)
    if edit.name == "priority":
        return SettingEdit("priority", *(_whole("priority", side or "1", limits.PRIORITY) for side in sides))
    if edit.name == "max_operators":
        crews = (_whole("largest crew", side, limits.OPERATORS_PER_CELL) if side else None for side in sides)
        return SettingEdit("max_operators", *crews)
    raise InputError.at(edit.name[:100], "is not a setting of a cell")


def _from_one(place: str, text: str, most: int) -> Decimal:
    number = decimal(place, text, most)
    refuse(check_range(place, number, 1, most))
    return number


def _whole(place: str, text: str, most: int) -> int:
    if (number := _from_one(place, text, most)) % 1:
        raise InputError.at(place, f"must be a whole number, not {text}")
    return int(number)
