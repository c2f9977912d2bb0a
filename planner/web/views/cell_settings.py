"""The editing of a cell's largest crew, efficiency and priority."""

from decimal import Decimal

from flask import Blueprint
from werkzeug import Response

from planner.domain import limits
from planner.domain.checks import check_range
from planner.domain.errors import InputError, refuse
from planner.domain.units import counted
from planner.services.plant.value_edits import SettingEdit, edit_settings
from planner.web.forms import Edit, decimal, each, edits, or_show
from planner.web.guard import needs
from planner.web.links import url
from planner.web.pages import go
from planner.web.views.cells import asked_cell
from planner.web.views.times import show
from planner.web.visit import actor, db

section = Blueprint("cell_settings", __name__, url_prefix="/cell/settings")


@section.post("")
@needs("admin")
@or_show(show)
def save() -> Response:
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
