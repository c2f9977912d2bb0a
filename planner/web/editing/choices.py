"""The kinds of field that choose among what is on offer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from planner.domain import limits
from planner.domain.checks import check_range
from planner.domain.errors import InputError, refuse
from planner.web import notation
from planner.web.editing.kinds import DATE, TEXT, WHOLE, Kind, Options, Scope, read_seconds, read_text
from planner.web.forms import EVERY, each
from planner.wording import joined, say

_OWN = "at:"
"""The prefix of a box beside "All", as a station might be called "all"."""


@dataclass(frozen=True)
class Offered(Kind):
    """The domain refuses what is not on offer, so the offer is only for showing."""

    offer: Callable[[Scope], Options]

    def options(self, scope: Scope) -> Options:
        return self.offer(scope)


class OneOf(Offered):
    widget = "one_of"

    def show(self, value: str | None) -> list[str]:
        return [value or ""]

    def read(self, texts: Sequence[str]) -> Any:
        return TEXT.read(texts)


@dataclass(frozen=True)
class SomeOf(Offered):
    """`tell` words one of the values."""

    tell: Callable[[str], str] = str
    widget = "some_of"

    def show(self, value: Any) -> list[str]:
        return list(value or ())

    def read(self, texts: Sequence[str]) -> Any:
        return tuple(dict.fromkeys(read_text("", text) for text in texts if text))

    def words(self, value: Any) -> str:
        return joined(", ", map(self.tell, value or ()))


@dataclass(frozen=True)
class AllOrSome(SomeOf):
    """With a box for all of them, which stands for the value `every` and outranks the others."""

    every: str | None = "all"

    def options(self, scope: Scope) -> Options:
        return {EVERY: say("All")} | {_OWN + code: words for code, words in self.offer(scope).items()}

    def show(self, value: Any) -> list[str]:
        return [EVERY] if value == self.every else [_OWN + code for code in value]

    def read(self, texts: Sequence[str]) -> Any:
        return self.every if EVERY in texts else super().read([text.removeprefix(_OWN) for text in texts])

    def words(self, value: Any) -> str:
        return say("All") if value == self.every else super().words(value)


class SecondsBy(Offered):
    """A time for any of the options. The texts are each option and its time in turn."""

    widget = "seconds_by"

    def show(self, value: dict[str, int]) -> list[str]:
        return [text for code, ms in value.items() for text in (code, notation.typed_seconds(ms))]

    def read(self, texts: Sequence[str]) -> dict[str, int]:
        given = [(code, text) for code, text in zip(texts[::2], texts[1::2], strict=False) if text]
        return dict(each(given, lambda pair: (read_text("", pair[0]), read_seconds(*pair))))

    def words(self, value: dict[str, int]) -> str:
        return joined(
            ", ", (say("{code} {time:s}", code=code, time=Decimal(ms) / 1000) for code, ms in value.items())
        )


class Cycle(Offered):
    """A rota's days. The texts are its length, and then each day's shift."""

    widget = "cycle"

    def show(self, value: Sequence[str | None] | None) -> list[str]:
        return [notation.typed_number(len(value)), *(code or "" for code in value)] if value else []

    def read(self, texts: Sequence[str]) -> tuple[str | None, ...] | None:
        if (length := WHOLE.read(texts)) is None:
            raise InputError.at("", say("say after how many days the rota repeats"))
        refuse(check_range("", length, 1, limits.ROTA_DAYS))
        if beyond := [day for day, code in enumerate(texts) if code and day > length]:
            cause = say(
                "day {day} has a shift, but the rota ends with day {last}", day=beyond[0], last=length
            )
            raise InputError.at("", cause)
        return tuple(TEXT.read(texts[day : day + 1]) for day in range(1, length + 1))

    def shown(self, texts: Sequence[str]) -> int:
        """Days to offer: whole weeks, with room to lengthen it."""
        try:
            length = min(WHOLE.read(texts) or 0, limits.ROTA_DAYS)
        except InputError:
            length = 0
        return max(28, len(texts) - 1, (length + 13) // 7 * 7)

    def date_of(self, day: int, first: Sequence[str]) -> date | None:
        """When a day first falls, if the texts of the rota's `first` date can be read."""
        try:
            start: date | None = DATE.read(first)
        except InputError:
            return None
        return start and start + timedelta(days=day - 1)

    def words(self, value: Sequence[str | None]) -> str:
        return " ".join(code or "–" for code in value)
