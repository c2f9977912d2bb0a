"""Codes in text that the planner wrote: the change log, jobs' messages, and the first release's plans.

A code is known by its place in a phrase, so a station, a shift or a word that is spelt alike stays.
"""

import re
from functools import lru_cache

from planner.store.identity.recoding import Kind, Recoding

_DATE = r"\d{4}-\d\d-\d\d"
_PIN_START = rf'(?:^{_DATE}: |^|")'
_PIN_END = '"|$'
_ITEM_END = r", |\)|$"

# What comes before a code, and what after. Stored text never changes, so a phrase is never taken out.
_PHRASES: dict[Kind, list[tuple[str, str]]] = {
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
_PARTS: dict[Kind, dict[str, str]] = {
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


def reworded(text: str, recoding: Recoding) -> str:
    if recoding.old not in text:
        return text
    if is_summary(text):
        return "".join(_in_summary(part, recoding) for part in _HEADING.split(text))
    for phrase in _compiled(recoding.kind, recoding.old, recoding.aliases):
        text = phrase.sub(lambda found: found[1] + recoding.label(found[2]), text)
    return text


def is_summary(text: str) -> bool:
    """Whether it is what an import or an edit says that it changed."""
    return bool(_HEADING.match(text))


def in_items(part: str, items: str, recoding: Recoding) -> str:
    """In one or several of the items that a change of the plant names, such as "op1 2027-01-04"."""
    if not (after := _PARTS[recoding.kind].get(part.replace("_", " ").lower())):
        return items
    before = r"(?:^|(?<=added \()|(?<=changed \()|(?<=removed \()|(?<=, )" + "|(?<=–)" * ("–" in after) + ")"
    return re.sub(f"{before}{re.escape(recoding.old)}(?={after})", lambda _: recoding.new, items)


def _in_summary(text: str, recoding: Recoding) -> str:
    part, colon, items = text.partition(": ")
    return part + colon + in_items(part, items, recoding)


@lru_cache(maxsize=8)
def _compiled(kind: Kind, old: str, aliases: frozenset[str]) -> list[re.Pattern[str]]:
    code, names = re.escape(old), "|".join([*map(re.escape, aliases), "[^;]+?"])
    labels = [(before, rf"(?:{names}) \({code}\)|{code}", after) for before, after in _LABELS]
    phrases = [(before, code, after) for before, after in _PHRASES[kind]] + labels * (kind == "operator")
    return [re.compile(f"({before})({middle})(?={after})") for before, middle, after in phrases]
