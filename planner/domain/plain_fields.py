"""A plain field is declared once, where its dataclass has it.

It is one text, number, time, date, or yes or no. Its JSON, its column in a spreadsheet and in the database,
its input on a form and the check of its range all follow from that.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields, replace
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, Literal, TypeVar, get_args

from planner.domain.checks import check_date, check_name, check_range, check_time
from planner.domain.errors import Problem

_Default = TypeVar("_Default")
Sort = Literal["text", "whole", "exact", "seconds", "date", "flag"]
_SORTS: dict[type, Sort] = {str: "text", int: "whole", Decimal: "exact", date: "date", bool: "flag"}


@dataclass(frozen=True)
class PlainField:
    """`label`, `hint` and `heading` are for its form, and `description` for the API's documentation.

    `headers` are what spreadsheets call it besides its own name, with | before those that are less sure.
    An integer whose name ends in `_ms` is a time, which people read and write in seconds.
    """

    label: str
    hint: str = ""
    heading: str = ""
    headers: str = ""
    description: str = ""
    within: tuple[int | Decimal, int | Decimal] | None = None
    attribute: str = ""
    sort: Sort = "text"
    optional: bool = False
    default: Any = None

    @property
    def name(self) -> str:
        """In JSON, and as a header."""
        return self.attribute.removesuffix("_ms") + "_s" if self.sort == "seconds" else self.attribute


def plain_field(default: _Default, label: str, hint: str = "", **more: Any) -> _Default:
    return field(default=default, metadata={"plain": PlainField(label, hint, **more)})


@cache
def plain_fields(model: Any) -> tuple[PlainField, ...]:
    found = []
    for one in (one for one in fields(model) if "plain" in one.metadata):
        kinds = get_args(one.type) or (one.type,)
        sort = "seconds" if one.name.endswith("_ms") else _SORTS[kinds[0]]
        known = {"attribute": one.name, "sort": sort, "optional": type(None) in kinds, "default": one.default}
        found.append(replace(one.metadata["plain"], **known))
    return tuple(found)


def check_plain_fields(item: Any) -> Iterator[Problem]:
    for one in plain_fields(item.__class__):
        if (value := getattr(item, one.attribute)) is None:
            continue
        if one.within:
            yield from check_range(one.name, value, *one.within)
        elif one.sort in _CHECKS:
            yield from _CHECKS[one.sort](one.name, value)


_CHECKS: dict[Sort, Callable[[str, Any], Iterator[Problem]]] = {
    "text": check_name,
    "seconds": check_time,
    "date": check_date,
}
