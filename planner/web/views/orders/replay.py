"""Asking for a replay. The page of its job shows what came of it."""

from werkzeug import Response

from planner.domain import limits
from planner.domain.orders.replay import FORECASTING
from planner.request_context import actor, db
from planner.services.jobs.queue import queue_replay
from planner.services.scenarios.replay import SIZES, ReplayChoices
from planner.web.forms import choice, date_field, flag, text, whole
from planner.web.links import url
from planner.web.notation import read_number, read_whole
from planner.web.pages import go, page
from planner.web.section import Section

section = Section("replay", __name__, url_prefix="/orders/replay")


@section.get("")
def form() -> Response:
    return page("orders/replay.html", usual=ReplayChoices(), most_days=limits.DAYS_PER_REQUEST)


@section.form("", "planner", form)
def start() -> Response:
    # A comma may be a decimal mark, so it parts two sizes only where a space follows it.
    sizes = (size.removesuffix(",") for size in text("sizes").replace(";", " ").split())
    choices = ReplayChoices(
        date_field("date") if flag("date") else None,
        whole("days", 1, limits.DAYS_PER_REQUEST) or ReplayChoices.days,
        read_whole("known_days", text("known_days")) if flag("known_days") else None,
        [read_number("sizes", size) for size in sizes] or SIZES,
        choice("forecast", list(FORECASTING), ReplayChoices.forecast),
    )
    return go(url("jobs.show", job_id=queue_replay(db(), actor(), choices).id))
