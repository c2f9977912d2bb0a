"""Overruling a plan by pointing at people and routes. Each choice becomes pins."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property

from planner.domain.calendar import WorkedShift
from planner.domain.checks import check_known
from planner.domain.errors import ConflictError, InputError, refuse
from planner.domain.pins import Pin, check_pin_codes
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.presence import presence_on
from planner.domain.workday import Duty, Workday, workdays
from planner.domain.working_days import is_over
from planner.services.plans.pins import Pinned, set_pins, stays_all_shift
from planner.services.plans.reads import require_plan
from planner.store.database import Database
from planner.store.plants import require_plant_on
from planner.store.tables.columns import now
from planner.wording import say


def swap(db: Database, actor: str, day: date, one: str, other: str) -> Pinned:
    """Each takes the other's route in the latest plan. Whoever swaps with a spare person stays out."""
    board = _read(db, day)
    refuse(check_known("operator", "operator", (one, other), board.plant.operator_by_code))
    if one == other:
        raise InputError.at("other", say("choose two different people"))
    names = {"one": board.plant.name_of(one), "other": board.plant.name_of(other)}
    shifts = [board.shift_of(code) for code in (one, other)]
    if (since := max(board.now, *(s.start for s in shifts))) >= min(
        s.end for s in shifts
    ) and since > board.now:
        raise ConflictError.at("other", say("{one} and {other} are not at work at the same time", **names))
    first, second = board.duty_of(one, since), board.duty_of(other, since)
    if not (first or second):
        raise ConflictError.at("other", say("neither {one} nor {other} has a route to swap", **names))
    if first and second and (first.cell, first.assignment.route) == (second.cell, second.assignment.route):
        raise ConflictError.at("other", say("{one} and {other} walk the same route", **names))
    pins = [board.on_route(code, duty) for code, duty in ((one, second), (other, first)) if duty]
    if not (first and second):
        pins.append(Pin(day, "forbid", pins[0].cell, one if first else other))
    return _pinned(db, actor, board, pins, [duty for duty in (first, second) if duty])


def put_on_route(db: Database, actor: str, day: date, operator: str, cell: str, station: str) -> Pinned:
    """On the route that has this station. The next plan finds other work for whoever walks it now."""
    board = _read(db, day)
    refuse(check_pin_codes(board.plant, pin := Pin(day, "assign", cell, operator, station=station)))
    shift = board.shift_of(operator)
    duties = (
        duty
        for own in board.days.values()
        for duty in own.duties
        if duty.cell.cell == cell and station in duty.assignment.route.stations
    )
    coming = (
        one for one in duties if one.run.end > max(board.now, shift.start) and one.run.start < shift.end
    )
    duty = min(coming, key=lambda one: one.run.start, default=None)
    if duty:
        pin = replace(board.on_route(operator, duty), station=station)
    return _pinned(db, actor, board, [pin], [duty] if duty else [])


@dataclass(frozen=True)
class _Board:
    """A date's latest plan, and its people as they are known now."""

    plant: Plant
    plan: Plan
    now: datetime

    @cached_property
    def days(self) -> dict[str, Workday]:
        return workdays(self.plan)

    def shift_of(self, operator: str) -> WorkedShift:
        there = presence_on(self.plant, self.plan.date).get(operator)
        if there is None or not there.spans:
            who, day = self.plant.name_of(operator), self.plan.date
            raise ConflictError.at(
                "operator", say("{person} is not at work on {day:date}", person=who, day=day)
            )
        return there.shift

    def duty_of(self, operator: str, since: datetime) -> Duty | None:
        """The one at that moment, or else their next."""
        duties = self.days[operator].duties if operator in self.days else ()
        return next((duty for duty in duties if duty.run.end > since), None)

    def on_route(self, operator: str, duty: Duty) -> Pin:
        """A pin names a route by its first station, which still finds it when the crew changes."""
        cell, stations = duty.cell.cell, duty.assignment.route.stations
        person = self.plant.as_on(self.plan.date).operator_by_code[operator]
        if lacking := [code for code in stations if not person.qualified(cell, code)]:
            cause = say(
                "{person} cannot work {stations:and} in {cell}",
                person=self.plant.name_of(operator),
                stations=lacking,
                cell=cell,
            )
            raise ConflictError.at("operator", cause)
        # Whoever is in the cell already keeps the transfer or the part shift that they have.
        own = self.duty_of(operator, self.now)
        in_part = own and own.cell.cell == cell and not stays_all_shift(self.plan, operator, cell)
        return Pin(self.plan.date, "assign", cell, operator, part_shift=bool(in_part), station=stations[0])


def _read(db: Database, day: date) -> _Board:
    with db.read() as connection:
        plant, plan = require_plant_on(connection, day), require_plan(connection, day).plan
    if is_over(plant, day, now()):
        raise ConflictError.at("date", say("{day:date} is over, so its routes stay as they were", day=day))
    return _Board(plant, plan, now())


def _pinned(db: Database, actor: str, board: _Board, pins: Sequence[Pin], taken: Sequence[Duty]) -> Pinned:
    """A pin that holds someone on one of the routes that are `taken` gives way too."""
    left = {
        (duty.cell.cell, duty.assignment.operator) for duty in taken if duty.assignment.route.shared_by == 1
    }

    def replaces(old: Pin) -> bool:
        return any(new.supersedes(old) for new in pins) or bool(
            old.station and (old.cell, old.operator) in left
        )

    return set_pins(db, actor, board.plan.date, pins, replaces)
