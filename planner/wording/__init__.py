"""Sentences, made from a code and facts. Only the code and the facts are stored."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from gettext import NullTranslations
from math import floor
from string import Formatter
from typing import Any, Self

from planner.wording.catalogue import JOINTS, SENTENCES

_ENGLISH = NullTranslations()
_MOST_DECIMALS = 9


class Sentence(str):
    """It is its English text, and keeps what it was made from, so that it can be told in another language.

    A fact is a whole number, a text, a sentence, or a list of those. The fact `count` chooses the plural.
    """

    code: str
    facts: Mapping[str, Any]

    def __new__(cls, code: str, /, **facts: Any) -> Self:
        sentence = super().__new__(cls, _Teller(_ENGLISH).tell(code, facts))
        sentence.code, sentence.facts = code, facts
        return sentence

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Sentence, self.code, **self.facts), ()


def translated(text: str, language: NullTranslations) -> str:
    """Plain text, such as that of a plan from the first release, stays as it is."""
    return _Teller(language).tell(text.code, text.facts) if isinstance(text, Sentence) else text


def as_facts(document: Any) -> Any:
    """A JSON document with each sentence as an object, of which `from_facts` makes a sentence again."""
    if isinstance(document, Sentence):
        return {"says": document.code} | as_facts(dict(document.facts))
    if isinstance(document, dict):
        return {key: as_facts(value) for key, value in document.items()}
    return list(map(as_facts, document)) if isinstance(document, list | tuple) else document


def from_facts(stored: dict[str, Any]) -> Any:
    """An `object_hook` for `json.loads`."""
    return Sentence(stored.pop("says"), **stored) if "says" in stored else stored


class _Teller(Formatter):
    def __init__(self, language: NullTranslations) -> None:
        self._language = language

    def tell(self, code: str, facts: Mapping[str, Any]) -> str:
        forms = SENTENCES[code]
        if isinstance(forms, str):
            return self.vformat(self._language.gettext(forms), (), facts)
        return self.vformat(self._language.ngettext(*forms, facts["count"]), (), facts)

    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec in JOINTS:
            return self._language.gettext(JOINTS[format_spec]).join(self.format_field(v, "") for v in value)
        if format_spec in ("n", "s"):
            return f"{Decimal(value):,f}" + " s" * (format_spec == "s")
        text = translated(value, self._language) if self._language is not _ENGLISH else value
        return text[0].lower() + text[1:] if format_spec == "clause" else str(text)


def some_of(codes: Sequence[str], most: int) -> Sentence:
    """A list that is cut short in words only."""
    if len(codes) <= most:
        return Sentence("all_of", codes=list(codes))
    return Sentence("some_of", codes=list(codes[:most]), count=len(codes) - most)


def told_apart(times_ms: Iterable[int | Fraction]) -> dict[int | Fraction, str]:
    """Times that are read together, in seconds: to a tenth, or as much finer as keeps unequal ones unequal.

    All get the same decimals, since rounding them alike cannot reverse a comparison.
    """
    times = set(times_ms)
    for decimals in range(1, _MOST_DECIMALS + 1):
        digits = {ms: floor(Fraction(ms * 10**decimals, 1000) + Fraction(1, 2)) for ms in times}
        # A single digit would put 0.149 s a third too low.
        if len(set(digits.values())) == len(times) and all(n >= 10 for ms, n in digits.items() if ms):
            break
    return {ms: f"{Decimal(n).scaleb(-decimals).normalize():f}" for ms, n in digits.items()}
