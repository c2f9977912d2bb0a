"""Overruling a plan by pointing at people and routes. Each choice becomes pins."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from planner.domain.calendar import WorkedShift
from planner.domain.checks import check_known
from planner.domain.errors import ConflictError, InputError, refuse
from planner.domain.pins import Pin, check_pin_codes
from planner.domain.plan import Plan
from planner.domain.plant import Plant
from planner.domain.presence import Presence, presence_on
from planner.domain.stoppages import is_in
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


class RouteChoice(NamedTuple):
    """Someone's route, and whether the person in question could `take` it, or `swap` theirs for it."""

    duty: Duty
    take: bool
    swap: bool


class RouteChoices(NamedTuple):
    """`spare` has those with no route who could take the person's."""

    routes: Sequence[RouteChoice] = ()
    spare: Sequence[str] = ()


def route_choices(db: Database, day: date, operator: str) -> RouteChoices:
    """Of each cell in reach, the run at work or the next in the person's shift. None if they have no more."""
    try:
        board = _read(db, day)
        shift = board.shift_of(operator)
    except InputError:
        return RouteChoices()
    since = max(board.now, shift.start)
    if all(span.end <= since for span in board.presence[operator].spans):
        return RouteChoices()
    home, own, routes = board.plant.operator_by_code[operator].home, board.duty_of(operator, since), []
    for cell in (one for one in board.plan.cells if one.cell in (home, *board.plant.walks[home])):
        for run in islice((run for run in cell.runs if run.end > since and run.start < shift.end), 1):
            for duty in (Duty(cell, run, number, one) for number, one in enumerate(run.assignments, 1)):
                other = duty.assignment.operator or ""
                take = other != operator and board.could_take(operator, duty)
                mutual = board.duty_of(other, since) == duty and board.could_take(other, own)
                routes.append(RouteChoice(duty, take, take and mutual))
    free = (
        code
        for code, one in board.presence.items()
        if any(is_in(span, since) for span in one.spans) and not board.duty_of(code, since)
    )
    return RouteChoices(routes, [code for code in free if own and board.could_take(code, own)])


@dataclass(frozen=True)
class _Board:
    """A date's latest plan, and its people as they are known now."""

    plant: Plant
    plan: Plan
    now: datetime

    @cached_property
    def days(self) -> dict[str, Workday]:
        return workdays(self.plan)

    @cached_property
    def presence(self) -> Mapping[str, Presence]:
        return presence_on(self.plant, self.plan.date)

    def shift_of(self, operator: str) -> WorkedShift:
        there = self.presence.get(operator)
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

    def could_take(self, operator: str | None, duty: Duty | None) -> bool:
        """By their home and their skills. Restrictions are left to the refusal, which names none."""
        if duty is None or (person := self.plant.operator_by_code.get(operator or "")) is None:
            return duty is None
        cell = duty.cell.cell
        usable = cell in (person.home, *self.plant.walks[person.home]) and cell not in person.lapsed(
            self.plan.date
        )
        return usable and all(person.qualified(cell, code) for code in duty.assignment.route.stations)

    def on_route(self, operator: str, duty: Duty) -> Pin:
        """A pin names a route by its first station, which still finds it when the crew changes."""
        cell, stations = duty.cell.cell, duty.assignment.route.stations
        person = self.plant.as_on(self.plan.date).operator_by_code[operator]
        # It names the whole route, since one station could give a restriction away.
        if not all(person.qualified(cell, code) for code in stations):
            cause = say(
                "{person} cannot work all of the route {stations:list} in {cell}.",
                person=self.plant.name_of(operator),
                stations=stations,
                cell=cell,
            )
            raise ConflictError.at("", cause)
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
