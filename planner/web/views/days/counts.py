"""The page on which a day's actuals and stock counts are typed. Each answer leads back to it."""

from datetime import UTC, date, datetime

from flask import request
from werkzeug import Response

from planner.domain import limits
from planner.domain.counts import Actual, StockCount
from planner.domain.errors import InputError, refuse
from planner.domain.undo import Undo
from planner.domain.working_days import is_over, working_day_beside
from planner.request_context import actor, db
from planner.schemas.forecast import one_item
from planner.services.counts.checks import check_count
from planner.services.counts.doubting import count_in_words
from planner.services.counts.recording import delete_counts, latest_counts, list_actuals, record_counts
from planner.services.plant.reads import get_plant
from planner.services.reports.day import day_board
from planner.services.reports.progress import day_progress
from planner.store.forecasts import RowFilter
from planner.store.horizon.actuals import ActualFilter
from planner.store.paging import EVERYTHING
from planner.web.forms import flag, required, text, time_field, whole
from planner.web.guard import needs
from planner.web.links import url
from planner.web.pages import go, page
from planner.web.section import Section
from planner.wording import joined, say, say_count

section = Section("counts", __name__, url_prefix="/day/<board_date:day>")
_ROWS = 30


@section.get("/counts")
@needs("planner")
def show(day: date) -> Response:
    board = day_board(db(), day)
    return page(
        "day/count.html",
        board=board,
        day=day,
        before=working_day_beside(board.plant, day, -1),
        moment=datetime.now(board.plant.zone),
        progress=day_progress(db(), day, board.stored),
        counts=latest_counts(db(), ActualFilter(day, day, request.args.get("cell")), _ROWS),
    )


def _units(name: str) -> int:
    if (units := whole(name, 0, limits.QUANTITY)) is None:
        raise InputError.at(name, say("is required"))
    return units


def _time(day: date) -> int | None:
    """While the date is worked, a time that was left blank or as the page showed it is now."""
    plant, moment = get_plant(db(), [day]), datetime.now(UTC)
    if flag("final"):
        return None
    if text("time") not in ("", text("shown_time")) or is_over(plant, day, moment):
        return time_field("time")
    return (here := moment.astimezone(plant.zone)).hour * 60 + here.minute


def _record(count: Actual | StockCount) -> Response:
    """Checked here too, so that a refusal names the form's field and not a row."""
    refuse(check_count(get_plant(db(), [count.date]), count))
    done = record_counts(db(), actor(), [count], ask=True)
    told = done.summary
    if isinstance(count, Actual) and done.stored:
        told[0] = say("Stored: {count}.", count=count_in_words(count))
    return go(url("counts.show", day=count.date), joined(" ", told), done.warnings, done.undo)


def _delete(day: date, wanted: ActualFilter | RowFilter) -> Response:
    one = isinstance(wanted, ActualFilter) and wanted.exact and list_actuals(db(), wanted, EVERYTHING).items
    gone = delete_counts(db(), actor(), wanted)
    told = say_count("Deleted {count:n} count.", "Deleted {count:n} counts.", count=gone)
    return go(url("counts.show", day=day), told, undo=Undo(removed=tuple(one or ())))


def _item() -> tuple[str | None, str | None]:
    cell, product = text("cell") or None, text("product") or None
    if (cell is None) == (product is None):
        raise InputError.at("cell", say("choose either a cell or a product"))
    return cell, product


@section.form("/actuals", "planner", show)
def made(day: date) -> Response:
    """With the scrap left blank, a count that is corrected keeps its own."""
    product, scrap = text("product") or None, whole("scrap", 0, limits.QUANTITY)
    return _record(
        Actual(day, required("cell"), _units("made"), product, _time(day), flag("confirmed"), scrap=scrap)
    )


@section.form("/actuals/remove", "planner", show)
def not_made(day: date) -> Response:
    """One count, or without `exact` all of the cell's."""
    named = required("cell"), text("product") or None, time_field("time")
    return _delete(day, ActualFilter(day, day, *named, exact=flag("exact")))


@section.form("/stock", "planner", show)
def stock(day: date) -> Response:
    return _record(StockCount(day, *one_item(*_item()), _units("stock")))


@section.form("/stock/remove", "planner", show)
def no_stock(day: date) -> Response:
    return _delete(day, RowFilter(day, day, *_item()))
