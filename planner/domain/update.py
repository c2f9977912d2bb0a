"""Importing again: an update replaces things by their code and deletes nothing unless asked."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from itertools import filterfalse
from operator import attrgetter
from typing import Any

from planner.domain.cell import Cell, Downtime, Overtime
from planner.domain.errors import InputError, NotFoundError, Problem, refuse, unknown
from planner.domain.overnight import check_overnight
from planner.domain.plant import (
    CODED,
    DATED,
    LISTS,
    MASTER_DATA,
    REQUIRED,
    SETTINGS,
    Plant,
    check_repeats,
)
from planner.domain.product import Product
from planner.domain.roster import Absence, Neighbours, Operator, Rota, ShiftChange
from planner.domain.running import check_machines, check_overtime
from planner.domain.scheduled import ScheduledChange, edits_between
from planner.domain.shifts import Shift
from planner.domain.working_days import first_unfinished
from planner.domain.working_time import Costs, WorkingTime
from planner.wording import say

IDENTITY: dict[str, Callable[[Any], Hashable]] = {
    **dict.fromkeys(LISTS, lambda item: item),
    **dict.fromkeys(CODED, attrgetter("code")),
    "neighbours": attrgetter("pair"),
    "absences": attrgetter("operator", "first", "last", "start", "end"),
    "shift_changes": attrgetter("operator", "date"),
    "overtime": attrgetter("cell", "date", "shift"),
}
"""For each list of the plant, what makes two of its items the same thing."""
_GO_ALONG = {"operators": ("absences", "shift_changes"), "cells": ("downtime", "overtime")}


@dataclass(frozen=True)
class PlantUpdate:
    """Any part of a plant. None is a part that the update does not mention.

    `unset` names the settings that it takes back to having no value.
    """

    timezone: str | None = None
    shifts: tuple[Shift, ...] | None = None
    cells: tuple[Cell, ...] | None = None
    closed_dates: tuple[date, ...] | None = None
    move_at_breaks: bool | None = None
    products: tuple[Product, ...] | None = None
    neighbours: tuple[Neighbours, ...] | None = None
    operators: tuple[Operator, ...] | None = None
    absences: tuple[Absence, ...] | None = None
    holidays: str | None = None
    rotas: tuple[Rota, ...] | None = None
    shift_changes: tuple[ShiftChange, ...] | None = None
    downtime: tuple[Downtime, ...] | None = None
    overtime: tuple[Overtime, ...] | None = None
    scheduled: tuple[ScheduledChange, ...] | None = None
    firm_days: int | None = None
    frozen_days: int | None = None
    unset: tuple[str, ...] = ()
    working_time: WorkingTime | None = None
    costs: Costs | None = None

    def __post_init__(self) -> None:
        refuse(check_repeats(self))

    def given(self) -> dict[str, Any]:
        """The parts that it mentions, by name."""
        return {name: own for name in (*SETTINGS, *LISTS) if (own := getattr(self, name)) is not None}


def without_orphans(plant: Plant, parts: dict[str, Any]) -> dict[str, Any]:
    """The dated entries of an operator or a cell go with them. A new one for them stays, to be refused.

    Of a shift's entries only the earlier ones go, which the plants of their own dates keep.
    """
    kept = dict(parts)
    for owners, lists in _GO_ALONG.items():
        gone = {one.code for one in getattr(plant, owners)} - {one.code for one in parts[owners] or ()}
        for name in (name for name in lists if gone and parts[name]):
            orphans = {one for one in getattr(plant, name) if getattr(one, owners[:-1]) in gone}
            kept[name] = tuple(one for one in parts[name] if one not in orphans)
    gone = plant.shift_by_code.keys() - {one.code for one in parts["shifts"] or ()}
    for name in (name for name in ("shift_changes", "overtime") if gone and kept[name]):
        orphans = {one for one in getattr(plant, name) if one.shift in gone and _is_before(one.date, plant)}
        kept[name] = tuple(one for one in kept[name] if one not in orphans)
    return kept


def _is_before(day: date, plant: Plant) -> bool:
    return day < first_unfinished(plant, datetime.now(UTC)) or bool(plant.history and plant.history(day))


def check_schedule(plant: Plant, before: Plant | None = None) -> None:
    """Refuses the first scheduled change that cannot hold on its date.

    Those of `before` are known to hold.
    """
    if before and not differs_beyond_entries(before, plant):
        return
    for change in plant.scheduled:
        try:
            refuse(_retired_homes(plant.on(change.valid_from), change))
        except InputError as error:
            causes = (
                Problem(
                    one.place,
                    say("cannot hold from {day:date}: {cause}", day=change.valid_from, cause=one.cause),
                )
                for one in error.problems
            )
            raise InputError(*causes) from None


def differs_beyond_entries(before: Plant, after: Plant) -> bool:
    """A sick call does not, and so costs nothing however many changes are scheduled."""
    return any(getattr(before, name) != getattr(after, name) for name in (*MASTER_DATA, "scheduled"))


def _retired_homes(plant: Plant, change: ScheduledChange) -> Iterator[Problem]:
    for (code,), edit in change.edits.get("operators", {}).items():
        moves = isinstance(edit, Operator) or (edit is not None and "home" in edit)
        if moves and (person := plant.operator_by_code.get(code)):
            home = plant.cell_by_code[person.home]
            if home.retired_on(change.valid_from):
                cause = say("cell {cell} is retired after {last:date}", cell=home.code, last=home.last)
                yield Problem(f"operators[{code}].home", cause)


def with_change_from(plant: Plant, valid_from: date, edited: Plant) -> Plant:
    """`edited` is `plant.to_edit_from(valid_from)` after an edit.

    Its entries that name their own dates hold at once.
    """
    then = plant.on(valid_from)
    edits = edits_between(then, edited, (name for name in MASTER_DATA if name != "closed_dates"))
    more = (*[ScheduledChange(valid_from, edits)] * bool(edits), *edited.scheduled)
    parts: dict[str, Any] = {
        "scheduled": (*plant.scheduled, *(one for one in more if one not in then.scheduled))
    }
    opened, closed = set(then.closed_dates).difference(edited.closed_dates), edited.closed_dates
    parts["closed_dates"] = tuple(
        dict.fromkeys(day for day in (*plant.closed_dates, *closed) if day not in opened)
    )

    def outlasts(entry: Any) -> bool:
        """A person or cell that goes on that date keeps its entries, and a shift those until then."""

        def goes(kind: str) -> bool:
            return edits.get(f"{kind}s", {}).get((getattr(entry, kind, None),), True) is None

        return goes("operator") or goes("cell") or (goes("shift") and entry.date < valid_from)

    for name in DATED:
        old, new = set(getattr(then, name)), getattr(edited, name)
        gone = set(filterfalse(outlasts, old.difference(new)))
        parts[name] = (
            *(one for one in getattr(plant, name) if one not in gone),
            *(one for one in new if one not in old),
        )
    check_schedule(after := replace(plant, **parts))
    return after


def apply_updates(
    plant: Plant | None, *updates: PlantUpdate, prune: bool = False, replacing: Plant | None = None
) -> Plant:
    """The plant after the updates, in turn. Only the end result has to be valid.

    With `prune`, a list that some update mentions keeps only what the updates hold. `replacing` is the stored
    plant, where the updates already hold all that stays of it: its entries are not judged again.
    """
    parts: dict[str, Any] = {}
    for name in (*SETTINGS, *LISTS):
        given = [value for update in updates if (value := getattr(update, name)) is not None]
        if plant is not None and not (prune and given):
            given.insert(0, getattr(plant, name))
        if given and name in IDENTITY:
            parts[name] = tuple({IDENTITY[name](item): item for items in given for item in items}.values())
        elif given:
            parts[name] = given[-1]
    parts |= {name: None for update in updates for name in update.unset}
    if any(update.operators for update in updates):
        latest = dict(plant.operator_by_code) if plant else {}
        for one in (one for update in updates for one in update.operators or ()):
            latest[one.code] = one.keeping(latest.get(one.code, one).restrictions)
        parts["operators"] = tuple(latest[one.code] for one in parts["operators"])
    before = plant or replacing
    if before and any(update.absences for update in updates):
        parts["absences"] = _keeping_reasons(parts["absences"], before)
    refuse(
        Problem(name, say("is required, and no plant is stored yet"))
        for name in REQUIRED
        if name not in parts
    )
    after = Plant(
        **(without_orphans(plant, parts) if plant else parts), history=before.history if before else None
    )
    check_schedule(after, before)
    refuse(overtime_without_room(after, before))
    stored = {*before.absences, *before.downtime} if before else set()
    entries: tuple[Absence | Downtime, ...] = (*after.absences, *after.downtime)
    refuse(check_overnight(after, (one for one in entries if one not in stored)))
    # An export may hold the downtime of a station that has gone since, and must still fill an empty database.
    refuse(check_machines(after, (one for one in after.downtime if before and one not in stored)))
    return after


def _keeping_reasons(absences: tuple[Absence, ...], before: Plant) -> tuple[Absence, ...]:
    """One that is given again with no reason keeps its own, since not all who export it see that."""
    identity = IDENTITY["absences"]
    known = {identity(one): one for one in before.absences if one.reason}
    return tuple(one if one.reason else known.get(identity(one), one) for one in absences)


def overtime_without_room(after: Plant, before: Plant | None) -> Iterator[Problem]:
    """Stored overtime stands in the way of nothing once it has been worked, or if it had no room before."""
    stored, today = set(before.overtime if before else ()), after.today()
    for extra in (one for one in after.overtime if one.minutes and (one.date >= today or one not in stored)):
        problems = list(check_overtime(after, [extra]))
        if problems and not (before and extra in stored and any(check_overtime(before, [extra]))):
            yield from problems


def item_of(plant: Plant, part: str, key: Hashable) -> Any:
    """The item of one of the plant's lists that has this code, or this pair of cells."""
    items = {IDENTITY[part](item): item for item in getattr(plant, part)}
    if key in items:
        return items[key]
    if isinstance(key, str):
        raise NotFoundError.at(part, unknown(part.removesuffix("s"), key, map(str, items)))
    named = say("{keys!r:and}", keys=key) if isinstance(key, tuple) else key
    raise NotFoundError.at(part, say("there is no entry for {key}", key=named))


def item_to_come(plant: Plant, part: str, code: str) -> Any:
    """As `item_of`, or else the one that a scheduled change adds."""
    return plant.items_to_come(part).get(code) or item_of(plant, part, code)
