"""Planning dates and storing the plans as revisions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from sqlalchemy import Connection

from planner.domain.progress import Progress, silent
from planner.domain.targets import flows_of
from planner.services.horizon.levelling import Leveller
from planner.services.plans.choices import PlanChoices as PlanChoices
from planner.services.plans.publishing import publish_revision
from planner.services.plans.reads import require_plan
from planner.services.plans.staleness import call_scheduler, refresh
from planner.services.plans.standing import Standing, read_standing
from planner.services.plans.stored_day import Solved, read_day
from planner.services.plans.summaries import summarise, summarise_old_plans
from planner.services.plant.reads import require_plant
from planner.services.running.settings import Settings
from planner.staffing.checker import BreachError
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.events import emit
from planner.store.horizon.levellings import levelled_on, outdate_levelled
from planner.store.ladders import save_mix_ladders
from planner.store.plans import StoredPlan, insert_plan
from planner.store.plants import fingerprint_of

_USUAL = PlanChoices()


@dataclass(frozen=True)
class Planned:
    """`new` is false where the input had not changed, and the stored revision stands."""

    stored: StoredPlan
    new: bool


def plan_dates(
    db: Database,
    actor: str,
    dates: Sequence[date],
    choices: PlanChoices = _USUAL,
    progress: Progress = silent,
    leveller: Leveller | None = None,
) -> list[Planned]:
    """Level the horizon, if the plant needs that, and plan the dates, which are in order.

    Each date is one transaction, so a run that is cut short keeps the dates that it finished.
    A plan that fails the checker is not stored. That is raised at the end, so that it costs no other date.
    """
    leveller = leveller or Leveller(db, choices, Settings.from_environment().horizon_days, progress)
    planned, breaches = [], []
    if dates:
        summarise_old_plans(db, dates[0], dates[-1])
    for done, day in enumerate(dates):

        def within(task: str, *_: int, day: date = day, done: int = done) -> None:
            progress(f"Planning {day}" + f": {task}" * bool(task), done, len(dates))

        within("")
        leveller.choices = replace(choices, replan_from=None) if done else choices
        leveller.cover(dates[done:])
        result = None
        try:
            while result is None:
                result = _plan_date(db, actor, dates[done:], leveller, within)
            planned.append(result)
        except BreachError as error:
            breaches += [replace(breach, subject=f"{day}, {breach.subject}") for breach in error.breaches]
    if breaches:
        raise BreachError(breaches)
    return planned


def _plan_date(
    db: Database, actor: str, dates: Sequence[date], leveller: Leveller, progress: Progress
) -> Planned | None:
    """Plan the first date. None if it must be looked at again, as when someone else planned it meanwhile."""
    day, choices = dates[0], leveller.choices
    seen, solved, unforeseen = _solve(db, day, choices, leveller.ready.pop(day, None), progress)
    if solved and unforeseen and not leveller.corrected:
        leveller.correct(dates, solved)
        return None
    latest = seen.latest
    if latest and not solved and not latest.revision.stale and not (choices.publish and _publishable(latest)):
        return Planned(latest, new=False)
    with db.write() as connection:
        if read_standing(connection, day).numbers != seen.numbers:
            return None
        if solved:
            _store(connection, actor, solved)
        if unforeseen:
            outdate_levelled(connection, day)
        refresh(connection, day)
        stored = require_plan(connection, day)
        if stored.revision.stale or unforeseen:
            # The input changed during the solve, and the scheduler may have looked before this plan existed.
            call_scheduler(connection)
        if choices.publish and _publishable(stored):
            stored = publish_revision(connection, actor, stored)
    return Planned(stored, new=solved is not None)


def _solve(
    db: Database, day: date, choices: PlanChoices, solved: Solved | None, progress: Progress
) -> tuple[Standing, Solved | None, bool]:
    """A new plan unless the stored one stands, and whether it makes other figures than were levelled."""
    with db.read() as connection:
        seen, fingerprint = (
            read_standing(connection, day, choices.replan_from),
            fingerprint_of(connection, day),
        )
        current = seen.current(fingerprint)
        if current and (current.revision.optimal or not choices.again):
            return seen, None, False
        levelled, moment = (
            levelled_on(connection, day),
            seen.moment_to_better(current) if current else seen.moment,
        )
        if solved and (solved.given.fingerprint, solved.baseline) != (fingerprint, seen.baseline):
            solved = None
        given = solved.given if solved else read_day(connection, day, moment)
    from planner.staffing.solving.objectives import improves

    plan = solved.plan if solved else given.solve(seen.published, moment, choices.time_limit_s, progress)
    if current and not improves(plan, current.plan):
        return seen, None, False
    return seen, Solved(given, seen.baseline, plan), levelled is not None and levelled.flows != flows_of(plan)


def _publishable(stored: StoredPlan) -> bool:
    """A date without a forecast is never published unseen: it would send everyone home."""
    return stored.revision.state == "draft" and not stored.revision.stale and not stored.plan.forecast_missing


def _store(connection: Connection, actor: str, solved: Solved) -> None:
    given, baseline, plan = solved
    revision = insert_plan(connection, plan, actor, given.fingerprint, baseline)
    summarise(connection, given.plant, plan, revision, given.demand, given.counted)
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
