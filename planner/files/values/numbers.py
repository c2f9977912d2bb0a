"""Numbers with either decimal mark, and any thousands separator."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from planner.files.grid import Value, shown
from planner.files.options import option
from planner.files.values.words import check_not_error, fold, word_set
from planner.wording import say

MARKS = {"point": ".", "comma": ","}
_LARGEST = 10**15
COUNTS = word_set("pcs pc pieces units unit unites stk stuck st ea each uds unidades piezas")


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    # Groups of two are India's lakh and crore.
    grouped = rf"[1-9]\d{{0,2}}(?:[ '{other}]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}(?![\d,])"
    return re.compile(rf"([+-]?)({grouped}|\d*)(?:[{mark}](\d*))?([eE][+-]?\d{{1,3}})?", re.ASCII)


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def plain(text: str) -> str:
    """Full-width digits, narrow spaces and typographic signs as their ASCII kin."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")


def without_count(text: str) -> str:
    """`120 pcs` as its number."""
    match = re.fullmatch(r"(.*\d) ?([^\W\d]+)\.?", text) if len(text) <= 60 else None
    return match[1] if match and fold(match[2]) in COUNTS else text


def reading(text: str, mark: str) -> Decimal | None:
    match = _PATTERNS[mark].fullmatch(plain(text)) if len(text) <= 60 else None
    if not match or not (match[2] or match[3]) or (mark == "comma" and "," in match[2]):
        return None
    whole = re.sub(r"\D", "", match[2]) or "0"
    return Decimal(f"{match[1]}{whole}{'.' + match[3] if match[3] else ''}{match[4] or ''}")


def is_number(value: Value) -> bool:
    if isinstance(value, str):
        return any(reading(value, mark) is not None for mark in MARKS)
    return isinstance(value, Decimal)


def evidence(texts: Iterable[str]) -> dict[str, str]:
    """For each mark, a text that only it can read; under `either`, one that the two read differently."""
    found: dict[str, str] = {}
    for text in texts:
        if not text.isdigit():
            readable = [mark for mark in MARKS if reading(text, mark) is not None]
            if len(readable) == 1:
                found.setdefault(readable[0], text)
            elif readable and reading(text, "point") != reading(text, "comma"):
                found.setdefault("either", text)
    return found


def ambiguity(text: str) -> str:
    low, high = sorted(reading(text, mark) or 0 for mark in MARKS)
    return say(
        "{text!r} is ambiguous: it could be {low} or {high}, and no other number settles the "
        "decimal mark. Set {option} to point or comma",
        text=text,
        low=Decimal(low).normalize(),
        high=high,
        option=option("decimal_mark"),
    )


def parse_number(value: Value, mark: str) -> Decimal:
    check_not_error(value)
    number = reading(value, mark) if isinstance(value, str) else value
    if number is None and is_number(value):
        if mark == "point":
            raise ValueError(
                say(
                    "{value} is not a number with a decimal point, as the others are read", value=shown(value)
                )
            )
        raise ValueError(
            say("{value} is not a number with a decimal comma, as the others are read", value=shown(value))
        )
    if not isinstance(number, Decimal):
        if isinstance(value, str):
            raise ValueError(say("must be a number, not {value}", value=shown(value)))
        raise ValueError(say("must be a number, not the date or time {value}", value=value))
    if abs(number) >= _LARGEST:
        raise ValueError(say("{value} is past every limit", value=shown(value)))
    return number if abs(number) >= Decimal("1e-20") else Decimal(0)


def whole_number(number: Decimal) -> int:
    if number != number.to_integral_value():
        raise ValueError(say("must be a whole number, not {number:n}", number=number))
    return int(number)
