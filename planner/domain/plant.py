"""The whole plant, valid as a whole: every code that it mentions exists."""

from collections.abc import Iterator
from dataclasses import MISSING, dataclass, fields, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cache, cached_property
from typing import Any, get_args, get_origin
from zoneinfo import ZoneInfo, available_timezones

from planner.domain import limits
from planner.domain.calendar import WorkedShift, worked_shift
from planner.domain.cell import Cell, Downtime, Overtime
from planner.domain.checks import check_count, check_date, check_known, check_unique
from planner.domain.errors import Problem, refuse
from planner.domain.holidays import check_region, holidays_in
from planner.domain.product import Product
from planner.domain.roster import Absence, Neighbours, Operator, Rota, ShiftChange
from planner.domain.shifts import WEEKDAYS, Shift
from planner.wording import say

_timezones = cache(lambda: available_timezones() - {"localtime"})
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
    holidays: str = ""
    rotas: tuple[Rota, ...] = ()
    shift_changes: tuple[ShiftChange, ...] = ()
    downtime: tuple[Downtime, ...] = ()
    overtime: tuple[Overtime, ...] = ()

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
    def rota_by_code(self) -> dict[str, Rota]:
        return {rota.code: rota for rota in self.rotas}

    @cached_property
    def changes_by_date(self) -> dict[date, dict[str, ShiftChange]]:
        found: dict[date, dict[str, ShiftChange]] = {}
        for change in self.shift_changes:
            found.setdefault(change.date, {})[change.operator] = change
        return found

    @cached_property
    def downtime_by_cell(self) -> dict[str, list[Downtime]]:
        found: dict[str, list[Downtime]] = {}
        for stop in self.downtime:
            found.setdefault(stop.cell, []).append(stop)
        return found

    @cached_property
    def overtime_minutes(self) -> dict[tuple[str, date, str], int]:
        """By cell, date and shift."""
        return {(extra.cell, extra.date, extra.shift): extra.minutes for extra in self.overtime}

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

    def closed_on(self, day: date) -> bool:
        return day in self.closed_dates or bool(self.holidays and day in holidays_in(self.holidays, day.year))

    @cached_property
    def _shifts_by_date(self) -> dict[date, tuple[WorkedShift, ...]]:
        return {}

    def shifts_on(self, day: date) -> tuple[WorkedShift, ...]:
        """The shifts that start on a date, with their hours of that date, earliest first."""
        if day not in self._shifts_by_date:
            closed = self.closed_on(day)
            due = sorted(
                filter(None, (shift.on(day, closed) for shift in self.shifts)), key=lambda s: s.start
            )
            worked = (worked_shift(shift, day, self.zone) for shift in due)
            self._shifts_by_date[day] = tuple(shift for shift in worked if shift.stretches)
        return self._shifts_by_date[day]

    def extra_shifts(self, day: date) -> set[str]:
        """The shifts that run on a date only because a dated entry opens them."""
        worked = (self.shift_by_code[shift.code] for shift in self.shifts_on(day))
        return {s.code for s in worked if self.closed_on(day) or not s.on_weekday(WEEKDAYS[day.weekday()])}

    def rota_of(self, person: Operator, day: date) -> Rota | None:
        """Someone who also has a shift keeps that until their rota starts."""
        rota = self.rota_by_code.get(person.rota or "")
        return rota if rota and (person.shift is None or rota.first <= day) else None

    @cached_property
    def shared_links(self) -> dict[str, dict[str, Neighbours]]:
        """For each cell, the neighbours with which it can share a route."""
        links: dict[str, dict[str, Neighbours]] = {cell.code: {} for cell in self.cells}
        for link in (link for link in self.neighbours if link.walk_ms is not None):
            one, other = link.cells
            links[one][other] = links[other][one] = link
        return links

    def as_on(self, day: date) -> "Plant":
        """With everyone's skills cut down to what they may work on a date."""

        def allowed(person: Operator) -> Operator:
            skills = {**person.skills, **dict.fromkeys(person.lapsed(day), ())}
            for code in person.restrictions.keys() & skills.keys() - set(person.lapsed(day)):
                order = self.cell_by_code[code].line.order
                skills[code] = tuple(
                    s for s in order if person.qualified(code, s) and not person.barred(code, s)
                )
            return replace(person, skills=skills)

        limited = {one.code: allowed(one) for one in self.operators if one.restrictions or one.lapsed(day)}
        return replace(self, operators=tuple((self.operator_by_code | limited).values())) if limited else self

    def absent_on(self, day: date) -> frozenset[str]:
        """For the whole date. `planner.domain.presence` knows of parts of one."""
        return frozenset(a.operator for a in self.absences if a.first <= day <= a.last and a.whole_dates)

    def _size_problems(self) -> Iterator[Problem]:
        for part, most in MOST.items():
            if part in REQUIRED and not getattr(self, part):
                yield Problem(part, say("a plant needs at least one"))
            yield from check_count(part, len(getattr(self, part)), most, part)

    def _problems(self) -> Iterator[Problem]:
        if self.timezone == "localtime":
            yield Problem(
                "timezone", say("'localtime' differs by machine; name the zone, as in Europe/Paris")
            )
        else:
            yield from check_known("timezone", "time zone", [self.timezone], _timezones())
        yield from check_repeats(self)
        yield from check_region(self.holidays)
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
        yield from self._dated_problems()

    def _dated_problems(self) -> Iterator[Problem]:
        shifts = self.shift_by_code
        for rota in self.rotas:
            yield from check_known(
                f"rotas[{rota.code}].days", "shift", dict.fromkeys(_given(*rota.days)), shifts
            )
        for change in self.shift_changes:
            place = f"shift_changes[{change.operator}, {change.date}]"
            yield from check_known(f"{place}.operator", "operator", [change.operator], self.operator_by_code)
            yield from check_known(f"{place}.shift", "shift", _given(change.shift), shifts)
        for stop in self.downtime:
            yield from check_known(
                f"downtime[{stop.cell}, {stop.first}].cell", "cell", [stop.cell], self.cell_by_code
            )
        for extra in self.overtime:
            place = f"overtime[{extra.cell}, {extra.date}, {extra.shift}]"
            yield from check_known(f"{place}.cell", "cell", [extra.cell], self.cell_by_code)
            yield from check_known(f"{place}.shift", "shift", [extra.shift], shifts)

    def _product_problems(self, product: Product) -> Iterator[Problem]:
        for use in product.cells:
            place = f"products[{product.code}].cells"
            yield from check_known(place, "cell", [use.cell], self.cell_by_code)
            if use.manual_ms and (cell := self.cell_by_code.get(use.cell)):
                place += f"[{use.cell}].manual_s"
                yield from check_known(place, "station", use.manual_ms, cell.station_by_code)
                if not any(use.manual_ms.get(s.code, s.total_ms) for s in cell.stations):
                    yield Problem(place, say("skips every station; take the cell off the product instead"))

    def _operator_problems(self, operator: Operator) -> Iterator[Problem]:
        place = f"operators[{operator.code}]"
        yield from check_known(f"{place}.home", "cell", [operator.home], self.cell_by_code)
        yield from check_known(f"{place}.shift", "shift", _given(operator.shift), self.shift_by_code)
        yield from check_known(f"{place}.rota", "rota", _given(operator.rota), self.rota_by_code)
        for part in ("skills", "restrictions", "pace", "skills_until"):
            others = (code for code in getattr(operator, part) if code != operator.home)
            yield from check_known(f"{place}.{part}", "cell", others, self.cell_by_code)
        for part in ("skills", "restrictions"):
            for code, named in getattr(operator, part).items():
                if named != "all" and (cell := self.cell_by_code.get(code)):
                    yield from check_known(f"{place}.{part}[{code}]", "station", named, cell.station_by_code)


def _given(*codes: str | None) -> list[str]:
    return [code for code in codes if code is not None]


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
    yield from check_unique("neighbours", "pair", (link.pair for link in parts.neighbours or ()))
    changes = ((one.operator, one.date) for one in parts.shift_changes or ())
    yield from check_unique("shift_changes", "shift change", changes)
    extras = ((one.cell, one.date, one.shift) for one in parts.overtime or ())
    yield from check_unique("overtime", "overtime", extras)
