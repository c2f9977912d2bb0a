"""The metadata, and column types that behave alike on SQLite and PostgreSQL."""

import json
from collections.abc import Iterator
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    DateTime,
    Dialect,
    Integer,
    MetaData,
    Text,
    TypeDecorator,
    false,
    true,
)

from planner.domain.plain_fields import Sort, plain_fields
from planner.domain.units import plain

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)


def now() -> datetime:
    return datetime.now(UTC)


class Moment(TypeDecorator[datetime]):
    """An instant, kept in UTC."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


class Exact(TypeDecorator[Decimal]):
    """A decimal kept as text, because SQLite would turn a NUMERIC into a float."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: Decimal | None, dialect: Dialect) -> str | None:
        return None if value is None else plain(value)

    def process_result_value(self, value: str | None, dialect: Dialect) -> Decimal | None:
        return None if value is None else Decimal(value)


class Grouped(TypeDecorator[Any]):
    """A dataclass of optional plain fields as JSON, with its decimals as text. Null is one with none set."""

    impl = Text
    cache_ok = True

    def __init__(self, model: type) -> None:
        super().__init__()
        self.model = model

    def process_bind_param(self, value: Any, dialect: Dialect) -> str | None:
        return json.dumps(vars(value), default=plain) if value else None

    def process_result_value(self, value: str | None, dialect: Dialect) -> Any:
        stored = {name: own for name, own in json.loads(value or "{}").items() if own is not None}
        exact = {one.attribute for one in plain_fields(self.model) if one.sort == "exact"}
        return self.model(**{name: Decimal(own) if name in exact else own for name, own in stored.items()})


def plain_columns_of(model: type) -> Iterator[Column[Any]]:
    """For the plain fields that a dataclass declares. A new one also needs its migration."""
    kinds: dict[Sort, Any] = {"text": Text, "exact": Exact, "date": Date, "flag": Boolean}
    for one in plain_fields(model):
        default = (true() if one.default else false()) if one.sort == "flag" else str(one.default)
        yield Column(
            one.attribute,
            kinds.get(one.sort, Integer),
            nullable=one.optional,
            server_default=None if one.optional else default,
        )
