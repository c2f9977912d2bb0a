"""A cell's precedence graph, and the editing of its times."""

from werkzeug import Response

from planner.domain import limits
from planner.domain.units import to_ms
from planner.request_context import actor, db
from planner.services.plant.reads import get_plant
from planner.services.plant.value_edits import TimeEdit, TimeField, edit_times, time_place
from planner.services.reports.efficiency import implied_efficiencies
from planner.web.drawings.precedence import precedence
from planner.web.forms import Edit, decimal, each, edits
from planner.web.links import this_page
from planner.web.pages import go, page
from planner.web.section import Section
from planner.web.views.cells import asked_cell
from planner.wording import say_count

section = Section("times", __name__, url_prefix="/cell")


@section.get("/stations")
def show() -> Response:
    cell = asked_cell()
    uses = ((product, use) for product in get_plant(db(), ()).products for use in product.cells)
    own_times = {
        product.code: use.manual_ms for product, use in uses if use.cell == cell.code and use.manual_ms
    }
    implied = implied_efficiencies(db(), cell.code).get(cell.code)
    return page("stations.html", cell=cell, graph=precedence(cell.line), own_times=own_times, implied=implied)


@section.form("/stations", "admin", show)
def save() -> Response:
    if changes := each(edits(), _time_edit):
        edit_times(db(), actor(), asked_cell().code, changes)
    return go(
        this_page(), say_count("{count:n} time changed.", "{count:n} times changed.", count=len(changes))
    )


def _time_edit(edit: Edit) -> TimeEdit:
    """A blank machine time is none; a blank manual time is a slip."""
    kind, _, station = edit.name.partition(":")
    blank = "" if kind == "manual" else "0"
    field: TimeField = "manual_ms" if kind == "manual" else "machine_ms"
    place, most = time_place(station, field), limits.STATION_MS // 1000
    was, now = (to_ms(decimal(place, side[0] if side else blank, most)) for side in (edit.was, edit.now))
    return TimeEdit(station, field, was, now)
