"""What follows each decision on the page of a day: a new draft, and a word of what was stored."""

from collections.abc import Sequence
from datetime import date

from werkzeug import Response

from planner.domain.undo import Undo
from planner.request_context import actor, db, runtime
from planner.services.jobs.queue import queue_replan
from planner.services.plans.planning import PlanChoices
from planner.services.plant.changes import Outcome
from planner.web.links import url
from planner.web.pages import go
from planner.wording import joined


def replan_if_stale(day: date) -> None:
    queue_replan(db(), actor(), day, PlanChoices(runtime().settings.time_limit_s))


def decided(day: date, notice: str, undo: Undo, warnings: Sequence[str] = ()) -> Response:
    replan_if_stale(day)
    return go(url("day.show", day=day), notice, warnings, undo)


def changed(day: date, outcome: Outcome, notice: str = "") -> Response:
    return decided(
        day, notice or joined(" ", outcome.changes.summary), outcome.undo, outcome.changes.warnings
    )
