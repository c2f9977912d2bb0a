"""Forms whose changes can hold from a date.

Two dates are at play, both named `valid_from`. The one in the address is that on which the form shows the
plant. The one in the form is that from which the change holds.
"""

from collections.abc import Callable
from datetime import date
from typing import TypeVar

from flask import g, request

from planner.domain.errors import InputError
from planner.domain.plant import Plant
from planner.request_context import db
from planner.services.plant.reads import get_plant, plant_to_edit, still_ahead
from planner.web.notation import read_date, typed_date

NAME = "valid_from"
_Value = TypeVar("_Value")


def valid_from() -> date | None:
    """Of the posted form. Blank is at once."""
    return _read(request.form.get(NAME, ""))


def _read(text: str) -> date | None:
    return read_date(NAME, text.strip()) if text.strip() else None


def open_plant(part: str = "", code: str = "") -> Plant:
    """The plant that a form shows. Where its subject is still to be added, that is as on its first date."""
    plant = get_plant(db(), ())
    g.opened_on = still_ahead(plant, _read(request.args.get(NAME, "")) or plant.added_on(part, code))
    return plant.on(g.opened_on) if g.opened_on else plant


def opened_on() -> date | None:
    """The date of what `open_plant` gave, which the page's links and forms carry on. None is the present."""
    day: date | None = g.get("opened_on")
    return day


def plant_to_change() -> Plant:
    return plant_to_edit(db(), valid_from())


def expected(seen: _Value, shown: _Value, then: _Value, alike: Callable[[_Value, _Value], bool]) -> _Value:
    """The value that a change expects to replace on its date.

    The visitor has `seen` one, the page would now have `shown` one, and one holds `then`. While the first two
    agree nobody else has been at work, so any difference on the date is that of a scheduled change.
    """
    return then if alike(seen, shown) else seen


def typed_valid_from(view: str, default: date | str | None = None) -> str:
    """For the field of the form that posts to `view`."""
    if request.method == "POST" and request.endpoint == f"board.{view}":
        return request.form.get(NAME, "")
    day = default or opened_on()
    return typed_date(day) if isinstance(day, date) else day or ""


def refused_from() -> date | None:
    """The date of a refused form, unless that date is itself the fault."""
    try:
        return valid_from()
    except InputError:
        return None


GLOBALS = (opened_on, typed_valid_from, refused_from)
