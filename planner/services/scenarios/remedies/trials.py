"""Remedies that work. Each is stored in a copy of the database and planned there, as its button would."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import takewhile
from typing import Any, Literal

from planner.domain.calendar import horizon
from planner.domain.cell import Overtime
from planner.domain.components.causes import root_causes
from planner.domain.components.lead_times import LeadTimes, feeding_cells
from planner.domain.errors import ConflictError, InputError
from planner.domain.plan import CellPlan, Plan
from planner.domain.plant import Plant
from planner.domain.roster import Operator
from planner.domain.running import spells
from planner.domain.update import item_of
from planner.domain.working_days import is_over
from planner.services.access.rights import acting_as
from planner.services.plans.pins import remove_pin
from planner.services.plans.planning import PlanChoices, Planning, leveller_for
from planner.services.plans.reads import get_pins
from planner.services.plant.dated_entries import set_overtime
from planner.services.plant.edits import edit_cell
from planner.services.plant.reads import still_ahead
from planner.services.plant.shift_edits import ShiftEdit, edit_shifts
from planner.services.plant.value_edits import Lesson, teach
from planner.services.queries import in_snapshot
from planner.services.scenarios.remedies.candidates import Candidates
from planner.services.scenarios.scenario import ACTOR
from planner.services.settings import Settings
from planner.staffing.budget import Budget
from planner.store.copying import scratch_copy
from planner.store.database import Database
from planner.store.horizon.overtime import timesheet_before
from planner.store.pins import StoredPin
from planner.store.plants import require_plant_on
from planner.store.tables.columns import now
from planner.wording import say

_SECONDS_A_TRIAL = 5
_ALTERNATIVES = 3
_MOST_PEOPLE = 4

Change = Callable[[Database], object]


@dataclass(frozen=True)
class Remedy:
    """`gain` is the units by which the plant is less short, and `left` what the cell still lacks.

    That includes the units for which it starves other cells, on the date or after their lead times.

    A call-in takes `count` of the `people`. For the others `count` is the minutes added, the largest crew,
    or the days ahead.
    """

    code: Literal["overtime", "call_in", "training", "remove_pin", "larger_crew", "add_copy", "build_ahead"]
    count: int = 1
    overtime: Overtime | None = None
    shift: str | None = None
    people: Sequence[Operator] = ()
    lessons: Sequence[Lesson] = ()
    pin: StoredPin | None = None
    stations: Sequence[str] = ()
    gain: int = 0
    left: int = 0


@dataclass(frozen=True)
class Remedies:
    """`cell` is as a replan would leave it now.

    It is not `complete` if time ran out, or a plan is unproven. The cells that it feeds lack so many units
    that it has `starved`.
    """

    cell: CellPlan
    found: Sequence[Remedy]
    complete: bool
    starved: int = 0


def find_remedies(db: Database, day: date, code: str, settings: Settings) -> Remedies:
    """Alternatives to each other, the quickest to arrange first."""
    with db.read() as connection:
        plant = require_plant_on(connection, day)
    item_of(plant, "cells", code)
    if is_over(plant, day, now()):
        raise ConflictError.at("date", say("{day:date} is over, so nothing can be made up on it", day=day))
    trials = _Trials(db, plant, day, code, settings)
    found = list(trials.all()) if trials.short else []
    return Remedies(trials.cell, found, trials.complete, trials.short - trials.cell.shortfall)


class _Trials:
    def __init__(self, db: Database, plant: Plant, day: date, code: str, settings: Settings) -> None:
        self._db, self._day, self._code, self._settings = db, day, code, settings
        self._budget, self.complete = Budget.of(settings.time_limit_s), True
        lead_times, later = LeadTimes(plant), horizon(day, settings.horizon_days)[1:]
        feeds = code in feeding_cells(plant)
        self._later = list(takewhile(lambda one: feeds and lead_times.start_for(one) <= day, later))
        self._before = self._planned(lambda _: None)
        self._candidates = Candidates(plant, self._before[0], now(), in_snapshot(timesheet_before)(db, day))
        self._own = plant.cell_by_code[code]
        self.cell = next(one for one in self._before[0].cells if one.cell == code)
        self._suffering = {(code, day)} | {
            (one.cell, plan.date)
            for plan in self._before
            for one in plan.cells
            if (code, day) in root_causes(one)
        }
        self.short = self._short_in(self._before)

    def all(self) -> Iterator[Remedy]:
        for kind in (self._overtime, self._pins, self._call_ins, self._trainings, self._other_cell):
            yield from filter(None, kind())

    def _planned(self, change: Change, *, levelling: bool = False) -> list[Plan]:
        """The date's plan, and those of the later dates that the cell feeds."""
        choices = PlanChoices(min(_SECONDS_A_TRIAL, self._settings.time_limit_s))
        with scratch_copy(self._db, self._day) as copy, acting_as("admin"):
            change(copy)
            planning, leveller = (
                Planning(copy, ACTOR),
                leveller_for(copy, choices, self._settings.horizon_days),
            )
            if levelling:
                leveller.cover([self._day])
            if self._later:
                planned = planning.dates([self._day, *self._later], choices, leveller)
            else:
                planned = [planning.replan(self._day, choices, leveller)]
            plans = [one.stored.as_solved for one in planned]
        self.complete &= all(plan.people_proven for plan in plans)
        return plans

    def _short_in(self, plans: Sequence[Plan]) -> int:
        cells = ((one, plan.date) for plan in plans for one in plan.cells)
        return sum(one.shortfall for one, day in cells if (one.cell, day) in self._suffering)

    def _tried(self, remedy: Remedy, change: Change) -> Remedy | None:
        """None unless both the cell and the plant gain by it, and it breaks no limit on working time."""
        if self._budget.spent:
            self.complete = False
            return None
        try:
            after = self._planned(change, levelling=remedy.code == "build_ahead")
        except InputError:
            return None
        if not {one[:3] for one in after[0].breaches} <= {one[:3] for one in self._before[0].breaches}:
            return None
        gain = sum(was.shortfall - plan.shortfall for was, plan in zip(self._before, after, strict=True))
        left = self._short_in(after)
        return replace(remedy, gain=gain, left=left) if gain > 0 and left < self.short else None

    def _overtime(self) -> Iterator[Remedy | None]:
        for extra, minutes in self._candidates.overtime(self.cell):
            change = partial(set_overtime, actor=ACTOR, extra=extra)
            yield (found := self._tried(Remedy("overtime", minutes, overtime=extra), change))
            if found and not found.left:
                return

    def _pins(self) -> Iterator[Remedy | None]:
        pins = get_pins(self._db, self._day, self._day) if self.cell.own_reason == "pinned" else []
        for pin in sorted(pins, key=lambda one: one.pin.cell != self._code):
            yield self._tried(Remedy("remove_pin", pin=pin), partial(remove_pin, actor=ACTOR, pin_id=pin.id))

    def _call_ins(self) -> Iterator[Remedy | None]:
        """One person, and then several together, since a crew may be no faster with just one more."""
        for shift, people in self._candidates.call_ins(self.cell).items():
            singles = (
                self._call_in(shift, alike, 1) for alike in self._candidates.alike(people)[:_ALTERNATIVES]
            )
            found = list(filter(None, singles))
            for count in range(2, min(len(people), _MOST_PEOPLE) + 1):
                if any(not one.left for one in found):
                    break
                more = self._call_in(shift, people[:count], count)
                found += [more] if more and all(more.gain > one.gain for one in found) else []
            yield from found

    def _call_in(self, shift: str, people: Sequence[Operator], count: int) -> Remedy | None:
        edits = [ShiftEdit(one.code, self._day, None, shift) for one in people[:count]]
        change = partial(edit_shifts, actor=ACTOR, edits=edits)
        return self._tried(Remedy("call_in", count, shift=shift, people=people), change)

    def _trainings(self) -> Iterator[Remedy | None]:
        for lessons in self._candidates.trainings(self.cell)[:_ALTERNATIVES]:
            yield self._tried(
                Remedy("training", lessons=lessons), partial(teach, actor=ACTOR, lessons=lessons)
            )

    def _other_cell(self) -> Iterator[Remedy | None]:
        """Changes of the cell itself, which last beyond the date."""
        cell, plant = self._own, self._candidates.plant

        def tried(remedy: Remedy, **fields: Any) -> Remedy | None:
            def change(db: Database) -> None:
                edit_cell(db, ACTOR, "edit cell", cell.code, lambda own: replace(own, **fields), since)

            since = None if "build_ahead_days" in fields else still_ahead(plant, self._day)
            return self._tried(remedy, change)

        if self.cell.own_reason == "max_operators" and cell.max_operators:
            sizes = range(cell.max_operators + 1, cell.max_operators + _MOST_PEOPLE + 1)
            yield next(filter(None, (tried(Remedy("larger_crew", n), max_operators=n) for n in sizes)), None)
        line = self.cell.line
        if (self.cell.explanation.bottleneck_station or self.cell.own_reason == "bottleneck") and not any(
            one.copies_down for one in spells(plant, cell, self._day)
        ):
            slowest = [s.code for s in line.stations if s.least_cycle_ms == line.bottleneck.least_cycle_ms]
            stations = tuple(replace(s, copies=s.copies + (s.code in slowest)) for s in cell.stations)
            yield tried(Remedy("add_copy", stations=slowest), stations=stations)
        if still_ahead(plant, self._day) and self.short > self.cell.tied_short:
            days = cell.build_ahead_days + 1
            yield tried(Remedy("build_ahead", days), build_ahead_days=days)
