"""JSON as people save it, read exactly, and refused where it is unsafe or says a thing twice."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from functools import lru_cache
from itertools import accumulate
from typing import Any

from planner.domain import limits
from planner.domain.errors import InputError, Problem, TooLargeError, refuse
from planner.files.decoding import decode
from planner.wording import say

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_STEP = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}
# Well above the largest plant or forecast. A file of nothing but {} would take gigabytes.
_MOST_CONTAINERS = 4_000_000
_LONGEST_NUMBER = 100
_LARGEST_EXPONENT = 308
_HINTS = (
    (r"//|/\*|#", say("JSON has no comments")),
    (r"['“”‘’]", say('JSON takes straight double quotes (")')),
    (r",?\s*[\]}]", say("there may be a comma too many before the bracket")),
)


@dataclass(frozen=True)
class _Refused:
    """Stands in for a value, so that its place can be found afterwards."""

    cause: str


def parse_json(content: bytes) -> Any:
    """Numbers with a fraction or an exponent load as Decimal."""
    return parse_json_text(decode(content).text)


def parse_json_text(text: str) -> Any:
    _check_depth(text)
    refused: list[_Refused] = []

    def mark(cause: str) -> _Refused:
        refused.append(_Refused(cause))
        return refused[-1]

    def whole(digits: str) -> int | _Refused:
        return int(digits) if len(digits) <= _LONGEST_NUMBER else mark(_giant(digits))

    @lru_cache(maxsize=10_000)
    def decimal(digits: str) -> Decimal | _Refused:
        try:
            if len(digits) <= _LONGEST_NUMBER and abs(Decimal(digits).adjusted()) <= _LARGEST_EXPONENT:
                return Decimal(digits)
        except InvalidOperation:
            pass
        return mark(_giant(digits))

    def members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            counts = Counter(key for key, _ in pairs)
            found |= {key: mark(say("is given more than once")) for key in found if counts[key] > 1}
        return found

    try:
        document = json.loads(
            text,
            parse_int=whole,
            parse_float=decimal,
            parse_constant=lambda word: mark(say("must be a finite number, not {word}", word=word)),
            object_pairs_hook=members,
        )
    except json.JSONDecodeError as error:
        raise InputError.at(
            say("line {line}, column {column}", line=error.lineno, column=error.colno), _syntax(error)
        ) from None
    if refused:
        refuse(_problems(document, ""))
    return document


def _check_depth(text: str) -> None:
    """Counts brackets before the parser can recurse on them."""
    for part in (text[:10_000], text):
        brackets = _STRING.sub("", part).encode(errors="replace").translate(None, _NOT_BRACKETS)
        if limits.JSON_DEPTH + 1 in accumulate(map(_STEP.__getitem__, brackets)):
            raise InputError.at(
                "", say("JSON is nested past the limit of {most} levels", most=limits.JSON_DEPTH)
            )
        if len(brackets) > 2 * _MOST_CONTAINERS:
            raise TooLargeError.at(
                "", say("JSON is past the limit of {most:n} objects and lists", most=_MOST_CONTAINERS)
            )


def _giant(digits: str) -> str:
    return say("the number {number} is past every limit", number=digits[:20] + "…" * (len(digits) > 20))


def _syntax(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos : error.pos + 50]
    hint = next((hint for pattern, hint in _HINTS if re.match(pattern, rest)), "")
    if not rest.strip():
        hint = say("the text ends too early")
    return say("not valid JSON: {cause}", cause=error.msg.removesuffix(" at")) + ("; " + hint if hint else "")


def _problems(value: Any, place: str) -> Iterator[Problem]:
    if isinstance(value, _Refused):
        yield Problem(place, value.cause)
    elif isinstance(value, dict):
        for key, inner in value.items():
            name = key[:100] if key.isprintable() else ascii(key[:100])
            yield from _problems(inner, f"{place}.{name}" if place else name)
    elif isinstance(value, list):
        for index, inner in enumerate(value):
            yield from _problems(inner, f"{place}[{index}]")
