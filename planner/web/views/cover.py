"""Covering a shortfall: asking, applying and undoing. The page of its job shows what was found."""

from werkzeug import Response

from planner.domain import limits
from planner.domain.cover import MEASURE_KINDS, rate_for
from planner.request_context import actor, db, runtime
from planner.services.cover.applying import list_covers, undo_cover
from planner.services.jobs.queue import queue_cover, queue_cover_found, queue_plan
from planner.services.plans.planning import PlanChoices
from planner.services.plant.reads import get_plant
from planner.web.forms import asked_window, choice, date_field, flag, refusal, whole
from planner.web.guard import needs
from planner.web.links import ID, url
from planner.web.pages import go, page
from planner.web.section import Section
from planner.web.views import jobs
from planner.web.views.start import asked_date

section = Section("cover", __name__)
_DAYS = 14
_ROWS = 20


def _asked_days() -> int:
    return whole("days", 1, limits.DAYS_PER_REQUEST) or _DAYS


@section.get("/cover")
@needs("planner")
def form() -> Response:
    plant = get_plant(db(), ())
    # A refused form shows what was typed, which may be no date at all.
    first, days = (plant.today(), _DAYS) if refusal() else (asked_date(plant), _asked_days())
    return page(
        "cover/form.html",
        first=first,
        days=days,
        most_days=limits.DAYS_PER_REQUEST,
        has_rates=any(rate_for(plant.on(first).costs, kind) is not None for kind in MEASURE_KINDS),
        applied=list_covers(db(), asked_window(_ROWS)),
        zone=plant.zone,
    )


@section.form("/cover", "planner", form)
def find() -> Response:
    job = queue_cover(db(), actor(), date_field("date"), _asked_days(), runtime().settings.time_limit_s)
    return go(url("jobs.show", job_id=job.id))


@section.form(f"/jobs/<{ID}:job_id>/cover", "planner", jobs.show)
def apply(job_id: int) -> Response:
    kind = choice("kind", MEASURE_KINDS) if flag("kind") else None
    job = queue_cover_found(db(), actor(), job_id, kind, runtime().settings.time_limit_s)
    return go(url("jobs.show", job_id=job.id))


@section.form(f"/cover/<{ID}:number>/undo", "planner", lambda number: form())
def undo(number: int) -> Response:
    """It answers with a page, since a notice is too short to tell what stays."""
    dates, changes = undo_cover(db(), actor(), number)
    job = queue_plan(db(), actor(), dates[0], len(dates), PlanChoices(runtime().settings.time_limit_s))
    return page("cover/undone.html", number=number, dates=dates, changes=changes, job=job)
