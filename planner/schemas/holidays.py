"""A year's public holidays."""

from marshmallow import Schema, fields


class HolidaySchema(Schema):
    date = fields.Date(required=True)
    name = fields.String(required=True, metadata={"description": "Empty for a working weekend."})
    category = fields.String(
        required=True, metadata={"description": "To choose it, add + and this to `holidays`."}
    )
    chosen = fields.Boolean(
        required=True,
        metadata={"description": "Whether the plant closes on it or, on a working weekend, opens."},
    )


class HolidayYearSchema(Schema):
    region = fields.String(required=True, metadata={"description": "The plant's `holidays`."})
    first = fields.Date(data_key="from", required=True)
    last = fields.Date(data_key="to", required=True)
    holidays = fields.List(fields.Nested(HolidaySchema), required=True)
    subdivisions = fields.List(
        fields.String(), required=True, metadata={"description": "Those of a country, which may have more."}
    )
