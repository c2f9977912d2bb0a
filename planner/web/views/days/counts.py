"""Actuals and stock counts, typed on the page of a day."""

from datetime import date

from werkzeug import Response

from planner.domain import limits
from planner.domain.counts import Actual, StockCount
from planner.domain.errors import InputError, refuse
from planner.request_context import actor, db
from planner.schemas.forecast import one_item
from planner.services.counts import check_count, delete_counts, record_counts
from planner.services.plant.reads import get_plant
from planner.store.forecasts import RowFilter
from planner.store.horizon.actuals import ActualFilter
from planner.web.forms import required, text, time_field, whole
from planner.web.links import url
from planner.web.pages import go
from planner.web.section import Section
from planner.web.views.days.day import show
from planner.wording import joined, say, say_count

section = Section("counts", __name__, url_prefix="/day/<board_date:day>")


def _units(name: str) -> int:
    if (units := whole(name, 0, limits.QUANTITY)) is None:
        raise InputError.at(name, say("is required"))
    return units


def _record(count: Actual | StockCount) -> Response:
    """Checked here too, so that a refusal names the form's field and not a row."""
    refuse(check_count(get_plant(db(), [count.date]), count))
    return go(url("day.show", day=count.date), joined(" ", record_counts(db(), actor(), [count]).text))


def _delete(day: date, wanted: ActualFilter | RowFilter) -> Response:
    gone = delete_counts(db(), actor(), wanted)
    return go(
        url("day.show", day=day),
        say_count("Deleted {count:n} count.", "Deleted {count:n} counts.", count=gone),
    )


def _item() -> tuple[str | None, str | None]:
    cell, product = text("cell") or None, text("product") or None
    if (cell is None) == (product is None):
        raise InputError.at("cell", say("choose either a cell or a product"))
    return cell, product


@section.form("/actuals", "planner", show)
def made(day: date) -> Response:
    return _record(Actual(day, required("cell"), _units("made"), text("product") or None, time_field("time")))


@section.form("/actuals/remove", "planner", show)
def not_made(day: date) -> Response:
    return _delete(day, ActualFilter(day, day, required("cell")))


@section.form("/stock", "planner", show)
def stock(day: date) -> Response:
    return _record(StockCount(day, *one_item(*_item()), _units("stock")))


@section.form("/stock/remove", "planner", show)
def no_stock(day: date) -> Response:
    return _delete(day, RowFilter(day, day, *_item()))
