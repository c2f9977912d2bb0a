"""Recording that advised training has been given."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from planner.domain.checks import check_known
from planner.domain.errors import Problem, refuse
from planner.domain.plant import Plant
from planner.domain.update import PlantUpdate, apply_updates
from planner.services.changes.storing import Outcome
from planner.services.plant.edits import edit_plant
from planner.services.plant.reads import item_of
from planner.store.database import Database
from planner.wording import say


@dataclass(frozen=True)
class Lesson:
    operator: str
    cell: str
    stations: tuple[str, ...]


def teach(db: Database, actor: str, lessons: Sequence[Lesson], day: date) -> Outcome:
    """Add to what each knows, for all or none. `day` is when the skills are first needed.

    Of a skill that has run out, only what is taught comes back.
    """

    def edit(plant: Plant) -> Plant:
        for lesson in lessons:
            refuse(_problems(plant, lesson, day))
            pupil, cell = plant.operator_by_code[lesson.operator], plant.cell_by_code[lesson.cell]
            if cell.code in pupil.lapsed(day):
                until = {code: last for code, last in pupil.skills_until.items() if code != cell.code}
                pupil = replace(pupil, skills={**pupil.skills, cell.code: ()}, skills_until=until)
            if (known := pupil.skill(cell.code)) != "all":
                stations = tuple(code for code in cell.line.order if code in (*known, *lesson.stations))
                taught = replace(pupil, skills={**pupil.skills, cell.code: stations})
                plant = apply_updates(plant, PlantUpdate(operators=(taught,)))
        return plant

    return edit_plant(db, actor, "record training", edit)


def _problems(plant: Plant, lesson: Lesson, day: date) -> Iterator[Problem]:
    pupil, cell = item_of(plant, "operators", lesson.operator), item_of(plant, "cells", lesson.cell)
    yield from check_known("stations", "station", lesson.stations, cell.station_by_code)
    if barred := [code for code in lesson.stations if pupil.barred(cell.code, code)]:
        yield Problem(
            pupil.label, say("may not work {stations:and} in {cell}", stations=barred, cell=cell.code)
        )
    if cell.code in pupil.lapsed(day) and cell.code not in pupil.lapsed(plant.today()):
        cause = say(
            "their skill in {cell} runs out before that day; extend it on their own page", cell=cell.code
        )
        yield Problem(pupil.label, cause)
