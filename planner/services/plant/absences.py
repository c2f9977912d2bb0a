"""Marking people absent, and present again."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

from planner.domain.checks import check_known
from planner.domain.errors import refuse
from planner.domain.plant import Plant
from planner.domain.roster import Absence
from planner.domain.update import PlantUpdate, apply_updates
from planner.services.changes.storing import Outcome
from planner.services.plant.edits import edit_plant
from planner.store.database import Database

_DAY = timedelta(days=1)


def add_absence(db: Database, actor: str, absence: Absence) -> Outcome:
    def edit(plant: Plant) -> Plant:
        refuse(check_known("operator", "operator", [absence.operator], plant.operator_by_code))
        return apply_updates(plant, PlantUpdate(absences=(absence,)))

    return edit_plant(db, actor, "add absence", edit)


def remove_absence(db: Database, actor: str, back: Absence) -> Outcome:
    """The operator is present on these dates. An absence that reaches beyond them keeps its other days."""
    return edit_plant(db, actor, "remove absence", lambda plant: without_absence(plant, back))


def without_absence(plant: Plant, back: Absence) -> Plant:
    refuse(check_known("operator", "operator", [back.operator], plant.operator_by_code))
    rests = (rest for away in plant.absences for rest in _cut(away, back))
    return replace(plant, absences=tuple(dict.fromkeys(rests)))


def _cut(away: Absence, back: Absence) -> Iterator[Absence]:
    if away.operator != back.operator:
        yield away
        return
    if away.first < back.first:
        yield replace(away, last=min(away.last, back.first - _DAY))
    if away.last > back.last:
        yield replace(away, first=max(away.first, back.last + _DAY))
