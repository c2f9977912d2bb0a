"""The record of a finished date. It is shown, and never read back."""

from typing import Any

from marshmallow import Schema, fields, pre_dump

from planner.domain.records import Record
from planner.schemas.fields import Seconds


class CellRecordSchema(Schema):
    cell = fields.String(required=True)
    running_ms = Seconds(data_key="running_s", required=True, metadata={"description": "With overtime."})
    due = fields.Integer(required=True, allow_none=True, metadata={"description": "Null with no forecast."})
    made = fields.Integer(
        required=True, allow_none=True, metadata={"description": "Null with no count or plan."}
    )
    counted = fields.Boolean(
        required=True, metadata={"description": "If false, `made` is the plan's figure."}
    )
    opening_stock = fields.Integer(required=True)
    opening_backlog = fields.Integer(required=True)
    stock = fields.Integer(required=True)
    backlog = fields.Integer(required=True)


class PresenceSchema(Schema):
    operator = fields.String(required=True)
    present_ms = Seconds(
        data_key="present_s",
        required=True,
        metadata={"description": "In their shift, less breaks and absences."},
    )


class FinishedDateSchema(Schema):
    date = fields.Date(required=True)
    cells = fields.List(fields.Nested(CellRecordSchema), required=True)
    operators = fields.List(fields.Nested(PresenceSchema), required=True)

    @pre_dump
    def _flatten(self, record: Record, **_: Any) -> dict[str, Any]:
        return {
            "date": record.date,
            "cells": [{"cell": code, **own._asdict()} for code, own in record.cells.items()],
            "operators": [{"operator": code, "present_ms": ms} for code, ms in record.present_ms.items()],
        }
