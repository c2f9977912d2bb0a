"""Messages that are written where they arise, such as the causes of errors."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from math import isfinite
from typing import Any

from planner.wording.telling import Worded

_RUN = "{parts:run}"


class Message(Worded):
    """`+` keeps it translatable. An f-string, a slice or `str.join` gives plain English."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Message.of, (self.forms, self.facts)

    def __add__(self, other: str) -> str:
        return joined("", (self, other)) if _is_text(other) else NotImplemented

    def __radd__(self, other: str) -> str:
        return joined("", (other, self)) if _is_text(other) else NotImplemented


def say(template: str, /, **facts: Any) -> str:
    """The template is a literal, so that Babel finds it. `telling` lists the formats of facts."""
    return Message.of(template, {name: _storable(fact) for name, fact in facts.items()})


def say_count(one: str, many: str, /, *, count: int, **facts: Any) -> str:
    return Message.of((one, many), {name: _storable(fact) for name, fact in facts.items()} | {"count": count})


def joined(joint: str, texts: Iterable[str]) -> str:
    """`joint.join(texts)`, which keeps each of them translatable. The joint is punctuation."""
    parts = [part for text in texts for part in (joint, text)][1:]
    if not any(isinstance(part, Worded) for part in parts):
        return "".join(parts)
    parts = [part for part in parts if part]
    return parts[0] if len(parts) == 1 else Message.of(_RUN, {"parts": parts}, "".join(parts))


def excerpt(text: str, start: int, end: int | None = None) -> str:
    """`text[start:end]`, in which the joined messages that it holds whole stay translatable."""
    end = len(text) if end is None else end
    if start <= 0 and end >= len(text):
        return text
    if not isinstance(text, Message) or text.forms != _RUN:
        return text[max(start, 0) : max(end, 0)]
    offsets = accumulate(map(len, parts := text.facts["parts"]), initial=0)
    return joined("", (excerpt(part, start - at, end - at) for part, at in zip(parts, offsets, strict=False)))


def on_pages(told: str, *, elsewhere: str) -> str:
    """For what the pages say in their own terms, where JSON and the terminal name a field or a flag."""
    return Message.of("{both:either}", {"both": [elsewhere, told]})


def _is_text(other: object) -> bool:
    """Markup has its own `+`, which escapes."""
    return type(other) is str or isinstance(other, Worded)


def _storable(fact: Any) -> Any:
    if fact is None or isinstance(fact, str | int):
        return fact
    if isinstance(fact, Fraction):
        fact = fact.numerator if fact.denominator == 1 else float(fact)
    if isinstance(fact, int | float) and isfinite(fact):
        return fact
    if isinstance(fact, Decimal) and fact.is_finite() and abs(fact.adjusted()) < 30:
        return f"{fact:f}"
    return [_storable(each) for each in fact] if isinstance(fact, Iterable) else str(fact)
