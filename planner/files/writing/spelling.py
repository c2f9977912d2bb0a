"""Codes and names, spelt so that the lenient readers take them back exactly. Few need their quotes."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from planner.files.grid import clean_text
from planner.files.headers.headings import Heading, is_unit
from planner.files.tables.asides import total_of
from planner.files.values.codes import loose
from planner.files.values.periods import looks_like_period
from planner.files.values.words import ALL, NO, NONE, NOTHING, YES, fold, is_error, quote, squash, words

_WORDS = ALL | NONE | NOTHING | YES | NO


def text(given: str) -> str:
    changed = clean_text(given) != given or not given.isprintable() or re.search("_x[0-9a-fA-F]{4}", given)
    if changed or given.startswith('"') or is_error(given):
        return _quoted(given)
    return given


def code(given: str) -> str:
    """As a row's key, it must not pass for a total, a unit, a note or a header."""
    risky = (
        total_of(given) is not None or is_unit(given) or not given[0].isalnum() or Heading(0, given).is_known
    )
    return _quoted(given) if risky or given.endswith(".0") else text(given)


def definitions(codes: Iterable[str]) -> Callable[[str], str]:
    """Spells codes where they are defined: two that differ only in case or padding must stay two."""
    alike = Counter(map(loose, codes))
    return lambda given: _quoted(given) if alike[loose(given)] > 1 else code(given)


def listing(codes: Sequence[str], known: Iterable[str] = ()) -> str:
    """`known` are the codes that the list as a whole could be mistaken for."""
    plain = [
        each if re.fullmatch(r"[^\W_][\w-]*", each) and text(each) == each else _quoted(each)
        for each in codes
    ]
    joined = ", ".join(plain) or "none"
    if len(codes) == 1 and fold(joined) in _WORDS - set("123456789"):
        return _quoted(codes[0])
    if len(codes) != 1 and loose(joined) in map(loose, known):
        return ", ".join(map(_quoted, codes)) or "[]"
    return joined


def is_plain_header(given: str) -> bool:
    """Whether a code can head a column and be taken for nothing else."""
    plain = code(given) == given and bool(squash(given)) and len(words(given)) <= 2
    return plain and not looks_like_period(given)


def _quoted(given: str) -> str:
    # A workbook has an escape of its own, _x000D_, which not every reader undoes.
    return quote(given).replace("_x", "_\\u0078")
