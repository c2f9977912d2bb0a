"""Operators, when they work, and the neighbouring cells between which they can be lent."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Literal, get_args

from planner.domain import limits
from planner.domain.checks import (
    check_code,
    check_count,
    check_date,
    check_dates,
    check_name,
    check_range,
)
from planner.domain.errors import InputError, Problem, refuse
from planner.domain.plain_fields import check_plain_fields, plain_field
from planner.domain.shifts import check_times
from planner.wording import say

Skill = Literal["all"] | tuple[str, ...]
"""The stations of one cell that an operator may work."""


AbsenceReason = Literal["leave", "sick", "training", "other"]
ABSENCE_REASONS: tuple[AbsenceReason, ...] = get_args(AbsenceReason)


class Unstated(dict[str, Skill]):
    """The restrictions of someone in an update that does not mention them. It is empty."""


@dataclass(frozen=True)
class Operator:
    """`skills` is by cell and complete. Left empty, it becomes all of the home cell.

    `first` and `last` are the dates of a hire and a leaver. Both are working dates. `pace`, `restrictions`
    and `skills_until` are by cell too.
    """

    code: str
    home: str
    shift: str | None = None
    name: str = ""
    skills: Mapping[str, Skill] = field(default_factory=dict)
    rota: str | None = None
    first: date | None = None
    last: date | None = None
    pace: Mapping[str, Decimal] = field(default_factory=dict)
    restrictions: Mapping[str, Skill] = field(default_factory=dict)
    skills_until: Mapping[str, date] = field(default_factory=dict)
    temp: bool = plain_field(
        False,
        say("Temp"),
        say("Their hours cost the rate of a temp."),
        description="Whether their hours cost `temp_hour`. Left out unless it is true.",
    )

    def __post_init__(self) -> None:
        refuse(
            [
                *check_code("code", self.code),
                *check_name("name", self.name),
                *check_dates(self.first, self.last),
                *check_plain_fields(self),
            ]
        )
        for cell, pace in self.pace.items():
            refuse(check_range(f"pace[{cell}]", pace, Decimal("0.1"), 1))
        for cell, day in self.skills_until.items():
            refuse(check_date(f"skills_until[{cell}]", day))
        if self.shift is None and self.rota is None:
            raise InputError.at("shift", say("is required, unless the operator has a rota"))
        if not self.skills:
            object.__setattr__(self, "skills", {self.home: "all"})

    @property
    def label(self) -> str:
        """For sentences. The code stays, since names repeat and commands take the code."""
        return f"{self.name} ({self.code})" if self.name else self.code

    def employed_on(self, day: date) -> bool:
        return (self.first or day) <= day <= (self.last or day)

    def skill(self, cell: str) -> Skill:
        return self.skills.get(cell, ())

    def qualified(self, cell: str, station: str) -> bool:
        skill = self.skill(cell)
        return skill == "all" or station in skill

    def barred(self, cell: str, station: str) -> bool:
        restriction = self.restrictions.get(cell, ())
        return restriction == "all" or station in restriction

    def keeping(self, restrictions: Mapping[str, Skill] | None) -> "Operator":
        """With the restrictions that they had, unless they come with their own. Not all who edit see them."""
        unstated = isinstance(self.restrictions, Unstated)
        return replace(self, restrictions=dict(restrictions or {})) if unstated else self

    def with_skill(self, cell: str, skill: Skill, until: date | None) -> "Operator":
        """No skills at all would mean all of the home cell, so that case keeps an empty entry."""
        skills = {code: own for code, own in {**self.skills, cell: skill}.items() if own}
        ends = {code: last for code, last in {**self.skills_until, cell: until}.items() if last}
        return replace(self, skills=skills or {self.home: ()}, skills_until=ends)

    def pace_in(self, cell: str) -> Decimal:
        return self.pace.get(cell, Decimal(1))

    def lapsed(self, day: date) -> list[str]:
        """The cells whose skill no longer holds on this date."""
        return sorted(cell for cell, last in self.skills_until.items() if last < day)


@dataclass(frozen=True)
class Rota:
    """`days` has a shift, or None for a day off, for each date from `first` on, and repeats for ever."""

    code: str
    first: date
    days: tuple[str | None, ...]

    def __post_init__(self) -> None:
        refuse(
            [
                *check_code("code", self.code),
                *check_date("from", self.first),
                *check_count("days", len(self.days), limits.ROTA_DAYS, "days"),
                *([] if self.days else [Problem("days", say("needs at least one day"))]),
            ]
        )

    def shift_on(self, day: date) -> str | None:
        return self.days[(day - self.first).days % len(self.days)]

    def latest_shift(self, day: date) -> str | None:
        """That of this date, or on a day off the last one worked."""
        place = (day - self.first).days % len(self.days)
        return next(filter(None, (self.days[place - back] for back in range(len(self.days)))), None)


@dataclass(frozen=True)
class ShiftChange:
    """On this date the operator works this shift, or with None has the day off."""

    operator: str
    date: date
    shift: str | None

    def __post_init__(self) -> None:
        refuse(check_date("date", self.date))


@dataclass(frozen=True)
class Absence:
    """Both dates are included. With times, it is from `start` to `end` on each of them."""

    operator: str
    first: date
    last: date
    start: int | None = None
    end: int | None = None
    reason: AbsenceReason | None = None

    def __post_init__(self) -> None:
        refuse([*check_dates(self.first, self.last), *check_times(self.start, self.end)])
        if self.reason not in (None, *ABSENCE_REASONS):
            cause = say(
                "must be one of {choices:list}, not {value!r}", choices=ABSENCE_REASONS, value=self.reason
            )
            raise InputError.at("reason", cause)

    @property
    def whole_dates(self) -> bool:
        return self.start is None and self.end is None


@dataclass(frozen=True)
class Neighbours:
    """Two cells that can lend each other people, and the walk between them.

    With `walk_ms`, the walk between their ends, one person may work a route through both. `batch` is the most
    parts that may then wait at a hand-over.
    """

    cells: tuple[str, str]
    minutes: Decimal = Decimal(0)
    walk_ms: int | None = plain_field(
        None,
        say("Seconds between their ends"),
        say("With this, one person may work a route through both cells."),
        headers="end walk, trajet s, weg s, recorrido s",
        description="Between their ends: allows a route through both.",
    )
    batch: int = plain_field(
        1,
        say("Parts at a hand-over"),
        say("The most that may wait on such a route."),
        headers="batch size, lot, taille de lot, los, losgrosse, lote",
        description="The most parts that may wait at a hand-over of such a route.",
        within=(1, limits.BATCH),
    )

    def __post_init__(self) -> None:
        refuse(check_range("minutes", self.minutes, 0, limits.WALK_MINUTES))
        refuse(check_plain_fields(self))
        if self.cells[0] == self.cells[1]:
            raise InputError.at("cells", say("cell {cell!r} cannot be its own neighbour", cell=self.cells[0]))

    @property
    def pair(self) -> tuple[str, str]:
        """The two cells in a fixed order, since the relation goes both ways."""
        return min(self.cells), max(self.cells)
