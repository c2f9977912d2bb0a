"""What takes a change back."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import filterfalse

from planner.domain.cell import Downtime, Overtime
from planner.domain.counts import Actual
from planner.domain.pins import Pin
from planner.domain.plant import DATED, Plant
from planner.domain.roster import Absence, Operator, ShiftChange, Skill


@dataclass(frozen=True)
class KnownStations:
    """What someone knows of a cell, and the last date on which that holds."""

    operator: str
    cell: str
    skill: Skill
    until: date | None = None


Entry = Absence | Downtime | ShiftChange | Overtime | Pin | Actual | KnownStations


@dataclass(frozen=True)
class Undo:
    """The entries that the change `added`, and those that it `removed` or replaced."""

    added: tuple[Entry, ...] = ()
    removed: tuple[Entry, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.added or self.removed)


def undo_between(before: Plant, after: Plant) -> Undo:
    """Of the dated entries and the skills. It is empty if the change has scheduled something."""
    if before.scheduled != after.scheduled:
        return Undo()
    taught = [
        (known_stations(was, cell), known_stations(one, cell))
        for one in after.operators
        if (was := before.operator_by_code.get(one.code, one)) != one
        for cell in one.skills
        if known_stations(was, cell) != known_stations(one, cell)
    ]
    return Undo(
        (*_beyond(after, before), *(new for _, new in taught)),
        (*_beyond(before, after), *(old for old, _ in taught)),
    )


def known_stations(person: Operator, cell: str) -> KnownStations:
    return KnownStations(person.code, cell, person.skill(cell), person.skills_until.get(cell))


def _beyond(plant: Plant, other: Plant) -> Iterator[Entry]:
    for name in DATED:
        yield from filterfalse(set(getattr(other, name)).__contains__, getattr(plant, name))
