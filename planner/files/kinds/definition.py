"""What a kind of table is, and when some fields are enough to know one."""

from collections.abc import Mapping
from dataclasses import dataclass
from dataclasses import field as default
from functools import cached_property

from planner.files.values.words import spellings, squash


@dataclass(frozen=True)
class Kind:
    """Each of `needs` is enough to know the table. `if_named` is enough when its sheet's name says so.

    `keys` tell one row from another. The pseudo-fields `periods`, `figures` and `marks` are columns
    headed by dates, or other columns that hold numbers or ticks. `*` is any field but the keys and name.
    `extras` say next to nothing about which table it is. A table said to be of the kind that this one
    `refines` may be of this one. `hints` are headers that stand for a field only where no other does.
    With one of the headers in `never`, a table is about something else.
    """

    name: str
    fields: Mapping[str, str]
    keys: tuple[str, ...]
    needs: tuple[str, ...]
    sheets: str
    if_named: tuple[str, ...] = ()
    extras: tuple[str, ...] = ()
    refines: tuple[str, ...] = ()
    never: str = ""
    hints: Mapping[str, str] = default(default_factory=dict)

    def __post_init__(self) -> None:
        others = "/".join(field for field in self.fields if field not in (*self.keys, *self.extras, "name"))
        object.__setattr__(self, "needs", tuple(need.replace("*", others) for need in self.needs))

    @cached_property
    def by_header(self) -> dict[str, list[tuple[str, int]]]:
        """For each spelling, the fields that it can be, with its rank there."""
        found: dict[str, list[tuple[str, int]]] = {}
        for field, headers in self.fields.items():
            for rank, tier in enumerate(headers.split("|")):
                for spelling in spellings(tier) if tier else ():
                    found.setdefault(spelling, []).append((field, rank))
        return found

    def is_met(self, fields: set[str], named: bool) -> bool:
        return not self.lacks(fields, named)

    def lacks(self, fields: set[str], named: bool) -> list[str]:
        """The fewest fields that would make it known. In a need, `a/b` is either field."""
        needs = ([part.split("/") for part in need.split()] for need in self.needs + self.if_named * named)
        lacking = ([part[0] for part in need if fields.isdisjoint(part)] for need in needs)
        return min(lacking, key=lambda names: (not self.fields.keys() >= set(names), len(names)))

    def owns(self, sheet: str | None) -> bool:
        """Every program has settings, but the template's other sheet names are taken at their word."""
        return squash(sheet or "") == squash(self.name) != "settings"

    def needs_field(self, name: str) -> bool:
        return name in (*self.keys, *" ".join(self.needs).replace("/", " ").split())
