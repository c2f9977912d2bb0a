"""A cell's precedence graph, and the editing of its times."""

from dataclasses import replace
from operator import eq

from werkzeug import Response

from planner.domain import limits
from planner.domain.cell import Cell
from planner.domain.units import to_ms
from planner.domain.update import item_of
from planner.request_context import actor, db
from planner.services.plant.reads import still_ahead
from planner.services.plant.value_edits import TimeEdit, TimeField, edit_times, time_place
from planner.services.reports.efficiency import implied_efficiencies
from planner.web.drawings.precedence import precedence
from planner.web.forms import Edit, decimal, each, edits
from planner.web.links import this_page
from planner.web.pages import go, page
from planner.web.scheduled import go_saved, mention_for_cell
from planner.web.section import Section
from planner.web.valid_from import expected, open_plant, opened_on, plant_to_change, valid_from
from planner.web.views.cells import asked_cell
from planner.wording import say, say_count

section = Section("times", __name__, url_prefix="/cell")


@section.get("/stations")
def show() -> Response:
    cell = asked_cell()
    uses = ((product, use) for product in open_plant("cells", cell.code).products for use in product.cells)
    own_times = {
        product.code: use.manual_ms for product, use in uses if use.cell == cell.code and use.manual_ms
    }
    return page(
        "stations.html",
        cell=cell,
        graph=precedence(cell.line),
        own_times=own_times,
        implied=None if opened_on() else implied_efficiencies(db(), cell.code).get(cell.code),
        scheduled=mention_for_cell(cell.code, lambda path: path[:2] == ("cells", (cell.code,))),
    )


@section.form("/stations", "admin", show)
def save() -> Response:
    changes, since, cell = each(edits(), _time_edit), valid_from(), asked_cell()
    told = say_count("{count:n} time changed.", "{count:n} times changed.", count=len(changes))
    if not changes:
        return go(this_page(), told)
    then = item_of(plant_to_change(), "cells", cell.code)
    outcome = edit_times(db(), actor(), cell.code, [_on_its_date(one, cell, then) for one in changes], since)
    told = told if outcome.changes.changed else say("Nothing changed.")
    return go_saved(this_page(valid_from=still_ahead(outcome.plant, since)), told, outcome, since)


def _on_its_date(edit: TimeEdit, shown: Cell, then: Cell) -> TimeEdit:
    now, later = (
        getattr(one.station_by_code.get(edit.station), edit.field, edit.was) for one in (shown, then)
    )
    return replace(edit, was=expected(edit.was, now, later, eq))


def _time_edit(edit: Edit) -> TimeEdit:
    """A blank machine time is none; a blank manual time is a slip."""
    kind, _, station = edit.name.partition(":")
    blank = "" if kind == "manual" else "0"
    field: TimeField = "manual_ms" if kind == "manual" else "machine_ms"
    place, most = time_place(station, field), limits.STATION_MS // 1000
    was, now = (to_ms(decimal(place, side[0] if side else blank, most)) for side in (edit.was, edit.now))
    return TimeEdit(station, field, was, now)
