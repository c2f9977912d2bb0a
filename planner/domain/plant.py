"""The whole plant, valid as a whole: every code that it mentions exists."""

from collections.abc import Iterator
from dataclasses import MISSING, dataclass, fields
from datetime import date, datetime
from decimal import Decimal
from functools import cache, cached_property
from typing import Any, get_args, get_origin
from zoneinfo import ZoneInfo, available_timezones

from planner.domain import limits
from planner.domain.calendar import WorkedShift, worked_shift
from planner.domain.cell import Cell
from planner.domain.checks import check_count, check_date, check_known, check_unique
from planner.domain.errors import Problem, refuse
from planner.domain.product import Product
from planner.domain.roster import Absence, Neighbours, Operator
from planner.domain.shifts import WEEKDAYS, Shift, check_overlaps

_timezones = cache(available_timezones)
MOST = {"shifts": limits.SHIFTS, "cells": limits.CELLS, "operators": limits.OPERATORS}
"""The lists whose length has a limit."""


@dataclass(frozen=True)
class Plant:
    """A plant with no operators is planned by headcount alone."""

    timezone: str
    shifts: tuple[Shift, ...]
    cells: tuple[Cell, ...]
    closed_dates: tuple[date, ...] = ()
    move_at_breaks: bool = False
    products: tuple[Product, ...] = ()
    neighbours: tuple[Neighbours, ...] = ()
    operators: tuple[Operator, ...] = ()
    absences: tuple[Absence, ...] = ()

    def __post_init__(self) -> None:
        refuse(self._size_problems())
        refuse(self._problems())

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @cached_property
    def shift_by_code(self) -> dict[str, Shift]:
        return {shift.code: shift for shift in self.shifts}

    @cached_property
    def cell_by_code(self) -> dict[str, Cell]:
        return {cell.code: cell for cell in self.cells}

    @cached_property
    def product_by_code(self) -> dict[str, Product]:
        return {product.code: product for product in self.products}

    @cached_property
    def operator_by_code(self) -> dict[str, Operator]:
        return {operator.code: operator for operator in self.operators}

    @cached_property
    def walks(self) -> dict[str, dict[str, Decimal]]:
        """For each cell, the minutes to each direct neighbour."""
        walks: dict[str, dict[str, Decimal]] = {cell.code: {} for cell in self.cells}
        for link in self.neighbours:
            one, other = link.cells
            walks[one][other] = walks[other][one] = link.minutes
        return walks

    def name_of(self, operator: str) -> str:
        """The code stands in for someone who has no name, or has left."""
        known = self.operator_by_code.get(operator)
        return (known and known.name) or operator

    def today(self) -> date:
        return datetime.now(self.zone).date()

    def shifts_on(self, day: date) -> tuple[WorkedShift, ...]:
        """The shifts that start on a date, earliest first. A closed date has none."""
        if day in self.closed_dates:
            return ()
        due = [shift for shift in self.shifts if WEEKDAYS[day.weekday()] in shift.weekdays]
        worked = (worked_shift(shift, day, self.zone) for shift in sorted(due, key=lambda s: s.start))
        return tuple(shift for shift in worked if shift.stretches)

    def absent_on(self, day: date) -> frozenset[str]:
        return frozenset(away.operator for away in self.absences if away.first <= day <= away.last)

    def _size_problems(self) -> Iterator[Problem]:
        for part, most in MOST.items():
            if part in REQUIRED and not getattr(self, part):
                yield Problem(part, "a plant needs at least one")
            yield from check_count(part, len(getattr(self, part)), most, part)

    def _problems(self) -> Iterator[Problem]:
        yield from check_known("timezone", "time zone", [self.timezone], _timezones())
        yield from check_repeats(self)
        yield from check_overlaps(self.shifts)
        for day in self.closed_dates:
            yield from check_date("closed_dates", day)
        for cell in self.cells:
            yield from check_known(
                f"cells[{cell.code}].shifts", "shift", cell.shifts or (), self.shift_by_code
            )
        for link in self.neighbours:
            yield from check_known(
                f"neighbours[{', '.join(link.cells)}]", "cell", link.cells, self.cell_by_code
            )
        for product in self.products:
            yield from self._product_problems(product)
        for operator in self.operators:
            yield from self._operator_problems(operator)
        absent = (away.operator for away in self.absences)
        yield from check_known("absences", "operator", absent, self.operator_by_code)

    def _product_problems(self, product: Product) -> Iterator[Problem]:
        for use in product.cells:
            place = f"products[{product.code}].cells"
            yield from check_known(place, "cell", [use.cell], self.cell_by_code)
            if use.manual_ms and (cell := self.cell_by_code.get(use.cell)):
                place += f"[{use.cell}].manual_s"
                yield from check_known(place, "station", use.manual_ms, cell.station_by_code)
                if not any(use.manual_ms.get(s.code, s.total_ms) for s in cell.stations):
                    yield Problem(place, "skips every station; take the cell off the product instead")

    def _operator_problems(self, operator: Operator) -> Iterator[Problem]:
        place = f"operators[{operator.code}]"
        yield from check_known(f"{place}.home", "cell", [operator.home], self.cell_by_code)
        yield from check_known(f"{place}.shift", "shift", [operator.shift], self.shift_by_code)
        others = (code for code in operator.skills if code != operator.home)
        yield from check_known(f"{place}.skills", "cell", others, self.cell_by_code)
        for code, skill in operator.skills.items():
            if skill != "all" and (cell := self.cell_by_code.get(code)):
                yield from check_known(f"{place}.skills[{code}]", "station", skill, cell.station_by_code)


LISTS: dict[str, Any] = {f.name: get_args(f.type)[0] for f in fields(Plant) if get_origin(f.type) is tuple}
"""Each list of the plant, with the class of its items."""
SETTINGS = tuple(field.name for field in fields(Plant) if field.name not in LISTS)
REQUIRED = tuple(field.name for field in fields(Plant) if field.default is MISSING)
CODED = tuple(part for part, model in LISTS.items() if "code" in getattr(model, "__dataclass_fields__", ()))
"""The lists whose items have a code."""


def check_repeats(parts: Any) -> Iterator[Problem]:
    """Of a plant, or of an update to one."""
    for part in CODED:
        codes = (item.code for item in getattr(parts, part) or ())
        yield from check_unique(part, f"{part.removesuffix('s')} code", codes)
    yield from check_unique("neighbours", "pair", (" and ".join(n.pair) for n in parts.neighbours or ()))
