"""Headers by their words: one that names a field, among others that leave its meaning as it is."""

import re
from collections.abc import Iterator
from functools import lru_cache

from planner.files.kinds import vocabulary
from planner.files.kinds.catalogue import known_headers
from planner.files.kinds.definition import Kind
from planner.files.values.words import spellings, word_set, words

VAGUE = spellings(f"{vocabulary.ANY_CODE}, {vocabulary.NAME}")
_ANY = word_set("the of per in de du la le d der des del")
_PLANNED = word_set(
    "plan planned planning forecast forecasted fcst predicted projected expected estimated est"
    " required req target scheduled"
    " schedule production prod demand work working daily weekly monthly geplant soll prevu prevue previsto"
    " prevista planifie planifiee planificada geplante geplanter produktion produccion"
)
_CODE = word_set("id code no nr num number name key ref type nom nombre codigo") | {"#"}
_WHEN = _PLANNED | word_set(
    "date day time datetime dt at on due delivery need needed ship start starting commencing calendar leave"
    " absence absent vacation holiday attendance shift roster downtime overtime sale business record"
    " no number"
)
_TASK = word_set("task operation op station element step activity job process assembly work")
_TIME = _PLANNED | _TASK | word_set("time standard std avg average mean net base run unit piece observed")
_BESIDE = {
    **dict.fromkeys(("date", "week", "month", "closed"), _WHEN - {"start"}),
    **dict.fromkeys(("from", "to", "start", "end"), _WHEN - {"start"}),
    "week": _WHEN,
    "month": _WHEN,
    "quantity": _PLANNED
    | word_set("qty quantity unit pcs piece total net gross open order ordered customer"),
    **dict.fromkeys(("manual_s", "machine_s"), _TIME),
    **dict.fromkeys(
        ("after", "before", "earlier", "later"), _TASK | _CODE | word_set("immediate direct list")
    ),
    "station": _CODE | _TASK | word_set("description desc"),
    "stations": _CODE,
    "product": _CODE | word_set("finished good fg"),
    **dict.fromkeys(("cell", "home"), _CODE | word_set("assembly production work assigned primary default")),
    "operator": _CODE | {"full"},
    "shift": _CODE | word_set("assigned default work scheduled planned"),
    **dict.fromkeys(("made", "stock"), word_set("qty quantity unit pcs piece count actual good total")),
    "level": word_set("skill competency qualification"),
    "minutes": word_set("planned total"),
    "setup_minutes": _TIME | word_set("lot batch total"),
}
"""The words that may stand beside the name of each field. `Stock qty` is no quantity."""
_LONGEST = 6


def words_of(header: str) -> list[str]:
    """Also of `plannedQty`."""
    return words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200]))


@lru_cache(maxsize=4096)
def phrases(header: str) -> tuple[tuple[str, frozenset[str]], ...]:
    """Each run of its words that is a known header, longest first, with the other words."""
    said = words_of(header)
    single = [word.removesuffix("s") if len(word) > 2 and word[-2] != "s" else word for word in said]
    found = []
    for length in range(len(said), 0, -1) if len(said) <= _LONGEST else ():
        for start in range(len(said) - length + 1):
            rest = frozenset(single[:start] + single[start + length :]) - _ANY
            runs = dict.fromkeys("".join(each[start : start + length]) for each in (said, single))
            found += [(run, rest) for run in runs if run in known_headers() and run not in VAGUE]
    return tuple(found)


def fields_by_words(kind: Kind, header: str) -> Iterator[tuple[str, int]]:
    """Each with its rank."""
    for phrase, rest in phrases(header):
        for field, rank in kind.by_header.get(phrase, ()):
            if field in _BESIDE and rest <= _BESIDE[field]:
                yield field, rank
    for field, headers in kind.hints.items():
        said, known = words_of(header), spellings(headers)
        own = ("".join(said), *(word for word in said if set(said) - {word} <= _BESIDE[field]))
        if not known.isdisjoint(own):
            yield field, 20
