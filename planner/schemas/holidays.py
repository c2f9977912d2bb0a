"""A year's public holidays."""

from marshmallow import Schema, fields

from planner.schemas.fields import required


class HolidaySchema(Schema):
    date = fields.Date(required=True)
    name = fields.String(**required("Empty for a working weekend."))
    category = fields.String(**required("To choose it, add + and this to `holidays`."))
    chosen = fields.Boolean(**required("Whether the plant closes on it or, on a working weekend, opens."))


class HolidayYearSchema(Schema):
    region = fields.String(**required("The plant's `holidays`."))
    first = fields.Date(data_key="from", required=True)
    last = fields.Date(data_key="to", required=True)
    holidays = fields.List(fields.Nested(HolidaySchema), required=True)
    subdivisions = fields.List(fields.String(), **required("Those of a country, which may have more."))
