"""Fields that take JSON values only in their own type, and keep numbers exact."""

import re
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from marshmallow import Schema, ValidationError, fields

from planner.domain.checks import check_date, check_name
from planner.domain.plain_fields import PlainField, Sort, plain_fields
from planner.domain.shifts import DAY_MINUTES, clock
from planner.domain.units import number, seconds, to_ms
from planner.wording import say

_LARGEST = 10**15
_FINEST = Decimal("1e-20")


def _exact(value: Any) -> Decimal:
    """A JSON number as it was written, so that 0.1 is one tenth."""
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        raise ValidationError(say("must be a number, not {value}", value=ascii(value)[:60]))
    exact = Decimal(repr(value)) if isinstance(value, float) else Decimal(value)
    if not exact.is_finite():
        raise ValidationError(say("must be a finite number, not {value}", value=value))
    if not -_LARGEST < exact < _LARGEST:
        raise ValidationError(say("{number} is past every limit", number=f"{exact:.3E}"))
    # An exponent such as 1e-999999999 would take all memory as an exact fraction.
    return Decimal(0) if exact.copy_abs() < _FINEST else +exact


class Exact(fields.Number[Any]):
    """A number that loads as a Decimal."""

    num_type = Decimal

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Decimal:
        return _exact(value)

    def _serialize(self, value: Decimal | None, *_: Any, **__: Any) -> Any:
        return None if value is None else number(Decimal(value))


class Seconds(fields.Number[Any]):
    """Seconds in JSON, integer milliseconds inside."""

    num_type = Decimal

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> int:
        exact = _exact(value)
        if exact < 0:
            raise ValidationError(say("must not be negative, but is {value:n}", value=value))
        return to_ms(exact)

    def _serialize(self, value: int | Fraction | None, *_: Any, **__: Any) -> Any:
        return None if value is None else seconds(value)


class Whole(fields.Integer):
    """An integer. 3.0 is one; 3.5, "3" and true are not."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> int:
        exact = _exact(value)
        if exact != exact.to_integral_value():
            raise ValidationError(say("must be a whole number, not {value:n}", value=value))
        return int(exact)


class Flag(fields.Boolean):
    def _deserialize(self, value: Any, *_: Any, **__: Any) -> bool:
        if not isinstance(value, bool):
            raise ValidationError(say("must be true or false, not {value}", value=ascii(value)[:60]))
        return value


class Text(fields.String):
    """A line of text that every database can store."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> str:
        if not isinstance(value, str):
            raise ValidationError(say("must be text in quotes, not {value}", value=ascii(value)[:60]))
        for problem in check_name("", value):
            raise ValidationError(problem.cause)
        return value


class Day(fields.Date):
    """A date as YYYY-MM-DD."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> date:
        try:
            if not re.fullmatch(r"\d{4}-\d\d-\d\d", value):
                raise ValueError
            day = date.fromisoformat(value)
        except (TypeError, ValueError):
            raise ValidationError(
                say("must be a real date as YYYY-MM-DD, not {value}", value=ascii(value)[:60])
            ) from None
        for problem in check_date("", day):
            raise ValidationError(problem.cause)
        return day


class Clock(fields.String):
    """HH:MM in JSON, minutes after midnight inside. 24:00 is the end of the day."""

    def _deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        match = re.fullmatch(r"([0-9]{1,2}):([0-5][0-9])(:00)?", value) if isinstance(value, str) else None
        if not match or (minutes := int(match[1]) * 60 + int(match[2])) > DAY_MINUTES:
            raise ValidationError(say("must be a time of day as HH:MM, not {value}", value=ascii(value)[:60]))
        return minutes

    def _serialize(self, value: Any, *_: Any, **__: Any) -> str | None:
        return None if value is None else clock(value)


def required(description: str, *, null: bool = False) -> dict[str, Any]:
    """The arguments of a field that every answer has."""
    return {"required": True, "allow_none": null, "metadata": {"description": description}}


_OF_SORT: dict[Sort, Any] = {
    "text": Text,
    "whole": Whole,
    "exact": Exact,
    "seconds": Seconds,
    "date": Day,
    "flag": Flag,
}
_Schema = TypeVar("_Schema", bound=type[Schema])


def with_plain_fields(model: type) -> Callable[[_Schema], _Schema]:
    """Gives a schema the plain fields that its dataclass declares, before any nested list."""

    def add(schema: _Schema) -> _Schema:
        own = list(schema._declared_fields.items())
        nested = (
            at
            for at, (_, field) in enumerate(own)
            if isinstance(getattr(field, "inner", None), fields.Nested)
        )
        at = next(nested, len(own))
        schema._declared_fields = dict(
            [*own[:at], *((one.attribute, _field(one)) for one in plain_fields(model)), *own[at:]]
        )
        return schema

    return add


def _field(plain: PlainField) -> Any:
    metadata = {"description": plain.description} if plain.description else {}
    return _OF_SORT[plain.sort](data_key=plain.name, allow_none=plain.optional, metadata=metadata)
