"""Codes, which match whatever their case or padding, and lists of them."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from decimal import Decimal

from planner.domain.checks import check_code
from planner.domain.errors import named, unknown
from planner.files.grid import Value, shown, text_of
from planner.files.values.words import NONE, NOTHING, QUOTED, check_not_error, fold, parse_text, unquote
from planner.wording import say

_PIECE = re.compile(rf"\s*+({QUOTED.pattern}|[^,;|]+)")
_JOINTS = frozenset({"and", "et", "und", "y"})


def loose(code: str) -> str:
    """Without case, extra spaces, or the zeros that a spreadsheet adds to a number or takes from it."""
    plain = " ".join(unicodedata.normalize("NFKC", code).casefold().split())
    number = re.fullmatch(r"([0-9]+)(?:\.0)?", plain)
    return (number[1].lstrip("0") or "0") if number else plain


def parse_code(value: Value) -> str:
    if not isinstance(value, str | Decimal):
        raise ValueError(
            say(
                "is the date or time {value}, not a code: format the column as text and retype it",
                value=value,
            )
        )
    code = parse_text(value)
    for problem in check_code("", code):
        raise ValueError(problem.cause)
    return code


class Codes:
    """The known codes of one kind."""

    def __init__(self, kind: str, codes: Iterable[str] = ()) -> None:
        self.kind = kind
        self._exact: dict[str, None] = {}
        self._loose: dict[str, list[str]] = {}
        for code in codes:
            self.add(code)

    def __iter__(self) -> Iterator[str]:
        return iter(self._exact)

    def __len__(self) -> int:
        return len(self._exact)

    def __contains__(self, code: str) -> bool:
        return code in self._exact

    def add(self, code: str) -> None:
        if code not in self._exact:
            self._exact[code] = None
            self._loose.setdefault(loose(code), []).append(code)

    def like(self, code: str) -> list[str]:
        return [code] if code in self._exact else self._loose.get(loose(code), [])

    def knows(self, value: Value) -> bool:
        text = text_of(value)
        return bool(self.like(unquote(text) or text))

    def find(self, code: str) -> str | None:
        found = self.like(code)
        if len(found) > 1:
            raise ValueError(
                say("{item} could be {codes!r:or}", item=named(self.kind, code), codes=found[:5])
            )
        return found[0] if found else None

    def match(self, code: str) -> str:
        if (found := self.find(code)) is None:
            raise ValueError(unknown(self.kind, code, self))
        return found

    def parse(self, value: Value) -> str:
        code = parse_code(value)
        # Odoo exports a product as `[CODE] Name`.
        if not self.like(code) and (labelled := re.fullmatch(r"\[([^\]]+)\] .+", code)):
            return self.match(labelled[1])
        return self.match(code)

    def define(self, value: Value) -> str:
        """The known code that a value spells, or else a new one. In quotes, it is taken as it is."""
        code = parse_code(value)
        if unquote(text_of(value)) is None:
            # An export that took the column for numbers writes station 10 as 10.0.
            code = self.find(code) or re.sub(r"^([0-9]+)\.0$", r"\1", code)
        self.add(code)
        return code

    def parse_list(self, value: Value, likely: Iterable[str] = ()) -> tuple[str, ...]:
        """`4,6`, `4;6`, `4 6`, `-`. `likely` settles a list that a spreadsheet took for a number."""
        if not isinstance(value, str | Decimal):
            raise ValueError(
                say("is the date or time {value}: separate the codes with semicolons", value=value)
            )
        check_not_error(value)
        text = text_of(value)
        if not text.startswith('"') and (whole := self.find(text)):
            return (whole,)
        if fold(text) in NONE | NOTHING or text in ("0", "[]"):
            return ()
        if pair := re.fullmatch(r"([0-9]+)\.([0-9]+)", text):
            return self.match(pair[1]), self._after_the_point(value, pair[2], set(likely))
        if isinstance(value, Decimal) and text.isdigit() and value >= 1000:
            groups = f"{int(value):,}".split(",")
            if all(map(self.like, groups)):
                return tuple(map(self.match, groups))
        if text[0] + text[-1] in ("[]", "()", "{}"):
            text = text[1:-1]
        return tuple(code for piece in _PIECE.findall(text) for code in self._in_piece(piece.strip()))

    def _in_piece(self, piece: str) -> list[str]:
        if (exact := unquote(piece)) is not None:
            return [self.match(exact)]
        if found := self.find(piece):
            return [found]
        parts = [part for part in re.split(r"[\s/+&]+", piece) if part]
        parts = [part for part in parts if self.like(part) or fold(part) not in _JOINTS]
        if parts and not any(map(self.like, parts)):
            raise ValueError(unknown(self.kind, piece, self))
        return [self.match(part) for part in parts]

    def _after_the_point(self, value: Value, digits: str, likely: set[str]) -> str:
        """`9,10` stored as a number is 9.1."""
        found = [code for zeros in range(4) if (code := self.find(digits + "0" * zeros))]
        found = [code for code in found if code in likely] or found
        if len(found) > 1:
            raise ValueError(
                say(
                    "the number {value} could end in {codes:or}: separate the codes with a semicolon",
                    value=shown(value),
                    codes=found,
                )
            )
        return found[0] if found else self.match(digits)
