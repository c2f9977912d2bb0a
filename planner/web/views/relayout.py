"""Re-layout: asking for a proposal, and applying it."""

from operator import eq

from flask import request
from werkzeug import Response

from planner.domain.errors import ConflictError
from planner.domain.line import has_graph
from planner.domain.update import item_of
from planner.request_context import actor, db
from planner.services.jobs.queue import get_job, queue_relayout
from planner.services.plant.edits import apply_layout
from planner.services.plant.reads import still_ahead
from planner.services.plant.relayout import Search
from planner.services.settings import LONGEST_SOLVE_S
from planner.web.forms import flag, whole
from planner.web.links import ID, url
from planner.web.pages import go, page
from planner.web.scheduled import go_saved
from planner.web.section import Section
from planner.web.valid_from import expected, open_plant, plant_to_change, valid_from
from planner.web.views import jobs
from planner.web.views.cells import asked_cell
from planner.wording import say

section = Section("relayout", __name__)


@section.get("/cell/relayout")
def form() -> Response:
    cell = asked_cell()
    return page("relayout.html", cell=cell, free=has_graph(cell.stations), longest=LONGEST_SOLVE_S)


@section.form("/cell/relayout", "admin", form)
def propose() -> Response:
    search = Search(flag("weighted"), request.form.getlist("hold"), whole("seconds", 1, LONGEST_SOLVE_S))
    return go(url("jobs.show", job_id=queue_relayout(db(), actor(), asked_cell().code, search).id))


@section.form(f"/jobs/<{ID}:job_id>/apply", "admin", jobs.show)
def apply(job_id: int) -> Response:
    job = get_job(db(), job_id)
    if job.kind != "relayout" or not (proposal := job.result):
        raise ConflictError.at("job", say("job {job} is not a finished re-layout proposal", job=job_id))
    code, since = proposal["cell"], valid_from()
    now, then = (
        item_of(plant, "cells", code).order for plant in (open_plant("cells", code), plant_to_change())
    )
    old = expected(tuple(proposal["old"]["order"]), now, then, eq)
    outcome = apply_layout(db(), actor(), code, proposal["order"], old, since)
    address = url("cells.show", code=code, date=still_ahead(outcome.plant, since))
    return go_saved(address, say("The new order and its balances are stored."), outcome, since)
