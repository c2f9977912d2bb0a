"""Recording that advised training has been given."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from planner.domain.checks import check_known
from planner.domain.errors import InputError, refuse
from planner.domain.plant import Plant
from planner.domain.update import PlantUpdate, apply_updates
from planner.services.changes.storing import Outcome
from planner.services.plant.edits import edit_plant
from planner.services.plant.reads import item_of
from planner.staffing.analyses.learners import taught
from planner.store.database import Database
from planner.wording import say


@dataclass(frozen=True)
class Lesson:
    """`needed` is the last date that the training is advised for."""

    operator: str
    cell: str
    stations: tuple[str, ...]
    needed: date


def teach(db: Database, actor: str, lessons: Sequence[Lesson]) -> Outcome:
    """Add to what each knows, for all or none."""

    def edit(plant: Plant) -> Plant:
        for lesson in lessons:
            pupil, cell = item_of(plant, "operators", lesson.operator), item_of(plant, "cells", lesson.cell)
            refuse(check_known("stations", "station", lesson.stations, cell.station_by_code))
            if barred := [code for code in lesson.stations if pupil.barred(cell.code, code)]:
                cause = say("may not work {stations:and} in {cell}", stations=barred, cell=cell.code)
                raise InputError.at(pupil.label, cause)
            trained = taught(pupil, cell, lesson.stations, plant.today(), lesson.needed)
            plant = apply_updates(plant, PlantUpdate(operators=(trained,)))
        return plant

    return edit_plant(db, actor, "record training", edit)
