"""A plan's sentences, made from a code and facts. Only the code and the facts are stored."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import floor
from typing import Any, Self

from planner.wording.catalogue import SENTENCES
from planner.wording.telling import Worded

_MOST_DECIMALS = 9


class Sentence(Worded):
    """A fact is a whole number, a text, a sentence, or a list of those."""

    code: str

    def __new__(cls, code: str, /, **facts: Any) -> Self:
        sentence = cls.of(SENTENCES[code], facts)
        sentence.code = code
        return sentence

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Sentence, self.code, **self.facts), ()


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
