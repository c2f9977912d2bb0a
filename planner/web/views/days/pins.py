"""Overruling the plan of a day: transfers, swaps, routes and crews."""

from datetime import date

from werkzeug import Response

from planner.domain import limits
from planner.domain.pins import PIN_KINDS, Pin
from planner.domain.undo import Undo
from planner.request_context import actor, db
from planner.services.plans import pins, pointing
from planner.services.plant.reads import master_data_on
from planner.web.forms import choice, flag, required, text, whole
from planner.web.links import ID
from planner.web.replanning import decided
from planner.web.section import Section
from planner.web.views.days.away import person
from planner.web.views.days.day import show
from planner.wording import joined, say

section = Section("pins", __name__, url_prefix="/day/<board_date:day>")


def _pinned(day: date, done: pins.Pinned) -> Response:
    plant = master_data_on(db(), day)
    return decided(
        day, joined(" ", (say("Pinned: {pin}.", pin=one.pin.told(plant)) for one in done.pins)), done.undo
    )


def _posted(day: date) -> Pin:
    kind = choice("kind", PIN_KINDS)
    return Pin(
        day,
        kind,
        required("cell"),
        operator=text("operator") or None,
        from_cell=text("from_cell") or None,
        operators=whole("operators", 0, limits.OPERATORS_PER_CELL),
        shift=text("shift") or None,
        part_shift=kind == "assign" and flag("part_shift"),
        station=(kind == "assign" and text("cell") == text("station_of") and text("station")) or None,
    )


@section.form("/transfer", "planner", show)
def transfer(day: date) -> Response:
    accept = choice("decision", ("accept", "reject")) == "accept"
    stored = pins.decide_transfer(
        db(), actor(), day, required("operator"), accept=accept, to_cell=text("to") or None
    )
    return _pinned(day, pins.Pinned([stored], Undo()))


@section.form("/pins", "planner", show)
def add(day: date) -> Response:
    return _pinned(day, pins.overrule(db(), actor(), _posted(day)))


@section.form(f"/pins/<{ID}:pin_id>", "planner", show)
def change(day: date, pin_id: int) -> Response:
    return _pinned(day, pins.change_pin(db(), actor(), pin_id, _posted(day)))


@section.form(f"/pins/<{ID}:pin_id>/remove", "planner", show)
def remove(day: date, pin_id: int) -> Response:
    removed = pins.remove_pin(db(), actor(), pin_id)
    told = say("Pin removed: {pin}.", pin=removed.told(master_data_on(db(), day)))
    return decided(day, told, Undo(removed=(removed,)))


@section.form("/swap", "planner", person)
def swap(day: date) -> Response:
    return _pinned(day, pointing.swap(db(), actor(), day, required("operator"), required("other")))


@section.form("/route", "planner", person)
def route(day: date) -> Response:
    operator, cell, station = map(required, ("operator", "cell", "station"))
    return _pinned(day, pointing.put_on_route(db(), actor(), day, operator, cell, station))
