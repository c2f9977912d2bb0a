"""The whole plant, valid as a whole: every code that it mentions exists."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cache, cached_property
from itertools import filterfalse
from operator import attrgetter
from typing import Any, get_args, get_origin
from zoneinfo import ZoneInfo, available_timezones

from planner.domain import limits
from planner.domain.bill_of_materials import check_bill, levels_of
from planner.domain.calendar import WorkedShift, worked_shift
from planner.domain.cell import Cell, Downtime, Overtime
from planner.domain.checks import check_count, check_date, check_known, check_range, check_unique
from planner.domain.errors import Problem, refuse
from planner.domain.holidays import check_region, holidays_in, weekends_worked
from planner.domain.product import Product
from planner.domain.roster import Absence, Neighbours, Operator, Rota, ShiftChange
from planner.domain.scheduled import ScheduledChange, edited_fields
from planner.domain.shifts import WEEKDAYS, Shift
from planner.domain.working_time import Costs, WorkingTime
from planner.wording import say

_timezones = cache(lambda: available_timezones() - {"localtime"})
MOST = {"shifts": limits.SHIFTS, "cells": limits.CELLS, "operators": limits.OPERATORS}
"""The lists whose length has a limit."""


@dataclass(frozen=True)
class Plant:
    """A plant with no operators is planned by headcount alone.

    Its fields are those of the present. `on` gives the plant of any date: with the `scheduled` changes that
    hold by then, or as its `history` says that it was. Whatever takes a plant and a date looks at that one.
    """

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
    scheduled: tuple[ScheduledChange, ...] = ()
    history: Callable[[date], "Plant | None"] | None = field(default=None, compare=False, repr=False)
    firm_days: int = 0
    frozen_days: int | None = None
    working_time: WorkingTime = field(default_factory=WorkingTime)
    costs: Costs = field(default_factory=Costs)

    def __post_init__(self) -> None:
        object.__setattr__(self, "scheduled", tuple(sorted(self.scheduled, key=attrgetter("valid_from"))))
        refuse(self._size_problems())
        refuse(self._problems())

    def on(self, day: date) -> "Plant":
        """The plant of a date. Its `scheduled` changes are those that come after that."""
        if self.history and (then := self.history(day)):
            return self._as_it_was(then)
        if not self.scheduled or day < self.scheduled[0].valid_from:
            return self
        due = bisect_right(self.scheduled, day, key=attrgetter("valid_from"))
        if due not in self._later:
            self._later[due] = self._after(due)
        return self._later[due]

    def parts(self) -> dict[str, Any]:
        """Its settings and lists by name, to make another plant from."""
        return {name: getattr(self, name) for name in (*SETTINGS, *LISTS)}

    def cell_on(self, cell: Cell, day: date) -> Cell | None:
        """None where the plant of that date does not have it."""
        then = self.on(day)
        return (
            cell
            if then is self and not (self.scheduled or self.history)
            else then.cell_by_code.get(cell.code)
        )

    def to_edit_from(self, day: date) -> "Plant":
        """The plant of a date. Whatever is made of it, the earlier dates keep their own."""
        return replace(self.on(day), history=lambda other: self.on(other) if other < day else None)

    def added_on(self, part: str, code: str) -> date | None:
        """The first date of something that only a scheduled change adds."""
        if part not in CODED or any(item.code == code for item in getattr(self, part)):
            return None
        adding = (one for one in self.scheduled if any(item.code == code for item in one.adds(part)))
        return next((change.valid_from for change in adding), None)

    def with_scheduled(self, changes: Iterable[ScheduledChange]) -> "Plant":
        """In the place of its own. The dated entries of what is then never added go too."""
        parts = self.parts() | {"scheduled": tuple(changes)}
        return self if parts["scheduled"] == self.scheduled else replace(self, **without_strays(parts))

    def items_to_come(self, part: str) -> dict[str, Any]:
        """One of its lists by code, with all that scheduled changes add."""
        added = (item for change in self.scheduled for item in change.adds(part))
        return {item.code: item for item in (*getattr(self, part), *added)}

    @cached_property
    def _later(self) -> dict[int, "Plant"]:
        """By the number of scheduled changes that hold."""
        return {}

    @cached_property
    def _earlier(self) -> dict[int, tuple["Plant", "Plant"]]:
        """By the id of what `history` gave, which is kept so that the id stays its own."""
        return {}

    def _after(self, due: int) -> "Plant":
        done = max((count for count in list(self._later) if count < due), default=0)
        start, since = self._later.get(done, self), self.scheduled[due - 1].valid_from
        parts = start.parts()
        for change in self.scheduled[done:due]:
            parts |= edited_fields(parts, change.edits)
        parts["scheduled"] = self.scheduled[due:]
        return Plant(**without_strays(parts), history=lambda day: self.on(day) if day < since else None)

    def _as_it_was(self, then: "Plant") -> "Plant":
        """With the dated entries as they are now, since those may correct the past.

        It keeps its own entries of the people, cells and shifts that have gone since.
        """
        if then.history and all(getattr(then, name) is getattr(self, name) for name in DATED):
            return then

        def other(day: date) -> Plant | None:
            return None if self.history and self.history(day) is then else self.on(day)

        if id(then) not in self._earlier:
            parts = then.parts()
            belongs, changes = belonging_to(vars(self)), self.changes_by_date

            def is_settled(one: Any) -> bool:
                replaced = isinstance(one, ShiftChange) and one.operator in changes.get(one.date, ())
                return replaced or belongs(one)

            parts |= {name: (*getattr(self, name), *filterfalse(is_settled, parts[name])) for name in DATED}
            self._earlier[id(then)] = then, Plant(**without_strays(parts | {"scheduled": ()}), history=other)
        return self._earlier[id(then)][1]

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
    def products_with_safety_stock(self) -> list[Product]:
        return [product for product in self.products if product.safety_stock]

    @cached_property
    def levels(self) -> dict[str, int]:
        """The level of each product that has components or is one. It is empty in most plants."""
        return levels_of(self.product_by_code)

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
        then = self.on(day)
        return day in then.closed_dates or bool(then.holidays and day in holidays_in(then.holidays, day.year))

    def weekday_of(self, day: date) -> str:
        """An official working weekend has the shifts of a Monday."""
        region = self.on(day).holidays
        return WEEKDAYS[0 if region and day in weekends_worked(region, day.year) else day.weekday()]

    @cached_property
    def _shifts_by_date(self) -> dict[date, tuple[WorkedShift, ...]]:
        return {}

    def shifts_on(self, day: date) -> tuple[WorkedShift, ...]:
        """The shifts that start on a date, with their hours of that date, earliest first."""
        if (then := self.on(day)) is not self:
            return then.shifts_on(day)
        if day not in self._shifts_by_date:
            closed, weekday = self.closed_on(day), self.weekday_of(day)
            due = sorted(
                filter(None, (shift.on(day, closed, weekday) for shift in self.shifts)), key=lambda s: s.start
            )
            worked = (worked_shift(shift, day, self.zone) for shift in due)
            self._shifts_by_date[day] = tuple(shift for shift in worked if shift.stretches)
        return self._shifts_by_date[day]

    def extra_shifts(self, day: date) -> set[str]:
        """The shifts that run on a date only because a dated entry opens them."""
        worked = (self.on(day).shift_by_code[shift.code] for shift in self.shifts_on(day))
        return {s.code for s in worked if self.closed_on(day) or not s.on_weekday(self.weekday_of(day))}

    def rota_of(self, person: Operator, day: date) -> Rota | None:
        """Someone who also has a shift keeps that until their rota starts."""
        rota = self.on(day).rota_by_code.get(person.rota or "")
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
        if (then := self.on(day)) is not self:
            return then.as_on(day)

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

    @cached_property
    def days_around(self) -> int:
        """How far other dates bear on a date's working time, under the present limits or those to come."""
        later = (one.valid_from for one in self.scheduled if "working_time" in one.edits)
        return max(plant.working_time.days_around for plant in (self, *map(self.on, later)))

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
        yield from check_range("firm_days", self.firm_days, 0, limits.DAYS_PER_REQUEST)
        yield from check_range("frozen_days", self.frozen_days or 0, 0, limits.DAYS_PER_REQUEST)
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
        yield from check_bill(self.product_by_code)
        for operator in self.operators:
            yield from self._operator_problems(operator)
        yield from self._dated_problems()

    def _dated_problems(self) -> Iterator[Problem]:
        people, cells, shifts = map(self.items_to_come, ("operators", "cells", "shifts"))
        yield from check_known("absences", "operator", (away.operator for away in self.absences), people)
        for rota in self.rotas:
            yield from check_known(
                f"rotas[{rota.code}].days", "shift", dict.fromkeys(_given(*rota.days)), self.shift_by_code
            )
        for change in self.shift_changes:
            place = f"shift_changes[{change.operator}, {change.date}]"
            yield from check_known(f"{place}.operator", "operator", [change.operator], people)
            yield from check_known(f"{place}.shift", "shift", _given(change.shift), shifts)
        for stop in self.downtime:
            yield from check_known(f"downtime[{stop.cell}, {stop.first}].cell", "cell", [stop.cell], cells)
        for extra in self.overtime:
            place = f"overtime[{extra.cell}, {extra.date}, {extra.shift}]"
            yield from check_known(f"{place}.cell", "cell", [extra.cell], cells)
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


def belonging_to(parts: Mapping[str, Any]) -> Callable[[Any], bool]:
    """Whether a plant with these parts has, or will have, all that a dated entry names."""
    known = {
        part[:-1]: {
            None,
            *(
                item.code
                for item in (*parts[part], *(new for one in parts["scheduled"] for new in one.adds(part)))
            ),
        }
        for part in ("operators", "cells", "shifts")
    }
    return lambda entry: all(getattr(entry, kind, None) in codes for kind, codes in known.items())


def without_strays(parts: dict[str, Any]) -> dict[str, Any]:
    """Less the dated entries of people, cells and shifts that this plant neither has nor will have."""
    belongs = belonging_to(parts)
    for name in DATED:
        if len(kept := tuple(filter(belongs, parts[name]))) < len(parts[name]):
            parts[name] = kept
    return parts


def _given(*codes: str | None) -> list[str]:
    return [code for code in codes if code is not None]


LISTS: dict[str, Any] = {f.name: get_args(f.type)[0] for f in fields(Plant) if get_origin(f.type) is tuple}
"""Each list of the plant, with the class of its items."""
SETTINGS = tuple(f.name for f in fields(Plant) if f.name not in LISTS and f.compare)
DATED = ("absences", "shift_changes", "downtime", "overtime")
"""The lists whose entries name their own dates."""
MASTER_DATA = tuple(name for name in (*SETTINGS, *LISTS) if name not in (*DATED, "scheduled"))
"""The parts that hold until they are changed, and so have a history."""
REQUIRED = tuple(f.name for f in fields(Plant) if f.default is f.default_factory is MISSING)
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
