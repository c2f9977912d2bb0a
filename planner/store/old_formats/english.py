"""Finding codes in the English that formats up to 0012 stored: the log, jobs, and the first release's plans.

A code is known by its place in a phrase, so a station, a shift or a word that is spelt alike stays.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from planner.store.codes import CodeKind

_DATE = r"\d{4}-\d\d-\d\d"
_PIN_START = rf'(?:^{_DATE}: |^|")'
_PIN_END = '"|$'
_ITEM_END = r", |\)|$"

# What comes before a code, and what after. Frozen, like that text.
_PHRASES: dict[CodeKind, list[tuple[str, str]]] = {
    "cell": [
        (" works in ", f" for part of the shift|{_PIN_END}"),
        (" does not work in ", _PIN_END),
        ("nobody transfers from ", " to "),
        ('nobody transfers from [^"]+? to ', _PIN_END),
        (_PIN_START, r" has a crew of \d"),
        (r"\b[Cc]ell '?", "'|$| (?:does not work|has no demand|has routes for|is not a neighbour|has been)"),
        ("(?:'s home|any station of) cell ", r"\.$"),
        (r"^There is no forecast for (?:.+, )?", r", (?!so the cell)| and [\d,]+ more\.$|\.$"),
        ("(?:: in|a route in|cannot work in) (?:.+ and )?", r" and |, (?:too few|no such)| at once|\.?$"),
        (": ", " would have routes for "),
        (r"^cells\[", r"\]"),
    ],
    "operator": [
        (_PIN_START, " works in | does not work in "),
        (r"\boperator '", "'"),
        (r"^(?:operators|shift_changes)\[", r"\]|, "),
    ],
}
# Where a person is "name (code)", if they have a name.
_LABELS = [
    ("(?:could make more, but |; |set aside: |cannot hold: )", " is absent on | is not qualified for "),
    (" is not a neighbour of ", "'s home cell "),
    ("one move at a break cannot give ", " a route in "),
    ("(?:set aside|cannot hold together): ", " cannot work in "),
]
# The lists of the plant whose items begin with a code, and what follows it.
_PARTS: dict[CodeKind, dict[str, str]] = {
    "cell": {
        "cells": _ITEM_END,
        "new station order in": _ITEM_END + r"|\. $",
        "neighbours": f"–|{_ITEM_END}",
        "downtime": f" {_DATE}",
        "overtime": f" {_DATE}",
    },
    "operator": {"operators": _ITEM_END, "absences": f" {_DATE}", "shift changes": f" {_DATE}"},
}
_HEADING = re.compile(
    r"(?:^|(?<=\. ))(?=[A-Z][a-z ]+: [\d,]+ (?:added|changed|removed) \(|New station order in: |Forecast, \d)"
)


class Wanted(NamedTuple):
    """A code to find, the id that takes its place, and what becomes of a person's name and code together."""

    kind: CodeKind
    old: str
    new: str
    aliases: frozenset[str]
    label: Callable[[str], str]


def reworded(text: str, wanted: Wanted) -> str:
    if wanted.old not in text:
        return text
    if is_summary(text):
        return "".join(_in_summary(part, wanted) for part in _HEADING.split(text))
    for phrase in _compiled(wanted.kind, wanted.old, wanted.aliases):
        text = phrase.sub(lambda found: found[1] + wanted.label(found[2]), text)
    return text


def is_summary(text: str) -> bool:
    """Whether it is what an import or an edit says that it changed."""
    return bool(_HEADING.match(text))


def in_items(part: str, items: str, wanted: Wanted) -> str:
    """In one or several of the items that a change of the plant names, such as "op1 2027-01-04"."""
    if not (after := _PARTS[wanted.kind].get(part.replace("_", " ").lower())):
        return items
    before = r"(?:^|(?<=added \()|(?<=changed \()|(?<=removed \()|(?<=, )" + "|(?<=–)" * ("–" in after) + ")"
    return re.sub(f"{before}{re.escape(wanted.old)}(?={after})", lambda _: wanted.new, items)


def _in_summary(text: str, wanted: Wanted) -> str:
    part, colon, items = text.partition(": ")
    return part + colon + in_items(part, items, wanted)


@lru_cache(maxsize=1024)
def _compiled(kind: CodeKind, old: str, aliases: frozenset[str]) -> list[re.Pattern[str]]:
    code, names = re.escape(old), "|".join([*map(re.escape, aliases), "[^;]+?"])
    labels = [(before, rf"(?:{names}) \({code}\)|{code}", after) for before, after in _LABELS]
    phrases = [(before, code, after) for before, after in _PHRASES[kind]] + labels * (kind == "operator")
    return [re.compile(f"({before})({middle})(?={after})") for before, middle, after in phrases]
