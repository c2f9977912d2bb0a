"""What takes a change back, as a page carries it."""

import json
from datetime import date
from typing import Any

from marshmallow import Schema, fields, pre_dump

from planner.domain.errors import InputError
from planner.domain.undo import Entry, KnownStations, Undo
from planner.schemas.base import StrictSchema, load
from planner.schemas.counts import ActualSchema
from planner.schemas.fields import Day, Text
from planner.schemas.pin import PinSchema
from planner.schemas.plant import (
    AbsenceSchema,
    DowntimeSchema,
    OvertimeSchema,
    ShiftChangeSchema,
)
from planner.wording import say


def _known(operator: str, cell: str, stations: list[str] | None, until: date | None) -> KnownStations:
    return KnownStations(operator, cell, "all" if stations is None else tuple(stations), until)


class _KnownStationsSchema(StrictSchema):
    model = _known
    operator = Text(required=True)
    cell = Text(required=True)
    stations = fields.List(Text(), required=True, allow_none=True)
    until = Day(required=True, allow_none=True)

    @pre_dump
    def _list(self, known: KnownStations, **_: Any) -> dict[str, Any]:
        return vars(known) | {"stations": None if known.skill == "all" else known.skill}


_SCHEMAS: dict[str, type[Schema]] = {
    "Absence": AbsenceSchema,
    "Downtime": DowntimeSchema,
    "ShiftChange": ShiftChangeSchema,
    "Overtime": OvertimeSchema,
    "Pin": PinSchema,
    "Actual": ActualSchema,
    "KnownStations": _KnownStationsSchema,
}


def dump_undo(change: Undo) -> str:
    def dumped(entry: Entry) -> tuple[str, Any]:
        return (kind := type(entry).__name__), _SCHEMAS[kind]().dump(entry)

    return json.dumps(
        [list(map(dumped, own)) for own in (change.added, change.removed)], separators=(",", ":")
    )


def load_undo(text: str) -> Undo:
    try:
        added, removed = (
            tuple(load(_SCHEMAS[kind](), entry) for kind, entry in own) for own in json.loads(text)
        )
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError.at("undo", say("is not a change that the page offered to undo")) from None
    return Undo(added, removed)
