"""Jobs: their progress, and what came of them."""

from typing import Any
from zoneinfo import ZoneInfo

from flask import request
from werkzeug import Response

from planner.files.kinds.catalogue import FIELDS
from planner.request_context import actor, db
from planner.schemas.reading import CHOICES, DESCRIPTIONS, PAIRED, typed_pairs
from planner.services.jobs.queue import cancel_job, get_job, list_jobs
from planner.services.jobs.uploads import looks_of
from planner.services.plant.reads import plant_if_any
from planner.store.jobs import Job
from planner.web.cover_jobs import cover_context
from planner.web.drawings.replay import replay_charts
from planner.web.forms import asked_window
from planner.web.links import ID, local, url
from planner.web.pages import go, page
from planner.web.section import Section
from planner.wording import say

section = Section("jobs", __name__, url_prefix="/jobs")
_ROWS = 50


def plant_zone() -> ZoneInfo | None:
    return plant.zone if (plant := plant_if_any(db())) else None


@section.get("")
def index() -> Response:
    return page("jobs.html", jobs=list_jobs(db(), None, asked_window(_ROWS)), zone=plant_zone())


@section.get(f"/<{ID}:job_id>")
def show(job_id: int) -> Response:
    """With `then`, a job that has succeeded leads on to that page."""
    job = get_job(db(), job_id)
    if job.state == "done" and (then := local(request.args.get("then"))):
        plans = job.result["plans"] if job.kind == "plan" and job.result else []
        if len(plans) == 1 and not plans[0]["new"]:
            return go(
                then, say("Nothing has changed, so revision {number} stands.", number=plans[0]["revision"])
            )
        return go(then)
    options = {name: (description, CHOICES.get(name)) for name, description in DESCRIPTIONS.items()}
    return page(
        "job.html",
        in_passing=job.open and "then" in request.args,
        job=job,
        zone=plant_zone(),
        options=options,
        chosen=_chosen(job),
        replay_charts=replay_charts,
        **_mapping(job),
        **cover_context(job),
    )


@section.form(f"/<{ID}:job_id>/cancel", "planner", show)
def cancel(job_id: int) -> Response:
    cancel_job(db(), actor(), job_id)
    return go(url("jobs.show", job_id=job_id), say("Job {job} is cancelled.", job=job_id))


def _mapping(job: Job) -> dict[str, Any]:
    again = (
        job.kind == "import" and not (job.open or job.cancelled) and (job.arguments["dry_run"] or job.errors)
    )
    return {
        "looks": looks_of(db(), job) if again else [],
        "kinds": CHOICES["table"],
        "fields": sorted(FIELDS),
    }


def _chosen(job: Job) -> dict[str, str]:
    """The options that an import was read with, as they are typed."""
    reading = job.arguments.get("reading", {})
    given = {name: reading.get(name) or "" for name in DESCRIPTIONS}
    return given | {name: typed_pairs(reading.get(name, {})) for name in PAIRED}
