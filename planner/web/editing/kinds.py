"""The kinds of field. Each turns a value into the texts of its inputs, reads them back, and words it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from planner.domain import limits
from planner.domain.checks import check_name, check_range
from planner.domain.errors import InputError, refuse
from planner.domain.plant import Plant
from planner.domain.units import to_ms
from planner.schemas import fields as json
from planner.web import notation, wording
from planner.web.forms import EVERY, each
from planner.wording import joined, say

Options = dict[str, str]
_OWN = "at:"
"""The prefix of a box beside "All", as a station might be called "all"."""


@dataclass(frozen=True)
class Scope:
    """What a field's options depend on. `cell` is the one that the entry is about, if any."""

    plant: Plant | None
    cell: str = ""
    key: str | None = None


class Kind:
    """`widget` names the macro in parts/fields.html. `read` gives None for a blank."""

    widget = "line"

    def show(self, value: Any) -> list[str]:
        raise NotImplementedError

    def read(self, texts: Sequence[str]) -> Any:
        raise NotImplementedError

    def words(self, value: Any) -> str:
        return joined(", ", self.show(value))

    def options(self, scope: Scope) -> Options:
        return {}


@dataclass(frozen=True)
class Line(Kind):
    """One input, of an HTML `type` or for a number."""

    type: str
    write: Callable[[Any], str]
    parse: Callable[[str, str], Any]
    tell: Callable[[Any], str] | None = None

    def show(self, value: Any) -> list[str]:
        return ["" if value is None else self.write(value)]

    def read(self, texts: Sequence[str]) -> Any:
        return self.parse("", texts[0]) if texts and texts[0] else None

    def words(self, value: Any) -> str:
        return "" if value is None else (self.tell or self.write)(value)

    def fits(self, text: str) -> bool:
        """Whether an input of its type keeps this text."""
        try:
            return not text or (text != "24:00" and self.show(self.read([text])) == [text])
        except InputError:
            return False


def _text(place: str, text: str) -> str:
    refuse(check_name(place, text))
    return text


def _seconds(place: str, text: str) -> int:
    refuse(check_range(place, number := notation.read_number(place, text), 0, limits.STATION_MS // 1000))
    return to_ms(number)


def percent(least: int) -> Line:
    def share(place: str, text: str) -> Decimal:
        refuse(check_range(place, number := notation.read_number(place, text), least, 100))
        return number / 100

    return Line("decimal", lambda value: notation.typed_number(value * 100), share)


TEXT = Line("text", str, _text)
WHOLE = Line("numeric", notation.typed_number, notation.read_whole)
NUMBER = Line("decimal", notation.typed_number, notation.read_number)
# A phone's keys for decimals have no minus.
SIGNED = Line("text", notation.typed_number, notation.read_number)
SECONDS = Line("decimal", notation.typed_seconds, _seconds)
DATE = Line("date", notation.typed_date, notation.read_date, wording.long_date)
CLOCK = Line("time", notation.typed_clock, notation.read_clock)


class Tick(Kind):
    widget = "tick"

    def show(self, value: bool) -> list[str]:
        return ["yes"] if value else []

    def read(self, texts: Sequence[str]) -> bool:
        return any(texts)

    def words(self, value: bool) -> str:
        return say("Yes") if value else ""


TICK = Tick()
OF_SCHEMA: dict[type, Kind] = {
    json.Text: TEXT,
    json.Whole: WHOLE,
    json.Exact: NUMBER,
    json.Seconds: SECONDS,
    json.Day: DATE,
    json.Clock: CLOCK,
    json.Flag: TICK,
}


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
        return tuple(dict.fromkeys(_text("", text) for text in texts if text))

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
        return dict(each(given, lambda pair: (_text("", pair[0]), _seconds(*pair))))

    def words(self, value: dict[str, int]) -> str:
        return joined(", ", (f"{code} {wording.secs(ms)} s" for code, ms in value.items()))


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

    def words(self, value: Sequence[str | None]) -> str:
        return " ".join(code or "–" for code in value)


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    kind: Line
    required: bool = True


@dataclass(frozen=True)
class Rows(Kind):
    """A short table with `spare` empty rows. Without a `model`, the one column is the value."""

    columns: tuple[Column, ...]
    model: Callable[..., Any] | None = None
    spare: int = 2
    widget = "rows"

    def _cells(self, row: Any) -> list[tuple[Line, Any]]:
        return [(column.kind, getattr(row, column.name) if self.model else row) for column in self.columns]

    def show(self, value: Sequence[Any] | None) -> list[str]:
        return [kind.show(cell)[0] for row in value or () for kind, cell in self._cells(row)]

    def _rows(self, texts: Sequence[str]) -> list[list[str]]:
        width = len(self.columns)
        return [[*texts[at : at + width], *[""] * width][:width] for at in range(0, len(texts), width)]

    def shown(self, texts: Sequence[str]) -> list[list[str]]:
        rows = self._rows(texts)
        used = max((number for number, row in enumerate(rows, 1) if any(row)), default=0)
        return [*rows[:used], *[[""] * len(self.columns)] * self.spare]

    def read(self, texts: Sequence[str]) -> tuple[Any, ...]:
        used = [(number, row) for number, row in enumerate(self._rows(texts), 1) if any(row)]
        return tuple(each(used, lambda numbered: self._row(*numbered)))

    def _row(self, number: int, texts: Sequence[str]) -> Any:
        def cell(at: int) -> Any:
            column, text = self.columns[at], texts[at]
            if not text and column.required:
                raise InputError.at(column.label, say("is required"))
            return column.kind.parse(column.label, text) if text else None

        try:
            cells = each(range(len(self.columns)), cell)
            given = {c.name: value for c, value in zip(self.columns, cells, strict=True) if value is not None}
            return self.model(**given) if self.model else cells[0]
        except InputError as error:
            raise error.within(say("row {number}", number=number), ", ") from None

    def words(self, value: Sequence[Any] | None) -> str:
        rows = (joined("–", (kind.words(cell) for kind, cell in self._cells(row))) for row in value or ())
        return joined(", ", rows)
