"""What a table that is not recognised most resembles, and the options that would read it."""

from collections.abc import Sequence
from difflib import get_close_matches

from planner.files.grid import Row, Value, column_letter, few, shown, text_of
from planner.files.headers.headings import Heading, headings_of
from planner.files.headers.matching import match
from planner.files.headers.phrases import VAGUE, phrases
from planner.files.headers.scoring import is_figure
from planner.files.headers.years import lacks_year
from planner.files.kinds.catalogue import KIND_BY_NAME, KINDS
from planner.files.kinds.definition import Kind
from planner.files.labels import kind_called
from planner.files.options import ReadOptions, option, setting
from planner.files.values.clocks import is_clock
from planner.files.values.periods import looks_like_period
from planner.files.values.words import squash, words
from planner.wording import joined, on_pages, say

_HOLDS = {
    **dict.fromkeys(("date", "from", "to", "week", "month", "closed"), "dates"),
    **dict.fromkeys(("quantity", "manual_s", "machine_s", "minutes", "efficiency", "per_unit"), "figures"),
    **dict.fromkeys(("start", "end"), "clocks"),
}
_USUAL = {"forecast": "product", "stations": "manual_s", "operators": "home"}
"""What a table is known without, but is seldom read without."""
NOT_RECOGNISED = say("the table is not recognised")
_WIDEST = 60


def is_data(row: Row, below: Sequence[Row]) -> bool:
    """Rather than a header. A date is a header unless another stands under it."""
    dates = [at for at, value in enumerate(row[:_WIDEST]) if looks_like_period(value)]
    figures = any(is_figure(value) for at, value in enumerate(row[:_WIDEST]) if at not in dates)
    dated = any(all(map(looks_like_period, Heading(at, "").among(below[:3]))) for at in dates[:1])
    return (figures or dated) and not any(Heading(0, value).is_known for value in row[:_WIDEST])


def resembled(
    row: Row, below: Sequence[Row], options: ReadOptions
) -> tuple[Kind, dict[str, Heading], list[str]]:
    """The likeliest kind, a column for each field that has a likely one, and the fields that are guesses."""
    if is_data(row, below):
        row, below = ("",) * len(row), [row, *below]
    headings = headings_of(row[:_WIDEST])
    kinds = [KIND_BY_NAME[options.table]] if options.table else KINDS
    return max((_fit(kind, headings, below, options) for kind in kinds), key=lambda fit: fit[0])[1:]


def not_recognised(row: Row, below: Sequence[Row], options: ReadOptions) -> str:
    headers = [value for value in row if value != ""]
    listed = few([shown(value) for value in headers[:21]], 20)
    found = NOT_RECOGNISED + ". "
    found += (
        say("Its first values are {values}", values=listed)
        if is_data(row, below)
        else say("Its headers are {values}", values=listed)
    )
    if sum(map(lacks_year, headers[:20])) > 1 and not is_data(row, below):
        return (
            found
            + ". "
            + say("A week or a month needs its year: give it with {option}", option=option("year"))
        )
    if all(str(day) in map(text_of, headers) for day in range(1, 29)):
        return (
            found
            + ". "
            + say(
                "If those are the days of a month, give it with {setting}", setting=setting("year", "YYYY-MM")
            )
        )
    kind, fields, guessed = resembled(row, below[:30], options)
    wide = kind.name == "forecast" and any(map(looks_like_period, headers[:20])) and not is_data(row, below)
    absent = _lacking(kind, {*fields, *["periods"] * wide})
    pairs = [f"{name}={called(heading, row)}" for name, heading in fields.items() if not heading.is_given]
    whole = "; ".join([*pairs, *(f"{name}=HEADER" for name in absent)])
    missing = [*(name for name in guessed if kind.needs_field(name)), *absent]
    title = kind_called(kind.name)
    advice = [
        found,
        say(
            "It most resembles a table of {kind}, but no header names {fields:or}", kind=title, fields=missing
        )
        if missing
        else say("It most resembles a table of {kind}", kind=title),
        on_pages(
            say(
                "If it is one, read it with {table} and {columns}",
                table=setting("table", kind.name),
                columns=setting("columns", whole),
            ),
            elsewhere=f"If it is one, read it with {option('table')} and {option('columns')}:"
            f' --table {kind.name} --columns "{whole}"',
        ),
    ]
    if absent:
        advice.append(
            say(
                "For a field that has no column, use {setting}", setting=setting("fill", f"{absent[0]}=VALUE")
            )
        )
    if optional := [name for name in kind.fields if name not in (*fields, *absent)]:
        advice.append(say("Its other fields are {fields:list}", fields=optional))
    return joined(". ", advice)


def called(heading: Heading, row: Row) -> str:
    """As an option can name a column: by its header, unless that is shared or would split the option."""
    text = heading.text
    alike = sum(squash(text_of(value)) == squash(text) for value in row)
    plain = squash(text) and alike <= 1 and len(text) <= 100 and not set(text) & set('=;|"$`\\')
    return text if plain else f"column {column_letter(heading.index)}"


def _lacking(kind: Kind, fields: set[str]) -> list[str]:
    usual = _USUAL.get(kind.name)
    also = [usual] if usual and not fields & {usual, "cell" if usual == "product" else usual} else []
    return [*kind.lacks(fields | set(also), False), *also]


def _fit(
    kind: Kind, headings: Sequence[Heading], below: Sequence[Row], options: ReadOptions
) -> tuple[float, Kind, dict[str, Heading], list[str]]:
    found = match(kind, headings, options, below)
    fields, free = dict(found.fields), {h: _sort_of(h.among(below)) for h in found.others if h.among(below)}
    score = sum(0.5 if name == "name" or name in kind.extras else 1 for name in fields)
    # Columns headed by dates hold the quantities, and leave only the item to be found.
    wide = {"periods"} if kind.name == "forecast" and any(looks_like_period(h.own) for h in free) else set()
    score += len(wide)
    wanted = [*_lacking(kind, set(fields) | wide), *(["after"] if "after" in kind.fields else [])]
    for by_header in (True, False):
        for name in (name for name in wanted if name not in fields and name in kind.fields):
            fitting = [h for h, sort in free.items() if _can_hold(name, sort)]
            if by_header:
                fitting = sorted(
                    (h for h in fitting if _nearness(kind, name, h)), key=lambda h: -_nearness(kind, name, h)
                )
            elif name == "after":
                fitting = [h for h in fitting if "station" in fields and _refers(h, fields["station"], below)]
            if fitting:
                fields[name] = fitting[0]
                score += 0.7 if by_header else 0.3 if name in _HOLDS else -0.2
                del free[fitting[0]]
    # Dates are seldom beside the point of a table.
    score += 0.15 * (kind.name in _USUAL)
    score -= 0.5 * len(_lacking(kind, set(fields) | wide)) + 0.3 * ("dates" in free.values())
    ordered = dict(sorted(fields.items(), key=lambda pair: pair[1].index))
    return score, kind, ordered, [name for name in fields if name not in found.fields]


def _refers(heading: Heading, key: Heading, below: Sequence[Row]) -> bool:
    """Its values are lists of the key's, and not just the same."""
    named = {word for value in heading.among(below) for word in words(text_of(value))} - {"0", "none"}
    own = {squash(text_of(value)) for value in key.among(below)}
    return bool(named) and named < own


def _can_hold(field: str, sort: str) -> bool:
    return sort == _HOLDS[field] if field in _HOLDS else sort in ("codes", "figures")


def _sort_of(values: Sequence[Value]) -> str:
    tests = {
        "dates": lambda value: lacks_year(value) or (looks_like_period(value) and not is_figure(value)),
        "clocks": lambda value: is_clock(value) and text_of(value).count(":") == 1,
        "figures": is_figure,
    }
    return next((sort for sort, fits in tests.items() if 2 * sum(map(fits, values)) > len(values)), "codes")


def _nearness(kind: Kind, field: str, heading: Heading) -> float:
    """Above zero for a header that is a slip of the pen from the field's, or has one among its words."""
    ranks = {s: rank for s, fits in kind.by_header.items() for name, rank in fits if name == field}
    spelt = squash(heading.bare)[:40]
    if len(spelt) > 4 and (close := get_close_matches(spelt, ranks.keys() - VAGUE, 1, 0.85)):
        return 2 - ranks[close[0]] / 10
    return float(any(phrase in ranks for phrase, _ in phrases(heading.bare)))
