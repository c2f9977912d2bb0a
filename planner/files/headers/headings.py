"""A table's headers, over one row or two."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

from planner.files.grid import MOST_COLUMNS, Row, Value, column_letter, text_of
from planner.files.kinds import vocabulary
from planner.files.kinds.catalogue import known_headers
from planner.files.values.durations import UNITS
from planner.files.values.numbers import COUNTS
from planner.files.values.periods import looks_like_period
from planner.files.values.words import DASHES, spellings, squash, words
from planner.wording import say

_BRACKETS = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
_MEASURES = spellings(f"{vocabulary.MEASURES}, {vocabulary.QUANTITY}")
_COUNTS = COUNTS | {"m", "%"}
_UNIT_WORDS = frozenset([*UNITS, *_COUNTS, "yyyymmdd", "ddmmyyyy", "mmddyyyy", "hhmm", "text"])


def is_unit(value: Value) -> bool:
    """What stands under a header in a row of units."""
    if not isinstance(value, str):
        return False
    return (
        not value.strip("".join(DASHES)) or squash(value) in _UNIT_WORDS or bool(_BRACKETS.fullmatch(value))
    )


def without_time_unit(text: str) -> tuple[str, str | None]:
    """`Time (min)`, `time_min` and `Zeit in s` as their name and their unit."""
    for bracket in _BRACKETS.finditer(text):
        if unit := UNITS.get(squash(re.sub(r"^(?:in|en) |(?<=[a-z]) ?/.*", "", bracket[1].lower()))):
            return f"{text[: bracket.start()]} {text[bracket.end() :]}".strip(), unit
    tail = re.search(r"(?:[ _](?:in|en))?[ _,/]+([a-z:]+)\.?$", text[:300], re.IGNORECASE)
    if tail and (unit := UNITS.get(squash(tail[1]))):
        return text[: tail.start()], unit
    return text, None


@dataclass(frozen=True)
class Heading:
    """`top` stands right above the header; `group` is the nearest one to the left, as a merged cell is."""

    index: int
    own: Value
    top: Value = ""
    group: Value = ""

    @cached_property
    def text(self) -> str:
        own, top = text_of(self.own), text_of(self.top)
        if not top or not is_unit(own):
            return own
        return top if not squash(own) or without_time_unit(top)[1] else f"{top} {own}"

    @cached_property
    def names(self) -> tuple[str, ...]:
        """What the column may be called, the fullest first."""
        own, top, group = map(text_of, (self.own, self.top, self.group))
        joined = f"{group} {own}" if group and own else ""
        return tuple(filter(None, (joined, own, top if is_unit(own) else "")))

    @cached_property
    def spellings(self) -> tuple[tuple[str, bool | None], ...]:
        """Each with whether it can name only a time, only another field, or (None) any."""
        found: list[tuple[str, bool | None]] = []
        for name in self.names:
            bare = words(_BRACKETS.sub(" ", name))
            found += [
                (squash(name), None),
                (squash(without_time_unit(name)[0]), True),
                ("".join(bare[:-1] if len(bare) > 1 and bare[-1] in _COUNTS else bare), False),
            ]
        return tuple(found)

    @property
    def is_known(self) -> bool:
        return any(spelling in known_headers() for spelling, _ in self.spellings)

    def is_called(self, name: str) -> bool:
        """As the option `columns` names it: by its text, or as `column C`."""
        called = (*self.names, self.text, f"column {column_letter(self.index)}")
        return any((squash(each) or each) == (squash(name) or name) for each in called)

    @cached_property
    def bare(self) -> str:
        """Without its unit, or anything else in brackets."""
        return _BRACKETS.sub(" ", without_time_unit(self.text)[0]).strip()

    @property
    def is_given(self) -> bool:
        """It stands for a value of the option `fill`, and for no column."""
        return self.index >= MOST_COLUMNS

    def among(self, rows: Sequence[Row]) -> list[Value]:
        """Its values in these rows, without the blanks."""
        return [row[self.index] for row in rows if self.index < len(row) and row[self.index] != ""]

    def __str__(self) -> str:
        if self.is_given:
            return self.text
        return say("column {letter}", letter=column_letter(self.index)) + (
            f" ({self.text[:60]})" if self.text else ""
        )


def headings_of(row: Row, above: Row = ()) -> list[Heading]:
    headings = []
    group: Value = ""
    for index, (own, top) in enumerate(zip_longest(row, above[: len(row)], fillvalue="")):
        group = top if top != "" or own == "" else group
        period, measure = _period_and_measure(own)
        headings.append(
            Heading(index, measure, period, period) if period else Heading(index, own, top, group)
        )
    return headings


def _period_and_measure(value: Value) -> tuple[str, str]:
    """`Jan 2027 forecast` says in one row what a period merged over its measures says in two."""
    parts = value.split() if isinstance(value, str) and len(value) < 60 else []
    for period, measure in ((parts[:-1], parts[-1]), (parts[1:], parts[0])) if len(parts) > 1 else ():
        if squash(measure) in _MEASURES and looks_like_period(text := " ".join(period).strip(" -:")):
            return text, measure.strip("():")
    return "", ""
