"""The options that settle how a file is read, and the report of how it was."""

import re
from typing import Any

from marshmallow import ValidationError, fields, post_load, pre_load, validate

from planner.schemas.base import StrictSchema

CHOICES = {
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal_mark": ("point", "comma"),
    "bucket": ("day", "week", "month"),
    "time_unit": ("s", "min", "h", "ms", "cmin", "tmu"),
    "separator": ("comma", "semicolon", "tab", "bar"),
    "table": (
        "forecast",
        "stations",
        "cells",
        "products",
        "product_times",
        "operators",
        "skills",
        "absences",
        "neighbours",
        "shifts",
        "closed_dates",
        "settings",
        "rotas",
        "shift_changes",
        "downtime",
        "overtime",
    ),
}

DESCRIPTIONS = {
    "date_order": "The order of day, month and year in dates such as 03/04/2027.",
    "decimal_mark": "The decimal mark of numbers such as 1.200.",
    "sheet": "The only sheet of a workbook to read, by name or by number from 1.",
    "columns": "Which header holds which field, as quantity=Ilość; date=Termin. A header can be ignored"
    " with ignore=HEADER.",
    "bucket": "The time that each forecast date stands for.",
    "time_unit": "The unit of station times whose header states none (seconds if left out).",
    "encoding": "The encoding of a text file, such as cp1250 or shift_jis.",
    "measure": "The measure to read from a forecast that has several for each item.",
    "cell": "The cell of a stations table that has no cell column, or of an .IN2 or .alb file.",
    "separator": "The character between the columns of a text file.",
    "table": "What a table holds, where its headers do not tell.",
}


def parse_columns(text: str) -> dict[str, str]:
    """`field=header` pairs. Several ignored headers are kept on lines of their own."""
    columns: dict[str, str] = {}
    for pair in filter(str.strip, re.split(r"[;,\n]\s*(?=\w+\s*=)", text.strip().strip(";"))):
        name, _, header = (part.strip() for part in pair.partition("="))
        name = name.lower()
        if not name or not header:
            raise ValidationError(f"{pair[:100]!r} must be FIELD=HEADER, as in quantity=Menge")
        if name in columns and name != "ignore":
            raise ValidationError(f"gives the field {name!r} twice")
        columns[name] = f"{columns[name]}\n{header}" if name in columns else header
    return columns


def _option(name: str) -> fields.String:
    check = validate.OneOf(CHOICES[name]) if name in CHOICES else validate.Length(max=2000)
    return fields.String(validate=check, metadata={"description": DESCRIPTIONS[name]})


class ReadOptionsSchema(StrictSchema):
    """All text, as a query string or a form gives it. A field left blank is not set."""

    date_order = _option("date_order")
    decimal_mark = _option("decimal_mark")
    sheet = _option("sheet")
    columns = _option("columns")
    bucket = _option("bucket")
    time_unit = _option("time_unit")
    encoding = _option("encoding")
    measure = _option("measure")
    cell = _option("cell")
    separator = _option("separator")
    table = _option("table")

    @pre_load
    def _drop_blanks(self, given: Any, **_: Any) -> Any:
        if not hasattr(given, "items"):
            return given
        return {key: value for key, value in given.items() if value not in ("", None)}

    @post_load
    def _split_columns(self, values: dict[str, Any], **_: Any) -> dict[str, Any]:
        if "columns" in values:
            try:
                values["columns"] = parse_columns(values["columns"])
            except ValidationError as error:
                raise ValidationError(error.messages, "columns") from None
        return values


class SkippedSchema(StrictSchema):
    why = fields.String(metadata={"example": "totals"})
    count = fields.Integer()
    rows = fields.List(fields.Integer(), metadata={"description": "The first few row numbers."})


class TableReportSchema(StrictSchema):
    """How one file, or one sheet of it, was understood."""

    source = fields.String(metadata={"example": "forecast.xlsx"})
    sheet = fields.String(allow_none=True)
    kind = fields.String(metadata={"description": "What it holds, or `skipped`.", "example": "forecast"})
    header_row = fields.Integer(allow_none=True)
    columns = fields.Dict(fields.String(), fields.String(), metadata={"description": "Header by field."})
    formats = fields.Dict(fields.String(), fields.String(), metadata={"description": "As decided."})
    rows_read = fields.Integer()
    skipped = fields.List(fields.Nested(SkippedSchema))
    warnings = fields.List(fields.String())
