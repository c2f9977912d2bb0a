"""The open orders, and the form that adds or changes one."""

from datetime import date
from typing import Any, get_args

from flask import request
from werkzeug import Response

from planner.domain import limits
from planner.domain.calendar import horizon
from planner.request_context import actor, db, runtime
from planner.services.jobs.queue import queue_plan
from planner.services.order_edits import IfOnBook, end_order, save_order
from planner.services.plans.planning import PlanChoices
from planner.services.plant.changes import Outcome
from planner.services.plant.reads import get_plant
from planner.services.reports.orders import list_customers
from planner.services.scenarios.orders import list_orders
from planner.web.forms import asked_window, choice, date_field, flag, text, whole
from planner.web.guard import needs
from planner.web.links import local, url
from planner.web.notation import typed_quantity
from planner.web.order_fields import offered, row_fields, shown_row, typed_row
from planner.web.pages import go, page
from planner.web.section import Section
from planner.wording import joined, say

section = Section("orders", __name__, url_prefix="/orders")
_ROWS = 100
_DAYS = 28
_FIELDS = ("order", "line", "customer", "kind", "item", "date", "quantity")


def _filters() -> dict[str, Any]:
    """The list's own query, which its buttons carry along."""
    return {name: request.args.get(name) or None for name in ("date", "days", "customer", "page")}


@section.get("")
def show() -> Response:
    """With `solve`, a copy is planned where the stored plans do not answer."""
    first = date_field("date", get_plant(db(), ()).today())
    dates = horizon(first, whole("days", 1, limits.DAYS_PER_REQUEST) or _DAYS)
    customer, limit_s = text("customer"), runtime().settings.time_limit_s if flag("solve") else None
    found = list_orders(db(), dates, customer or None, time_limit_s=limit_s, solving=runtime().solving)
    return page(
        "orders/book.html",
        dates=dates,
        most_days=limits.DAYS_PER_REQUEST,
        customer=customer,
        customers=sorted({*list_customers(db(), first), customer} - {""}),
        found=found,
        solved=flag("solve"),
        listed=asked_window(_ROWS).of_list(found.orders),
        filters=_filters(),
        row_fields=row_fields,
    )


@section.form("/plan", "planner", show)
def plan() -> Response:
    first = date_field("from")
    days = min((date_field("to") - first).days + 1, limits.DAYS_PER_REQUEST)
    job = queue_plan(db(), actor(), first, days, PlanChoices(runtime().settings.time_limit_s))
    return go(url("jobs.show", job_id=job.id, then=url("orders.show", **_filters())))


@section.form("/cancel", "planner", show)
def cancel() -> Response:
    return _done(url("orders.show", **_filters()), end_order(db(), actor(), shown_row(), "cancelled"))


@section.form("/deliver", "planner", show)
def deliver() -> Response:
    return _done(url("orders.show", **_filters()), end_order(db(), actor(), shown_row(), "delivered"))


@section.get("/order")
@needs("planner")
def form() -> Response:
    """The query names the row to change, or else fills in a new one."""
    was = shown_row() if flag("was_item") else None
    values = {name: request.args.get(f"was_{name}" if was else name, "") for name in _FIELDS}
    if was:
        values["quantity"] = typed_quantity(was.quantity)
    back = local(request.args.get("then")) or url("orders.show")
    return page("orders/order.html", was=was, values=values, back=back, **offered())


@section.form("/order", "planner", form)
def save() -> Response:
    row, was = typed_row(), shown_row() if flag("was_item") else None
    outcome = save_order(db(), actor(), row, was, choice("if_on_book", get_args(IfOnBook), "refuse"))
    return _done(local(request.args.get("then")) or _list_with(row.date), outcome)


def _list_with(day: date) -> str:
    """The usual list, unless that ends before this date."""
    beyond = (day - get_plant(db(), ()).today()).days >= _DAYS
    return url("orders.show", date=day if beyond else None)


def _done(address: str, outcome: Outcome) -> Response:
    changes = outcome.changes
    told = joined(". ", changes.summary) if changes.changed else say("Nothing changed.")
    return go(address, told, changes.warnings)
