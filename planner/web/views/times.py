"""A cell's precedence graph, and the editing of its times and settings."""

from decimal import Decimal

from werkzeug import Response

from planner.domain import limits
from planner.domain.checks import check_range
from planner.domain.errors import InputError, refuse
from planner.domain.units import counted, to_ms
from planner.request_context import actor, db
from planner.services.counts.efficiency import implied_efficiencies
from planner.services.plant.reads import get_plant
from planner.services.plant.value_edits import SettingEdit, TimeEdit, edit_settings, edit_times
from planner.web.drawings.precedence import precedence
from planner.web.forms import Edit, decimal, each, edits, quantity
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
    implied = implied_efficiencies(db(), cell.code).get(cell.code)
    return page("stations.html", cell=cell, graph=precedence(cell.line), own_times=own_times, implied=implied)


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
        was, now = (_within("efficiency in %", side or "100", 100) / 100 for side in sides)
        return SettingEdit("efficiency", was, now)
    if edit.name == "priority":
        return SettingEdit("priority", *(_whole("priority", side or "1", limits.PRIORITY) for side in sides))
    if edit.name == "max_operators":
        crews = (_whole("largest crew", side, limits.OPERATORS_PER_CELL) if side else None for side in sides)
        return SettingEdit("max_operators", *crews)
    if edit.name == "build_ahead_days":
        days = (_whole("days ahead", side or "0", limits.DAYS_PER_REQUEST, least=0) for side in sides)
        return SettingEdit("build_ahead_days", *days)
    if edit.name == "max_stock":
        stocks = (_whole("most stock", side, limits.QUANTITY, least=0) if side else None for side in sides)
        return SettingEdit("max_stock", *stocks)
    if edit.name == "carry_over":
        return SettingEdit("carry_over", *map(bool, sides))
    raise InputError.at(edit.name[:100], "is not a setting of a cell")


def _within(place: str, text: str, most: int, least: int = 1) -> Decimal:
    number = quantity(place, text) if most == limits.QUANTITY else decimal(place, text, most)
    refuse(check_range(place, number, least, most))
    return number


def _whole(place: str, text: str, most: int, least: int = 1) -> int:
    if (number := _within(place, text, most, least)) % 1:
        raise InputError.at(place, f"must be a whole number, not {text}")
    return int(number)
