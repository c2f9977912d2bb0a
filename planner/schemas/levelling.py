"""A levelled horizon, and what building ahead would save. They are shown, and never read back."""

from typing import Any

from marshmallow import Schema, fields, pre_dump


def _count(description: str = "") -> fields.Integer:
    return fields.Integer(required=True, metadata={"description": description} if description else {})


class FiguresSchema(Schema):
    weighted_shortfall = _count()
    off_published = _count("The units by which published dates' targets have changed.")
    peak_operators = _count("The people at work on the busiest date.")
    operator_shifts = _count()
    crew_changes = _count("How often a crew has another size than on the working day before.")
    stock = _count("Summed over the ends of the dates.")


class LevelledHorizonSchema(Schema):
    first = fields.Date(data_key="from", required=True)
    last = fields.Date(data_key="to", required=True)
    levelled_at = fields.AwareDateTime(required=True)
    figures = fields.Nested(FiguresSchema, required=True)
    day_by_day = fields.Nested(
        FiguresSchema, required=True, metadata={"description": "With none built ahead."}
    )
    bounds = fields.Nested(
        FiguresSchema,
        required=True,
        allow_none=True,
        metadata={"description": "Of the levelling's own model. Null where there was no choice."},
    )
    below_safety = fields.Integer(
        metadata={"description": "The units of safety stock that are lacking, summed over the working days."}
    )
    changed_units = fields.Integer(
        metadata={"description": "Of demand, taken in since the search. `day_by_day` is from before them."}
    )
    unfinished = fields.Boolean(metadata={"description": "If so, these are of one date's early draft."})
    solver_died = fields.Boolean(metadata={"description": "If so, the next plan levels the horizon again."})


class FlowSchema(Schema):
    date = fields.Date(required=True)
    cell = fields.String(required=True)
    due = fields.Integer(required=True, allow_none=True, metadata={"description": "Null with no forecast."})
    target = _count()
    stock = _count("At the end of the date.")
    backlog = _count("At the end of the date.")
    shortfall = _count()


class LevelledSchema(LevelledHorizonSchema):
    cells = fields.List(fields.Nested(FlowSchema), required=True)

    @pre_dump
    def _flatten(self, levelled: Any, **_: Any) -> dict[str, Any]:
        cells = [
            {"date": day, "cell": cell, **flow._asdict()}
            for day, flows in levelled.flows.items()
            for cell, flow in flows.items()
        ]
        return {**vars(levelled.whole), "cells": cells}


class SavingSchema(Schema):
    days = _count("Every cell builds at least so many working days ahead. With 0, the plant as it is.")
    shortfall = _count()
    figures = fields.Nested(FiguresSchema, required=True)
