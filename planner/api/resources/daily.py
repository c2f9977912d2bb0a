"""Shift changes, downtime and overtime."""

from typing import Any

from planner.api import examples
from planner.api.resource import Resource
from planner.api.shapes import DatedPageQuerySchema, span, warnings_field, window, with_warnings
from planner.domain.cell import Downtime, Overtime
from planner.domain.roster import ShiftChange
from planner.request_context import actor, db
from planner.schemas.base import StrictSchema
from planner.schemas.fields import Day, Text
from planner.schemas.plant import DowntimeSchema, OvertimeSchema, ShiftChangeSchema
from planner.services.plant import dated_entries as daily
from planner.services.plant.reads import entries_between

blp = Resource("daily", "What differs on a date: a person's shift, and a cell's downtime and overtime.")


class OperatorQuerySchema(DatedPageQuerySchema):
    operator = Text()


class CellQuerySchema(DatedPageQuerySchema):
    cell = Text()


class StoredShiftChangeSchema(ShiftChangeSchema):
    warnings = warnings_field()


class StoredOvertimeSchema(OvertimeSchema):
    warnings = warnings_field()


class WhichChangeSchema(StrictSchema):
    operator = Text(required=True, metadata={"example": examples.SHIFT_CHANGE["operator"]})
    day = Day(data_key="date", required=True, metadata={"example": examples.SHIFT_CHANGE["date"]})


class WhichOvertimeSchema(StrictSchema):
    cell = Text(required=True, metadata={"example": examples.OVERTIME["cell"]})
    day = Day(data_key="date", required=True, metadata={"example": examples.OVERTIME["date"]})
    shift = Text(required=True, metadata={"example": examples.OVERTIME["shift"]})


@blp.lists("/shift-changes", "viewer", ShiftChangeSchema, OperatorQuerySchema)
def list_shift_changes(query: dict[str, Any]) -> Any:
    """List the shift changes of a range of dates"""
    within = entries_between(db(), "shift_changes", *span(query))
    return window(query).of_list([one for one in within if query.get("operator") in (None, one.operator)])


@blp.serves("POST", "/shift-changes", "planner")
@blp.arguments(ShiftChangeSchema, example=examples.SHIFT_CHANGE)
@blp.response(201, StoredShiftChangeSchema)
def set_shift_change(change: ShiftChange) -> Any:
    """Put an operator on a shift for one date, or give them the day off

    It replaces an earlier change of theirs for that date.
    """
    return with_warnings(change, daily.set_shift_change(db(), actor(), change))


@blp.serves("DELETE", "/shift-changes", "planner")
@blp.arguments(WhichChangeSchema, location="query")
@blp.response(204)
def remove_shift_change(which: dict[str, Any]) -> None:
    """Put an operator back on their rota or usual shift for a date"""
    daily.remove_shift_change(db(), actor(), **which)


@blp.lists("/downtime", "viewer", DowntimeSchema, CellQuerySchema)
def list_downtime(query: dict[str, Any]) -> Any:
    """List the downtime that touches a range of dates"""
    touching = entries_between(db(), "downtime", *span(query))
    return window(query).of_list([one for one in touching if query.get("cell") in (None, one.cell)])


@blp.serves("POST", "/downtime", "planner")
@blp.arguments(DowntimeSchema, example=examples.DOWNTIME)
@blp.response(201, DowntimeSchema)
def add_downtime(stop: Downtime) -> Downtime:
    """Mark a cell or a machine down, for whole dates or between two times on each

    A station that has other copies runs on with those. Otherwise its cell stops.
    """
    daily.add_downtime(db(), actor(), stop)
    return stop


@blp.serves("DELETE", "/downtime", "planner")
@blp.arguments(DowntimeSchema, location="query")
@blp.response(204)
def remove_downtime(back: Downtime) -> None:
    """Mark a cell up on a range of dates

    Downtime that reaches beyond the range keeps its other days and times. That of a machine is removed only
    if its `station` is named.
    """
    daily.remove_downtime(db(), actor(), back)


@blp.lists("/overtime", "viewer", OvertimeSchema, CellQuerySchema)
def list_overtime(query: dict[str, Any]) -> Any:
    """List the overtime of a range of dates"""
    within = entries_between(db(), "overtime", *span(query))
    return window(query).of_list([one for one in within if query.get("cell") in (None, one.cell)])


@blp.serves("POST", "/overtime", "planner")
@blp.arguments(OvertimeSchema, example=examples.OVERTIME)
@blp.response(201, StoredOvertimeSchema)
def set_overtime(extra: Overtime) -> Any:
    """Keep a shift's last crew on in a cell

    It replaces earlier overtime of that cell, date and shift, and is refused where the next shift leaves
    no room for it.
    """
    return with_warnings(extra, daily.set_overtime(db(), actor(), extra))


@blp.serves("DELETE", "/overtime", "planner")
@blp.arguments(WhichOvertimeSchema, location="query")
@blp.response(204)
def remove_overtime(which: dict[str, Any]) -> None:
    """Withdraw overtime"""
    daily.remove_overtime(db(), actor(), **which)
