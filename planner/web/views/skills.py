"""The skills matrix: by cell for the whole roster, and by station for one cell."""

from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta

from werkzeug import Response

from planner.domain.cell import Cell
from planner.domain.plant import Plant
from planner.domain.roster import Operator, Skill
from planner.domain.working_days import next_working_day
from planner.request_context import actor, db
from planner.services.plans.reads import get_tally
from planner.services.plant.reads import get_plant, still_ahead
from planner.services.plant.value_edits import SkillEdit, edit_skills
from planner.services.reports.cell import skill_cover
from planner.web.forms import EVERY, asked_window, edits, text
from planner.web.links import this_page
from planner.web.pages import go, page
from planner.web.scheduled import go_saved, mention_for_cell
from planner.web.section import Section
from planner.web.valid_from import expected, open_plant, opened_on, plant_to_change, valid_from
from planner.web.views.cells import asked_cell
from planner.web.visit import can
from planner.web.wording import pattern
from planner.wording import say, say_count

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
    return page(
        "people.html",
        plant=plant,
        people=people,
        cells=cells,
        turns=turns,
        today=today,
        barred=_barred,
        usable=_usable,
    )


@section.get("/skills")
def of_cell() -> Response:
    """Those who could work in the cell: its own people first, then the neighbours' and anyone trained."""
    cell, plant, day = asked_cell(), get_plant(db()), opened_on()
    plant = plant.on(day) if day else plant
    reach = {cell.code, *plant.walks[cell.code]}
    near = [person for person in plant.operators if person.home in reach or person.skill(cell.code)]
    near.sort(key=lambda person: (person.home != cell.code, not person.skill(cell.code)))
    now = datetime.combine(day, time(), plant.zone) if day else datetime.now(UTC)
    cover = skill_cover(_with_usable_skills(plant, cell, next_working_day(plant, now)), cell, now)
    day = day or plant.today()

    def ticked(person: Operator) -> list[str]:
        skill = _held(person, cell.code, day)
        return [EVERY] if skill == "all" else [_STATION + station for station in skill]

    people = asked_window(_ROWS).of_list(near)
    scheduled = mention_for_cell(cell.code, lambda path: path[2:] == ("skills", cell.code))
    return page(
        "skills.html",
        cell=cell,
        people=people,
        cover=cover,
        day=day,
        ticked=ticked,
        barred=_barred,
        scheduled=scheduled,
    )


@section.form("/skills", "admin", of_cell)
def save() -> Response:
    changes = [SkillEdit(e.name.removeprefix("skill:"), _skill(e.was), _skill(e.now)) for e in edits()]
    told = say_count(
        "The skills of {count:n} person changed.",
        "The skills of {count:n} people changed.",
        count=len(changes),
    )
    if not changes:
        return go(this_page(), told)
    code, since = asked_cell().code, valid_from()
    shown = open_plant("cells", code)
    plants = (
        (shown, opened_on() or shown.today()),
        (plant_to_change(), still_ahead(shown, since) or shown.today()),
    )
    outcome = edit_skills(db(), actor(), code, [_on_its_date(one, code, *plants) for one in changes], since)
    told = told if outcome.changes.changed else say("Nothing changed.")
    return go_saved(this_page(valid_from=still_ahead(outcome.plant, since)), told, outcome, since)


def _on_its_date(
    edit: SkillEdit, cell: str, shown: tuple[Plant, date], then: tuple[Plant, date]
) -> SkillEdit:
    people = ((plant.operator_by_code.get(edit.operator), day) for plant, day in (shown, then))
    now, later = (_held(person, cell, day) if person else edit.was for person, day in people)
    return replace(edit, was=expected(edit.was, now, later, _alike))


def _held(person: Operator, cell: str, day: date) -> Skill:
    return () if cell in person.lapsed(day) else person.skill(cell)


def _barred(person: Operator, cell: Cell) -> list[str]:
    """None below admin, for whom even a lower count of cover would give a restriction away."""
    if cell.code not in person.restrictions or not can("admin"):
        return []
    return [station for station in cell.line.order if person.barred(cell.code, station)]


def _usable(person: Operator, cell: Cell, day: date) -> Skill:
    skill, barred = _held(person, cell.code, day), _barred(person, cell)
    if not barred:
        return skill
    return tuple(code for code in (cell.line.order if skill == "all" else skill) if code not in barred)


def _with_usable_skills(plant: Plant, cell: Cell, day: date) -> Plant:
    people = (
        replace(one, skills={**one.skills, cell.code: _usable(one, cell, day)}) for one in plant.operators
    )
    return replace(plant, operators=tuple(people))


def _alike(one: Skill, other: Skill) -> bool:
    return one == other if "all" in (one, other) else set(one) == set(other)


def _skill(values: tuple[str, ...]) -> Skill:
    return (
        "all" if EVERY in values else tuple(dict.fromkeys(value.removeprefix(_STATION) for value in values))
    )
