"""A scheduled change's edits as JSON: a plant file that holds only the fields that are altered.

An item of a list has its code and the altered fields, or `"added": true` and all of them, or
`"removed": true`. In a mapping such as `skills`, null takes an entry out.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from marshmallow import Schema, ValidationError, fields

from planner.domain.errors import unknown
from planner.domain.roster import Operator
from planner.domain.scheduled import KEYS, ORDER_OF_SHIFTS, Edits, item_key, place_of
from planner.domain.working_time import GROUPED_SETTINGS
from planner.schemas.fields import Flag, Text
from planner.wording import say

_ORDER = fields.List(Text())


def dump_edits(schema: Schema, edits: Edits) -> dict[str, Any]:
    document = {}
    for name, edit in edits.items():
        field: Any = schema.fields.get(name, _ORDER)
        if not isinstance(edit, Edits):
            value = _dumped(field, edit)
        elif name in GROUPED_SETTINGS:
            value = dump_edits(field.schema, edit)
        elif isinstance(field, fields.Dict):
            value = {key: _dumped(field.value_field, own) for key, own in edit.items()}
        else:
            value = [_dump_item(field.inner.schema, key, own) for key, own in edit.items()]
        document[field.data_key or name] = value
    return document


def _dumped(field: Any, value: Any) -> Any:
    return None if value is None else field.serialize("value", {"value": value})


def _dump_item(schema: Schema, key: tuple[Any, ...], edit: Any) -> dict[str, Any]:
    known_by = dump_edits(schema, Edits(zip(KEYS[_model(schema)], key, strict=True)))
    if isinstance(edit, Edits):
        return known_by | dump_edits(schema, edit)
    return known_by | ({"removed": True} if edit is None else {"added": True, **schema.dump(edit)})


def _model(schema: Any) -> type:
    return schema.model if isinstance(schema.model, type) else Operator


def load_edits(schema: Schema, document: Any, names: Collection[str] | None = None) -> Edits:
    """`names` are the fields that may be altered. Faults are raised as marshmallow raises them."""
    allowed: dict[str, tuple[str, Any]] = {
        field.data_key or name: (name, field)
        for name, field in {**schema.fields, ORDER_OF_SHIFTS: _ORDER}.items()
        if name in (schema.fields if names is None else names)
    }
    edits = Edits()
    for key, value in _object(document).items():
        with _within(key):
            if key not in allowed:
                raise ValidationError(unknown("field", key, allowed))
            name, field = allowed[key]
            edits[name] = _load_field(field, value)
    return edits


def _load_field(field: Any, value: Any) -> Any:
    if field.name in GROUPED_SETTINGS:
        return load_edits(field.schema, dict.fromkeys(field.schema.fields) if value is None else value)
    if isinstance(field, fields.Dict):
        given = field.deserialize({key: own for key, own in _object(value).items() if own is not None})
        return Edits({str(Text().deserialize(key)): given.get(key) for key in value})
    inner = getattr(getattr(field, "inner", None), "schema", None)
    if inner is None or _model(inner) not in KEYS or not isinstance(value, list):
        loaded = field.deserialize(value)
        return tuple(loaded) if isinstance(loaded, list) else loaded
    edits = Edits()
    for index, item in enumerate(value):
        with _within(index):
            key, edits[key] = _load_item(inner, dict(_object(item)))
    return edits


def _load_item(schema: Schema, item: dict[str, Any]) -> tuple[tuple[Any, ...], Any]:
    added, removed = (Flag().deserialize(item.pop(name, False)) for name in ("added", "removed"))
    if added:
        whole = schema.load(item)
        return item_key(type(whole), vars(whole)), whole
    edits, names = load_edits(schema, item), KEYS[_model(schema)]
    known_by = {name: edits.pop(name, ()) for name in names}
    if not any(known_by.values()):
        raise ValidationError({names[0]: [say("is required")]})
    return item_key(_model(schema), known_by), None if removed else edits


def _object(value: Any) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise ValidationError(say("must be an object"))
    return value


@contextmanager
def _within(key: str | int) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise ValidationError({key: error.messages}) from None


def each_edit(schema: Schema, edits: Edits) -> Iterator[tuple[str, Any]]:
    """The place of each thing that is altered, with its new value in JSON. That of a removal is None."""
    for path in edits.paths():
        field: Any = fields.Nested(schema)
        value: Any = edits
        for index, step in enumerate(path):
            is_key = index % 2 and path[0] not in GROUPED_SETTINGS
            inner = (getattr(field, "inner", None) or field.value_field) if is_key else None
            field, value = inner or field.schema.fields.get(step, _ORDER), value[step]
        yield place_of(path), _dumped(field, value)
