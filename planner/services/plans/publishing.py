"""Publishing a revision, or the plans of several dates at once."""

from collections.abc import Mapping, Sequence
from datetime import date

from sqlalchemy import Connection

from planner.domain.errors import ConflictError, Problem
from planner.domain.labour import overtime_minutes
from planner.domain.revision import Revision
from planner.domain.timesheet import breaches_in_words
from planner.services.plans.reads import require_plan
from planner.services.plans.records import correct_records
from planner.services.plans.staleness import follow_overtime, refresh
from planner.services.plans.writing import writing
from planner.services.queries import in_snapshot
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.events import emit
from planner.store.horizon.overtime import timesheet_before
from planner.store.plans import StoredPlan, find_plan, set_published
from planner.store.plants import require_plant
from planner.wording import on_pages, say


def publish(
    db: Database,
    actor: str,
    day: date,
    revision: int | None = None,
    *,
    allow_stale: bool = False,
    allow_breach: bool = False,
) -> StoredPlan:
    """Publish a revision, by default the latest. Publishing the published one again changes nothing."""
    with writing(db) as connection:
        stored = require_plan(connection, day, revision or "latest")
        if stored.revision.state == "published":
            return stored
        if stored.revision.stale and not allow_stale:
            raise ConflictError.at("revision", _outdated(day, stored.revision.revision))
        if not allow_breach:
            _refuse_breaches(connection, [stored])
        return publish_revision(connection, actor, stored)


class LimitBreachError(ConflictError):
    """A plan breaks a limit on working time, and nobody has allowed that."""


def breaches_of(connection: Connection, stored: StoredPlan) -> list[str]:
    """In words: those that the plan lists, and any that it has beside the roster and plans as they stand."""
    plan = stored.as_solved
    sheet = timesheet_before(connection, plan.date, published=True)
    found = list(plan.breaches)
    if sheet.plant.on(plan.date).working_time:
        standing = sheet.with_overtime(plan.date, overtime_minutes(sheet.plant, plan)).breaches(plan.date)
        found += (one for one in standing if one.binds and all(one[:3] != own[:3] for own in plan.breaches))
    return list(breaches_in_words(sheet.plant, found))


def _breaches_by_date(connection: Connection, plans: Sequence[StoredPlan]) -> list[Problem]:
    drafts = (one for one in plans if one.revision.state != "published")
    return [Problem(str(one.revision.date), told) for one in drafts for told in breaches_of(connection, one)]


held_back = in_snapshot(_breaches_by_date)
"""Why these of the plans cannot be published unless a breach is allowed."""


def _refuse_breaches(connection: Connection, plans: Sequence[StoredPlan]) -> None:
    if found := _breaches_by_date(connection, plans):
        way = on_pages(
            say("Nothing is published. Change the shifts or the overtime, or allow the breach."),
            elsewhere="nothing is published; change the shifts or the overtime, "
            "or allow the breach with the option allow_breach (--allow-breach)",
        )
        raise LimitBreachError(*found, Problem("", way))


def _outdated(day: date, number: int) -> str:
    return on_pages(
        say(
            "the input for {day:date} has changed since revision {number} was made; "
            "plan again, or publish it as it is",
            day=day,
            number=number,
        ),
        elsewhere=f"the input for {day} has changed since revision {number} was made; "
        "plan again, or publish it as it is with the option allow_stale (--allow-stale)",
    )


def publish_dates(
    db: Database,
    actor: str,
    dates: Sequence[date],
    *,
    seen: Mapping[date, int] | None = None,
    allow_stale: bool = False,
    allow_breach: bool = False,
) -> list[Revision]:
    """Publish the latest plan of every date, or of none. A closed date with nothing to do is passed over.

    `seen` has the revisions that the caller looked at, so that no newer one is published unseen.
    """
    with writing(db) as connection:
        plant, ready, problems = require_plant(connection, dates).tables, [], []
        for day in dates:
            stored, closed = find_plan(connection, day), not plant.shifts_on(day)
            idle = stored is None or (stored.plan.forecast_missing and not stored.revision.stale)
            if closed and idle and not (stored and find_plan(connection, day, "published")):
                continue
            if cause := _obstacle(stored, closed, (seen or {}).get(day), allow_stale):
                problems.append(Problem(str(day), cause))
            elif stored:
                ready.append(stored)
        if problems or not ready:
            raise ConflictError(*problems or [Problem("date", say("no shift works on any of these dates"))])
        done = [
            one if one.revision.state == "published" else publish_revision(connection, actor, one)
            for one in ready
        ]
        if not allow_breach:
            # Afterwards, so that each date is held against the others as they are published together.
            _refuse_breaches(connection, ready)
        return [one.revision for one in done]


def _obstacle(stored: StoredPlan | None, closed: bool, seen: int | None, allow_stale: bool) -> str | None:
    if stored is None:
        return say("has not been planned; plan it, or publish fewer days")
    if seen not in (None, stored.revision.revision):
        return say(
            "revision {latest} has taken the place of revision {seen}; look at it first",
            latest=stored.revision.revision,
            seen=seen,
        )
    if stored.revision.stale and not allow_stale:
        return say("the input has changed since its plan was made; plan it again")
    if stored.plan.forecast_missing and not closed and stored.revision.state != "published":
        return say("has no forecast, so its plan gives nobody any work; add one, or publish fewer days")
    return None


def publish_revision(connection: Connection, actor: str, stored: StoredPlan) -> StoredPlan:
    revision = stored.revision
    set_published(connection, revision.date, revision.revision, actor)
    correct_records(connection, [revision.date])
    log_change(connection, actor, "publish", revision_named(revision.date, revision.revision))
    about = {"date": revision.date.isoformat(), "revision": revision.revision}
    figures = {"operators": revision.operators, "shortfall": revision.shortfall, "published_by": actor}
    emit(connection, "plan.published", about | figures)
    if revision.stale:
        emit(connection, "plan.stale", about)
    else:
        refresh(connection, revision.date)
    follow_overtime(connection, revision.date)
    return require_plan(connection, revision.date, revision.revision)


def revision_named(day: date, revision: int) -> str:
    return say("{day:date} revision {number}", day=day, number=revision)
