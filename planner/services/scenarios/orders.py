"""The open orders. Where the stored plans do not answer for them, a copy of the database is planned."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from datetime import date, timedelta

from planner.domain import limits
from planner.domain.calendar import horizon
from planner.domain.progress import Progress, silent
from planner.services.plans.late_orders import Orders
from planner.services.plans.planning import PlanChoices, plan_dates
from planner.services.reports.orders import stored_orders
from planner.services.scenarios.scenario import ACTOR
from planner.store.copying import scratch_copy
from planner.store.database import Database
from planner.store.plants import require_plant

_FURTHER = (timedelta(weeks=1), timedelta(weeks=4), timedelta(weeks=13))


def list_orders(
    db: Database,
    dates: Sequence[date],
    customer: str | None = None,
    *,
    time_limit_s: float | None = None,
    progress: Progress = silent,
    solving: Callable[[], AbstractContextManager[object]] = nullcontext,
) -> Orders:
    """With no time limit it keeps to the stored plans. Any planning is done within `solving`."""
    found = stored_orders(db, dates, customer)
    if time_limit_s is None or not found.orders or not (found.outdated or _has_no_end(found)):
        return found
    with solving(), scratch_copy(db, _first_needed(found, dates[0]), all_orders=True) as copy:
        return _planned(copy, found, dates, customer, PlanChoices(time_limit_s), progress)


def _has_no_end(found: Orders) -> bool:
    return any(one.still_owed for one in found.orders)


def _first_needed(found: Orders, first: date) -> date:
    return min([first, *found.outdated, *(one.row.date for one in found.orders)])


def _planned(
    copy: Database,
    found: Orders,
    dates: Sequence[date],
    customer: str | None,
    choices: PlanChoices,
    progress: Progress,
) -> Orders:
    """A backlog is followed beyond the last date with demand, for up to three months."""
    with copy.read() as connection:
        present = require_plant(connection, ()).present
        last = max([present, *found.outdated, *(one.row.date for one in found.orders)])

    def read_after(until: date) -> Orders:
        first = max(present, until - timedelta(days=limits.DAYS_PER_REQUEST - 1))
        plan_dates(copy, ACTOR, horizon(first, (until - first).days + 1), choices, progress)
        return stored_orders(copy, dates, customer)

    found = Orders(read_after(last).orders) if found.outdated else found
    for further in _FURTHER:
        if _has_no_end(found):
            later = {one.row.id: one for one in read_after(min(last + further, limits.LAST_DATE)).orders}
            ends = ((one, later.get(one.row.id, one) if one.still_owed else one) for one in found.orders)
            found = Orders(
                [replace(one, expected=end.expected, still_owed=end.still_owed) for one, end in ends]
            )
    return found
