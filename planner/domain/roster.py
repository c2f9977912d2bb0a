"""Operators, their absences, and the neighbouring cells between which they can be lent."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from planner.domain import limits
from planner.domain.checks import check_code, check_date, check_name, check_range
from planner.domain.errors import InputError, refuse

Skill = Literal["all"] | tuple[str, ...]
"""The stations of one cell that an operator may work."""


@dataclass(frozen=True)
class Operator:
    """`skills` is by cell and complete. Left empty, it becomes all of the home cell."""

    code: str
    home: str
    shift: str
    name: str = ""
    skills: Mapping[str, Skill] = field(default_factory=dict)

    def __post_init__(self) -> None:
        refuse([*check_code("code", self.code), *check_name("name", self.name)])
        if not self.skills:
            object.__setattr__(self, "skills", {self.home: "all"})

    @property
    def label(self) -> str:
        """For sentences. The code stays, since names repeat and commands take the code."""
        return f"{self.name} ({self.code})" if self.name else self.code

    def skill(self, cell: str) -> Skill:
        return self.skills.get(cell, ())

    def qualified(self, cell: str, station: str) -> bool:
        skill = self.skill(cell)
        return skill == "all" or station in skill


@dataclass(frozen=True)
class Absence:
    """Both ends are included."""

    operator: str
    first: date
    last: date

    def __post_init__(self) -> None:
        refuse([*check_date("from", self.first), *check_date("to", self.last)])
        if self.last < self.first:
            raise InputError.at("to", f"ends on {self.last}, before it starts on {self.first}")


@dataclass(frozen=True)
class Neighbours:
    """Two cells that can lend each other people, and the walk between them."""

    cells: tuple[str, str]
    minutes: Decimal = Decimal(0)

    def __post_init__(self) -> None:
        refuse(check_range("minutes", self.minutes, 0, limits.WALK_MINUTES))
        if self.cells[0] == self.cells[1]:
            raise InputError.at("cells", f"cell {self.cells[0]!r} cannot be its own neighbour")

    @property
    def pair(self) -> tuple[str, str]:
        """The two cells in a fixed order, since the relation goes both ways."""
        return min(self.cells), max(self.cells)
