"""A JSON column whose messages can still be told in any language when they are read back."""

from typing import Any

from sqlalchemy import JSON, Dialect, TypeDecorator

from planner.wording import as_facts, with_words


class WordedJSON(TypeDecorator[Any]):
    impl = JSON
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> Any:
        return as_facts(value)

    def process_result_value(self, value: Any, dialect: Dialect) -> Any:
        return with_words(value)
