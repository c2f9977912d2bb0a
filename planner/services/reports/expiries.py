"""The skills that are about to expire, or have just done so."""

from dataclasses import dataclass
from datetime import date, timedelta

from planner.domain.plant import Plant
from planner.domain.roster import Operator

NOTICE = timedelta(weeks=4)


@dataclass(frozen=True)
class Expiry:
    person: Operator
    cell: str
    last: date


def expiries(plant: Plant, day: date) -> list[Expiry]:
    """Within four weeks of the date, soonest first. One that outlasts its person or its cell is no loss."""
    found = [
        Expiry(person, cell, last)
        for person in plant.operators
        for cell, last in person.skills_until.items()
        if abs(last - day) <= NOTICE and person.skill(cell)
        for missed in [max(day, last + timedelta(days=1))]
        if missed <= (person.last or missed) and not plant.cell_by_code[cell].retired_on(missed)
    ]
    return sorted(found, key=lambda one: (one.last, one.person.code, one.cell))
