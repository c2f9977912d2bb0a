"""Edits of single values. Each names the value that its author saw, and is refused if that has changed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Literal

from planner.domain.cell import Cell
from planner.domain.checks import check_known
from planner.domain.errors import InputError, refuse
from planner.domain.plant import Plant
from planner.domain.roster import Skill
from planner.domain.units import seconds
from planner.domain.update import PlantUpdate, apply_updates, item_of, with_change_from
from planner.services.plant.changes import Outcome, refuse_overwriting
from planner.services.plant.edits import edit_cell, edit_plant
from planner.staffing.analyses.learners import taught
from planner.store.database import Database
from planner.wording import say

TimeField = Literal["manual_ms", "machine_ms"]


@dataclass(frozen=True)
class TimeEdit:
    station: str
    field: TimeField
    was: int
    now: int


@dataclass(frozen=True)
class SkillEdit:
    operator: str
    was: Skill
    now: Skill


def time_place(station: str, field: TimeField) -> str:
    if field == "manual_ms":
        return say("{station}, manual time", station=station)
    return say("{station}, machine time", station=station)


def edit_times(
    db: Database, actor: str, code: str, edits: Sequence[TimeEdit], valid_from: date | None = None
) -> Outcome:
    """The ladders are recomputed, and the order stays."""

    def edit(cell: Cell) -> Cell:
        stations = dict(cell.station_by_code)
        refuse(check_known("station", "station", (one.station for one in edits), stations))
        refuse_overwriting(
            (time_place(one.station, one.field), say("{time:s}", time=seconds(stored)))
            for one in edits
            if (stored := getattr(stations[one.station], one.field)) not in (one.was, one.now)
        )
        for one in edits:
            change: dict[str, Any] = {one.field: one.now}
            stations[one.station] = replace(stations[one.station], **change)
        return replace(cell, stations=tuple(stations.values()))

    return edit_cell(db, actor, "edit times", code, edit, valid_from)


def edit_skills(
    db: Database, actor: str, code: str, edits: Sequence[SkillEdit], valid_from: date | None = None
) -> Outcome:
    """A skill that has expired counts as no station. Giving any renews it, for those stations alone."""

    def edit(plant: Plant) -> Plant:
        item_of(plant, "cells", code)
        people, day = plant.operator_by_code, max(plant.today(), valid_from or date.min)
        refuse(check_known("operator", "operator", (one.operator for one in edits), people))
        refuse_overwriting(
            (one.operator, say("all stations") if stored == "all" else ", ".join(stored) or say("no station"))
            for one in edits
            if not any(_same(stored := people[one.operator].skill(code), seen) for seen in (one.was, one.now))
            and (one.was or code not in people[one.operator].lapsed(day))
        )
        taught = []
        for person, skill in ((people[one.operator], one.now) for one in edits):
            until = None if code in person.lapsed(day) else person.skills_until.get(code)
            taught.append(person.with_skill(code, skill, until))
        return apply_updates(plant, PlantUpdate(operators=tuple(taught)))

    return edit_plant(db, actor, "edit skills", edit, valid_from)


def _same(one: Skill, other: Skill) -> bool:
    return one == other or ("all" not in (one, other) and set(one) == set(other))


@dataclass(frozen=True)
class Lesson:
    """`needed` is the last date that the training is advised for."""

    operator: str
    cell: str
    stations: tuple[str, ...]
    needed: date


def teach(db: Database, actor: str, lessons: Sequence[Lesson]) -> Outcome:
    """Add to what each knows, for all or none. A lesson waits for its person, cell and stations to come."""

    def edit(plant: Plant) -> Plant:
        dated = [(_waits_until(lesson, plant), lesson) for lesson in lessons]
        for since, lesson in sorted(dated, key=lambda pair: pair[0] or date.min):
            if since:
                edited = _after_lesson(lesson, plant.to_edit_from(since), since)
                plant = with_change_from(plant, since, edited)
            else:
                plant = _after_lesson(lesson, plant, plant.today())
        return plant

    return edit_plant(db, actor, "record training", edit)


def _after_lesson(lesson: Lesson, plant: Plant, given: date) -> Plant:
    pupil, cell = item_of(plant, "operators", lesson.operator), item_of(plant, "cells", lesson.cell)
    refuse(check_known("stations", "station", lesson.stations, cell.station_by_code))
    if barred := [code for code in lesson.stations if pupil.barred(cell.code, code)]:
        cause = say("may not work {stations:and} in {cell}", stations=barred, cell=cell.code)
        raise InputError.at(pupil.label, cause)
    trained = taught(pupil, cell, lesson.stations, given, lesson.needed)
    return apply_updates(plant, PlantUpdate(operators=(trained,)))


def _waits_until(lesson: Lesson, plant: Plant) -> date | None:
    def has_all(then: Plant) -> bool:
        stations = cell.station_by_code if (cell := then.cell_by_code.get(lesson.cell)) else {}
        return lesson.operator in then.operator_by_code and stations.keys() >= set(lesson.stations)

    coming = (one.valid_from for one in plant.scheduled if one.valid_from <= lesson.needed)
    return None if has_all(plant) else next((day for day in coming if has_all(plant.on(day))), None)
