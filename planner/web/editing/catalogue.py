"""Every form, and the first one, which makes a plant out of nothing."""

from dataclasses import replace

from planner.domain.cell import Cell
from planner.domain.errors import InputError, Problem
from planner.domain.plant import Plant
from planner.domain.shifts import Shift
from planner.services.plant.entries import Values, built
from planner.web.editing.calendar import CLOSED_DATES, DOWNTIME, HOURS, OVERTIME, ROTAS, SETTINGS, SHIFTS
from planner.web.editing.cells import CELLS, COMPONENTS, NEIGHBOURS, PRODUCTS, STATIONS, USES
from planner.web.editing.description import Field, Form
from planner.web.editing.grouped_settings import RATES, WORKING_TIME
from planner.web.editing.people import OPERATORS, SKILLS
from planner.web.forms import each
from planner.wording import say

TABS = (SHIFTS, ROTAS, CLOSED_DATES, DOWNTIME, OVERTIME, PRODUCTS, NEIGHBOURS)
"""Those listed under Plant."""
SETTINGS_TABS = (SETTINGS, WORKING_TIME, RATES)
"""Those under Plant that have one entry, and so no list."""
FORMS = (*TABS, *SETTINGS_TABS, HOURS, USES, COMPONENTS, CELLS, STATIONS, OPERATORS, SKILLS)


def _some(form: Form, heading: str, code: str, *attributes: str) -> list[Field]:
    """The shift and the cell each have a code, so that takes another name."""
    first, *rest = (field for field in form.fields if field.attribute in attributes)
    return [replace(first, heading=heading, attribute=code, name=code), *rest]


SET_UP = (
    *_some(SETTINGS, say("The plant"), "timezone", "timezone", "holidays"),
    *_some(SHIFTS, say("Its first shift"), "shift", "code", "start", "end", "weekdays", "breaks"),
    *_some(CELLS, say("Its first cell"), "cell", "code", "name", "layout", "stations"),
)
NO_PLANT = {
    **SETTINGS.entries.blank(),
    **SHIFTS.entries.blank(),
    **CELLS.entries.blank(),
    **dict.fromkeys(("shift", "cell")),
}


def first_plant(values: Values) -> Plant:
    def part(name: str) -> object:
        try:
            return built(Shift if name == "shift" else Cell, values | {"code": values[name]})
        except InputError as error:
            placed = (Problem(name, p.cause) if p.place == "code" else p for p in error.problems)
            raise InputError(*placed) from None

    shift, cell = each(("shift", "cell"), part)
    return Plant(values["timezone"], (shift,), (cell,), holidays=values["holidays"])
