"""The kind of field that is a short table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from planner.domain.errors import InputError
from planner.web.editing.kinds import Kind, Line
from planner.web.forms import each
from planner.wording import joined, say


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
