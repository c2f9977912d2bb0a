"""What a form is made of."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from marshmallow import Schema

from planner.domain.access import Role
from planner.domain.plain_fields import plain_fields
from planner.domain.plant import DATED, Plant
from planner.domain.roster import Operator
from planner.services.plant.entries import Entries
from planner.store.database import Database
from planner.web.editing.kinds import OF_SCHEMA, TEXT, Kind


@dataclass(frozen=True)
class Field:
    """One value of an entry. A blank is its default.

    `name` is the input's, and the place by which the domain names a fault; `also` has other such places.
    `only` keeps it to the form of a new entry, to that of a stored one, or to the list. Changing it takes
    `role` where that is above the form's, and only admins see a `private` one. `heading` starts a group.
    """

    attribute: str
    label: str
    hint: str = ""
    kind: Kind = TEXT
    name: str = ""
    required: bool | None = None
    also: tuple[str, ...] = ()
    only: Literal["new", "stored", "list"] | None = None
    role: Role | None = None
    private: bool = False
    listed: bool = True
    heading: str = ""


def described(schema: type[Schema], *fields: Field | str, rest: bool = True) -> tuple[Field, ...]:
    """Each with the name, kind and need that the plant file's schema gives it, unless it has its own.

    A name alone places one of the plain fields that the dataclass declares. The `rest` of those come last.
    """
    declared, model = schema().fields, getattr(schema, "model", None)
    plain = {
        one.attribute: Field(one.attribute, one.label, one.hint, heading=one.heading)
        for one in plain_fields(model if isinstance(model, type) else Operator)
    }
    placed = [plain.pop(one) if isinstance(one, str) else one for one in fields]

    def completed(one: Field) -> Field:
        if (json := declared.get(one.attribute)) is None:
            return replace(one, name=one.name or one.attribute)
        return replace(
            one,
            name=one.name or json.data_key or one.attribute,
            kind=OF_SCHEMA[type(json)] if one.kind is TEXT else one.kind,
            required=json.required if one.required is None else one.required,
        )

    return tuple(map(completed, (*placed, *(plain.values() if rest else ()))))


@dataclass(frozen=True, kw_only=True)
class Form:
    """The page at `path` shows, adds and changes one kind of entry, and its endpoint is `entries.NAME`.

    `title` heads their list, `adding` a new one, and `heading` a stored one, with its `{code}` and `{owner}`.
    `home` is the view that lists them; without one they get a tab under Plant. An `owner` is the form of
    what holds them. `initial` fills a new one, and `removal` says what goes with one that is removed.
    `rename` changes its code. Opening the page takes the role of its `reader`.
    """

    name: str
    path: str
    entries: Entries
    fields: tuple[Field, ...]
    title: str
    heading: Callable[[str, str], str]
    adding: str = ""
    about: str = ""
    role: Role = "admin"
    reader: Role = "viewer"
    remover: Role | None = None
    removal: str = ""
    section: str = "Plant"
    home: str | None = None
    owner: "Form | None" = None
    rename: Callable[[Database, str, str, str], object] | None = None
    initial: Callable[[Plant], Mapping[str, Any]] = lambda _: {}

    @property
    def schedulable(self) -> bool:
        """A change can hold from a date, unless the entries name their own."""
        return self.entries.part not in (*DATED, "closed_dates")

    @property
    def by_cell(self) -> bool:
        """Its fields depend on a cell, which is therefore chosen before the form opens."""
        return self.owner is not None and "cell" in self.entries.blank()
