"""Scheduled changes, less what newer edits have made needless, so that the list never contradicts itself."""

from collections.abc import Mapping
from dataclasses import MISSING, Field, fields, replace
from typing import Any

from planner.domain.plant import Plant
from planner.domain.scheduled import KEYS, Edits, ScheduledChange, by_key, edited_fields, edits_between


def without_superseded(plant: Plant) -> tuple[ScheduledChange, ...]:
    """Of two values for one field and date, the newer stays. What exists by then is not added again.

    The changes must hold on their dates. One that loses a part keeps its id, and an empty one goes.
    """
    edits = [change.edits for change in plant.scheduled]
    for later, change in enumerate(plant.scheduled):
        for earlier in reversed(range(later)):
            if plant.scheduled[earlier].valid_from != change.valid_from:
                break
            edits[earlier], edits[later] = _less_repeats(edits[earlier], edits[later])
    values, kept = dict(vars(plant)), []
    for change, own in zip(plant.scheduled, edits, strict=True):
        if own := _less_existing(values, own):
            values |= edited_fields(values, own)
            kept.append(change if own == change.edits else replace(change, edits=own))
    return tuple(kept)


def _less_repeats(earlier: Edits, later: Edits) -> tuple[Edits, Edits]:
    first, second = dict(earlier), dict(later)
    for key in earlier.keys() & later.keys():
        if not isinstance(later[key], Edits):
            del first[key]
            if later[key] is None and type(earlier[key]) in KEYS:
                del second[key]
        elif isinstance(earlier[key], Edits):
            first[key], second[key] = _less_repeats(earlier[key], later[key])
    return _filled(first), _filled(second)


def _less_existing(values: Mapping[str, Any], edits: Edits) -> Edits:
    found = dict(edits)
    for name, own in edits.items():
        if isinstance(own, Edits) and isinstance(values[name], tuple):
            items = by_key(values[name])
            found[name] = _filled({key: _for_item(items.get(key), edit) for key, edit in own.items()})
    return _filled(found)


def _for_item(item: Any, edit: Any) -> Any:
    """A hire who has started early keeps the skills and restrictions that they have been given since."""
    if item is None or edit is None:
        return edit
    if isinstance(edit, Edits):
        return _less_existing(vars(item), edit)
    stated = (one.name for one in fields(edit) if not _is_default(edit, one))
    edits = edits_between(item, edit, (name for name in stated if name not in KEYS[type(edit)]))
    for name in (name for name in edits if isinstance(getattr(edit, name, None), Mapping)):
        edits[name] = Edits({key: value for key, value in edits[name].items() if value is not None})
    if "home" in edits and edit.skill(edit.home) and not item.skill(edit.home):
        edits.setdefault("skills", Edits())[edit.home] = edit.skill(edit.home)
    return _filled(edits)


def _is_default(item: Any, one: Field[Any]) -> bool:
    """An item may fill an empty field in, as an operator does their skills."""
    if one.default_factory is MISSING:
        return bool(getattr(item, one.name) == one.default)
    return bool(replace(item, **{one.name: one.default_factory()}) == item)


def _filled(edits: Mapping[Any, Any]) -> Edits:
    return Edits({key: own for key, own in edits.items() if own or not isinstance(own, Edits)})
