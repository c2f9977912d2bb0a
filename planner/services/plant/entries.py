"""Adding, changing and removing one entry of the plant, such as a person, a rota or a cell's station.

An entry is a flat mapping of values, as a form shows it. Each kind says where its entries are kept.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import MISSING, dataclass, fields
from datetime import date
from hashlib import sha256
from typing import Any

from planner.domain.checks import check_range
from planner.domain.errors import ConflictError, NotFoundError, refuse
from planner.domain.plant import LISTS, Plant
from planner.domain.update import IDENTITY, PlantUpdate, apply_updates, item_of
from planner.services.plant.changes import Outcome
from planner.services.plant.edits import edit_plant, without_item
from planner.store.database import Database
from planner.wording import say

Values = dict[str, Any]


@dataclass(frozen=True)
class Address:
    """`owner` is the code of what holds the entry, if anything does. A new entry has no `key`."""

    owner: str = ""
    key: str | None = None


def defaults(model: Any) -> Values:
    """None where a field has no default."""
    made = {f.name: f.default_factory() for f in fields(model) if f.default_factory is not MISSING}
    return {f.name: None if f.default is MISSING else f.default for f in fields(model)} | made


def built(model: Any, values: Values) -> Any:
    return model(**{f.name: values[f.name] for f in fields(model) if f.name in values})


class Entries:
    """One of the plant's own lists. Subclasses reach into an item, or reshape it."""

    def __init__(self, part: str, model: Any = None) -> None:
        self.part, self.model = part, model or LISTS[part]

    def items(self, plant: Plant, owner: str) -> Sequence[Any]:
        return tuple(getattr(plant, self.part))

    def with_items(self, plant: Plant, owner: str, items: tuple[Any, ...]) -> Plant:
        parts: dict[str, Any] = {self.part: items}
        return apply_updates(plant, PlantUpdate(**parts), prune=True)

    def without(self, plant: Plant, owner: str, item: Any) -> Plant:
        return without_item(plant, self.part, self.identity(item))

    def identity(self, item: Any) -> Hashable:
        return IDENTITY[self.part](item)

    def values(self, item: Any) -> Values:
        return {field.name: getattr(item, field.name) for field in fields(item)}

    def item(self, values: Values) -> Any:
        return built(self.model, values)

    def blank(self) -> Values:
        return defaults(self.model) | {"place": None}

    def key(self, item: Any) -> str:
        """Its code, or else a short text that stands for what it is known by."""
        known = self.identity(item)
        return known if isinstance(known, str) else sha256(repr(known).encode()).hexdigest()[:16]

    def listed(self, plant: Plant, owner: str = "") -> dict[str, Values]:
        """By key. Each has its `place` in the list, from 1."""
        items = enumerate(self.items(plant, owner), 1)
        return {self.key(item): self.values(item) | {"place": place} for place, item in items}

    def at(self, plant: Plant, address: Address) -> Values:
        if address.key is None:
            return self.blank()
        if (values := self.listed(plant, address.owner).get(address.key)) is None:
            raise NotFoundError.at(
                "", say("This entry is not stored. Someone may have changed or removed it meanwhile.")
            )
        return values


class Within(Entries):
    """A list inside an item of the plant, such as a shift's other hours."""

    def holder(self, plant: Plant, owner: str) -> Any:
        return item_of(plant, self.part, owner)

    def with_holder(self, plant: Plant, holder: Any) -> Plant:
        parts: dict[str, Any] = {self.part: (holder,)}
        return apply_updates(plant, PlantUpdate(**parts))

    def without(self, plant: Plant, owner: str, item: Any) -> Plant:
        return self.with_items(plant, owner, tuple(one for one in self.items(plant, owner) if one != item))


def save_entry(
    db: Database,
    actor: str,
    kind: Entries,
    address: Address,
    revise: Callable[[Values], Values],
    valid_from: date | None = None,
) -> Outcome:
    """`revise` gets the entry as it is stored at that moment, so that what others have changed is kept."""

    def edit(plant: Plant) -> Plant:
        values = revise(kind.at(plant, address))
        item = kind.item(values)
        others = [one for one in kind.items(plant, address.owner) if kind.key(one) != address.key]
        if kind.identity(item) in map(kind.identity, others):
            place = "code" if "code" in values else ""
            raise ConflictError.at(place, say("there is such an entry already; open that one to change it"))
        rank = len(others) + 1 if values["place"] is None else values["place"]
        refuse(check_range("place", rank, 1, len(others) + 1))
        return kind.with_items(plant, address.owner, (*others[: rank - 1], item, *others[rank - 1 :]))

    return edit_plant(db, actor, f"edit {kind.part}", edit, valid_from)


def remove_entry(
    db: Database, actor: str, kind: Entries, address: Address, valid_from: date | None = None
) -> Outcome:
    def edit(plant: Plant) -> Plant:
        item = kind.items(plant, address.owner)[kind.at(plant, address)["place"] - 1]
        return kind.without(plant, address.owner, item)

    return edit_plant(db, actor, f"remove from {kind.part}", edit, valid_from)
