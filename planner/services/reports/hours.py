"""Each person's hours for payroll: from the records of finished dates, and else from the published plans."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection

from planner.domain.calendar import horizon
from planner.domain.errors import ConflictError
from planner.domain.labour import HoursRow, PersonHours, extra_shifts_on, published_hours
from planner.domain.plant import Plant
from planner.domain.running import overtime_of
from planner.domain.week import Roster
from planner.services.access.rights import may
from planner.services.plans.reads import require_plan
from planner.services.plans.records import labour_of, records_between
from planner.services.plans.staleness import as_of_now
from planner.services.queries import in_snapshot
from planner.store.plans import find_plan, find_roster
from planner.store.plant_history import was_stored
from planner.store.plants import require_plant
from planner.wording import say

_DATES_NAMED = 10


@dataclass(frozen=True)
class PayrollHours:
    """The working dates that are `left_out` have neither a record nor a published plan."""

    rows: Sequence[HoursRow]
    left_out: Sequence[date]
    warnings: Sequence[str]


def payroll_hours(connection: Connection, first: date, days: int) -> PayrollHours:
    """Whoever is employed has a row for each date on which a shift runs."""
    dates = horizon(first, days)
    stored = require_plant(connection, dates)
    if not any(stored.tables.on(day).operators for day in dates):
        raise ConflictError.at("hours", say("this plant has no operators, so there are no hours to export"))
    records = {one.date: one for one in records_between(connection, first, dates[-1])}
    rows, left_out, outdated, unplanned = [], [], [], []
    for day in dates:
        plant, record = stored.tables.on(day), records.get(day)
        if record or (day < stored.present and was_stored(connection, day)):
            hours = (record.labour if record and record.labour else labour_of(connection, day)).people
            unplanned += [day] * bool(overtime_of(plant, day) and not find_plan(connection, day))
        elif (published := _as_published(connection, plant, day)) is not None:
            hours = published
            outdated += [day] * _has_changed(connection, day)
        else:
            left_out += [day] * bool(plant.shifts_on(day))
            continue
        reasons = _reasons(plant, day) if may("planner") else {}
        employed = (one.code for one in plant.operators if one.employed_on(day) and plant.shifts_on(day))
        for code in dict.fromkeys((*employed, *hours)):
            own = hours.get(code, PersonHours(0, 0, 0))
            rows.append(HoursRow(code, day, own, reasons.get(code) if own.absent_ms else None))
    return PayrollHours(rows, left_out, list(_warnings(left_out, outdated, unplanned)))


get_hours = in_snapshot(payroll_hours)


def _as_published(connection: Connection, plant: Plant, day: date) -> Mapping[str, PersonHours] | None:
    if (stored := find_plan(connection, day, "published")) is None:
        return None
    roster, extra = find_roster(connection, stored.revision), extra_shifts_on(plant, day)
    hours = published_hours(stored.as_solved, roster or Roster.of(plant, day))
    return {code: own._replace(extra_shift=code in extra) for code, own in hours.items()}


def _has_changed(connection: Connection, day: date) -> bool:
    latest = require_plan(connection, day).revision
    return latest.state != "published" or as_of_now(connection, latest).stale


def _reasons(plant: Plant, day: date) -> dict[str, str]:
    """Someone who is absent for two reasons on a date has both."""
    found: dict[str, set[str]] = {}
    for one in plant.absences:
        if one.reason and one.first <= day <= one.last:
            found.setdefault(one.operator, set()).add(one.reason)
    return {code: "+".join(sorted(own)) for code, own in found.items()}


def _warnings(left_out: Sequence[date], outdated: Sequence[date], unplanned: Sequence[date]) -> Iterator[str]:
    if left_out:
        yield say("Working dates with no published plan are left out: {dates:list}.", dates=_listed(left_out))
    if outdated:
        yield say(
            "The hours are as published, although these dates have changed since: {dates:list}.",
            dates=_listed(outdated),
        )
    if unplanned:
        yield say(
            "No plan says who worked the overtime, so it is left out: {dates:list}.", dates=_listed(unplanned)
        )


def _listed(dates: Sequence[date]) -> list[str]:
    named = [say("{day:date}", day=day) for day in dates[:_DATES_NAMED]]
    return [*named, "..."] if dates[_DATES_NAMED:] else named
