"""A change of the plant that holds from a date. It keeps only what it alters, so later edits show through."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from datetime import date
from typing import Any

from planner.domain.cell import Cell
from planner.domain.checks import check_date
from planner.domain.errors import InputError, refuse
from planner.domain.line import Station
from planner.domain.product import CellUse, Component, Product
from planner.domain.roster import Neighbours, Operator, Rota
from planner.domain.shifts import Hours, Shift
from planner.domain.working_time import Costs, WorkingTime
from planner.wording import say

KEYS: dict[type, tuple[str, ...]] = {
    **dict.fromkeys((Shift, Cell, Station, Product, Operator, Rota), ("code",)),
    CellUse: ("cell",),
    Component: ("product",),
    Hours: ("weekdays", "dates"),
    Neighbours: ("cells",),
}
"""The fields by which an item of a list is known. Such a list is altered item by item."""
ORDER_OF_SHIFTS = "order_of_shifts"

FieldPath = tuple[Any, ...]
"""Fields and keys in turn, as in ("cells", ("A",), "efficiency")."""


class Edits(dict[Any, Any]):
    """What is altered in something: by field, or by the key of an item.

    Under a key, None removes the item, `Edits` alter it, and anything else is the whole of a new one.
    """

    def paths(self) -> Iterator[FieldPath]:
        for key, value in self.items():
            yield from ((key, *path) for path in value.paths()) if isinstance(value, Edits) else [(key,)]


@dataclass(frozen=True)
class ScheduledChange:
    """A stored one has an `id`, by which it is withdrawn."""

    valid_from: date
    edits: Edits = field(hash=False)
    id: int | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        refuse(check_date("valid_from", self.valid_from))

    def adds(self, part: str) -> list[Any]:
        """The items that it brings into one of the plant's lists."""
        return [item for item in self.edits.get(part, {}).values() if is_dataclass(item)]


def item_key(model: type, values: Mapping[str, Any]) -> tuple[Any, ...]:
    if model is Neighbours:
        return (tuple(sorted(values["cells"])),)
    return tuple(values[name] for name in KEYS[model])


def edits_between(before: Any, after: Any, names: Iterable[str] | None = None) -> Edits:
    """Of two plants, or two items of one. `names` are the fields to look at."""
    edits = Edits()
    for name in [one.name for one in fields(before)] if names is None else names:
        old, new = getattr(before, name), getattr(after, name)
        if old == new:
            continue
        if isinstance(new, Mapping):
            edits[name] = Edits({key: new.get(key) for key in (*old, *new) if old.get(key) != new.get(key)})
        elif isinstance(new, WorkingTime | Costs):
            edits[name] = edits_between(old, new)
        elif not (isinstance(new, tuple) and any(type(item) in KEYS for item in (*new, *(old or ())))):
            edits[name] = new
        else:
            if items := _item_edits(by_key(old), by_key(new)):
                edits[name] = items
            # The order of the shifts says which of two holds a cell. That of any other list means nothing.
            if name == "shifts" and _edited(name, old, items) != new:
                edits[ORDER_OF_SHIFTS] = tuple(shift.code for shift in new)
    return edits


def by_key(items: Iterable[Any]) -> dict[tuple[Any, ...], Any]:
    return {item_key(type(item), vars(item)): item for item in items}


def _item_edits(old: Mapping[Any, Any], new: Mapping[Any, Any]) -> Edits:
    edits = Edits(dict.fromkeys(key for key in old if key not in new))
    for key, item in new.items():
        if key not in old:
            edits[key] = item
        elif item != old[key]:
            names = (one.name for one in fields(item) if one.name not in KEYS[type(item)])
            if own := edits_between(old[key], item, names):
                edits[key] = own
    return edits


def edited_fields(values: Mapping[str, Any], edits: Edits) -> dict[str, Any]:
    """The new values of the fields that are altered."""
    found = {
        name: _edited(name, values[name], edit) if isinstance(edit, Edits) else edit
        for name, edit in edits.items()
    }
    if order := found.pop(ORDER_OF_SHIFTS, None):
        place = {code: index for index, code in enumerate(order)}
        shifts = found.get("shifts", values["shifts"])
        found["shifts"] = tuple(sorted(shifts, key=lambda shift: place.get(shift.code, len(place))))
    return found


def _edited(name: str, value: Any, edits: Edits) -> Any:
    if isinstance(value, Mapping):
        return {key: own for key, own in {**value, **edits}.items() if own is not None}
    if isinstance(value, WorkingTime | Costs):
        try:
            return replace(value, **edits)
        except InputError as error:
            raise error.within(name, ".") from None
    items = by_key(value)
    for key, edit in edits.items():
        if not isinstance(edit, Edits):
            items[key] = edit
        elif key not in items:
            raise InputError.at(place_of((name, key)), say("is changed, but does not exist by then"))
        else:
            try:
                items[key] = replace(items[key], **edited_fields(vars(items[key]), edit))
            except InputError as error:
                raise error.within(place_of((name, key)), ".") from None
    return tuple(item for item in items.values() if item is not None)


def place_of(path: FieldPath) -> str:
    """As errors name a field: `cells[A].stations[P1].manual_s`."""
    steps = []
    for index, step in enumerate(path):
        if index % 2 == 0:
            steps.append(
                "." * bool(index) + {"first": "from", "last": "to"}.get(step, step.replace("_ms", "_s"))
            )
        else:
            parts = [step] if isinstance(step, str) else [p for one in step for p in _listed(one)]
            steps.append(f"[{', '.join(map(str, parts))}]")
    return "".join(steps)


def _listed(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)


def overruled(edits: Edits, later: Iterable[ScheduledChange]) -> Iterator[tuple[FieldPath, date]]:
    """What a later change alters too, with the date from which that one holds instead."""
    for change in later:
        yield from ((path, change.valid_from) for path in _shared(edits, change.edits))


def _shared(one: Edits, other: Edits) -> Iterator[FieldPath]:
    for key in (key for key in one if key in other):
        if isinstance(one[key], Edits) and isinstance(other[key], Edits):
            yield from ((key, *path) for path in _shared(one[key], other[key]))
        elif isinstance(other[key], Edits):
            yield from ((key, *path) for path in other[key].paths())
        elif one[key] != other[key] and not is_dataclass(one[key]):
            yield (key,)
