"""What a user can say about a file where its content does not settle how to read it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from planner.domain.errors import Problem, refuse
from planner.schemas.reading import CHOICES

_SYMBOLS = {
    "decimal_mark": {".": "point", ",": "comma"},
    "separator": {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"},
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

    def __post_init__(self) -> None:
        for name, words in _SYMBOLS.items():
            object.__setattr__(self, name, words.get(getattr(self, name), getattr(self, name)))
        refuse(
            Problem(name, f"must be one of {', '.join(choices)}, not {getattr(self, name)!r}")
            for name, choices in CHOICES.items()
            if getattr(self, name) not in (None, *choices)
        )

    @classmethod
    def from_mapping(cls, given: Mapping[str, Any]) -> Self:
        """From what ReadOptionsSchema loads."""
        return cls(**{name: value for name, value in given.items() if value not in (None, "")})


NO_OPTIONS = ReadOptions()


def option(name: str) -> str:
    """An option as a message names it: for the API and the pages, then for the command line."""
    return f"the option {name} (--{name.replace('_', '-')})"
