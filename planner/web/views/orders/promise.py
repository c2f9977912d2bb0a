"""Whether so many more can be had by a date, and if not, when."""

from werkzeug import Response

from planner.domain.orders.promise import Promise
from planner.request_context import db, runtime
from planner.services.scenarios.promise import promise
from planner.web.forms import date_field, quantity, required, text
from planner.web.order_fields import offered, typed_item
from planner.web.pages import page
from planner.web.section import Section

section = Section("promise", __name__, url_prefix="/orders/promise")


@section.get("")
def form(answer: Promise | None = None) -> Response:
    return page("orders/promise.html", answer=answer, **offered())


@section.form("", "viewer", form)
def ask() -> Response:
    (kind, item), units, day = typed_item(), quantity("quantity", required("quantity")), date_field("date")
    limit_s = runtime().settings.time_limit_s
    with runtime().solving():
        answer = promise(db(), kind, item, units, day, text("customer"), time_limit_s=limit_s)
    return form(answer)
