"""Pins: a supervisor's decisions for one date, which the planner must keep."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal

from planner.domain import limits
from planner.domain.checks import check_date, check_known, check_range
from planner.domain.errors import Problem, refuse
from planner.domain.plant import Plant
from planner.wording import Sentence, say

PinKind = Literal["assign", "forbid", "headcount"]
PIN_KINDS: tuple[PinKind, ...] = ("assign", "forbid", "headcount")


@dataclass(frozen=True)
class Pin:
    """One decision about `cell`.

    assign:    `operator` works in the cell. With `part_shift`, for at least one run; else all shift.
               With a `station`, they walk the route that has it.
    forbid:    `operator`, or everyone whose home is `from_cell`, does not work in the cell.
    headcount: the cell has exactly `operators` people throughout `shift`, or in each of its shifts.
    """

    date: date
    kind: PinKind
    cell: str
    operator: str | None = None
    from_cell: str | None = None
    operators: int | None = None
    shift: str | None = None
    part_shift: bool = False
    station: str | None = None

    def __post_init__(self) -> None:
        refuse(self._problems())

    def _problems(self) -> Iterator[Problem]:
        yield from check_date("date", self.date)
        names = "operator", "from_cell", "operators", "shift", "station"
        given = {name for name in names if getattr(self, name) is not None}
        if self.part_shift:
            given.add("part_shift")
        needed, *optional = {
            "assign": ("operator", "part_shift", "station"),
            "forbid": ("from_cell" if given == {"from_cell"} else "operator",),
            "headcount": ("operators", "shift"),
        }[self.kind]
        if needed not in given:
            yield Problem(needed, say("is required for a pin of kind {kind}", kind=self.kind))
        for name in sorted(given - {needed, *optional}):
            yield Problem(
                name, say("does not go with {needed} in a pin of kind {kind}", needed=needed, kind=self.kind)
            )
        if self.operators is not None:
            yield from check_range("operators", self.operators, 0, limits.OPERATORS_PER_CELL)
        if self.from_cell == self.cell:
            yield Problem("from_cell", say("is the cell itself, so there is no transfer to forbid"))

    def __str__(self) -> str:
        return self.told()

    def told(self, plant: Plant | None = None) -> Sentence:
        """Given the plant, it calls the operator by name."""
        if self.kind == "headcount":
            code = "headcount_in_shift" if self.shift else "headcount"
            return Sentence(code, cell=self.cell, operators=self.operators, shift=self.shift)
        if self.from_cell:
            return Sentence("forbid_from", cell=self.cell, from_cell=self.from_cell)
        code = "assign_part" if self.part_shift else self.kind
        who = plant.name_of(self.operator or "") if plant else self.operator
        if self.station:
            return Sentence(f"{code}_route", cell=self.cell, operator=who, station=self.station)
        return Sentence(code, cell=self.cell, operator=who)

    def supersedes(self, other: "Pin") -> bool:
        """Whether both decide the same thing, so that someone who makes this one has changed their mind."""
        if "headcount" in (self.kind, other.kind):
            same = (self.kind, self.cell) == (other.kind, other.cell)
            return same and self.shift in (None, other.shift)
        if (self.operator, self.from_cell) != (other.operator, other.from_cell):
            return False
        elsewhere = self.kind == other.kind == "assign" and not (self.part_shift and other.part_shift)
        return self.cell == other.cell or elsewhere


def check_pin_codes(plant: Plant, pin: Pin) -> Iterator[Problem]:
    for place, kind, code, known in (
        ("cell", "cell", pin.cell, plant.cell_by_code),
        ("from_cell", "cell", pin.from_cell, plant.cell_by_code),
        ("operator", "operator", pin.operator, plant.operator_by_code),
        ("shift", "shift", pin.shift, plant.shift_by_code),
    ):
        if code is not None:
            yield from check_known(place, kind, [code], known)
    if pin.station is not None and (cell := plant.cell_by_code.get(pin.cell)):
        yield from check_known("station", "station", [pin.station], cell.station_by_code)
