"""The skills matrix: by cell for the whole roster, and by station for one cell."""

from datetime import UTC, datetime, timedelta

from werkzeug import Response

from planner.domain.roster import Operator, Skill
from planner.request_context import actor, db
from planner.services.plans.reads import get_tally
from planner.services.plant.reads import get_plant
from planner.services.plant.value_edits import SkillEdit, edit_skills
from planner.services.reports.cell import skill_cover
from planner.web.forms import EVERY, asked_window, edits, text
from planner.web.links import this_page
from planner.web.pages import go, page
from planner.web.section import Section
from planner.web.views.cells import asked_cell
from planner.web.wording import pattern
from planner.wording import say_count

section = Section("skills", __name__, url_prefix="/people")
_ROWS = 60
_STATION = "at:"
"""The prefix of a station's box, as a station might be called "all"."""


@section.get("")
def roster() -> Response:
    plant, sought = get_plant(db(), ()), text("find").casefold()
    found = [
        person
        for person in plant.operators
        if any(sought in word.casefold() for word in (person.code, person.name, person.home, pattern(person)))
    ]
    today = plant.today()
    found.sort(key=lambda person: (person.last or today) < today)
    people = asked_window(_ROWS).of_list(found)
    shown = {code for person in people.items for code in (person.home, *person.skills)}
    cells = [cell for cell in plant.cells if cell.code in shown]
    turns = get_tally(db(), today + timedelta(days=1))
    return page("people.html", plant=plant, people=people, cells=cells, turns=turns, today=today)


@section.get("/skills")
def of_cell() -> Response:
    """Those who could work in the cell: its own people first, then the neighbours' and anyone trained."""
    plant, cell = get_plant(db()), asked_cell()
    reach = {cell.code, *plant.walks[cell.code]}
    near = [person for person in plant.operators if person.home in reach or person.skill(cell.code)]
    near.sort(key=lambda person: (person.home != cell.code, not person.skill(cell.code)))
    cover = skill_cover(plant, cell, datetime.now(UTC))

    def ticked(person: Operator) -> list[str]:
        skill = person.skill(cell.code)
        return [EVERY] if skill == "all" else [_STATION + station for station in skill]

    people = asked_window(_ROWS).of_list(near)
    return page("skills.html", cell=cell, people=people, cover=cover, ticked=ticked)


@section.form("/skills", "admin", of_cell)
def save() -> Response:
    if changes := [SkillEdit(e.name.removeprefix("skill:"), _skill(e.was), _skill(e.now)) for e in edits()]:
        edit_skills(db(), actor(), asked_cell().code, changes)
    return go(
        this_page(),
        say_count(
            "The skills of {count:n} person changed.",
            "The skills of {count:n} people changed.",
            count=len(changes),
        ),
    )


def _skill(values: tuple[str, ...]) -> Skill:
    return (
        "all" if EVERY in values else tuple(dict.fromkeys(value.removeprefix(_STATION) for value in values))
    )
