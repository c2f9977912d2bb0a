"""Planning dates and storing the plans as revisions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from sqlalchemy import Connection

from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.domain.targets import flows_of
from planner.domain.turns import Turns
from planner.services.horizon.levelling import Leveller
from planner.services.plans.choices import PlanChoices as PlanChoices
from planner.services.plans.outset import Outset, read_outset
from planner.services.plans.publishing import publish_revision
from planner.services.plans.reads import require_plan
from planner.services.plans.staleness import call_scheduler, refresh
from planner.services.plans.stored_day import Solved, StoredDay, read_day
from planner.services.plans.summaries import summarise, summarise_old_plans
from planner.services.plant.reads import require_plant
from planner.services.running.settings import Settings
from planner.services.running.watching import MOST_DROPS, OutdatedError, watched
from planner.staffing.checker import BreachError
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.events import emit
from planner.store.horizon.levellings import levelled_on, outdate_levelled
from planner.store.ladders import save_mix_ladders
from planner.store.plans import StoredPlan, insert_plan
from planner.wording import say

_USUAL = PlanChoices()


@dataclass(frozen=True)
class Planned:
    """`new` is false where the input had not changed, and the stored revision stands."""

    stored: StoredPlan
    new: bool


Spread = Callable[[str, Mapping[date, PlanChoices], Progress], Mapping[date, Planned]]
"""Has dates planned side by side for an actor. Any that it leaves out is planned by the caller."""
History = Callable[[Plant], Sequence[Turns]]


def plan_dates(
    db: Database,
    actor: str,
    dates: Sequence[date],
    choices: PlanChoices = _USUAL,
    progress: Progress = silent,
    leveller: Leveller | None = None,
    spread: Spread | None = None,
) -> list[Planned]:
    """Level the horizon, if the plant needs that, and plan the dates, which are in order."""
    leveller = leveller or Leveller(db, choices, Settings.from_environment().horizon_days, progress)
    return Planning(db, actor, progress).dates(dates, choices, leveller, spread)


@dataclass(frozen=True)
class Planning:
    """`confirm` is called in each transaction that stores a plan, and prevents that by raising."""

    db: Database
    actor: str
    progress: Progress = silent
    confirm: Callable[[Connection], None] = lambda _: None

    def dates(
        self, dates: Sequence[date], choices: PlanChoices, leveller: Leveller, spread: Spread | None = None
    ) -> list[Planned]:
        """Each date is one transaction, so a run that is cut short keeps the dates that it finished.

        What fails the checker is not stored. That is raised at the end, so that it costs no other date.
        """
        own = {day: choices if day == dates[0] else replace(choices, replan_from=None) for day in dates}
        planned: dict[date, Planned] = {}
        if dates:
            summarise_old_plans(self.db, dates[0], dates[-1])
            leveller.cover(dates)
        if spread and dates and leveller.leaves_apart(dates):
            with self.db.read() as connection:
                unsolved = {day: own[day] for day in dates if read_outset(connection, day, own[day]).to_solve}
            if unsolved:
                # These go first, since publishing one changes whose turn it is after it.
                planned = {day: self.one(day, own[day]) for day in dates if day not in unsolved}
                planned |= spread(self.actor, unsolved, self.progress)
        breaches = []
        for done, day in ((done, day) for done, day in enumerate(dates) if day not in planned):

            def within(task: str, *_: int, day: date = day, done: int = done) -> None:
                self.progress(step_of(day, task), done, len(dates))

            within("")
            leveller.choices = own[day]
            leveller.cover(dates[done:])
            try:
                planned[day] = replace(self, progress=within).one(day, own[day], leveller, dates[done:])
            except BreachError as error:
                breaches += [replace(breach, subject=f"{day}, {breach.subject}") for breach in error.breaches]
        if breaches or leveller.breaches:
            raise BreachError([*leveller.breaches, *breaches])
        return [planned[day] for day in dates]

    def one(
        self,
        day: date,
        choices: PlanChoices,
        leveller: Leveller | None = None,
        dates: Sequence[date] = (),
        history: History | None = None,
    ) -> Planned:
        """Without a `leveller` for the `dates` from this one on, the date keeps the targets that it has."""
        drops = 0
        while True:
            with self.db.read() as connection:
                outset = read_outset(connection, day, choices, patient=drops >= MOST_DROPS)
                ready, levelled = _ready(outset, leveller), levelled_on(connection, day)
                given = read_day(connection, day, outset.moment) if outset.to_solve and not ready else None
            if given and history:
                given = replace(given, history=history(given.plant))
            try:
                solved = _if_better(outset, self._solve(outset, given) if given else ready)
                unforeseen = bool(solved and levelled and levelled.flows != flows_of(solved.plan))
                if solved and unforeseen and leveller and not leveller.corrected:
                    leveller.correct(dates, solved)
                    continue
                # Targets that could not be levelled are for someone to look at first.
                publish = choices.publish and not (leveller and leveller.breaches)
                return self._finish(outset, solved, unforeseen, publish)
            except OutdatedError:
                drops += 1

    def _solve(self, outset: Outset, given: StoredDay) -> Solved:
        report, standing = watched(self.db, self.progress, outset.guard), outset.standing
        plan = given.solve(standing.published, outset.moment, outset.choices.time_limit_s, report)
        return Solved(given, standing.baseline, plan)

    def _finish(self, outset: Outset, solved: Solved | None, unforeseen: bool, publish: bool) -> Planned:
        """A plan is `unforeseen` if it makes other figures than were levelled."""
        day, latest = outset.day, outset.standing.latest
        if latest and not solved and not latest.revision.stale and not (publish and _publishable(latest)):
            return Planned(latest, new=False)
        with self.db.write() as connection:
            self.confirm(connection)
            outset.guard(connection)
            if solved:
                _store(connection, self.actor, solved)
            if unforeseen:
                outdate_levelled(connection, day)
            refresh(connection, day)
            stored = require_plan(connection, day)
            if stored.revision.stale or unforeseen:
                # The scheduler may have looked before this plan existed.
                call_scheduler(connection)
            if publish and _publishable(stored, solved):
                stored = publish_revision(connection, self.actor, stored)
        return Planned(stored, new=solved is not None)


def step_of(day: date, task: str = "") -> str:
    return (
        say("Planning {day:date}: {task}", day=day, task=task)
        if task
        else say("Planning {day:date}", day=day)
    )


def _ready(outset: Outset, leveller: Leveller | None) -> Solved | None:
    """The plan that levelling made, if the date needs one and its input is still the same."""
    ready = leveller.ready.pop(outset.day, None) if leveller else None
    same = ready and (ready.given.fingerprint, ready.baseline) == (
        outset.fingerprint,
        outset.standing.baseline,
    )
    return ready if same and outset.to_solve else None


def _if_better(outset: Outset, solved: Solved | None) -> Solved | None:
    if not (solved and outset.current):
        return solved
    from planner.staffing.solving.objectives import improves

    return solved if improves(solved.plan, outset.current.plan) else None


def _publishable(stored: StoredPlan, solved: Solved | None = None) -> bool:
    """A date without a forecast is never published unseen: it would send everyone home."""
    fresh = stored.revision.state == "draft" and not stored.revision.stale
    return fresh and not (solved or stored).plan.forecast_missing


def _store(connection: Connection, actor: str, solved: Solved) -> None:
    given, baseline, plan = solved
    revision = insert_plan(connection, plan, actor, given.fingerprint, baseline)
    summarise(connection, given.plant, plan, revision, given.demand, given.counted)
    log_change(connection, actor, "plan", f"{plan.date} revision {revision}")
    if require_plant(connection, ()).digest == given.stored.digest:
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
