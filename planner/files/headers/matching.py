"""The field that each header names, in one kind of table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from planner.files.grid import MOST_COLUMNS, Row, text_of
from planner.files.headers.headings import Heading
from planner.files.headers.phrases import fields_by_words
from planner.files.kinds.definition import Kind
from planner.files.options import ReadOptions
from planner.files.values.clocks import is_clock, weekdays_named
from planner.files.values.numbers import is_number
from planner.files.values.periods import looks_like_period
from planner.files.values.words import squash
from planner.wording import say

TIMED = frozenset({"manual_s", "machine_s", "minutes", "setup_minutes"})
_HEADINGS_BY_WORDS = 100
_PERIODS = {"date", "week", "month", "from", "to"}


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
    _assign(found, free, {h: _by_values(fits, h, below, loosely=True) for h, fits in loose.items()})
    if title and title.index in free:
        found.fields["name"] = free.pop(title.index)
    found.by_words = set(found.fields) - exact
    for number, (given, value) in enumerate(options.fill.items()):
        if given in kind.fields and given not in found.fields and kind.needs_field(given):
            found.fields[given] = Heading(MOST_COLUMNS + number, say("{value} (given)", value=value))
    found.others = sorted(free.values(), key=lambda heading: heading.index)
    return found


def _already_said(kind: Kind, exact: set[str], options: ReadOptions) -> set[str]:
    """Beside a date, `ship week` is only a remark, and so is `line name` beside a product."""
    said = exact | ({"cell"} if options.cell else set())
    if kind.name in ("forecast", "actuals", "stock_counts"):
        said |= {"product", "cell"} if said & {"product", "cell"} else set()
        said |= _PERIODS if exact & _PERIODS - {"from", "to"} else set()
    # A mere name of a product, or of a machine, does not make it a table about those.
    if kind.name == "product_times" or (kind.name == "skills" and not said & {"level", "cell"}):
        said |= set() if options.table else {"product", "stations"}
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


def _by_values(
    fits: dict[str, int], heading: Heading, below: Sequence[Row], loosely: bool = False
) -> dict[str, int]:
    """`From`, `start` and `day` head dates in one table, and times, weekdays or codes in another."""
    if not fits.keys() & {"date", "from", "to", "neighbour", "earlier", "later", "weekdays"}:
        return fits
    values = heading.among(below)
    unfit: set[str] = set()
    if any(map(looks_like_period, values)):
        if "weekdays" in fits:
            return {"date": 1}
        unfit = set() if all(map(is_number, values)) else {"neighbour", "earlier", "later"}
    elif any(map(is_clock, values)) if values else squash(heading.text) in fits.keys() & {"start", "end"}:
        unfit = {"from", "to", "earlier", "later"}
    elif values and not any(char.isdigit() for value in values for char in text_of(value)):
        unfit = {"from", "to", *(["date"] if all(weekdays_named(text_of(v)) for v in values) else [])}
    elif values and loosely and all(map(is_number, values)):
        unfit = {"date"}
    return {name: rank for name, rank in fits.items() if name not in unfit}


def _fields_of(kind: Kind, heading: Heading) -> Iterator[tuple[str, int]]:
    for spelling, timed in heading.spellings:
        fits = [each for each in kind.by_header.get(spelling, ()) if timed in (None, each[0] in TIMED)]
        if fits:
            yield from sorted(fits, key=lambda fit: -fit[1])
            return
