"""Planning and publishing from the page of a day."""

from datetime import date

from werkzeug import Response

from planner.domain import limits
from planner.domain.errors import InputError, UnconfirmedError
from planner.request_context import actor, db, runtime
from planner.services.jobs.queue import queue_plan
from planner.services.plans import publishing
from planner.services.plans.planning import PlanChoices
from planner.services.reports.day import day_board
from planner.services.settings import LONGEST_SOLVE_S
from planner.web.forms import flag, time_field, whole
from planner.web.links import url
from planner.web.pages import go
from planner.web.section import Section
from planner.web.views.days.day import asked_revision, show
from planner.wording import say

section = Section("decisions", __name__, url_prefix="/day/<board_date:day>")


@section.form("/plan", "planner", show)
def plan(day: date) -> Response:
    """With `days`, the horizon from this date, which is then where the job leads."""
    days = whole("days", 1, limits.DAYS_PER_REQUEST) or 1
    # Under the same limit, a search that has stalled would stall again.
    limit_s = min(LONGEST_SOLVE_S, runtime().settings.time_limit_s * (2 if flag("again") else 1))
    choices = PlanChoices(limit_s, again=flag("again"), replan_from=time_field("from"))
    job = queue_plan(db(), actor(), day, days, choices)
    then = url("horizon.show", date=day, days=days) if flag("to_horizon") else url("day.show", day=day)
    return go(url("jobs.show", job_id=job.id, then=then))


@section.form("/publish", "planner", show)
def publish(day: date) -> Response:
    """The form names the revision that was on the screen, so that no newer one is published unseen."""
    if (revision := asked_revision()) is None:
        raise InputError.at("revision", say("is required"))
    if not flag("late") and day_board(db(), day, revision).draft_is_late:
        raise UnconfirmedError.at("", say("This draft moves people at a time that has passed. Replan first."))
    publishing.publish(
        db(), actor(), day, revision, allow_stale=flag("allow_stale"), allow_breach=flag("allow_breach")
    )
    return go(url("day.show", day=day), say("Revision {number} is published.", number=revision))
