"""Storing a cover's measures in one step, planning with them, and taking them back in one step."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta

from sqlalchemy import Connection

from planner.domain.cover import Cover, Measure, MeasureKind, Mix
from planner.domain.cover_entries import entries_between, with_measures, without_entries
from planner.domain.errors import ConflictError, InputError, NotFoundError, Problem
from planner.domain.plant import Plant
from planner.domain.progress import Progress, silent
from planner.services.access.rights import acting_as
from planner.services.cover.finding import Aims, FoundCover, input_version, not_worked, refuse_unpriced
from planner.services.plans.levelling import Leveller
from planner.services.plans.planning import PlanChoices, Planning
from planner.services.plant.edits import edit_plant
from planner.services.plant.reads import get_plant
from planner.services.queries import by_id, in_snapshot
from planner.services.settings import Settings
from planner.staffing.effort import EFFORT
from planner.store.covers import (
    AppliedCover,
    covers_after,
    delete_cover,
    find_cover_applied,
    insert_cover,
    page_of_covers,
    update_cover,
)
from planner.store.database import Database
from planner.store.paging import Window
from planner.store.plans import published_revisions
from planner.store.plants import require_plant
from planner.store.tables.columns import now
from planner.wording import say

require_cover = by_id("cover", find_cover_applied)
get_cover = in_snapshot(require_cover)
list_covers = in_snapshot(page_of_covers)


def chosen(found: FoundCover, kind: MeasureKind | None) -> Cover:
    """With that kind alone as its best mix."""
    refuse_unpriced(kind, found.cover.alone)
    return replace(found.cover, best=found.cover.alone[kind]) if kind else found.cover


def refuse_outdated(connection: Connection, found: FoundCover, kind: MeasureKind | None) -> None:
    measures = chosen(found, kind).best.measures
    if input_version(connection, found.cover.dates) != found.version:
        raise ConflictError.at(
            "cover", say("the plant, its demand or its stock has changed since; find a new cover")
        )
    plant = with_measures(require_plant(connection, found.cover.dates).plant, measures)
    if _begun(plant, measures, found.at):
        raise ConflictError.at("cover", say("it is too late for some of its measures; find a new cover"))


def store_cover(
    db: Database,
    actor: str,
    found: FoundCover,
    kind: MeasureKind | None = None,
    confirm: Callable[[Connection, int], None] = lambda *_: None,
) -> Cover:
    """The cheapest mix, or one `kind` alone. `confirm` gets its number, and prevents it by raising."""
    cover = chosen(found, kind)
    if not (measures := cover.best.measures):
        return cover
    in_snapshot(refuse_outdated)(db, found, kind)
    # A planner may hire no temp with more than a home cell, and may remove none. Here both are the cover's.
    with acting_as("admin"), db.together(lambda: in_snapshot(refuse_outdated)(db, found, kind)):
        outcome = edit_plant(db, actor, "apply cover", lambda plant: with_measures(plant, measures))
        entries = entries_between(outcome.before or outcome.plant, outcome.plant)
        with db.write() as connection:
            confirm(connection, number := insert_cover(connection, actor, cover, entries))
    return replace(cover, applied=number)


def plan_cover(planning: Planning, cover: Cover, aims: Aims, time_limit_s: float) -> Cover:
    """Make the drafts of a cover that is stored, or that takes only `aims`. It then has their figures."""
    if cover.applied is None and not aims:
        return cover
    db, search_s = planning.db, EFFORT.glance * time_limit_s
    days = Settings.from_environment().horizon_days
    leveller = Leveller(db, days, time_limit_s, planning.progress, search_limit_s=search_s, aims=aims)
    dates = in_snapshot(not_worked)(db, cover.dates)
    plans = [one.stored.as_solved for one in planning.dates(dates, PlanChoices(time_limit_s), leveller)]
    if dates != cover.dates:
        # Its figures are of all its dates, and those that are over are not planned again.
        return cover
    with acting_as("admin"):
        planned = Mix.of(cover.best.kinds, get_plant(db, cover.dates), cover.best.measures, plans)
    best = replace(
        planned,
        narrowed=cover.best.narrowed,
        shortfall_bound=min(cover.best.shortfall_bound, planned.weighted_shortfall),
        cost_bound=min(cover.best.cost_bound, planned.cost),
    )
    told = say(
        "Planned with all the dates that follow, {after:n} units stay short, where {found:n} were expected.",
        after=best.shortfall_after,
        found=cover.best.shortfall_after,
    )
    worse = best.weighted_shortfall > cover.best.weighted_shortfall
    cover = replace(cover, best=best, warnings=(*cover.warnings, *[told] * worse))
    with db.write() as connection:
        update_cover(connection, cover)
    return cover


def apply_cover(
    db: Database,
    actor: str,
    found: FoundCover,
    kind: MeasureKind | None = None,
    time_limit_s: float = Settings.time_limit_s,
    progress: Progress = silent,
) -> Cover:
    stored = store_cover(db, actor, found, kind)
    return plan_cover(Planning(db, actor, progress), stored, found.aims.get(kind, {}), time_limit_s)


def undo_cover(db: Database, actor: str, number: int | None = None) -> tuple[list[date], list[str]]:
    """By default the latest. Returns the dates that are to be planned again, and what changed, in words.

    The dates on which a measure has begun keep all of theirs, since those hours have been worked.
    """
    applied = in_snapshot(_to_undo)(db, number)
    dates, since, told = in_snapshot(not_worked)(db, applied.cover.dates), date.min, list[str]()

    def undone(plant: Plant) -> Plant:
        nonlocal since, told
        measures = applied.cover.best.measures
        begun = _begun(plant, measures, applied.created_at)
        since = max([*(dates[:1] or [date.max]), *(day + timedelta(days=1) for day in begun)])
        if all(one.date < since for one in measures):
            raise ConflictError.at("cover", say("its measures have begun, so nothing is left to undo"))
        try:
            plant, told = without_entries(plant, applied.entries, since)
        except InputError as error:
            way = say("an entry that was made since counts on it; remove that first")
            raise ConflictError(Problem("cover", way), *error.problems) from None
        if begun:
            told.append(say("The measures up to {day:date} have begun, and stay.", day=max(begun)))
        return plant

    def unchanged() -> None:
        in_snapshot(_to_undo)(db, applied.id)

    with acting_as("admin"), db.together(unchanged):
        outcome = edit_plant(db, actor, "undo cover", undone)
        with db.write() as connection:
            delete_cover(connection, applied.id)
            undone_dates = {one.date for one in applied.cover.best.measures if one.date >= since}
            published = published_revisions(connection, since, applied.cover.last)
    if standing := sorted(undone_dates.intersection(one.date for one in published)):
        told.append(
            say(
                "Warning: the floor and payroll keep the published plans until you publish these dates "
                "again: {dates:list}.",
                dates=[say("{day:date}", day=day) for day in standing],
            )
        )
    return [day for day in dates if day >= since], [*outcome.changes.text, *told]


def _to_undo(connection: Connection, number: int | None) -> AppliedCover:
    if number is None:
        if not (latest := page_of_covers(connection, Window(page_size=1)).items):
            raise NotFoundError.at("cover", say("none has been applied"))
        return latest[0]
    applied = require_cover(connection, number)
    dates = {one.date for one in applied.cover.best.measures}
    for later in reversed(covers_after(connection, applied.id)):
        if any(one.date in dates for one in later.cover.best.measures):
            raise ConflictError.at(
                "cover", say("cover {number} builds on it; undo that one first", number=later.id)
            )
    return applied


def _begun(plant: Plant, measures: Sequence[Measure], since: datetime) -> set[date]:
    """The dates of those that have begun since a moment. `plant` has the measures."""
    return {
        one.date
        for one in measures
        for shift in plant.shifts_on(one.date)
        if shift.code == one.shift and since < (shift.end if one.kind == "overtime" else shift.start) <= now()
    }
