"""Planning dates and storing the plans as revisions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from sqlalchemy import Connection

from planner.domain.plan import Plan
from planner.domain.progress import Progress, silent
from planner.services.plans.moments import replan_moment
from planner.services.plans.publishing import publish_revision
from planner.services.plans.reads import require_plan
from planner.services.plans.staleness import call_scheduler, refresh
from planner.services.plans.stored_day import StoredDay, read_day
from planner.services.plant.reads import require_plant
from planner.services.running.settings import Settings
from planner.staffing.checker import BreachError
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.events import emit
from planner.store.ladders import save_mix_ladders
from planner.store.plans import StoredPlan, find_plan, insert_plan
from planner.store.plants import fingerprint_of


@dataclass(frozen=True)
class Planned:
    """`new` is false where the input had not changed, and the stored revision stands."""

    stored: StoredPlan
    new: bool


@dataclass(frozen=True)
class PlanChoices:
    """`again` solves an unproven plan once more, as with a longer time limit.

    `replan_from` is a time on the clock of the first date, up to which its published plan is kept.
    """

    time_limit_s: float = Settings.time_limit_s
    again: bool = False
    publish: bool = False
    replan_from: int | None = None


def plan_dates(
    db: Database,
    actor: str,
    dates: Sequence[date],
    choices: PlanChoices = PlanChoices(),
    progress: Progress = silent,
) -> list[Planned]:
    """Each date is one transaction, so a run that is cut short keeps the dates that it finished.

    A plan that fails the checker is not stored. That is raised at the end, so that it costs no other date.
    """
    planned, breaches = [], []
    for done, day in enumerate(dates):

        def within(task: str, *_: int, day: date = day, done: int = done) -> None:
            progress(f"Planning {day}" + f": {task}" * bool(task), done, len(dates))

        within("")
        result, own = None, replace(choices, replan_from=None) if done else choices
        try:
            while result is None:
                result = _plan_date(db, actor, day, own, within)
            planned.append(result)
        except BreachError as error:
            breaches += [replace(breach, subject=f"{day}, {breach.subject}") for breach in error.breaches]
    if breaches:
        raise BreachError(breaches)
    return planned


def _plan_date(
    db: Database, actor: str, day: date, choices: PlanChoices, progress: Progress
) -> Planned | None:
    """None if someone else planned or published the date meanwhile, so that it must be looked at again."""
    with db.read() as connection:
        seen = latest, published = _standing(connection, day)
        baseline = published.revision.revision if published else None
        current = latest if latest and _answers(latest, fingerprint_of(connection, day), baseline) else None
        moment = replan_moment(require_plant(connection).plant, day, published, choices.replan_from)
        if current and _is_for_another_moment(current, moment, asked=choices.replan_from is not None):
            current = None
        settled = current and (current.revision.optimal or not choices.again)
        given = None if settled else read_day(connection, day)
    plan = None
    if given:
        from planner.staffing.solving.objectives import improves

        if current and choices.replan_from is None:
            moment = _moment_to_better(current, moment)
        plan = given.solve(published, moment, choices.time_limit_s, progress)
        if current and not improves(plan, current.plan):
            plan = None
    if (
        latest
        and plan is None
        and not latest.revision.stale
        and not (choices.publish and _publishable(latest))
    ):
        return Planned(latest, new=False)
    with db.write() as connection:
        if _numbers(_standing(connection, day)) != _numbers(seen):
            return None
        if given and plan:
            _store(connection, actor, given, plan, baseline)
        refresh(connection, day)
        stored = require_plan(connection, day)
        if stored.revision.stale:
            # The input changed during the solve, and the scheduler may have looked before this plan existed.
            call_scheduler(connection)
        if choices.publish and _publishable(stored):
            stored = publish_revision(connection, actor, stored)
    return Planned(stored, new=plan is not None)


def _standing(connection: Connection, day: date) -> tuple[StoredPlan | None, StoredPlan | None]:
    return find_plan(connection, day), find_plan(connection, day, "published")


def _numbers(plans: tuple[StoredPlan | None, ...]) -> list[int | None]:
    return [stored.revision.revision if stored else None for stored in plans]


def _answers(latest: StoredPlan, fingerprint: str, published: int | None) -> bool:
    """Whether the revision was made from this input, and against the plan that is published now."""
    revision = latest.revision
    return revision.fingerprint == fingerprint and published in (revision.revision, revision.baseline)


def _is_for_another_moment(current: StoredPlan, moment: datetime | None, asked: bool) -> bool:
    """Time passing outdates no plan, except a draft of the whole day once that day has begun."""
    if asked:
        return current.plan.replanned_from != moment
    return bool(moment) and current.revision.state == "draft" and current.plan.replanned_from is None


def _moment_to_better(current: StoredPlan, default: datetime | None) -> datetime | None:
    """A second try gets the freedom that the first had, less what the floor has worked of it since."""
    worked = default if current.revision.state == "published" else None
    return max(filter(None, (current.plan.replanned_from, worked)), default=None)


def _publishable(stored: StoredPlan) -> bool:
    """A date without a forecast is never published unseen: it would send everyone home."""
    return stored.revision.state == "draft" and not stored.revision.stale and not stored.plan.forecast_missing


def _store(connection: Connection, actor: str, given: StoredDay, plan: Plan, baseline: int | None) -> None:
    revision = insert_plan(connection, plan, actor, given.fingerprint, baseline)
    log_change(connection, actor, "plan", f"{plan.date} revision {revision}")
    if require_plant(connection).digest == given.stored.digest:
        save_mix_ladders(connection, given.new_mixes)
    if plan.shortfall:
        cells = [
            {"cell": c.cell, "shortfall": c.shortfall, "reason": c.reason} for c in plan.cells if c.shortfall
        ]
        data = {
            "date": plan.date.isoformat(),
            "revision": revision,
            "shortfall": plan.shortfall,
            "cells": cells,
        }
        emit(connection, "plan.shortfall", data)
