"""The one path from stored facts to stored plans: level the horizon, plan each date, check, store a revision.

`day_input` reads a date's input, `levelling` gives it its targets, and `staleness` says whether the plan that
it has will do. A scenario takes the same path, on a copy of the database.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from time import monotonic

from sqlalchemy import Connection

from planner.domain.components.lead_times import linked_cells
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.domain.targets import flows_of
from planner.domain.turns import Turns
from planner.domain.week import Roster
from planner.domain.worked_plan import from_moment, is_undone
from planner.services.plans.day_input import read_day, read_horizon
from planner.services.plans.interruption import MOST_DROPS, OutdatedError, watched
from planner.services.plans.late_orders import tell_late_orders
from planner.services.plans.levelling import Leveller, Solved
from planner.services.plans.publishing import breaches_of, publish_revision, revision_named
from planner.services.plans.reads import require_plan
from planner.services.plans.records import correct_records, take_present_plant
from planner.services.plans.staleness import (
    DatePlans,
    current_levelling,
    follow_new_codes,
    follow_overtime,
    keeps_its_targets,
    read_date_plans,
    refresh,
)
from planner.services.plans.writing import catch_up, writing
from planner.services.settings import Settings
from planner.staffing.checker import BreachError
from planner.staffing.compare import compare_plans
from planner.store.changes import log_change
from planner.store.database import Database
from planner.store.events import emit
from planner.store.horizon.levellings import LevelledDate, levelled_on, outdate_levelled
from planner.store.horizon.summaries import summarise
from planner.store.ladders import cache_ladders
from planner.store.marks import call_scheduler
from planner.store.measurements import measure
from planner.store.plans import StoredPlan, insert_plan, recoded_dates, set_levelling_gap
from planner.store.plants import require_plant, require_plant_on
from planner.store.records import drop_open_record, final_dates
from planner.wording import say

History = Callable[[Plant], Sequence[Turns]]


@dataclass(frozen=True)
class PlanChoices:
    """`again` levels and solves what is unproven once more, as with a longer time limit.

    `replan_from` is a time on the clock of the first date, up to which its published plan is kept. A plan
    that breaks a limit on working time is published only with `allow_breach`.
    """

    time_limit_s: float = Settings.time_limit_s
    again: bool = False
    publish: bool = False
    replan_from: int | None = None
    allow_breach: bool = False


@dataclass(frozen=True)
class Planned:
    """`new` is false where the input had not changed, and the stored revision stands."""

    stored: StoredPlan
    new: bool


Spread = Callable[[str, Mapping[date, PlanChoices], Progress], Mapping[date, Planned]]
"""Has dates planned side by side for an actor. Any that it leaves out is planned by the caller."""


def step_of(day: date, task: str = "") -> str:
    return (
        say("Planning {day:date}: {task}", day=day, task=task)
        if task
        else say("Planning {day:date}", day=day)
    )


def plan_dates(
    db: Database,
    actor: str,
    dates: Sequence[date],
    choices: PlanChoices = PlanChoices(),
    progress: Progress = silent,
    leveller: Leveller | None = None,
    spread: Spread | None = None,
) -> list[Planned]:
    """Level the horizon, if the plant needs that, and plan the dates, which are in order."""
    leveller = leveller or leveller_for(db, choices, Settings.from_environment().horizon_days, progress)
    return Planning(db, actor, progress).dates(dates, choices, leveller, spread)


def leveller_for(
    db: Database, choices: PlanChoices, horizon_days: int, progress: Progress = silent
) -> Leveller:
    return Leveller(db, horizon_days, choices.time_limit_s, progress, choices.again)


def prepare_dates(db: Database, dates: Sequence[date]) -> None:
    """Close the dates that have finished, and give a past one with no final record the present plant."""
    catch_up(db)
    with db.read() as connection:
        past = [day for day in dates if day < require_plant(connection, ()).present]
        if not past or final_dates(connection, past[0], past[-1]).difference(
            recoded_dates(connection, past[0], past[-1])
        ).issuperset(past):
            return
    with writing(db) as connection:
        follow_new_codes(connection, past[0], past[-1])
        take_present_plant(connection, past, replanning=True)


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
        if choices.replan_from is not None:
            # A moment that the date does not have is refused before anything is written.
            with self.db.read() as connection:
                read_date_plans(connection, dates[0], choices.replan_from)
        if dates:
            prepare_dates(self.db, dates)
            self.level(dates, leveller, choices.replan_from)
        if spread and dates and leveller.leaves_apart(dates):
            with self.db.read() as connection:
                each = (read_date_plans(connection, day, own[day].replan_from) for day in dates)
                unsolved = {plans.day: own[plans.day] for plans in each if _needs_solving(plans, choices)}
            if unsolved:
                # These go first, since publishing one changes whose turn it is after it.
                planned = {day: self.one(day, own[day]) for day in dates if day not in unsolved}
                planned |= spread(self.actor, unsolved, self.progress)
        breaches = []
        for done, day in ((done, day) for done, day in enumerate(dates) if day not in planned):

            def within(task: str, *_: int, day: date = day, done: int = done) -> None:
                self.progress(step_of(day, task), done, len(dates))

            within("")
            leveller.cover(dates[done:], own[day].replan_from)
            try:
                planned[day] = replace(self, progress=within).one(day, own[day], leveller, dates[done:])
            except BreachError as error:
                breaches += [replace(breach, subject=f"{day}, {breach.subject}") for breach in error.breaches]
        tell_late_orders(self.db)
        if breaches or leveller.breaches:
            raise BreachError([*leveller.breaches, *breaches])
        return [replace(planned[day], new=planned[day].new or day in leveller.kept) for day in dates]

    def level(self, dates: Sequence[date], leveller: Leveller, replan_from: int | None = None) -> None:
        """Where that takes long, these dates get their drafts as it goes."""

        def keep(connection: Connection, solved: Solved) -> None:
            self.confirm(connection)
            _store(connection, self.actor, solved)
            refresh(connection, solved.plan.date)

        leveller.keep = keep
        leveller.cover(dates, replan_from)

    def replan(self, day: date, choices: PlanChoices, leveller: Leveller) -> Planned:
        """Where it can, it leaves levelling to the scheduler, so that a sick call does not wait for that."""
        prepare_dates(self.db, [day])
        with self.db.read() as connection:
            plans = read_date_plans(connection, day, choices.replan_from)
            given = read_horizon(connection, [day], leveller.horizon_days)
            outdated = (
                not (choices.again or plans.current)
                and given.links_dates
                and not current_levelling(connection, given.dates)
            )
            at_once = outdated and keeps_its_targets(connection, given.dates, day)
        if not at_once:
            return self.dates([day], choices, leveller)[0]
        planned = self.one(day, choices)
        tell_late_orders(self.db)
        with self.db.write() as connection:
            call_scheduler(connection)
        return planned

    def one(
        self,
        day: date,
        choices: PlanChoices,
        leveller: Leveller | None = None,
        dates: Sequence[date] = (),
        history: History | None = None,
    ) -> Planned:
        """Without a `leveller` for the `dates` from this one on, the date keeps the targets that it has."""
        drops = corrections = 0
        while True:
            with self.db.read() as connection:
                plans = read_date_plans(connection, day, choices.replan_from)
                levelled = levelled_on(connection, day)
                plant = require_plant_on(connection, day)
                wanted, solved = _needs_solving(plans, choices), _ready(plans, leveller)
                given = read_day(connection, day, plans) if wanted and not solved else None
            guard = partial(plans.guard, plant=plant, patient=drops >= MOST_DROPS)
            try:
                if given:
                    given = replace(given, history=history(plant)) if history else given
                    started, progress = monotonic(), watched(self.db, self.progress, guard)
                    solved = Solved(given, given.solve(choices.time_limit_s, progress), monotonic() - started)
                solved = _if_better(plans, solved) if wanted else None
                unforeseen = bool(solved and levelled and levelled.flows != flows_of(solved.plan))
                starves = bool(solved and levelled and _starves(plant, levelled, solved.plan))
                unforeseen = unforeseen or starves
                if starves and corrections < MOST_DROPS:
                    # The other cells' targets count on what each was to make, so this plan cannot stand.
                    leveller = leveller or leveller_for(
                        self.db, choices, Settings.from_environment().horizon_days
                    )
                    leveller.corrected, corrections = False, corrections + 1
                if solved and unforeseen and leveller and not leveller.corrected:
                    leveller.correct(dates or [day], choices.replan_from, solved)
                    continue
                # Targets that could not be levelled are for someone to look at first.
                publish = choices.publish and not (leveller and leveller.breaches)
                return self._finish(plans, guard, solved, unforeseen, replace(choices, publish=publish))
            except OutdatedError:
                drops += 1

    def _finish(
        self,
        plans: DatePlans,
        guard: Callable[[Connection], None],
        solved: Solved | None,
        unforeseen: bool,
        choices: PlanChoices,
    ) -> Planned:
        """A plan is `unforeseen` if it makes other figures than were levelled."""
        day, latest = plans.day, plans.latest
        if latest and not solved and not latest.revision.stale and not _publishable(latest, choices):
            return Planned(latest, new=False)
        with writing(self.db) as connection:
            self.confirm(connection)
            guard(connection)
            if solved:
                _store(connection, self.actor, solved)
            if unforeseen:
                outdate_levelled(connection, day)
            refresh(connection, day)
            follow_overtime(connection, day)
            if levelled := levelled_on(connection, day):
                set_levelling_gap(connection, day, levelled.whole.may_be_less_short)
            stored = require_plan(connection, day)
            if stored.revision.stale or unforeseen:
                # The scheduler may have looked before this plan existed.
                call_scheduler(connection)
            if _publishable(stored, choices, solved) and (
                choices.allow_breach or not breaches_of(connection, stored)
            ):
                stored = publish_revision(connection, self.actor, stored)
        return Planned(stored, new=solved is not None)


def _needs_solving(plans: DatePlans, choices: PlanChoices) -> bool:
    return (
        not (current := plans.current)
        or current.solver_died
        or (choices.again and not current.as_solved.optimal)
    )


def _ready(plans: DatePlans, leveller: Leveller | None) -> Solved | None:
    """The plan that levelling made, if the date's input is still the same."""
    ready = leveller.ready.pop(plans.day, None) if leveller else None
    same = ready and (ready.given.fingerprint, ready.given.plans.baseline) == (
        plans.fingerprint,
        plans.baseline,
    )
    return ready if same else None


def _if_better(plans: DatePlans, solved: Solved | None) -> Solved | None:
    if not (solved and plans.current):
        return solved
    from planner.staffing.solving.objectives import improves

    current = plans.current.as_solved
    if plans.current.solver_died and not solved.plan.solver_died:
        return None if improves(current, solved.plan) else solved
    return solved if improves(solved.plan, current) else None


def _publishable(stored: StoredPlan, choices: PlanChoices, solved: Solved | None = None) -> bool:
    """A date without a forecast is never published unseen: it would send everyone home."""
    if not (choices.publish and stored.revision.state == "draft") or stored.revision.stale:
        return False
    plan = (solved or stored).plan
    return not plan.forecast_missing and (choices.allow_breach or not plan.breaches)


def _store(connection: Connection, actor: str, solved: Solved) -> None:
    given, plan, seconds = solved
    measure(connection, "solve", "date", seconds)
    if (
        given.moment
        and given.plant.operators
        and is_undone(given.published, given.input_digest, given.moment)
    ):
        # It was solved against the plan before the mistake, but the floor has the one after it.
        moves = compare_plans(*(from_moment(one, given.moment) for one in (given.published[-1].plan, plan)))
        plan = replace(plan, people_changed=sum(not one.absent for one in moves.people))
    roster = Roster.of(given.plant, plan.date)
    revision = insert_plan(
        connection, plan, roster, actor, given.fingerprint, given.plans.baseline, given.input_digest
    )
    summarise(connection, given.plant, plan, revision, given.demand, given.counted)
    drop_open_record(connection, plan.date)
    correct_records(connection, [plan.date])
    log_change(connection, actor, "plan", revision_named(plan.date, revision))
    cache_ladders(
        connection, ((given.plant.cell_by_code[code], own) for code, own in given.new_ladders.items())
    )
    if plan.shortfall:
        cells = [
            {"cell": c.cell, "shortfall": c.shortfall, "reason": c.reason} for c in plan.cells if c.shortfall
        ]
        about = {"date": plan.date.isoformat(), "revision": revision}
        emit(connection, "plan.shortfall", about | {"shortfall": plan.shortfall, "cells": cells})


def _starves(plant: Plant, levelled: LevelledDate, plan: Plan) -> bool:
    """Whether a cell that is linked by components makes something else than was levelled."""
    flows, linked = flows_of(plan), linked_cells(plant)
    cells = (one for one in plan.cells if one.cell in linked)
    return any(one.made < one.target or levelled.flows.get(one.cell) != flows[one.cell] for one in cells)
