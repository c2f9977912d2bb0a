"""A date's fingerprint: equal for two inputs when they differ only in what bears on no plan.

Every field of the domain's dataclasses counts, unless it is named here or is at its default. So a new
field counts by itself, and a plant that does not use it keeps its fingerprint. Time counts as it
resolves for the date, whichever rotas, hours or entries say so.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from datetime import date
from functools import cache
from typing import Any, TypeVar

from sqlalchemy import Connection

from planner.domain.demand import ForecastRow
from planner.domain.pins import Pin, check_pin_codes
from planner.domain.plant import Plant
from planner.domain.presence import presence_on, unnamed_shifts
from planner.domain.running import spells
from planner.domain.targets import Target
from planner.store.digests import canonical, digest_of
from planner.store.forecasts import rows_on
from planner.store.horizon.levellings import dump_targets, levelled_digest, overtaken
from planner.store.horizon.overtime import timesheet_before
from planner.store.pins import pins_between
from planner.store.plants import StoredPlant, require_plant

# A cell's last date counts through its running time.
_COSMETIC = {"name", "Cell.last", "Plant.costs", "Operator.temp"}
# Any other list counts in its order, as a cell's `order` must.
_UNORDERED = {
    "after",
    "breaks",
    "cells",
    "components",
    "neighbours",
    "operators",
    "restrictions",
    "shifts",
    "skills",
    "stations",
}
# The fields of a plant that count only on the dates that they bear on.
_DATED = {
    *("timezone", "shifts", "closed_dates", "holidays", "downtime", "overtime"),
    *("operators", "rotas", "shift_changes", "absences", "products"),
    *("scheduled", "history", "firm_days", "frozen_days", "working_time"),
}
# The fields of an operator that count through their presence and their skills of the date.
_WHEN = {"shift", "rota", "first", "last", "skills_until"}
_DIGESTS_KEPT = 100_000
_Digest = TypeVar("_Digest")


def fingerprint_of(connection: Connection, day: date) -> str:
    return combined_with(own_fingerprint_of(connection, day), levelled_digest(connection, day))


def own_fingerprint_of(connection: Connection, day: date) -> str:
    """Without the date's targets."""
    stored = require_plant(connection, [day])
    given = fingerprint(stored, day, rows_on(connection, day), pins_on(connection, stored.plant, day))
    return combined_with(given, from_other_dates(connection, stored, day))


def from_other_dates(connection: Connection, stored: StoredPlant, day: date) -> object:
    """Counts that have overtaken a date's plan, and what the limits on working time make of its people.

    Limits that nobody comes up against add nothing.
    """
    counted = overtaken(connection, day)
    if not stored.tables.on(day).working_time:
        return counted
    sheet = timesheet_before(connection, day)
    breaches = sorted(canonical(one) for one in sheet.breaches(day) if one.binds)
    limited = [(one.cell, one.shift, one.lacking, sorted(one.forced)) for one in sheet.stayers(day)]
    return [counted, breaches, limited] if breaches or limited else counted


def pins_on(connection: Connection, plant: Plant, day: date) -> tuple[Pin, ...]:
    """A past pin can outlive its cell or operator, and then binds nothing."""
    plant = plant.on(day)
    pins = (stored.pin for stored in pins_between(connection, day, day))
    return tuple(pin for pin in pins if not any(check_pin_codes(plant, pin)))


def fingerprint(stored: StoredPlant, day: date, rows: Sequence[ForecastRow], pins: Sequence[Pin]) -> str:
    plant, products = stored.tables.on(day), product_digests(stored, day)
    cells = _once(
        stored,
        (plant.cells, plant.neighbours, plant.move_at_breaks, bool(plant.operators)),
        lambda: digest_of([_facts(plant, without=_DATED), bool(plant.operators)]),
    )
    parts = {
        "plant": cells,
        "timeline": timeline(stored, day),
        "rows": _columns(rows),
        "products": {row.item: products.get(row.item) for row in rows if row.kind == "product"},
        "pins": _value(tuple(pins), ordered=False),
    }
    return digest_of({name: part for name, part in parts.items() if part})


def combined_with(fingerprint: str, more: object) -> str:
    """With nothing more it stays as it is, so that a plant without targets or counts keeps its own."""
    return digest_of([fingerprint, more]) if more else fingerprint


def timeline(stored: StoredPlant, day: date) -> str:
    """A digest of when the cells run on a date, and of who is there when."""
    if day not in stored.timelines:
        stored.timelines[day] = digest_of([_running(stored.tables.on(day), day), _people(stored, day)])
    return stored.timelines[day]


def product_digests(stored: StoredPlant, day: date) -> dict[str, str]:
    return _item_digests(stored, stored.tables.on(day).products)


def targets_digest(stored: StoredPlant, day: date, targets: Mapping[str, Target]) -> str:
    """Empty where no cell keeps books. Products count that are made on the date but not due on it."""
    lots = (lot for one in targets.values() for lot in (one.opening.backlog, *one.ahead))
    making = (one.feeding.making for one in targets.values() if one.feeding)
    digests = product_digests(stored, day)
    products = {code: digests.get(code) for lot in (*lots, *making) for code in lot if code}
    return digest_of([dump_targets(targets), products]) if targets else ""


def _item_digests(stored: StoredPlant, items: Sequence[Any], without: Collection[str] = ()) -> dict[str, str]:
    def digest(item: Any) -> str:
        return _once(stored, (item,), lambda: digest_of(_facts(item, without)))

    return _once(stored, (items,), lambda: {item.code: digest(item) for item in items})


def _once(stored: StoredPlant, things: tuple[object, ...], work: Callable[[], _Digest]) -> _Digest:
    """The plants of different dates share most of their items, and so share the work on them."""
    if (found := stored.digests.get(key := tuple(map(id, things)))) is None:
        if len(stored.digests) > _DIGESTS_KEPT:
            stored.digests.clear()
        found = stored.digests[key] = work(), things
    digest: _Digest = found[0]
    return digest


def _running(plant: Plant, day: date) -> dict[str, Any]:
    overtime = sorted((one.cell, one.shift, one.minutes) for one in plant.overtime if one.date == day)
    apart = {
        *plant.downtime_by_cell,
        *(cell for cell, _, _ in overtime),
        *(c.code for c in plant.cells if c.last),
    }
    known: dict[object, str] = {}
    cells = {}
    for cell in plant.cells:
        # Most cells run alike, and are worked out once.
        if (kind := cell.code if cell.code in apart else cell.shifts) not in known:
            known[kind] = digest_of(_value(spells(plant, cell, day), ordered=True))
        cells[cell.code] = known[kind]
    return {
        "shifts": {shift.code: _facts(shift) for shift in plant.shifts_on(day)},
        "cells": cells,
        "overtime": [extra for extra in overtime if extra[2]],
    }


def _people(stored: StoredPlant, day: date) -> dict[str, Any]:
    """Time away beyond a person's shift matters only where there is overtime to stay on for."""
    plant = stored.tables.on(day)
    worked = {shift.code for shift in plant.shifts_on(day)}
    digests = _item_digests(stored, plant.operators, _WHEN)
    overtime = any(extra.minutes for extra in plant.overtime if extra.date == day)
    alike = defaultdict(list)
    for code, there in presence_on(plant, day).items():
        away = there.away if overtime and there.spans else ()
        lapsed = plant.operator_by_code[code].lapsed(day)
        alike[there.shift.code, there.spans, away].append(combined_with(digests[code], lapsed))
    changes = plant.changes_by_date.get(day, {}).values()
    return {
        "due": {canonical(_value(when, ordered=True)): sorted(people) for when, people in alike.items()},
        "unnamed": sorted(unnamed_shifts(plant, day)),
        "void": {one.operator: one.shift for one in changes if one.shift and one.shift not in worked},
    }


def _columns(rows: Sequence[ForecastRow]) -> dict[str, Any]:
    """By column, which is several times quicker for many rows."""
    columns = zip(*sorted(rows, key=lambda row: (row.kind, row.item, row.shift or "")), strict=True)
    return {
        name: column
        for name, column in zip(ForecastRow._fields, columns, strict=False)
        if name != "date" and column.count(ForecastRow._field_defaults.get(name, MISSING)) < len(column)
    }


def _facts(thing: Any, without: Collection[str] = ()) -> dict[str, Any]:
    return {
        name: _value(value, name not in _UNORDERED)
        for name, default in _defaults(thing.__class__)
        if name not in without and (value := getattr(thing, name)) != default
    }


def _value(value: Any, ordered: bool) -> Any:
    if isinstance(value, str | int):
        return value
    if isinstance(value, tuple | list | frozenset | set):
        items = [_value(item, ordered) for item in value]
        return items if ordered and isinstance(value, Sequence) else sorted(map(canonical, items))
    if isinstance(value, Mapping):
        return {str(key): _value(item, ordered) for key, item in value.items()}
    return _facts(value) if is_dataclass(value) else value


@cache
def _defaults(kind: type) -> list[tuple[str, Any]]:
    return [
        (field.name, field.default if field.default_factory is MISSING else field.default_factory())
        for field in fields(kind)
        if _COSMETIC.isdisjoint((field.name, f"{kind.__name__}.{field.name}"))
    ]
