"""What an import or an edit changes, in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from planner.domain.cell import Downtime, Overtime
from planner.domain.plant import SETTINGS, Plant
from planner.domain.roster import Absence, Neighbours, ShiftChange
from planner.domain.shifts import clock
from planner.domain.update import IDENTITY
from planner.store.forecasts import ForecastChange

_NAMED = 8


@dataclass(frozen=True)
class PartChange:
    """The items of one of the plant's lists that differ, each by its code."""

    part: str
    added: tuple[str, ...] = ()
    changed: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()

    def __str__(self) -> str:
        verbs = {"added": self.added, "changed": self.changed, "removed": self.removed}
        told = (f"{len(codes):,} {verb} ({_some(codes)})" for verb, codes in verbs.items() if codes)
        return f"{self.part.replace('_', ' ').capitalize()}: {'; '.join(told)}"


@dataclass(frozen=True)
class Changes:
    """`reordered` names the stored cells whose stations change places."""

    plant: tuple[PartChange, ...] = ()
    reordered: tuple[str, ...] = ()
    forecast: ForecastChange = ForecastChange()  # noqa: RUF009

    @property
    def changed(self) -> bool:
        return bool(self.plant or self.forecast.dates)

    @property
    def text(self) -> list[str]:
        lines = list(map(str, self.plant))
        if self.reordered:
            lines.append(f"New station order in: {_some(self.reordered)}")
        if dates := self.forecast.dates:
            span = f"{dates[0]}" if len(dates) == 1 else f"{dates[0]} to {dates[-1]}"
            lines.append(
                f"Forecast, {span}: {self.forecast.added:,} added, {self.forecast.replaced:,} replaced, "
                f"{self.forecast.unchanged:,} unchanged (by item and date)"
            )
        return lines or ["Nothing changes."]


def plant_changes(before: Plant | None, after: Plant) -> Iterator[PartChange]:
    if before is None:
        yield PartChange("settings", added=("timezone",))
    elif names := [n for n in SETTINGS if getattr(before, n) != getattr(after, n)]:
        yield PartChange("settings", changed=tuple(names))
    for part, identity in IDENTITY.items():
        old = {identity(item): item for item in getattr(before, part, ())}
        new = {identity(item): item for item in getattr(after, part)}
        if old != new:
            yield PartChange(
                part,
                added=tuple(_label(item) for key, item in new.items() if key not in old),
                changed=tuple(_label(item) for key, item in new.items() if old.get(key, item) != item),
                removed=tuple(_label(item) for key, item in old.items() if key not in new),
            )
    if before and _shift_order(before, after) != _shift_order(after, before):
        yield PartChange("order_of_shifts", changed=tuple(after.shift_by_code))


def _shift_order(plant: Plant, other: Plant) -> list[str]:
    """Of the shifts that both have. It says which holds a cell where two overlap."""
    return [code for code in plant.shift_by_code if code in other.shift_by_code]


def reordered_cells(before: Plant | None, after: Plant) -> tuple[str, ...]:
    stored = before.cell_by_code if before else {}
    return tuple(cell.code for cell in after.cells if stored.get(cell.code, cell).order != cell.order)


def times_of(item: Absence | Downtime) -> str:
    """Empty for whole dates."""
    if item.start is None:
        return "" if item.end is None else f"until {clock(item.end)}"
    return f"from {clock(item.start)}" if item.end is None else f"{clock(item.start)}–{clock(item.end)}"


def _label(item: Any) -> str:
    if isinstance(item, Absence | Downtime):
        whose = item.operator if isinstance(item, Absence) else item.cell
        dates = f"{item.first}" + f" to {item.last}" * (item.last != item.first)
        return f"{whose} {dates} {times_of(item)}".rstrip()
    if isinstance(item, ShiftChange):
        return f"{item.operator} {item.date} {item.shift or 'day off'}"
    if isinstance(item, Overtime):
        return f"{item.cell} {item.date} {item.minutes} min after {item.shift}"
    if isinstance(item, Neighbours):
        return "–".join(item.pair)
    return str(getattr(item, "code", item))


def _some(codes: tuple[str, ...]) -> str:
    return ", ".join(codes[:_NAMED]) + ", …" * (len(codes) > _NAMED)
