"""A date's fingerprint: equal for two inputs when they differ only in what bears on no plan.

Every field of the domain's dataclasses counts, unless it is named here or is at its default. So a new
field counts by itself, and a plant that does not use it keeps its fingerprint.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import MISSING, dataclass, fields, is_dataclass
from datetime import date
from functools import cache, cached_property
from typing import Any

from planner.domain.demand import ForecastRow
from planner.domain.pins import Pin
from planner.domain.plant import Plant
from planner.store.digests import canonical, digest_of

_COSMETIC = {"name"}
# Any other list counts in its order, as a cell's `order` must.
_UNORDERED = {"after", "breaks", "cells", "neighbours", "operators", "shifts", "skills", "stations"}
# The fields of a plant that count only on the dates that they bear on.
_DATED = {"timezone", "shifts", "closed_dates", "absences", "products"}


@dataclass(frozen=True)
class StoredPlant:
    """`version` is new after every change; `digest` only after one that bears on every date's plan."""

    plant: Plant
    version: str
    digest: str

    @cached_property
    def product_digests(self) -> dict[str, str]:
        return {product.code: digest_of(_facts(product)) for product in self.plant.products}


def plant_digest(plant: Plant) -> str:
    return digest_of(_facts(plant, without=_DATED))


def fingerprint(stored: StoredPlant, day: date, rows: Sequence[ForecastRow], pins: Sequence[Pin]) -> str:
    plant = stored.plant
    absences = (away for away in plant.absences if away.first <= day <= away.last)
    parts = {
        "plant": stored.digest,
        "shifts": [
            [_facts(worked), _facts(plant.shift_by_code[worked.code], without={"weekdays"})]
            for worked in plant.shifts_on(day)
        ],
        "absences": sorted({canonical(_facts(away, without={"first", "last"})) for away in absences}),
        "rows": _columns(rows),
        "products": {row.item: stored.product_digests.get(row.item) for row in rows if row.kind == "product"},
        "pins": _value(tuple(pins), ordered=False),
    }
    return digest_of({name: part for name, part in parts.items() if part})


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
        if field.name not in _COSMETIC
    ]
