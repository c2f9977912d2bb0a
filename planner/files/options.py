"""What a user can say about a file where its content does not settle how to read it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache
from typing import Any, Literal, Self

from planner.domain.errors import InputError, Problem, refuse
from planner.files.labels import label
from planner.schemas.reading import CHOICES, PAIRED, PATTERNS
from planner.wording import on_pages, say

_SYMBOLS = {
    "decimal_mark": {".": "point", ",": "comma"},
    "separator": {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", " ": "space"},
}


@dataclass(frozen=True)
class ReadOptions:
    """`columns` gives the header of each field. planner.schemas.reading describes the rest."""

    date_order: str | None = None
    decimal_mark: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    bucket: str | None = None
    time_unit: str | None = None
    encoding: str | None = None
    measure: str | None = None
    cell: str | None = None
    separator: str | None = None
    table: str | None = None
    keep: Mapping[str, str] = field(default_factory=dict)
    skip: Mapping[str, str] = field(default_factory=dict)
    rows: str | None = None
    fill: Mapping[str, str] = field(default_factory=dict)
    values: Mapping[str, str] = field(default_factory=dict)
    year: str | None = None
    repeats: str | None = None
    mapping: str | None = None
    save_mapping: str | None = None
    by_headers: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """Further options for single tables, by the signature of their headers."""
    replace_from: str | None = None
    left_out: str | None = None

    def __post_init__(self) -> None:
        for name, words in _SYMBOLS.items():
            object.__setattr__(self, name, words.get(getattr(self, name), getattr(self, name)))
        refuse(
            Problem(
                name,
                say(
                    "must be one of {choices:list}, not {value!r}", choices=choices, value=getattr(self, name)
                ),
            )
            for name, choices in CHOICES.items()
            if getattr(self, name) not in (None, *choices)
        )
        refuse(
            Problem(name, cause)
            for name, (pattern, cause) in PATTERNS.items()
            if getattr(self, name) is not None and not re.match(pattern, str(getattr(self, name)))
        )
        try:
            _ = self.release_from
        except ValueError:
            raise InputError.at("replace_from", PATTERNS["replace_from"][1]) from None

    @property
    def release_from(self) -> date | Literal["today"] | None:
        if self.replace_from is None or self.replace_from == "none":
            return None
        return "today" if self.replace_from == "today" else date.fromisoformat(self.replace_from)

    def over(self, own: Mapping[str, Any]) -> Self:
        """With a table's own options, wherever these say nothing."""
        merged: dict[str, Any] = {
            name: {**value, **getattr(self, name)} if name in PAIRED else getattr(self, name) or value
            for name, value in own.items()
        }
        return replace(self, **merged)

    @classmethod
    def from_mapping(cls, given: Mapping[str, Any]) -> Self:
        """From what ReadOptionsSchema loads."""
        return cls(**{name: value for name, value in given.items() if value not in (None, "")})


NO_OPTIONS = ReadOptions()


def setting(name: str, value: str) -> str:
    """An option with a value that can be copied."""
    return on_pages(
        say("the option {label!r} set to {value!r}", label=label(name), value=value),
        elsewhere=f'{option(name)[:-1]} "{value}")',
    )


@cache
def option(name: str) -> str:
    """An option as a message names it: by its label on the pages, and elsewhere by its field and its flag."""
    return on_pages(
        say("the option {label!r}", label=label(name)),
        elsewhere=f"the option {name} (--{name.replace('_', '-')})",
    )
