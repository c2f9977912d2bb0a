"""Pins, and the accepting and rejecting of transfers."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date

from sqlalchemy import Connection

from planner.domain.errors import ConflictError, InputError, NotFoundError, refuse
from planner.domain.pins import Pin, check_pin_codes
from planner.domain.plan import Plan, Transfer
from planner.domain.plant import Plant
from planner.domain.undo import Undo
from planner.domain.workday import workdays
from planner.services.plans.day_input import StoredDay, read_days
from planner.services.plans.reads import get_pin, require_pin, require_plan
from planner.services.plans.writing import input_changed, writing
from planner.store.database import Database
from planner.store.fingerprints import fingerprint_of
from planner.store.pins import StoredPin, delete_pin, insert_pin, pins_between, update_pin
from planner.store.plants import require_plant_on
from planner.wording import say


@dataclass(frozen=True)
class Pinned:
    pins: Sequence[StoredPin]
    undo: Undo


def add_pin(db: Database, actor: str, pin: Pin, replacing: Collection[Pin] = ()) -> StoredPin:
    """Refused, with the conflict named, unless it can hold beside the date's other pins."""
    return set_pins(db, actor, pin.date, [pin], replacing.__contains__).pins[0]


def overrule(db: Database, actor: str, *pins: Pin) -> Pinned:
    """Pins of one date, each in the place of an earlier decision on the same thing."""
    return set_pins(db, actor, pins[0].date, pins, lambda old: any(new.supersedes(old) for new in pins))


def set_pins(
    db: Database,
    actor: str,
    day: date,
    pins: Sequence[Pin],
    replaces: Callable[[Pin], bool],
    *,
    as_before: bool = False,
) -> Pinned:
    """All or none. The date's pins that they replace are removed.

    Those that come back `as_before` are not held against the plan that was made without them.
    """
    with writing(db) if as_before else _checked(db, day, pins, replaces) as connection:
        plant = require_plant_on(connection, day)
        refuse(problem for pin in pins for problem in check_pin_codes(plant, pin))
        standing = {one.pin: one for one in pins_between(connection, day, day)}
        gone = tuple(pin for pin in standing if replaces(pin) and pin not in pins)
        new = tuple(pin for pin in pins if pin not in standing)
        for pin in gone:
            _remove(connection, actor, standing[pin])
        for pin in new:
            standing[pin] = insert_pin(connection, pin, actor)
            input_changed(connection, actor, "add pin", _logged(pin), [day])
    return Pinned([standing[pin] for pin in pins], Undo(new, gone))


def change_pin(db: Database, actor: str, pin_id: int, pin: Pin) -> Pinned:
    """It keeps its id. If the new pin is refused, the old one stays."""
    old = get_pin(db, pin_id).pin
    if old.date != pin.date:
        raise InputError.at("date", say("must stay {day:date}; add a pin for another date", day=old.date))
    with _checked(db, pin.date, [pin], old.__eq__) as connection:
        if (stored := require_pin(connection, pin_id)).pin == pin:
            return Pinned([stored], Undo())
        for twin in (one for one in pins_between(connection, pin.date, pin.date) if one.pin == pin):
            _remove(connection, actor, twin)
        changed = update_pin(connection, pin_id, pin, actor)
        input_changed(connection, actor, "change pin", _logged(pin), [pin.date])
    return Pinned([changed], Undo((pin,), (stored.pin,)))


@contextmanager
def _checked(
    db: Database, day: date, pins: Sequence[Pin], replaces: Callable[[Pin], bool]
) -> Iterator[Connection]:
    """The check is slow, so it comes before the lock, and is done again only if the input has changed."""
    with db.read() as connection:
        (given,) = read_days(connection, [day])
    _guard_conflicts(given, pins, replaces)
    with writing(db) as connection:
        if fingerprint_of(connection, day) != given.fingerprint:
            _guard_conflicts(read_days(connection, [day])[0], pins, replaces)
        yield connection


def remove_pin(db: Database, actor: str, pin_id: int) -> Pin:
    with writing(db) as connection:
        stored = require_pin(connection, pin_id)
        _remove(connection, actor, stored)
    return stored.pin


def decide_transfer(
    db: Database, actor: str, day: date, operator: str, *, accept: bool, to_cell: str | None = None
) -> StoredPin:
    """Pin a transfer of the date's latest plan, or forbid it. It replaces an earlier decision on it."""
    with db.read() as connection:
        plant, plan = require_plant_on(connection, day), require_plan(connection, day).plan
    found = [move for move in plan.transfers if move.operator == operator and to_cell in (None, move.to_cell)]
    if not found:
        cause = (
            say(
                "the latest plan of {day:date} has no transfer of {operator!r} to {to_cell}",
                day=day,
                operator=operator,
                to_cell=to_cell,
            )
            if to_cell
            else say(
                "the latest plan of {day:date} has no transfer of {operator!r}", day=day, operator=operator
            )
        )
        raise NotFoundError.at("operator", cause)
    cell = _cell_away_from_home(plant, found[0])
    kept = Pin(day, "assign", cell, operator, part_shift=not stays_all_shift(plan, operator, cell))
    forbidden = Pin(day, "forbid", cell, operator)
    earlier = [forbidden, *(Pin(day, "assign", cell, operator, part_shift=part) for part in (False, True))]
    return add_pin(db, actor, kept if accept else forbidden, replacing=earlier)


def _cell_away_from_home(plant: Plant, transfer: Transfer) -> str:
    """Going home at a break follows from having been lent, and the loan is what is decided on."""
    operator = plant.operator_by_code.get(transfer.operator or "")
    return transfer.from_cell if operator and operator.home == transfer.to_cell else transfer.to_cell


def stays_all_shift(plan: Plan, operator: str, cell: str) -> bool:
    part_time = any(part.operator == operator for part in plan.part_shifts)
    return not part_time and all(duty.cell.cell == cell for duty in workdays(plan)[operator].duties)


def _remove(connection: Connection, actor: str, stored: StoredPin) -> None:
    delete_pin(connection, stored.id)
    input_changed(connection, actor, "remove pin", _logged(stored.pin), [stored.pin.date])


def _logged(pin: Pin) -> str:
    return say("{day:date}: {pin}", day=pin.date, pin=pin.told())


def _guard_conflicts(given: StoredDay, new: Sequence[Pin], replaces: Callable[[Pin], bool]) -> None:
    from planner.staffing.pins import pin_conflicts

    moment = given.moment
    published = given.worked_to if moment else None

    def conflicts(pins: list[Pin]) -> ConflictError | None:
        problems = pin_conflicts(
            given.plant, given.demand, pins, ladders=given.ladders, published=published, replan_from=moment
        )
        return ConflictError(*problems) if problems else None

    refuse(problem for pin in new for problem in check_pin_codes(given.plant, pin))
    others = [other for other in given.pins if other not in new and not replaces(other)]
    if not new or conflicts([*others, *new]) is None:
        return
    # A pin that stopped holding after it was set, as by an absence, must not block every new one.
    holding: list[Pin] = []
    for other in others:
        if conflicts([*holding, other]) is None:
            holding.append(other)
    if error := conflicts([*holding, *new]):
        raise error
