"""A table's headers, over one row or two, and the field that each names."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest

from planner.files.grid import MOST_COLUMNS, Row, Value, column_letter, text_of
from planner.files.options import ReadOptions
from planner.files.tables import vocabulary
from planner.files.tables.kinds import Kind, known_headers, spellings
from planner.files.tables.phrases import fields_by_words
from planner.files.values.clocks import is_clock
from planner.files.values.durations import UNITS
from planner.files.values.numbers import COUNTS
from planner.files.values.periods import looks_like_period
from planner.files.values.words import DASHES, squash, words

TIMED = frozenset({"manual_s", "machine_s", "minutes"})
_HEADINGS_BY_WORDS = 100
_PERIODS = {"date", "week", "month", "from", "to"}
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
        return f"column {column_letter(self.index)}" + (f" ({self.text[:60]})" if self.text else "")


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


@dataclass
class Match:
    """Headings as one kind of table reads them. `rivals` are as good a fit for a field as its column."""

    kind: Kind
    fields: dict[str, Heading] = field(default_factory=dict)
    rivals: dict[str, list[Heading]] = field(default_factory=dict)
    mapped: set[str] = field(default_factory=set)
    others: list[Heading] = field(default_factory=list)
    by_words: set[str] = field(default_factory=set)


def match(kind: Kind, headings: Sequence[Heading], options: ReadOptions, below: Sequence[Row]) -> Match:
    """`below` are the first rows under the headings."""
    found = Match(kind)
    free = {heading.index: heading for heading in headings}
    for name, header in options.columns.items():
        for each in header.split("\n") if name in ("ignore", *kind.fields) else ():
            if heading := next((heading for heading in free.values() if heading.is_called(each)), None):
                del free[heading.index]
                found.mapped.add(each)
                if name != "ignore":
                    found.fields[name] = heading
    _assign(found, free, {h: _by_values(dict(_fields_of(kind, h)), h, below) for h in free.values()})
    exact = set(found.fields)
    # `Task name` is the station itself where no other column is.
    title = found.fields.get("name") if not exact & set(kind.keys) - {"cell"} else None
    if title and not any(map(title.is_called, found.mapped)):
        free[found.fields.pop("name").index] = title
    said = _already_said(kind, exact, options)
    loose = {
        h: {f: rank for f, rank in reversed([*fields_by_words(kind, h.bare)]) if f not in said}
        for h in list(free.values())[:_HEADINGS_BY_WORDS]
    }
    _assign(found, free, {h: _by_values(fits, h, below) for h, fits in loose.items()})
    if title and title.index in free:
        found.fields["name"] = free.pop(title.index)
    found.by_words = set(found.fields) - exact
    for number, (given, value) in enumerate(options.fill.items()):
        if given in kind.fields and given not in found.fields and kind.needs_field(given):
            found.fields[given] = Heading(MOST_COLUMNS + number, f"{value} (given)")
    found.others = sorted(free.values(), key=lambda heading: heading.index)
    return found


def _already_said(kind: Kind, exact: set[str], options: ReadOptions) -> set[str]:
    """Beside a date, `ship week` is only a remark, and so is `line name` beside a product."""
    said = exact | ({"cell"} if options.cell else set())
    if kind.name == "forecast":
        said |= {"product", "cell"} if said & {"product", "cell"} else set()
        said |= _PERIODS if exact & _PERIODS - {"from", "to"} else set()
    return said


def _assign(found: Match, free: dict[int, Heading], fits: dict[Heading, dict[str, int]]) -> None:
    """Each field in turn takes the best of the free headings."""
    fits = {heading: ranks for heading, ranks in fits.items() if ranks}
    rivals = {}
    for name in (name for name in found.kind.fields if name not in found.fields):
        if ranked := [(ranks[name], h) for h, ranks in fits.items() if name in ranks and h.index in free]:
            least = min(rank for rank, _ in ranked)
            rivals[name] = [heading for rank, heading in ranked if rank == least]
            found.fields[name] = free.pop(rivals[name][0].index)
    for name, (first, *others) in rivals.items():
        if (left := [heading for heading in others if heading.index in free]) and name != "name":
            found.rivals[name] = [first, *left]


def _by_values(fits: dict[str, int], heading: Heading, below: Sequence[Row]) -> dict[str, int]:
    """`From`, `start` and `day` head dates in one table, and times, weekdays or cells in another."""
    if not fits.keys() & {"from", "to", "neighbour", "weekdays", "earlier", "later"}:
        return fits
    values = heading.among(below)
    if any(map(looks_like_period, values)):
        others = {name: rank for name, rank in fits.items() if name not in ("neighbour", "earlier", "later")}
        return {"date": 1} if "weekdays" in fits else others
    timed = fits.keys() & {"start", "end"}
    clocks = any(map(is_clock, values)) if values else squash(heading.text) in timed
    # Codes under `from` and `to` are the ends of a walk or an arc.
    undated = clocks or (values and not any(char.isdigit() for value in values for char in text_of(value)))
    unfit = ("from", "to", *(("earlier", "later") if clocks else ())) if undated else ()
    return {name: rank for name, rank in fits.items() if name not in unfit}


def _fields_of(kind: Kind, heading: Heading) -> Iterator[tuple[str, int]]:
    for spelling, timed in heading.spellings:
        fits = [each for each in kind.by_header.get(spelling, ()) if timed in (None, each[0] in TIMED)]
        if fits:
            yield from sorted(fits, key=lambda fit: -fit[1])
            return
