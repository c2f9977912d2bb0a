"""Which rows of a table are read: by the options, and by their status."""

from collections.abc import Callable, Iterable, Mapping
from itertools import islice

from planner.files.grid import few, in_rows, shown, text_of
from planner.files.headers.advice import called
from planner.files.headers.headings import Heading
from planner.files.headers.phrases import words_of
from planner.files.headers.years import with_year
from planner.files.meaning import statuses
from planner.files.options import setting
from planner.files.tables.checks import check_widths
from planner.files.tables.columns import grouped
from planner.files.tables.table import BLANK, Table
from planner.files.values.codes import loose
from planner.files.values.words import NO, NOTHING, YES, fold, spellings, squash, word_set
from planner.wording import say

Ticks = dict[str, bool | None]
REMARKS = word_set(
    "name nom nombre remark remarks comment comments note notes description text by bemerkung kommentar"
    " beschreibung bezeichnung commentaire remarque libelle designation observaciones comentario descripcion"
)
MOST_VALUES = 40
_ASIDE = word_set("marital civil payment pay billing credit tax stock inventory material machine sync")
_NO_STATUS = word_set("id date time rate days count percent percentage") | {"%"}
_GROUPED = {
    "forecast": ("product", "cell"),
    "stations": ("cell",),
    "skills": ("operator",),
    "products": ("product",),
}
_DATED = ("date", "week", "month", "from", "to", "closed")
_FLAG_WORDS = word_set("is was has flag ist est es yn order row")
_WEAK = spellings(
    "a, p, al, sl, cl, cp, wo, new, ok, normal, forecast, final, late, left, current, free, rest"
)
"""Words that make no status of a column with some other header."""


def choose_rows(table: Table, is_code: Callable[[str], bool]) -> None:
    if table.options.rows:
        table.keep(
            [in_rows(number, table.options.rows) for number in table.numbers],
            say("not among the rows asked for"),
        )
    table.drop_asides(is_code)
    check_widths(table)
    if (year := table.options.year) and "year" not in table:
        _give_year(table, year)
    # A status goes last, so that a cancelled row which is not kept anyway cancels nothing.
    for heading in sorted((*table.fields.values(), *table.others[:200]), key=_is_headed_as_status):
        if kept := _said(table, heading, table.options.keep) | _said(table, heading, table.options.skip):
            _choose(table, heading, _chosen(table, heading, kept))
    for heading in (heading for heading in table.others[:200] if heading not in table.ticks):
        if not is_code(heading.text) and (ticks := _understood(table, heading)):
            _choose(table, heading, ticks)


def values_of(table: Table, heading: Heading) -> list[str]:
    """Each once, as an option would name it."""
    return list(dict.fromkeys(text_of(value) or BLANK for value in dict.fromkeys(table.raw(heading))))


def listed(values: Iterable[str]) -> str:
    return few([value if value == BLANK else shown(value) for value in islice(values, 13)], 12)


def ask(table: Table, heading: Heading, ticks: Ticks, what: str) -> None:
    table.ticks[heading] = ticks
    name = called(heading, table.header)
    example = "|".join([value for value, read in ticks.items() if read][:12]) or "VALUE"
    table.fail(
        None,
        heading,
        what
        + ". "
        + say(
            "Say which rows to read with {keep}, or read them all with {ignore}",
            keep=setting("keep", f"{name}={example}"),
            ignore=setting("columns", f"ignore={name}"),
        ),
    )


def _give_year(table: Table, year: str) -> None:
    fields = [field for field in _DATED if field in table]
    values = [value for field in fields for value in table.raw(field)]
    if fields:
        said = {*fields, *words_of(table.heading(fields[0]).text)}
        bucket = next((name for name in ("week", "month") if name in said and "date" not in said), "date")
        bucket = table.options.bucket if table.options.bucket in ("week", "month") else bucket
        dated, count = with_year(values, year, bucket, table.options.date_order), len(table)
        table.fill({field: dated[k * count : (k + 1) * count] for k, field in enumerate(fields)})
    table.formats["year"] = say("from {year}, where none is given", year=year)


def _said(table: Table, heading: Heading, option: Mapping[str, str]) -> set[str]:
    """The values that an option gives for a column. A comma parts them too, unless it is within one."""
    names = [name for name in option if heading.is_called(name) or table.fields.get(name) == heading]
    table.mapped.update(names)
    lines = [line for name in names for line in option[name].split("\n")]
    own = {_key(value) for value in values_of(table, heading)} if lines else set()
    return {_key(value) for line in lines for value in ([line] if _key(line) in own else line.split(","))}


def _key(value: str) -> str:
    return loose(value.replace("|", " ").replace(";", " ").replace("=", " "))


def _chosen(table: Table, heading: Heading, named: set[str]) -> Ticks:
    """With both options given, or by a saved mapping, a value that neither names is a new one."""
    keep = _said(table, heading, table.options.keep)
    skip = named - keep
    usual = _understood(table, heading) if heading in table.others else {}
    values = values_of(table, heading)
    closed = keep and not skip and not (table.options.mapping and len(values) <= MOST_VALUES)
    others = None if keep else True
    ticks = {
        value: _key(value) in keep if _key(value) in named else False if closed else usual.get(value, others)
        for value in values
    }
    if closed and ticks and not any(ticks.values()):
        table.warnings.append(
            say("no row is kept: {column} holds only {values}", column=heading, values=listed(ticks))
        )
    return ticks


def _is_headed_as_status(heading: Heading) -> bool:
    said = words_of(heading.text)
    return any(word.endswith(tuple(statuses.HEADERS)) for word in said) and (_ASIDE | _NO_STATUS).isdisjoint(
        said
    )


def _understood(table: Table, heading: Heading) -> Ticks:
    """Empty for a column that is no status, by its header or by its values."""
    said, kind = words_of(heading.text), table.kind.name
    by_header = _is_headed_as_status(heading)
    if not by_header and (REMARKS | _ASIDE).intersection(said):
        return {}
    if len(values := values_of(table, heading)) > MOST_VALUES and not by_header:
        return {}
    filled = [value for value in values if value != BLANK and fold(value) not in NOTHING]
    word = " ".join(word for word in said if word not in _FLAG_WORDS | statuses.HEADERS)
    if (
        filled
        and all(fold(value) in YES | NO for value in filled)
        and statuses.counts(word, kind) is not None
    ):
        ticks = {value: statuses.flag_counts(word, fold(value) in YES, kind) for value in values}
        # `Paid leave` or `firm` only tells one sort of row from another.
        return {} if None in ticks.values() else ticks
    ticks = {value: statuses.counts(text_of(table.meant(value)), kind) for value in filled}
    if not by_header:
        # A reason or a type is a status only if it holds a word that leaves a row out.
        decisive = any(read is False and squash(value) not in _WEAK for value, read in ticks.items())
        if not decisive and (kind != "absences" or set(map(squash, filled)) != {"a", "p"}):
            return {}
        if kind in ("stations", "closed_dates", "downtime") and None in ticks.values():
            return {}
    marks_presence = any(squash(value) in statuses.PRESENT for value in filled) and kind == "absences"
    return {value: ticks.get(value, None if marks_presence else True) for value in values} if filled else {}


def _choose(table: Table, heading: Heading, ticks: Ticks) -> None:
    if unknown := [value for value, read in ticks.items() if read is None]:
        what = say("holds {values}, which may or may not count", values=listed(unknown))
        if others := [value for value in ticks if value not in unknown]:
            what += "; " + say("its other values are {values}", values=listed(others))
        ask(table, heading, ticks, what)
        return
    table.ticks[heading] = ticks
    if heading in table.others:
        table.use([heading], "rows chosen by")
    if is_status := heading not in table.fields.values() and bool(_understood(table, heading)):
        table.statuses.append(heading)
    if all(ticks.values()):
        return
    # The row that names a group may be one of those left out.
    table.fill(
        {field: grouped(table, field) for field in _GROUPED.get(table.kind.name, ()) if field in table}
    )
    wanted = [bool(ticks[text_of(value) or BLANK]) for value in table.raw(heading)]
    if is_status:
        table.note_void([not read for read in wanted])
    table.keep(
        wanted,
        say(
            "{column} is {values}",
            column=heading.text or heading,
            values=listed((v for v, read in ticks.items() if not read)),
        ),
    )
