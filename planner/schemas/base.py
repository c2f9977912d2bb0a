"""What every schema shares: strict fields, and errors that name their place."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar

from marshmallow import EXCLUDE, Schema, ValidationError, post_load, pre_load

from planner.domain.errors import InputError, Problem, refuse, unknown
from planner.schemas.stock_causes import translatable
from planner.wording import say

_WHOLE = "_schema"


class StrictSchema(Schema):
    """Refuses a misspelt field by name, and loads into `model` where one is set. Lists become tuples."""

    model: ClassVar[Callable[..., Any] | None] = None
    error_messages = {"type": say("must be an object")}  # noqa: RUF012

    @pre_load
    def _suggest_fields(self, given: Any, **_: Any) -> Any:
        if isinstance(given, Mapping) and self.unknown == "raise":
            known = {field.data_key or name for name, field in self.load_fields.items()}
            if strays := [key for key in given if key not in known][:20]:
                raise ValidationError({key: [unknown("field", str(key), known)] for key in strays})
        return given

    @post_load
    def _build(self, values: dict[str, Any], **_: Any) -> Any:
        model = type(self).model
        if model is None:
            return values
        try:
            return model(**{key: tuple(v) if isinstance(v, list) else v for key, v in values.items()})
        except InputError as error:
            messages: dict[str, list[str]] = {}
            for problem in error.problems:
                messages.setdefault(problem.place or _WHOLE, []).append(problem.cause)
            raise ValidationError(messages) from None


class RecordSchema(Schema):
    """Stored JSON outlives the release that wrote it, so unknown and derived fields are ignored."""

    model: ClassVar[Callable[..., Any]]

    class Meta:
        unknown = EXCLUDE

    @post_load
    def _build(self, values: dict[str, Any], **_: Any) -> Any:
        return type(self).model(**{key: tuple(v) if isinstance(v, list) else v for key, v in values.items()})


def load(schema: Schema, document: Any) -> Any:
    """Load a parsed JSON document, or raise InputError with every problem."""
    try:
        return schema.load(document)
    except ValidationError as error:
        refuse(problems_of(error.messages, document))
        raise


def problems_of(messages: Any, document: Any = None, place: str = "") -> Iterator[Problem]:
    """Flatten marshmallow's messages. A list item is named by its code if it has one, else by its index."""
    if isinstance(messages, str):
        yield Problem(place, translatable(messages))
    elif isinstance(messages, Mapping):
        for key, inner in messages.items():
            if key == _WHOLE:
                yield from problems_of(inner, document, place)
            elif isinstance(key, int):
                item = document[key] if isinstance(document, list) and key < len(document) else None
                yield from problems_of(inner, item, f"{place}[{_label(item, key)}]")
            else:
                item = document.get(key) if isinstance(document, Mapping) else None
                name = key[:100] if key.isprintable() else ascii(key[:100])
                yield from problems_of(inner, item, f"{place}.{name}" if place else name)
    else:
        for inner in messages:
            yield from problems_of(inner, document, place)


def _label(item: Any, index: int) -> str:
    code = item.get("code") if isinstance(item, Mapping) else None
    return code[:100] if isinstance(code, str) and code.strip() and code.isprintable() else str(index)
